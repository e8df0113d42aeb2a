"""The same classes in another order, so that they can be a factor of a product."""

import bisect
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from .. import partitions
from ..base.arrays import Ints
from .family import Code, Indexed
from .listed import CodedByRank, standing


class _Reordered(ABC):
    """An `Indexed` that differs from another only in its codes and ranks."""

    def __init__(self, classes: Indexed) -> None:
        self.classes = classes
        self.size = classes.size

    @abstractmethod
    def inner(self, code: Code) -> Code:
        """The code that a class has in ``classes``."""

    @abstractmethod
    def outer(self, inner: Code) -> Code:
        """The inverse of `inner`."""

    @property
    def count(self) -> int:
        return self.classes.count

    def moment(self, power: int) -> int:
        return self.classes.moment(power)

    def paint(self, code: Code) -> Ints:
        return self.classes.paint(self.inner(code))

    def locate(self, colours: Ints) -> Code | None:
        inner = self.classes.locate(colours)
        return None if inner is None else self.outer(inner)

    def cluster_count(self, code: Code) -> int:
        return self.classes.cluster_count(self.inner(code))

    def conjugates(self, code: Code) -> int:
        return self.classes.conjugates(self.inner(code))

    def index(self, code: Code) -> int:
        return self.classes.index(self.inner(code))


class CoarsestFirst(_Reordered):
    """`Rooted` classes with that of fewest clusters moved to the front. Its code is (), and another's (code,)."""

    coarsest: Code = ()

    @cached_property
    def _first_two(self) -> list[Code]:
        """Every product that has this factor asks for these."""
        return list(islice(self.classes.graded(), 2))

    def inner(self, code: Code) -> Code:
        return code[0] if code else self._first_two[0]

    def outer(self, inner: Code) -> Code:
        return () if inner == self._first_two[0] else (inner,)

    def graded(self) -> Iterator[Code]:
        yield from map(self.outer, self._first_two)
        yield from map(self.outer, islice(self.classes.graded(), 2, None))

    def rank(self, code: Code) -> int:
        return self.classes.rank(code[0]) + (code[0] < self._first_two[0]) if code else 0

    def unrank(self, rank: int) -> Code:
        if not rank:
            return ()
        inner = self.classes.unrank(rank)
        return (inner if inner > self._first_two[0] else self.classes.unrank(rank - 1),)


class AsListed(_Reordered, CodedByRank):
    """`Rooted` classes in the order that `ListedClasses` would give, which is worked out only as far as it is needed.

    ``canonical`` gives the key of a partition's class and the partition that stands for it. Codes are ranks.
    """

    def __init__(self, classes: Indexed, canonical: Callable[[Ints], tuple[bytes, Ints]]) -> None:
        super().__init__(classes)
        self._canonical = canonical
        self._rest: Iterator[Code] | None = None
        self._next: list[Code] = []
        self._sorted: list[tuple[Any, Code]] = []
        self._settled: set[int] = set()

    def inner(self, code: int) -> Code:
        while code >= len(self._sorted):
            self._extend()
        if code not in self._settled:
            self._settle(self._sorted[code][0])
        return self._sorted[code][1]

    def outer(self, inner: Code) -> int:
        own = self._standing(inner)
        while not self._sorted or self._sorted[-1][0] < own:
            self._extend()
        self._settle(own)
        return next(place for place in self._ties(own) if self._sorted[place][1] == inner)

    def paint(self, code: int) -> Ints:
        return self._canonical(self._colouring(self.inner(code)))[1].copy()

    def _colouring(self, inner: Code) -> Ints:
        return partitions.normalise(self.classes.paint(inner))

    def _standing(self, inner: Code) -> Any:
        return standing(self._colouring(inner), self.classes.conjugates(inner))

    def _extend(self) -> None:
        """Add the classes with the next number of clusters."""
        # Ctrl-C ends a generator for good, so it is kept only once all that it gave has been stored.
        rest = self._rest
        self._rest = None
        if rest is None:
            rest = islice(self.classes.graded(), len(self._sorted), None)
            self._next = [next(rest)]
        level = self._next
        clusters = self.classes.cluster_count(level[0])
        self._next = []
        for inner in rest:
            if self.classes.cluster_count(inner) > clusters:
                self._next = [inner]
                break
            level.append(inner)
        self._sorted += sorted((self._standing(inner), inner) for inner in level)
        self._rest = rest

    def _ties(self, own: Any) -> range:
        start = bisect.bisect_left(self._sorted, own, key=lambda entry: entry[0])
        return range(start, bisect.bisect_right(self._sorted, own, key=lambda entry: entry[0]))

    def _settle(self, own: Any) -> None:
        """Put the classes of one standing in the order of their keys."""
        ties = self._ties(own)
        if len(ties) > 1 and ties.start not in self._settled:
            tied = self._sorted[ties.start : ties.stop]
            tied.sort(key=lambda entry: self._canonical(self._colouring(entry[1]))[0])
            self._sorted[ties.start : ties.stop] = tied
        self._settled.update(ties)
