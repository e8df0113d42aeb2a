"""The classes of several families together."""

import heapq
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat

from ..base.arrays import Ints
from .family import Code, Indexed


class UnionClasses:
    """An `Indexed` whose members share no class. A code is (member, that member's code)."""

    def __init__(self, size: int, members: Sequence[Indexed]) -> None:
        self.size = size
        self._members = members

    @cached_property
    def count(self) -> int:
        return sum(member.count for member in self._members)

    def moment(self, power: int) -> int:
        return sum(member.moment(power) for member in self._members)

    def graded(self) -> Iterator[Code]:
        streams = (zip(repeat(which), member.graded(), strict=False) for which, member in enumerate(self._members))
        yield from heapq.merge(*streams, key=self.cluster_count)

    def rank(self, code: tuple[int, Code]) -> int:
        which, inner = code
        before = sum(member.count for member in self._members[:which])
        return before + self._members[which].rank(inner)

    def unrank(self, rank: int) -> Code:
        which = 0
        while rank >= self._members[which].count:
            rank = rank - self._members[which].count
            which = which + 1
        return which, self._members[which].unrank(rank)

    def paint(self, code: tuple[int, Code]) -> Ints:
        return self._members[code[0]].paint(code[1])

    def locate(self, colours: Ints) -> Code | None:
        found = enumerate(member.locate(colours) for member in self._members)
        return next((code for code in found if code[1] is not None), None)

    def cluster_count(self, code: tuple[int, Code]) -> int:
        return self._members[code[0]].cluster_count(code[1])

    def conjugates(self, code: tuple[int, Code]) -> int:
        return self._members[code[0]].conjugates(code[1])

    def index(self, code: tuple[int, Code]) -> int:
        return self._members[code[0]].index(code[1])
