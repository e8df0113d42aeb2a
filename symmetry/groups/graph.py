"""A network reduced to what symmetry sees of it: colours on nodes and colours on arcs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import partitions
from ..base.arrays import Floats, Ints, Sparse
from ..kernels.records import for_kernel, rows_of
from ..kernels.subgraph import arcs_among
from ..kernels.verification import preserve_rows
from ..network.network import Network
from .colours import coloured_arcs
from .permutations import Permutations

_EXACT_BITS = 52  # a float adds integers exactly below this


@dataclass(frozen=True)
class Graph:
    """``arcs`` is a canonical sparse matrix of the colours 1, 2, ..., with an empty diagonal."""

    colouring: Ints
    arcs: Sparse
    directed: bool

    @classmethod
    def of(cls, network: Network) -> "Graph":
        """An arc's weights in all layers become its colour. A node's is its type, and its self-loops that count."""
        colouring = network.type_colouring.copy()
        for layer in network.layers.values():
            if layer.coupling == "adjacency" and (loops := layer.links.diagonal()).any():
                colouring = partitions.meet(colouring, partitions.normalise(loops))
        return cls(colouring, coloured_arcs(network).arcs, network.directed)

    @classmethod
    def from_arcs(
        cls, colouring: Ints, rows: NDArray[Any], columns: NDArray[Any], colours: NDArray[Any], directed: bool
    ) -> "Graph":
        """Build a graph from a list of distinct arcs."""
        size = len(colouring)
        arcs = sparse.csr_array((colours.astype(float), (rows, columns)), (size, size))
        return cls(colouring, arcs, directed)

    def __len__(self) -> int:
        return len(self.colouring)

    def triples(self) -> tuple[Ints, Ints, Ints]:
        """The row, column and colour of each arc."""
        rows = np.repeat(np.arange(len(self)), np.diff(self.arcs.indptr))
        return rows, self.arcs.indices.astype(np.int64), self.arcs.data.astype(np.int64)

    def triples_among(self, nodes: Ints) -> tuple[Ints, Ints, Ints]:
        """The same for the arcs among some nodes, which are named by their places in ``nodes``."""
        return arcs_among(rows_of(self.arcs), for_kernel(nodes))

    def key(self) -> bytes:
        """Bytes that are equal for two graphs exactly when the graphs are."""
        return np.concatenate([[len(self)], self.colouring, *self.triples()]).tobytes()

    def split_by(self, colouring: Ints) -> "Graph":
        """The graph whose automorphisms also keep each cell of ``colouring``."""
        return replace(self, colouring=partitions.meet(self.colouring, colouring))

    def induced(self, nodes: Ints) -> "Graph":
        """The graph on some of the nodes, in the order given. Colours keep their numbers."""
        return Graph.from_arcs(self.colouring[nodes], *self.triples_among(nodes), self.directed)

    def with_cells(self, colouring: Ints) -> "Graph":
        """Add a node for each cell of two or more, so that automorphisms must map cells onto cells."""
        sizes = np.bincount(colouring)
        members = np.flatnonzero(sizes[colouring] > 1)
        added = len(self) + (np.cumsum(sizes > 1) - 1)[colouring[members]]
        rows, columns, colours = self.triples()
        new_colours = np.full(np.count_nonzero(sizes > 1), self.colouring.max() + 1)
        return Graph.from_arcs(
            np.concatenate([self.colouring, new_colours]),
            np.concatenate([rows, members, added]),
            np.concatenate([columns, added, members]),
            np.concatenate([colours, np.ones(2 * len(members))]),
            self.directed,
        )

    def codes(self, seed: int) -> Sparse:
        """A matrix of random integers whose sums tell apart, almost surely, the mixes of colours and directions."""
        colour_count = int(self.arcs.data.max(initial=1))
        if colour_count == 1 and not self.directed:
            return self.arcs
        bits = _EXACT_BITS - (2 * len(self)).bit_length()
        random = np.random.default_rng(seed)
        inward, outward = random.integers(1, 2**bits, (2, colour_count + 1)).astype(float)
        colours = self.arcs.data.astype(np.int64)

        def coded(table: Floats) -> Sparse:
            return sparse.csr_array((table[colours], self.arcs.indices, self.arcs.indptr), self.arcs.shape)

        return sparse.csr_array(coded(inward) + coded(outward).T) if self.directed else coded(inward)

    def equitable(self, seed: int) -> Ints:
        """The coarsest colouring in which nodes of one colour see the same arcs to and from each colour."""
        return partitions.equitable(rows_of(self.codes(seed)), partitions.normalise(self.colouring), seed)

    def is_preserved_by(self, permutations: Permutations) -> bool:
        """Whether each permutation is an automorphism, in time linear in the arcs at the nodes that it moves."""
        if not np.array_equal(self.colouring[permutations.moved], self.colouring[permutations.images]):
            return False
        matrices = [self.arcs, self.arcs.T.tocsr()] if self.directed else [self.arcs]
        return all(preserve_rows(rows_of(arcs), permutations.moves) for arcs in matrices)
