"""The numbers in labels: coarse classes first, yet any class of a vast family within reach."""

import bisect
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from .family import Code, Indexed

# Labels depend on these two, so neither may change.
_SORTED_WHOLE = 20_000  # a family of at most this many classes is numbered by cluster count throughout
_SORTED_HEAD = 1000  # of a larger one, this many are; the rest follow by rank


class Numbering:
    """Numbers the classes of a family from 0."""

    def __init__(self, family: Indexed) -> None:
        self.family = family
        self._graded = family.graded()
        self._head: list[Code] = []
        self._numbers: dict[Code, int] = {}

    def _in_head(self, number: int) -> bool:
        """Extend the head as far as a number, and say whether it reaches there."""
        if number >= _SORTED_HEAD and self.family.count > _SORTED_WHOLE:
            return False
        try:
            for code in islice(self._graded, max(0, number + 1 - len(self._head))):
                self._numbers[code] = len(self._head)
                self._head.append(code)
        except BaseException:  # Ctrl-C ends a generator for good, which would pass for the end of the family
            self._graded = islice(self.family.graded(), len(self._head), None)
            raise
        return number < len(self._head)

    @cached_property
    def _ranked_head(self) -> list[Code]:
        self._in_head(_SORTED_HEAD - 1)
        return sorted(self._head)

    def __iter__(self) -> Iterator[Code]:
        number = 0
        while self._in_head(number):
            yield self._head[number]
            number += 1
        if number < self.family.count:
            ranked = map(self.family.unrank, range(self.family.count))
            yield from (code for code in ranked if code not in self._numbers)

    def number(self, code: Code) -> int:
        """The number of a class."""
        while code not in self._numbers and self._in_head(len(self._head)):
            pass
        if code in self._numbers:
            return self._numbers[code]
        return len(self._head) + self.family.rank(code) - bisect.bisect(self._ranked_head, code)

    def code(self, number: int) -> Code | None:
        """The class with a number, or None if there is none."""
        if self._in_head(number):
            return self._head[number]
        if number >= self.family.count:
            return None
        place = number - len(self._ranked_head)

        def in_head_up_to(skipped: int) -> int:
            return bisect.bisect(self._ranked_head, self.family.unrank(place + skipped))

        # Far from the head's own ranks, skipping those that come before settles it at once.
        skipped = in_head_up_to(0)
        if in_head_up_to(skipped) > skipped:
            skipped = bisect.bisect_left(range(len(self._head)), True, key=lambda some: in_head_up_to(some) <= some)
        return self.family.unrank(place + skipped)
