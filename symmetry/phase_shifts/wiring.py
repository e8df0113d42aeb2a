"""What decides the automorphisms of a quotient, for a whole network or for one independent part of it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.caching import remembered
from ..groups.graph import Graph
from ..groups.group import automorphisms
from ..network.network import Network
from ..network.weights import canonical, snap, without_diagonal


@dataclass(frozen=True)
class Wiring:
    """An automorphism of a quotient keeps each layer's sums, each cluster's ``types``, and what it sends outside.

    ``graph`` has the symmetries of the nodes. ``outputs`` has a column for each node, and a row for each outside node
    that a layer lets them drive.
    """

    graph: Graph
    types: Ints
    layers: tuple[Sparse, ...]
    is_laplacian: tuple[bool, ...]
    outputs: Sparse

    def part(self, nodes: Ints, cells: Ints, orbits: Ints) -> "Wiring":
        """The wiring of an independent part. Automorphisms must keep the ``cells``, and symmetries the ``orbits``."""
        outside = np.ones(len(self.graph), bool)
        outside[nodes] = False
        sent = [layer[:, nodes] for layer in self.layers]
        outputs = sparse.vstack([columns[outside & (np.diff(columns.indptr) > 0)] for columns in sent], "csr")
        graph = replace(self.graph.induced(nodes), colouring=partitions.normalise(orbits[nodes]))
        layers = tuple(columns[nodes] for columns in sent)
        return Wiring(graph, partitions.normalise(cells[nodes]), layers, self.is_laplacian, outputs)

    def quotient(self, colouring: Ints) -> Graph:
        """A graph on the clusters of a flow-invariant partition, with the automorphisms of its quotient."""
        leaders = partitions.leaders(colouring)
        colours = partitions.normalise(self.types[leaders])
        if self.outputs.nnz:
            sent = _sums(self.outputs, colouring).toarray()
            colours = partitions.meet(colours, np.unique(sent, axis=1, return_inverse=True)[1].ravel())
        arcs = sparse.csr_array((len(leaders),) * 2)
        for layer, is_laplacian in zip(self.layers, self.is_laplacian, strict=True):
            sums = _sums(layer[leaders], colouring)
            if not is_laplacian:
                colours = partitions.meet(colours, partitions.normalise(sums.diagonal()))
            between = _numbered(without_diagonal(sums))
            arcs = _numbered(canonical(arcs * (between.data.max(initial=0) + 1) + between))
        return Graph(colours, arcs, directed=bool((arcs != arcs.T).nnz))


def wiring_of(network: Network) -> Wiring:
    """The wiring of a whole network, which is remembered."""
    layers = network.layers.values()
    return remembered(
        network,
        "wiring",
        lambda: Wiring(
            graph=automorphisms(network).graph,
            types=network.type_colouring,
            layers=tuple(layer.links for layer in layers),
            is_laplacian=tuple(layer.coupling == "laplacian" for layer in layers),
            outputs=sparse.csr_array((0, len(network))),
        ),
    )


def _sums(rows: Sparse, colouring: Ints) -> Sparse:
    """The weight of each cluster on each row. Sums that differ only by rounding are made equal."""
    indicators = partitions.indicators(colouring)
    sums = canonical(rows @ indicators)
    if (rows.data < 0).any():
        sums = canonical(sums * (abs(sums) > partitions.SUM_TOLERANCE * (abs(rows) @ indicators)))
    return snap(sums, partitions.SUM_TOLERANCE, []) if sums.nnz else sums


def _numbered(matrix: Sparse) -> Sparse:
    """Replace the different entries by 1, 2, ..."""
    numbers = np.unique(matrix.data, return_inverse=True)[1] + 1.0
    return sparse.csr_array((numbers, matrix.indices, matrix.indptr), matrix.shape)
