"""Telling whether a graph's automorphisms carry one partition onto another."""

import hashlib
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import partitions
from ..base.arrays import Ints
from ..groups import solvers
from ..groups.decomposition import decompose
from ..groups.graph import Graph
from ..groups.permutations import Permutations
from ..kernels.listed_group import least_image

# A group is listed if it has at most this many elements, and they take at most this many entries.
_MOST_ELEMENTS = 50_000
_MOST_ENTRIES = 30_000_000


def symmetries(graph: Graph) -> tuple[int, Permutations]:
    """The order and generators of a graph's group. On a small graph, reduction would cost more than it saves."""
    if len(graph) <= solvers.NAUTY_NODES // 2:
        return solvers.solve(graph)
    found = decompose(graph)
    return found.order, found.generators


def images(colouring: Ints, generators: Permutations) -> Iterator[Ints]:
    """Every partition that the group makes of one, that one first."""
    queue = [colouring.tobytes()]
    seen = set(queue)
    yield colouring
    for packed in queue:
        current = np.frombuffer(packed, np.int64)
        for moved, targets in generators:
            if (current[moved] != current[targets]).any():
                image = current.copy()
                image[targets] = current[moved]
                image = partitions.normalise(image)
                if (key := image.tobytes()) not in seen:
                    seen.add(key)
                    queue.append(key)
                    yield image


class Conjugacy:
    """The action of a graph's group on the partitions that refine ``top``, which the group keeps."""

    def __init__(self, graph: Graph, order: int, generators: Permutations, top: Ints) -> None:
        self.graph = graph
        self.order = order
        self.generators = generators
        self.top = top
        self.is_listed = order <= _MOST_ELEMENTS and order * len(graph) <= _MOST_ENTRIES
        self._extremes = len(graph), partitions.cell_count(top)

    @cached_property
    def elements(self) -> NDArray[np.int32]:
        """One row for each element. Only for a group that `is_listed`."""
        size = len(self.graph)
        return np.fromiter(self.generators.elements(size), (np.int32, (size,)), self.order)

    def is_normal(self, colouring: Ints) -> bool:
        """Whether it is plain, without any search, that the whole group maps a partition onto itself."""
        return self.order == 1 or partitions.cell_count(colouring) in self._extremes

    def canonical(self, colouring: Ints) -> tuple[bytes, Ints]:
        """A key that exactly the conjugates share, and one of them: the least, if the group is listed."""
        if self.is_normal(colouring):
            return self._packed(colouring), colouring
        if self.is_listed:
            least = self._least_image(colouring)[0]
            return self._packed(least), least
        order = solvers.canonical_order(self.graph.with_cells(colouring))
        order = order[order < len(colouring)]
        place = np.argsort(order)
        rows, columns, colours = self.graph.triples()
        arcs = place[rows] * len(order) + place[columns]
        by_arc = np.argsort(arcs)
        cells = partitions.normalise(colouring[order])
        form = [self.graph.colouring[order], cells, arcs[by_arc], colours[by_arc]]
        return hashlib.sha256(np.concatenate(form).astype("<i8").tobytes()).digest(), colouring

    def key(self, colouring: Ints) -> bytes:
        """The first half of `canonical`."""
        return self.canonical(colouring)[0]

    def conjugates(self, colouring: Ints) -> int:
        """The number of partitions in a class."""
        if self.is_normal(colouring):
            return 1
        if self.is_listed:
            return self.order // self._least_image(colouring)[1]
        return self.order // self.normaliser(colouring)[0]

    def normaliser(self, colouring: Ints) -> tuple[int, Permutations]:
        """The order of the subgroup that maps cells onto cells, and its generators as they act on the cells."""
        if self.is_normal(colouring):
            return self.order, self.generators.renamed(colouring)
        order, generators = symmetries(self.graph.with_cells(colouring))
        added = np.flatnonzero(np.bincount(colouring) > 1)
        return order, generators.renamed(np.concatenate([colouring, added]))

    def isotropy(self, colouring: Ints) -> tuple[int, int]:
        """The order of the subgroup that keeps every cell, and its number of orbits."""
        size = len(colouring)
        if partitions.cell_count(colouring) == size or self.order == 1:
            return 1, size
        if self.is_normal(colouring):
            order = self.order
            generators = self.generators
        elif self.is_listed:
            kept = self.elements
            for part in (slice(8), slice(None)):  # a few nodes rule out most elements
                kept = kept[(colouring[kept[:, part]] == colouring[part]).all(axis=1)]
            return len(kept), int(np.count_nonzero(kept.min(axis=0) == np.arange(size)))
        else:
            order, generators = symmetries(self.graph.split_by(colouring))
        return order, partitions.cell_count(generators.orbits(size))

    def _least_image(self, colouring: Ints) -> tuple[Ints, int]:
        return least_image(self.elements, colouring.copy())

    @staticmethod
    def _packed(colouring: Ints) -> bytes:
        return colouring.astype(">u4").tobytes()
