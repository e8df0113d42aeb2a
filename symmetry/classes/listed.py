"""Classes that a search has listed one by one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.kinds import Kind


@dataclass(frozen=True, eq=False)
class Entry:
    """One class. ``key`` is the same for all its partitions, and ``index`` is that of its isotropy subgroup."""

    key: bytes
    colouring: Ints
    conjugates: int
    index: int
    kind: Kind

    @cached_property
    def cluster_count(self) -> int:
        """The number of clusters."""
        return partitions.cell_count(self.colouring)


def standing(colouring: Ints, conjugates: int) -> tuple[int, list[int], int]:
    """An order that does not depend on how the search went: few clusters first, then large ones. Keys break ties."""
    sizes = np.bincount(colouring)
    return len(sizes), np.sort(-sizes).tolist(), conjugates


def _sort_key(entry: Entry) -> tuple[object, bytes]:
    return standing(entry.colouring, entry.conjugates), entry.key


class CodedByRank(ABC):
    """Classes whose codes are their ranks, in which those with fewest clusters come first."""

    coarsest = 0

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of classes."""

    def graded(self) -> Iterator[int]:
        return iter(range(self.count))

    def rank(self, code: int) -> int:
        return code

    def unrank(self, rank: int) -> int:
        return rank


class ListedClasses(CodedByRank):
    """A `Family` whose codes are ranks. ``above`` gives, by key, coarser classes that include the neighbours."""

    def __init__(
        self, entries: Collection[Entry], above: Mapping[bytes, Collection[bytes]], key_of: Callable[[Ints], bytes]
    ) -> None:
        self.entries: Sequence[Entry] = sorted(entries, key=_sort_key)
        self.size = len(self.entries[0].colouring)
        self._above = above
        self._key_of = key_of
        self._codes = {entry.key: code for code, entry in enumerate(self.entries)}
        self._ancestors: dict[int, int] = {}

    def only(self, kinds: Collection[Kind]) -> "ListedClasses | None":
        """The classes of some kinds, without a lattice; or None if there are none."""
        kept = [entry for entry in self.entries if entry.kind in kinds]
        return ListedClasses(kept, {}, self._key_of) if kept else None

    @property
    def count(self) -> int:
        return len(self.entries)

    def moment(self, power: int) -> int:
        return int(sum(entry.conjugates * entry.index**power for entry in self.entries))

    def paint(self, code: int) -> Ints:
        return self.entries[code].colouring.copy()

    def locate(self, colours: Ints) -> int | None:
        return self._codes.get(self._key_of(partitions.normalise(colours)))

    def cluster_count(self, code: int) -> int:
        return self.entries[code].cluster_count

    def conjugates(self, code: int) -> int:
        return self.entries[code].conjugates

    def index(self, code: int) -> int:
        return self.entries[code].index

    def coarser(self, code: int) -> Iterator[int]:
        known = self._known_above(code)
        indirect = reduce(or_, map(self._ancestors_of, known), 0)
        return (other for other in known if not indirect >> other & 1)

    def finer(self, code: int) -> Iterator[int]:
        return (other for other in self._known_below[code] if code in self.coarser(other))

    def _known_above(self, code: int) -> list[int]:
        found = {self._codes[key] for key in self._above.get(self.entries[code].key, ())}
        return sorted(found | {0}) if code else []

    @cached_property
    def _known_below(self) -> list[list[int]]:
        below: list[list[int]] = [[] for _ in self.entries]
        for code in range(self.count):
            for other in self._known_above(code):
                below[other].append(code)
        return below

    def _ancestors_of(self, code: int) -> int:
        """All strictly coarser classes, as the bits of an integer."""
        if code not in self._ancestors:
            found = (self._ancestors_of(other) | 1 << other for other in self._known_above(code))
            self._ancestors[code] = reduce(or_, found, 0)
        return self._ancestors[code]
