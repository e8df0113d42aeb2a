"""Listing a lattice of partitions from the bottom, one for each conjugacy class."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..classes.listed import Entry, ListedClasses
from ..network.couplings import CouplingMatrices
from .coarsening import Coarsenings
from .conjugacy import Conjugacy
from .kinds import kind_of

Covers = Callable[[Ints], Iterator[Ints]]
_MOST_REMEMBERED_ENTRIES = 20_000_000  # of partitions whose class is known; past this the memory starts afresh


def invariant_covers(couplings: CouplingMatrices, conjugacy: Conjugacy, budget: Budget) -> Covers:
    """The step by which an `Enumeration` finds every partition that the couplings leave invariant."""

    def covers(colouring: Ints) -> Iterator[Ints]:
        if partitions.cell_count(colouring) > partitions.cell_count(conjugacy.top) + 1:
            moves = conjugacy.normaliser(colouring)[1]
            yield from Coarsenings(couplings, colouring, conjugacy.top, moves, budget).covers()

    return covers


class Enumeration:
    """The classes found so far. The top and the bottom, in which every node is alone, are there from the start.

    Given the network's `colours_within_clusters`, it tells Laplacian states from merely balanced ones.
    """

    def __init__(self, conjugacy: Conjugacy, within_clusters: Ints | None = None) -> None:
        self._conjugacy = conjugacy
        self._within_clusters = within_clusters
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
            if key not in self.entries:
                self.entries[key] = self._describe(key, chosen)
            self._known[packed] = self.entries[key]
        return self._known[packed]

    def _describe(self, key: bytes, colouring: Ints) -> Entry:
        order, orbits = self._conjugacy.isotropy(colouring)
        kind = kind_of(self._conjugacy.graph, colouring, orbits, self._within_clusters)
        return Entry(key, colouring, self._conjugacy.conjugates(colouring), self._conjugacy.order // order, kind)

    def run(self, covers: Covers, budget: Budget, *, most: float = math.inf, reserve: float = 0) -> None:
        """Find the classes above each class. Stop at ``most`` classes, or with ``reserve`` seconds left.

        A new class is taken up at once. Its quotient is smaller, so a search that is cut short has the coarse states.
        """
        stack = [(entry, covers(entry.colouring)) for entry in reversed(self.entries.values())]
        with budget.spending():
            while stack:
                count = len(self.entries)
                budget.report("Classes of states found", count)
                if count >= most or budget.left < reserve:
                    return
                entry, rest = stack[-1]
                if (colouring := next(rest, None)) is None:
                    stack.pop()
                    continue
                found = self.add(colouring)
                self.above.setdefault(entry.key, set()).add(found.key)
                if len(self.entries) > count:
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
