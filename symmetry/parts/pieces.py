"""The connected pieces into which a part falls once the links that join whole cells alike are taken away."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .. import partitions
from ..base.arrays import Floats, Ints, Sparse
from ..groups import solvers
from ..groups.background import strip_background
from ..groups.graph import Graph
from ..network.couplings import CouplingMatrices
from ..network.layer import laplacian
from ..network.weights import canonical
from .subnetwork import Subnetwork

_LARGEST_EXACT_SUM = 1e11  # whole numbers below this differ by more than the tolerance on sums
_LARGEST_COMPLEMENTED_CELL = 3000  # its complement is formed as a dense matrix


@dataclass(frozen=True, eq=False)
class Piece:
    """One sort of piece. Each row of ``positions`` holds the nodes of a copy, in the order of ``graph``.

    ``weights`` is what is left of the links, with the self-loops that count. ``cells`` are those of the part's top.
    """

    graph: Graph
    cells: Ints
    weights: Sparse
    positions: Ints
    is_laplacian: bool
    is_wide: bool

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def key(self) -> bytes:
        """Bytes that two pieces share only if they have the same states."""
        entries = self.weights.indptr, self.weights.indices, self.weights.data
        return b"".join([self.graph.key(), self.cells.tobytes(), *(array.tobytes() for array in entries)])

    def as_part(self, within_clusters: Ints | None = None) -> Subnetwork:
        """One copy on its own."""
        matrix = laplacian(self.weights) if self.is_laplacian else self.weights
        couplings = CouplingMatrices((matrix,), (self.is_laplacian,), self.graph.directed, self.is_wide)
        graph = replace(self.graph, colouring=partitions.normalise(self.graph.colouring))
        return Subnetwork(graph, partitions.normalise(self.cells), couplings, within_clusters)


def pieces_of(part: Subnetwork) -> list[Piece] | None:
    """The sorts of piece, those with fewest copies first; or None if pieces could share only some of their clusters.

    Pieces that share one cluster share those that drive it. So they share all if each is strongly connected, and no
    weights can cancel.
    """
    if len(part.couplings.matrices) > 1 or (part.couplings.is_wide and not _has_exact_sums(part.couplings.matrices[0])):
        return None
    graph, weights = _without_background(part)
    if not _components(graph).any():
        graph, weights = _complemented(graph, weights, part.top)
    component = _components(graph)
    if _can_cancel(weights, part.top):
        return None
    if graph.directed and connected_components(weights, connection="strong")[0] > partitions.cell_count(component):
        return None
    sign = 1 if weights.data.max(initial=0) > 0 else -1  # a lone node is found only among positive weights
    (is_laplacian,) = part.couplings.laplacian
    if not is_laplacian:
        weights = canonical(weights + sparse.diags_array(part.couplings.matrices[0].diagonal()))
    pieces = []
    for positions in _equal_components(graph, component):
        own = positions[0]
        links = canonical(sign * weights[own][:, own])
        pieces.append(Piece(graph.induced(own), part.top[own], links, positions, is_laplacian, part.couplings.is_wide))
    return sorted(pieces, key=lambda piece: (len(piece.positions), -len(piece), piece.key))


def _has_exact_sums(matrix: Sparse) -> bool:
    return bool((matrix.data == np.round(matrix.data)).all() and np.abs(matrix.data).sum() < _LARGEST_EXACT_SUM)


def _components(graph: Graph) -> Ints:
    rows, columns, _ = graph.triples()
    return partitions.components(len(graph), rows, columns)


def _without_background(part: Subnetwork) -> tuple[Graph, Sparse]:
    """Take the commonest weight between each two cells from all their pairs of nodes, which changes no state."""
    graph = part.graph
    rows, columns, colours = strip_background(part.top, *graph.triples())
    stripped = Graph.from_arcs(graph.colouring, rows, columns, colours, graph.directed)
    if not len(rows):
        return stripped, stripped.arcs
    cell_count = partitions.cell_count(part.top)
    dropped = canonical(part.links - part.links * (stripped.arcs > 0)).tocoo()
    pairs, first = np.unique(part.top[dropped.row] * cell_count + part.top[dropped.col], return_index=True)
    background = dict(zip(pairs.tolist(), dropped.data[first].tolist(), strict=True))
    common = np.array([background.get(pair, 0) for pair in (part.top[rows] * cell_count + part.top[columns]).tolist()])
    values: Floats = part.links[rows, columns] - common
    return stripped, canonical(sparse.coo_array((values, (rows, columns)), graph.arcs.shape))


def _complemented(graph: Graph, weights: Sparse, top: Ints) -> tuple[Graph, Sparse]:
    """Complement the arcs within one cell, if they are all alike and that makes the graph fall apart."""
    rows, columns, colours = graph.triples()
    inner = np.where(top[rows] == top[columns], top[rows], -1)
    sizes = np.bincount(top)
    is_dense = np.bincount(inner[inner >= 0], minlength=len(sizes)) >= np.maximum(2 * (sizes - 1), 1)
    for cell in np.flatnonzero(is_dense & (sizes <= _LARGEST_COMPLEMENTED_CELL)).tolist():
        own = np.flatnonzero(inner == cell)
        if np.ptp(colours[own]):
            continue
        members = np.flatnonzero(top == cell)
        firsts, seconds = np.nonzero(~np.eye(len(members), dtype=bool))
        every = sparse.csr_array((np.ones(len(firsts)), (members[firsts], members[seconds])), weights.shape)
        other = replace(graph, arcs=abs(canonical(graph.arcs - colours[own[0]] * every)))
        if _components(other).any():
            return other, canonical(weights - weights[rows[own[0]], columns[own[0]]] * every)
    return graph, weights


def _can_cancel(weights: Sparse, top: Ints) -> bool:
    """Whether some cell drives another with weights of both signs."""
    arcs = weights.tocoo()
    pair = top[arcs.row] * len(top) + top[arcs.col]
    return bool(len(np.intersect1d(pair[arcs.data > 0], pair[arcs.data < 0])))


def _equal_components(graph: Graph, component: Ints) -> list[Ints]:
    """For each sort of component, a row of nodes for each copy, in an order in which the copies are equal."""
    lone = np.flatnonzero(np.bincount(component)[component] == 1)
    sorts = [lone[places, None] for places in partitions.cells(partitions.normalise(graph.colouring[lone]))]
    linked = [np.array(nodes) for nodes in partitions.cells(component, least=2)]
    same_size = np.bincount([len(nodes) for nodes in linked])
    forms: dict[bytes, tuple[Ints, bytes]] = {}
    copies: dict[bytes, list[Ints]] = {}
    for nodes in linked:
        own = graph.induced(nodes)
        if (key := own.key()) not in forms:
            order = solvers.canonical_order(own) if same_size[len(nodes)] > 1 else np.arange(len(nodes))
            forms[key] = order, own.induced(order).key()
        order, form = forms[key]
        copies.setdefault(form, []).append(nodes[order])
    return sorts + [np.array(rows) for rows in copies.values()]
