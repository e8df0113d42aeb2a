"""A sparse, labelled, weighted and possibly directed network."""

import difflib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any, Literal, get_args

import numpy as np
from scipy import sparse

from ..base.arrays import Sparse
from ..base.errors import InputError
from ..base.notebook import html_table
from ..base.wording import counted, listed
from .content import Edges, Entries, Matrix
from .edge_rule import edge_pattern, edge_weights
from .labels import checked_labels
from .matrix_rule import checked_matrix, matrix_weights
from .objects import from_object
from .weights import WEIGHT_TOLERANCE, canonical, drop_residue, snap, symmetrise, without_diagonal

Coupling = Literal["laplacian", "adjacency"]
_MOST_LABELS_TO_SUGGEST_FROM = 20_000  # difflib takes about a second beyond this


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Network:
    """Nodes and the weights with which they drive each other: ``weights[i, j]`` is that of j on i.

    ``source`` is a square array (dense, SciPy sparse or a pandas data frame), or a NetworkX or igraph graph, in which
    u -> v means that u drives v and the edge attribute ``weight`` is used if it is there. It is copied.

    ``nodes`` gives other labels than the source's; an array counts from 0. Weights within the relative ``tolerance``
    become one value. ``simple`` forgets direction, weights, repeats and self-loops. A Laplacian is recognised as such,
    unless ``entries`` says what the array holds. A network cannot be changed, and its arrays are read-only.

    >>> network = Network([[0, 2], [2, 0]], nodes="ab")
    >>> network
    <Network 'network': 2 nodes, 1 edge, undirected, weighted, laplacian coupling>
    >>> network.matrix.toarray().tolist()
    [[2.0, -2.0], [-2.0, 2.0]]
    """

    nodes: Sequence[Hashable]
    weights: Sparse
    directed: bool
    coupling: Coupling
    tolerance: float
    name: str
    _origin: str
    _remarks: tuple[str, ...]
    _state_names: dict[str, tuple[tuple[Hashable, ...], ...]]

    def __init__(
        self,
        source: Any,
        *,
        nodes: Iterable[Hashable] | None = None,
        coupling: Coupling = "laplacian",
        tolerance: float = WEIGHT_TOLERANCE,
        simple: bool = False,
        entries: Entries = "auto",
        name: str | None = None,
    ) -> None:
        check_options(coupling, tolerance, entries)
        content = from_object(source)
        remarks = list(content.notes)
        weights = (
            _simple_weights(content, tolerance, remarks) if simple else _weights(content, tolerance, entries, remarks)
        )
        weights, directed = symmetrise(snap(weights, tolerance, remarks), tolerance, remarks)
        size = weights.shape[0]
        names = content.state_names if nodes is None else {}
        vars(self).update(
            nodes=checked_labels((content.nodes or range(size)) if nodes is None else nodes, size),
            weights=_read_only(weights),
            directed=directed,
            coupling=coupling,
            tolerance=float(tolerance),
            name=name or "network",
            _origin=(f"{name} as {content.kind}" if name else content.kind) + (", made simple" if simple else ""),
            _remarks=tuple(remarks),
            _state_names={label: tuple(map(tuple, clusters)) for label, clusters in names.items()},
        )

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {self._summary()}, {self.coupling} coupling>"

    def _repr_html_(self) -> str:
        return html_table(self, ["Notes"], [[f"The nodes are {listed(self.nodes)}."], *([note] for note in self.notes)])

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, weights=_read_only(state["weights"]))

    @property
    def edge_count(self) -> int:
        """The number of edges, or of arcs if the network is directed. A self-loop counts once."""
        return int(self.weights.nnz if self.directed else (self.weights.nnz + self._loop_count) // 2)

    @property
    def notes(self) -> tuple[str, ...]:
        """One line on what was read, then one on each choice that was made in reading it."""
        return (f"Read {self._origin}: {self._summary()}.", *self._remarks)

    @property
    def state_names(self) -> Mapping[str, Sequence[Sequence[Hashable]]]:
        """The labels that the network's file gives to cluster states, each with its clusters of node labels."""
        return MappingProxyType(self._state_names)

    @cached_property
    def links(self) -> Sparse:
        """The weights that the dynamics feel: self-loops are dropped under Laplacian coupling."""
        if self.coupling == "adjacency" or not self._loop_count:
            return self.weights
        return _read_only(without_diagonal(self.weights))

    @cached_property
    def matrix(self) -> Sparse:
        """The coupling matrix: the Laplacian G, or W under adjacency coupling."""
        if self.coupling == "adjacency":
            return self.weights
        return _read_only(canonical(sparse.diags_array(self.links.sum(axis=1)) - self.links))

    def index(self, label: Hashable) -> int:
        """Return the position of a node, given its label or that label's text."""
        text = str(label).strip()
        if isinstance(self.nodes, range):
            if text.removeprefix("-").isdecimal() and len(text) < 20 and int(text) in self.nodes:
                return self.nodes.index(int(text))
        elif isinstance(label, Hashable) and label in self._positions:
            return self._positions[label]
        elif text in self._positions_by_text:
            return self._positions_by_text[text]
        raise InputError(f"The network has no node {text}. {self._hint(text)}")

    def with_coupling(self, coupling: Coupling) -> "Network":
        """Return the same nodes and weights under another coupling."""
        _check_choice("coupling", coupling, Coupling)
        if coupling == self.coupling:
            return self
        other = object.__new__(type(self))
        other.__setstate__({**self.__getstate__(), "coupling": coupling})
        return other

    def to_networkx(self) -> Any:
        """Return a ``Graph``, or a ``DiGraph`` in which u -> v means that u drives v, with the attribute ``weight``."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        arcs = (self.weights if self.directed else sparse.tril(self.weights)).tocoo()
        triples = zip(arcs.col.tolist(), arcs.row.tolist(), arcs.data.tolist(), strict=True)
        graph.add_weighted_edges_from((self.nodes[tail], self.nodes[head], weight) for tail, head, weight in triples)
        return graph

    @cached_property
    def _loop_count(self) -> int:
        return int(np.count_nonzero(self.weights.diagonal()))

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self.nodes)}

    @cached_property
    def _positions_by_text(self) -> dict[str, int]:
        return {str(label): position for position, label in enumerate(self.nodes)}

    def _hint(self, text: str) -> str:
        if isinstance(self.nodes, range) and self.nodes.step == 1:
            return f"Its nodes are {self.nodes[0]} to {self.nodes[-1]}."
        if len(self) <= _MOST_LABELS_TO_SUGGEST_FROM and not text.isdecimal():
            folded = {label.casefold(): label for label in self._positions_by_text}
            if close := difflib.get_close_matches(text.casefold(), folded):
                return f"Did you mean {' or '.join(folded[label] for label in close)}?"
        return f"Its nodes are {listed(self.nodes)}."

    def _summary(self) -> str:
        edges = counted(self.edge_count, "arc" if self.directed else "edge")
        if self._loop_count:
            ignored = ", which Laplacian coupling ignores" if self.coupling == "laplacian" else ""
            edges += f" (with {counted(self._loop_count, 'self-loop')}{ignored})"
        data = self.weights.data
        weighting = "unweighted" if (data == 1).all() else "weighted" if (data > 0).all() else "with negative weights"
        return f"{counted(len(self), 'node')}, {edges}, {'directed' if self.directed else 'undirected'}, {weighting}"


def check_options(coupling: Coupling, tolerance: float, entries: Entries) -> None:
    """Refuse options that no network can have."""
    _check_choice("coupling", coupling, Coupling)
    _check_choice("entries", entries, Entries)
    if not (isinstance(tolerance, Real) and 0 <= tolerance < 1):
        raise InputError(f"The tolerance is relative, so it must be at least 0 and below 1, but it is {tolerance!r}.")


def _check_choice(option: str, value: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise InputError(f"Unknown {option} {value!r}. Choose from {listed(get_args(choices))}.")


def _weights(content: Edges | Matrix, tolerance: float, entries: Entries, notes: list[str]) -> Sparse:
    weights = edge_weights(content, tolerance, notes) if isinstance(content, Edges) else checked_matrix(content)
    with np.errstate(over="ignore"):
        if not np.isfinite(np.abs(weights.data).sum()):
            raise InputError("The weights are so large that their sum is infinite. Scale them down.")
    weights = drop_residue(_with_nodes(weights), tolerance, notes)
    if isinstance(content, Matrix) or entries == "laplacian":
        return matrix_weights(weights, entries, notes)
    return weights


def _simple_weights(content: Edges | Matrix, tolerance: float, notes: list[str]) -> Sparse:
    pattern = edge_pattern(content) if isinstance(content, Edges) else _weights(content, tolerance, "weights", notes)
    present = _with_nodes(pattern) != 0
    return without_diagonal(canonical(present + present.T))


def _with_nodes(weights: Sparse) -> Sparse:
    if not weights.shape[0]:
        raise InputError("The network is empty: it has no nodes.")
    return weights


def _read_only(matrix: Sparse) -> Sparse:
    matrix.sum_duplicates()  # records that the form is canonical, so that SciPy never tries to sort in place
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = False
    return matrix
