"""A sparse, labelled, weighted and possibly directed network, with types of node and layers of edges."""

import difflib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from scipy import sparse

from ..base.arguments import check_choice
from ..base.arrays import Ints, Sparse
from ..base.caching import read_only
from ..base.errors import InputError
from ..base.notebook import html_table
from ..base.wording import counted, listed
from .content import Entries
from .labels import checked_labels
from .layer import Coupling as Coupling
from .layer import Layer
from .node_types import checked_types
from .objects import Attributes
from .reading import WeightRules, read_source
from .weights import WEIGHT_TOLERANCE, canonical

Couplings: TypeAlias = Coupling | Mapping[str, Coupling]
Types: TypeAlias = str | Iterable[Hashable] | Mapping[Any, Hashable]
_MOST_LABELS_TO_SUGGEST_FROM = 20_000  # difflib takes about a second beyond this


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Network:
    """Nodes and the weights with which they drive each other: ``weights[i, j]`` is that of j on i.

    ``source`` is a square array (dense, SciPy sparse or a pandas data frame), or a NetworkX or igraph graph, in which
    u -> v means that u drives v and the edge attribute ``weight`` is used if it is there. It is copied.

    ``nodes`` gives other labels than the source's; an array counts from 0. Weights within the relative ``tolerance``
    become one value. ``simple`` forgets direction, weights, repeats and self-loops. A Laplacian is recognised as such,
    unless ``entries`` says what the array holds. A network cannot be changed, and its arrays are read-only.

    For several kinds of edge, ``source`` maps each layer's name to its source, or ``layers`` names a graph's edge
    attribute. ``coupling`` may then map layers to couplings; those that it leaves out are Laplacian. ``types`` gives
    the kind of each node: as a sequence, as a mapping from labels, or as the name of a graph's node attribute.

    >>> network = Network([[0, 2], [2, 0]], nodes="ab")
    >>> network
    <Network 'network': 2 nodes, 1 edge, undirected, weighted, laplacian coupling>
    >>> network.matrix.toarray().tolist()
    [[2.0, -2.0], [-2.0, 2.0]]
    >>> Network({"gap": [[0, 1], [1, 0]], "synapse": [[0, 1], [0, 0]]}, coupling={"synapse": "adjacency"}).coupling
    'mixed'
    """

    nodes: Sequence[Hashable]
    types: tuple[Hashable, ...] | None
    tolerance: float
    name: str
    _layers: tuple[Layer, ...]
    _origin: str
    _remarks: tuple[str, ...]
    _state_names: dict[str, tuple[tuple[Hashable, ...], ...]]

    def __init__(
        self,
        source: Any,
        *,
        nodes: Iterable[Hashable] | None = None,
        types: Types | None = None,
        layers: str | None = None,
        coupling: Couplings = "laplacian",
        tolerance: float = WEIGHT_TOLERANCE,
        simple: bool = False,
        entries: Entries = "auto",
        name: str | None = None,
    ) -> None:
        check_options(coupling, tolerance, entries)
        attributes = Attributes(types if isinstance(types, str) else None, layers)
        found = read_source(source, attributes, WeightRules(tolerance, simple, entries))
        labels = checked_labels(found.nodes if nodes is None else nodes, len(found.nodes))
        if types is None or isinstance(types, str):
            node_types = None if found.types is None else checked_types(found.types, found.nodes)
        else:
            node_types = checked_types(types, labels)
        as_read = [Layer(key, weights, directed, "laplacian") for key, (weights, directed) in found.layers.items()]
        state_names = found.state_names if nodes is None else {}
        vars(self).update(
            nodes=labels,
            types=node_types,
            tolerance=float(tolerance),
            name=name or "network",
            _layers=_coupled(as_read, coupling),
            _origin=(f"{name} as {found.kind}" if name else found.kind) + (", made simple" if simple else ""),
            _remarks=tuple(found.notes),
            _state_names={label: tuple(map(tuple, clusters)) for label, clusters in state_names.items()},
        )

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        coupling = f", {self.coupling} coupling" if len(self._layers) == 1 else ""
        return f"<Network {self.name!r}: {self._summary()}{coupling}>"

    def _repr_html_(self) -> str:
        return html_table(self, ["Notes"], [[f"The nodes are {listed(self.nodes)}."], *([note] for note in self.notes)])

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def layers(self) -> Mapping[str, Layer]:
        """Each kind of edge by its name. A network that was given no layers has one, named ``edges``."""
        return MappingProxyType({layer.name: layer for layer in self._layers})

    @property
    def weights(self) -> Sparse:
        """The weights of a network with one layer."""
        return self.only_layer("layers[name].weights").weights

    @property
    def links(self) -> Sparse:
        """The weights that the dynamics feel, if there is one layer: Laplacian coupling drops self-loops."""
        return self.only_layer("layers[name].links").links

    @property
    def matrix(self) -> Sparse:
        """The coupling matrix, if there is one layer: the Laplacian G, or W under adjacency coupling."""
        return self.only_layer("layers[name].matrix").matrix

    @property
    def directed(self) -> bool:
        """Whether any layer is directed."""
        return any(layer.directed for layer in self._layers)

    @property
    def coupling(self) -> Literal["laplacian", "adjacency", "mixed"]:
        """The coupling of every layer, or ``mixed`` if they differ."""
        first = self._layers[0].coupling
        return first if all(layer.coupling == first for layer in self._layers) else "mixed"

    @property
    def edge_count(self) -> int:
        """The number of edges in all layers. Each arc of a directed layer counts, and a self-loop counts once."""
        return sum(layer.edge_count for layer in self._layers)

    @cached_property
    def type_names(self) -> tuple[str, ...]:
        """The distinct types as text, in the order of their first nodes. Empty if the nodes were given none."""
        return tuple(map(str, dict.fromkeys(self.types or ())))

    @cached_property
    def type_colouring(self) -> Ints:
        """The place of each node's type in `type_names`. All zero if the nodes were given none."""
        if self.types is None:
            return read_only(np.zeros(len(self), np.int64))
        places = {kind: place for place, kind in enumerate(dict.fromkeys(self.types))}
        return read_only(np.array([places[kind] for kind in self.types], np.int64))

    @property
    def is_diffusive(self) -> bool:
        """Whether there is one type and only Laplacian coupling, so that global synchrony exists for any weights."""
        return self.coupling == "laplacian" and len(self.type_names) <= 1

    @property
    def notes(self) -> tuple[str, ...]:
        """One line on what was read, then one on each choice that was made in reading it."""
        return (f"Read {self._origin}: {self._summary()}.", *self._remarks)

    @property
    def state_names(self) -> Mapping[str, Sequence[Sequence[Hashable]]]:
        """The labels that the network's file gives to cluster states, each with its clusters of node labels."""
        return MappingProxyType(self._state_names)

    def only_layer(self, instead: str) -> Layer:
        """Return the one layer. If there are several, raise `InputError` with what to use ``instead``."""
        if len(self._layers) > 1:
            raise InputError(
                f"The network has {len(self._layers)} layers ({listed(self.layers)}), and no one matrix stands for "
                f"them all. Use {instead}."
            )
        return self._layers[0]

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

    def with_coupling(self, coupling: Couplings) -> "Network":
        """Return the same nodes and weights under another coupling, for every layer or for those that are named."""
        _check_couplings(coupling)
        layers = _coupled(self._layers, coupling)
        return self if layers == self._layers else self._changed(_layers=layers)

    def induced(self, positions: Ints, note: str) -> "Network":
        """Return the network on the nodes at some positions, with a ``note`` that says which they are."""
        layers = []
        for layer in self._layers:
            weights = canonical(layer.weights[positions][:, positions])
            directed = layer.directed and bool((weights != weights.T).nnz)
            layers.append(replace(layer, weights=weights, directed=directed))
        kept = positions.tolist()
        return self._changed(
            nodes=tuple(self.nodes[position] for position in kept),
            types=None if self.types is None else tuple(self.types[position] for position in kept),
            _layers=tuple(layers),
            _remarks=(*self._remarks, note),
            _state_names={},
        )

    def to_networkx(self) -> Any:
        """Return a ``Graph``, or a ``DiGraph`` in which u -> v means that u drives v, with the attribute ``weight``.

        Types become the node attribute ``type``. Several layers make a multigraph, with the edge attribute ``layer``.
        """
        import networkx as nx

        layered = len(self._layers) > 1
        if layered:
            graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        else:
            graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        if self.types is not None:
            nx.set_node_attributes(graph, dict(zip(self.nodes, self.types, strict=True)), "type")
        for layer in self._layers:
            arcs = (layer.weights if self.directed else sparse.tril(layer.weights)).tocoo()
            tails = [self.nodes[tail] for tail in arcs.col.tolist()]
            heads = [self.nodes[head] for head in arcs.row.tolist()]
            attributes = {"layer": layer.name} if layered else {}
            graph.add_weighted_edges_from(zip(tails, heads, arcs.data.tolist(), strict=True), **attributes)
        return graph

    def _changed(self, **changes: object) -> "Network":
        other = object.__new__(type(self))
        vars(other).update(self.__getstate__(), **changes)
        return other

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
        nodes = counted(len(self), "node")
        if len(self.type_names) > 1:
            nodes += f" of {len(self.type_names):,} types ({listed(self.type_names)})"
        if len(self._layers) == 1:
            return f"{nodes}, {self._layers[0].summary}"
        layers = (f"{layer.name} ({layer.summary}, {layer.coupling} coupling)" for layer in self._layers)
        return f"{nodes}, {len(self._layers):,} layers: {listed(layers)}"


def require_network(network: object) -> None:
    """Refuse anything but a `Network`, and say how to make one."""
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, not a {type(network).__name__}. "
            "Make one with symmetry.load(name or file) or symmetry.Network(matrix or graph)."
        )


def check_options(coupling: Couplings, tolerance: float, entries: Entries) -> None:
    """Refuse options that no network can have."""
    _check_couplings(coupling)
    check_choice(entries, "entries", get_args(Entries))
    if not (isinstance(tolerance, Real) and 0 <= tolerance < 1):
        raise InputError(f"The tolerance is relative, so it must be at least 0 and below 1, but it is {tolerance!r}.")


def _check_couplings(coupling: Couplings) -> None:
    for choice in coupling.values() if isinstance(coupling, Mapping) else [coupling]:
        check_choice(choice, "coupling", get_args(Coupling))


def _coupled(layers: Sequence[Layer], coupling: Couplings) -> tuple[Layer, ...]:
    """The layers under a new coupling. One whose coupling stays is the same object."""
    names = [layer.name for layer in layers]
    if isinstance(coupling, Mapping):
        chosen = {str(name): choice for name, choice in coupling.items()}
    else:
        chosen = dict.fromkeys(names, coupling)
    for name in chosen:
        check_choice(name, "layer", names)
    wanted = [chosen.get(layer.name, layer.coupling) for layer in layers]
    return tuple(
        layer if choice == layer.coupling else replace(layer, coupling=choice)
        for layer, choice in zip(layers, wanted, strict=True)
    )
