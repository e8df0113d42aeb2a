"""Listing a lattice of partitions from the bottom, one for each conjugacy class."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.budget import Budget
from ..base.kinds import Kind
from ..classes.listed import Entry, ListedClasses
from ..groups.graph import Graph
from .conjugacy import Conjugacy, symmetries

Covers = Callable[[Ints], Iterator[Ints]]
_MOST_REMEMBERED_ENTRIES = 20_000_000  # of partitions whose class is known; past this the memory starts afresh


def passes_merge_test(graph: Graph, colouring: Ints) -> bool:
    """Whether a partition is the orbits of its stabiliser once the arcs inside its cells are deleted."""
    rows, columns, colours = graph.triples()
    kept = colouring[rows] != colouring[columns]
    between = Graph.from_arcs(graph.colouring, rows[kept], columns[kept], colours[kept], graph.directed)
    generators = symmetries(between.split_by(colouring))[1]
    return partitions.cell_count(generators.orbits(len(graph))) == partitions.cell_count(colouring)


def kind_of(graph: Graph, colouring: Ints, isotropy_orbits: int, laplacian: bool) -> Kind:
    """The kind of a flow-invariant partition whose isotropy subgroup has that many orbits."""
    if isotropy_orbits == partitions.cell_count(colouring):
        return "symmetry"
    return "laplacian" if laplacian and passes_merge_test(graph, colouring) else "balanced"


def invariant_covers(matrix: Sparse, conjugacy: Conjugacy, budget: Budget) -> Covers:
    """The step by which `Climb` finds every partition that a matrix leaves invariant."""
    from .coarsening import Coarsenings

    def covers(colouring: Ints) -> Iterator[Ints]:
        if partitions.cell_count(colouring) > partitions.cell_count(conjugacy.top) + 1:
            moves = conjugacy.normaliser(colouring)[1]
            yield from Coarsenings(matrix, colouring, conjugacy.top, moves, budget).covers()

    return covers


class Climb:
    """The classes found so far. The top and the bottom, in which every node is alone, are there from the start."""

    def __init__(self, conjugacy: Conjugacy, *, laplacian: bool = False) -> None:
        self._conjugacy, self._laplacian = conjugacy, laplacian
        self.entries: dict[bytes, Entry] = {}
        self.above: dict[bytes, set[bytes]] = {}
        self.complete = False
        self._known: dict[bytes, Entry] = {}
        self.add(conjugacy.top)
        self.add(np.arange(len(conjugacy.top)))

    def add(self, colouring: Ints) -> Entry:
        """Return the class of a partition, and list it if it is new."""
        packed = colouring.tobytes()
        if packed not in self._known:
            if len(self._known) * len(colouring) > _MOST_REMEMBERED_ENTRIES:
                self._known.clear()
            key, chosen = self._conjugacy.canonical(colouring)
            self._known[packed] = self.entries.get(key) or self.entries.setdefault(key, self._describe(key, chosen))
        return self._known[packed]

    def _describe(self, key: bytes, colouring: Ints) -> Entry:
        order, orbits = self._conjugacy.isotropy(colouring)
        kind = kind_of(self._conjugacy.graph, colouring, orbits, self._laplacian)
        return Entry(key, colouring, self._conjugacy.conjugates(colouring), self._conjugacy.order // order, kind)

    def run(self, covers: Covers, budget: Budget, *, most: float = math.inf, reserve: float = 0) -> None:
        """Find the classes above each class. Stop at ``most`` classes, or with ``reserve`` seconds left.

        A new class is taken up at once. Its quotient is smaller, so a search that is cut short has the coarse states.
        """
        stack = [(entry, covers(entry.colouring)) for entry in reversed(self.entries.values())]
        with budget.spending():
            while stack:
                budget.report("Classes of states found", len(self.entries))
                if len(self.entries) >= most or budget.left < reserve:
                    return
                entry, rest = stack[-1]
                if (colouring := next(rest, None)) is None:
                    stack.pop()
                    continue
                before, found = len(self.entries), self.add(colouring)
                self.above.setdefault(entry.key, set()).add(found.key)
                if len(self.entries) > before:
                    stack.append((found, covers(found.colouring)))
            self.complete = True

    def listed(self) -> ListedClasses:
        """Everything found."""
        return ListedClasses(self.entries.values(), self.above, self._conjugacy.key)

    def symmetric(self) -> ListedClasses:
        """The symmetry states alone. The order among them runs through the other states too."""
        nearest: dict[bytes, set[bytes]] = {}
        for entry in sorted(self.entries.values(), key=lambda entry: entry.cluster_count):
            above = self.above.get(entry.key, ())
            found = ({key} if self.entries[key].kind == "symmetry" else nearest[key] for key in above)
            nearest[entry.key] = set().union(*found)
        kept = [entry for entry in self.entries.values() if entry.kind == "symmetry"]
        return ListedClasses(kept, nearest, self._conjugacy.key)
