"""The classes of a product that are of one kind. A state is of the latest kind that any of its parts has."""

import bisect
import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import Protocol, runtime_checkable

from ..base.arrays import Ints
from ..base.bigint import product
from ..base.kinds import KINDS, Kind
from .family import Code, Indexed, Rooted
from .product import ProductOf

_MEMBERS_KEPT = 64  # each holds a list of all parts


@runtime_checkable
class Mixed(Protocol):
    """Classes of several kinds. A family that is not `Mixed` has only symmetry states."""

    def only(self, kinds: tuple[Kind, ...]) -> Rooted | None:
        """The classes of some consecutive kinds, or None if there are none."""


def only(part: Rooted, kinds: tuple[Kind, ...]) -> Rooted | None:
    """The classes of any part that are of some consecutive kinds, or None if there are none."""
    if isinstance(part, Mixed):
        return part.only(kinds)
    return part if "symmetry" in kinds else None


def of_kind(whole: ProductOf[Rooted], kind: Kind) -> Indexed:
    """The classes of one kind."""
    if kind == "symmetry":
        return ProductOf(whole.size, whole.offsets, _up_to(whole, kind))
    return KindClasses(whole, kind)


def _up_to(whole: ProductOf[Rooted], kind: Kind) -> list[Rooted]:
    """Each part's classes of a kind or an earlier one. There are some: its nodes can all be alone."""
    narrowed = {part: only(part, KINDS[: KINDS.index(kind) + 1]) or part for part in dict.fromkeys(whole.parts)}
    return [narrowed[part] for part in whole.parts]


class KindClasses:
    """An `Indexed`, sorted by the first part that has the kind. Those with one such part are a product, or member.

    A code is (member, that member's code). There may be thousands of members, so each is built only when it is needed.
    """

    def __init__(self, whole: ProductOf[Rooted], kind: Kind) -> None:
        self.size = whole.size
        self._offsets = whole.offsets
        self._before = _up_to(whole, KINDS[KINDS.index(kind) - 1])
        self._after = _up_to(whole, kind)
        exact = {part: only(part, (kind,)) for part in dict.fromkeys(whole.parts)}
        self._leading = [(place, found) for place, part in enumerate(whole.parts) if (found := exact[part])]
        self._member = lru_cache(_MEMBERS_KEPT)(self._built)

    def _built(self, member: int) -> ProductOf[Rooted]:
        place, leading = self._leading[member]
        return ProductOf(self.size, self._offsets, [*self._before[:place], leading, *self._after[place + 1 :]])

    def _difference(self, value: Callable[[Rooted], int]) -> int:
        if not self._leading:
            return 0
        up_to, earlier = (
            product(value(part) ** times for part, times in Counter(parts).items())
            for parts in (self._after, self._before)
        )
        return up_to - earlier

    @cached_property
    def count(self) -> int:
        return self._difference(lambda part: part.count)

    def moment(self, power: int) -> int:
        return self._difference(lambda part: part.moment(power))

    @cached_property
    def _starts(self) -> list[int]:
        """The rank of each member's first class."""
        total = product(part.count for part in self._after)
        left = total
        starts = []
        for place, _ in self._leading:
            starts.append(total - left)
            left = left // self._after[place].count * self._before[place].count
        return starts

    def graded(self) -> Iterator[Code]:
        """Members wait in the heap at their least number of clusters, and are built when they reach its top."""
        heap: list[tuple[int, int, Code, Iterator[Code] | None]] = []
        least = ProductOf(self.size, self._offsets, self._after).cluster_count(()) if self._leading else 0
        for member, (place, leading) in enumerate(self._leading):
            least -= _fewest_clusters(self._after[place])
            heap.append((least + _fewest_clusters(leading), member, (), None))
            least += _fewest_clusters(self._before[place])
        heapq.heapify(heap)
        while heap:
            _, member, code, rest = heapq.heappop(heap)
            yield member, code
            rest = rest or islice(self._member(member).graded(), 1, None)
            for following in islice(rest, 1):
                heapq.heappush(heap, (self._member(member).cluster_count(following), member, following, rest))

    def rank(self, code: tuple[int, Code]) -> int:
        return self._starts[code[0]] + self._member(code[0]).rank(code[1])

    def unrank(self, rank: int) -> Code:
        member = bisect.bisect(self._starts, rank) - 1
        return member, self._member(member).unrank(rank - self._starts[member])

    def paint(self, code: tuple[int, Code]) -> Ints:
        return self._member(code[0]).paint(code[1])

    def locate(self, colours: Ints) -> Code | None:
        for member, (place, leading) in enumerate(self._leading):
            offset = self._offsets[place]
            if leading.locate(colours[offset : offset + leading.size]) is not None:
                inner = self._member(member).locate(colours)
                return None if inner is None else (member, inner)
        return None

    def cluster_count(self, code: tuple[int, Code]) -> int:
        return self._member(code[0]).cluster_count(code[1])

    def conjugates(self, code: tuple[int, Code]) -> int:
        return self._member(code[0]).conjugates(code[1])

    def index(self, code: tuple[int, Code]) -> int:
        return self._member(code[0]).index(code[1])


def _fewest_clusters(part: Rooted) -> int:
    return part.cluster_count(part.coarsest)
