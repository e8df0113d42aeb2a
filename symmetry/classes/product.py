"""The classes of a direct product: one class of each part."""

import heapq
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from ..base.arrays import Ints
from ..base.bigint import product
from .family import Code, Family, Rooted

Part_co = TypeVar("Part_co", bound=Rooted, covariant=True)


class _Stream:
    """A part's classes by cluster count, kept as they are taken, each with its clusters beyond the coarsest's."""

    def __init__(self, part: Rooted) -> None:
        least = part.cluster_count(part.coarsest)
        self._rest = ((part.cluster_count(code) - least, code) for code in part.graded())
        self.taken: list[tuple[int, Code]] = []

    def reaches(self, depth: int) -> bool:
        self.taken += itertools.islice(self._rest, max(0, depth + 1 - len(self.taken)))
        return depth < len(self.taken)


class ProductOf(Generic[Part_co]):
    """`Rooted` classes whose parts act on runs that start at ``offsets``. Every other position stands alone.

    A code lists (part, class) for only the parts that are not at their coarsest, the last part first.
    """

    coarsest: Code = ()

    def __init__(self, size: int, offsets: Sequence[int], parts: Sequence[Part_co]) -> None:
        self.size = size
        self.offsets = offsets
        self.parts = parts
        self._distinct = Counter(parts)

    def _over_parts(self, value: Callable[[Rooted], int]) -> int:
        return product(value(part) ** times for part, times in self._distinct.items())

    @cached_property
    def count(self) -> int:
        return self._over_parts(lambda part: part.count)

    def moment(self, power: int) -> int:
        return self._over_parts(lambda part: part.moment(power))

    def graded(self) -> Iterator[Code]:
        """Each choice has at most three successors, and none is cheaper, so a heap yields them all in order."""
        yield ()
        streams = {part: _Stream(part) for part in self._distinct}
        movable = [(place, streams[part]) for place, part in enumerate(self.parts) if streams[part].reaches(1)]
        movable.sort(key=lambda entry: entry[1].taken[1][0])
        heap: list[tuple[int, tuple[tuple[int, int], ...]]] = []

        def offer(rest: tuple[tuple[int, int], ...], which: int, depth: int) -> None:
            if which < len(movable) and movable[which][1].reaches(depth):
                choice = (*rest, (which, depth))
                heapq.heappush(heap, (sum(movable[at][1].taken[deep][0] for at, deep in choice), choice))

        offer((), 0, 1)
        while heap:
            choice = heapq.heappop(heap)[1]
            yield tuple(sorted(((movable[at][0], movable[at][1].taken[deep][1]) for at, deep in choice), reverse=True))
            which, depth = choice[-1]
            offer(choice[:-1], which, depth + 1)
            offer(choice, which + 1, 1)
            if depth == 1:
                offer(choice[:-1], which + 1, 1)

    def rank(self, code: Code) -> int:
        chosen = dict(code)
        rank = 0
        for place in range(code[0][0] if code else -1, -1, -1):
            part = self.parts[place]
            rank = rank * part.count + (part.rank(chosen[place]) if place in chosen else 0)
        return rank

    def unrank(self, rank: int) -> Code:
        chosen = []
        for place, part in enumerate(self.parts):
            if not rank:
                break
            rank, digit = divmod(rank, part.count)
            if digit:
                chosen.append((place, part.unrank(digit)))
        return tuple(chosen[::-1])

    @cached_property
    def _coarsest_colours(self) -> Ints:
        colours = np.arange(self.size)
        painted = {part: part.paint(part.coarsest) for part in self._distinct}
        for offset, part in zip(self.offsets, self.parts, strict=True):
            colours[offset : offset + part.size] = offset + painted[part]
        return colours

    def paint(self, code: Code) -> Ints:
        colours = self._coarsest_colours.copy()
        for place, inner in code:
            offset = self.offsets[place]
            part = self.parts[place]
            colours[offset : offset + part.size] = offset + part.paint(inner)
        return colours

    def locate(self, colours: Ints) -> Code | None:
        if not self.parts:
            return ()
        chosen = []
        for place in self._changed_parts(colours):
            offset = self.offsets[place]
            part = self.parts[place]
            inner = part.locate(colours[offset : offset + part.size])
            if inner is None:
                return None
            if inner != part.coarsest:
                chosen.append((place, inner))
        return tuple(chosen[::-1])

    def _changed_parts(self, colours: Ints) -> list[int]:
        """The parts on which a partition differs from the coarsest."""
        given, coarsest = (_first_positions(values) for values in (colours, self._coarsest_colours))
        places = np.searchsorted(self.offsets, np.flatnonzero(given != coarsest), "right") - 1
        return sorted(set(places.tolist()))

    @cached_property
    def _at_coarsest(self) -> tuple[int, int, int]:
        return (
            len(np.unique(self._coarsest_colours)),
            self._over_parts(lambda part: part.conjugates(part.coarsest)),
            self._over_parts(lambda part: part.index(part.coarsest)),
        )

    def _chosen(self, code: Code) -> list[tuple[Rooted, Code]]:
        return [(self.parts[place], inner) for place, inner in code]

    def cluster_count(self, code: Code) -> int:
        more = (part.cluster_count(inner) - part.cluster_count(part.coarsest) for part, inner in self._chosen(code))
        return self._at_coarsest[0] + sum(more)

    def conjugates(self, code: Code) -> int:
        return self._scaled(self._at_coarsest[1], code, lambda part, inner: part.conjugates(inner))

    def index(self, code: Code) -> int:
        return self._scaled(self._at_coarsest[2], code, lambda part, inner: part.index(inner))

    def _scaled(self, at_coarsest: int, code: Code, value: Callable[[Rooted, Code], int]) -> int:
        chosen = self._chosen(code)
        rest = at_coarsest // product(value(part, part.coarsest) for part, _ in chosen)
        return rest * product(value(part, inner) for part, inner in chosen)


class ProductClasses(ProductOf[Family]):
    """A product of families, which is a `Family` too."""

    def finer(self, code: Code) -> Iterator[Code]:
        chosen = dict(code)
        for place, part in enumerate(self.parts):
            yield from (self._with(chosen, place, inner) for inner in part.finer(chosen.get(place, part.coarsest)))

    def coarser(self, code: Code) -> Iterator[Code]:
        chosen = dict(code)
        for place, current in code:
            yield from (self._with(chosen, place, inner) for inner in self.parts[place].coarser(current))

    def _with(self, chosen: dict[int, Code], place: int, inner: Code) -> Code:
        changed = {**chosen, place: inner}
        if inner == self.parts[place].coarsest:
            del changed[place]
        return tuple(sorted(changed.items(), reverse=True))


def _first_positions(colours: Ints) -> Ints:
    _, first, inverse = np.unique(colours, return_index=True, return_inverse=True)
    return first[inverse]
