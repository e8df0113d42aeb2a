"""Multisets of blocks that together use up a stock of parts, counted and ranked without being listed.

The stock has several sorts of part, and a block's *content* says how many of each it uses. A `Table` has one axis for
each sort, and is indexed by content. Its entries are Python integers.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..base.budget import Budget
from . import counting

Table: TypeAlias = NDArray[Any]
Content: TypeAlias = tuple[int, ...]
_MOST_REMEMBERED = 64  # ranks


class Block(NamedTuple):
    """One of the blocks that a tier has of some content."""

    tier: int
    content: Content
    number: int


class Run(NamedTuple):
    """The blocks of a multiset that share a tier and a content. Tuples of runs compare in the order of their ranks."""

    tier: int
    size: int
    content: Content
    minus_length: int
    numbers: tuple[int, ...]


Multiset: TypeAlias = tuple[Run, ...]


def encode(blocks: Iterable[Block]) -> Multiset:
    """The one form of a multiset."""
    grouped: dict[tuple[int, Content], list[int]] = {}
    for block in blocks:
        grouped.setdefault((block.tier, block.content), []).append(block.number)
    runs = (
        Run(tier, sum(content), content, -len(numbers), tuple(sorted(numbers, reverse=True)))
        for (tier, content), numbers in grouped.items()
    )
    return tuple(sorted(runs))


def decode(multiset: Multiset) -> list[Block]:
    """The blocks of a multiset, each as often as it occurs."""
    return [Block(run.tier, run.content, number) for run in multiset for number in run.numbers]


def subtract(content: Content, used: Content, times: int = 1) -> Content:
    """What is left of a content. An entry is negative if there was too little."""
    return tuple(have - times * need for have, need in zip(content, used, strict=True))


def up_to(content: Content) -> tuple[slice, ...]:
    """The index that cuts a table down to the contents within one."""
    return tuple(slice(have + 1) for have in content)


def multiset_table(blocks: Table, budget: Budget) -> Table:
    """The coefficients of ``prod_v (1 - x^v)^-blocks[v]``: the number of multisets of each content.

    This is Euler's transform. It is quickest if ``blocks`` seldom changes along its last axis, and that is the longest.

    >>> multiset_table(np.ones((3, 3), object), Budget(60)).tolist()
    [[1, 1, 2], [1, 2, 4], [2, 4, 9]]
    """
    origin = (0,) * (blocks.ndim - 1)
    table = np.zeros(blocks.shape, object)
    table[origin] = _one_sort(blocks[origin], budget)
    degree = np.indices(blocks.shape[:-1]).sum(axis=0)
    steps = np.diff(blocks, prepend=0) * np.expand_dims(degree, -1).astype(object)
    changes = np.flatnonzero(steps.reshape(-1, blocks.shape[-1]).astype(bool).any(axis=0)).tolist()
    for row in np.ndindex(blocks.shape[:-1]):
        budget.check()
        if row != origin:
            table[row] //= sum(row)
        _add_to_later_rows(table, row, steps, changes)
    return table


def _one_sort(blocks: Table, budget: Budget) -> Table:
    total = len(blocks) - 1
    if total and (blocks[1:] == blocks[1]).all():
        found = counting.multiset_series(blocks[1], total, budget)
        budget.check()
        return np.array(found, object)
    divisor_sums = np.zeros(total + 1, object)
    for size in range(1, total + 1):
        divisor_sums[size::size] += size * blocks[size]
    series = np.ones(total + 1, object)
    for n in range(1, total + 1):
        budget.check()
        series[n] = divisor_sums[n:0:-1].dot(series[:n]) // n
    return series


def _add_to_later_rows(table: Table, row: Content, steps: Table, changes: list[int]) -> None:
    """Add a finished row's terms to ``|n| F_n = sum over u and d of |u| B_u(x^d) F_(n - du)``, a series in x.

    B_u(x) is ``steps`` over 1 - x, and dividing by 1 - x^d is a running sum.
    """
    length = table.shape[-1]
    for stride in count(1):
        later = table[tuple(slice(start, None, stride) for start in row)]
        if later.size == length:
            return
        padded = np.concatenate([table[row], np.zeros(-length % stride, object)])
        summed = padded.reshape(-1, stride).cumsum(axis=0).ravel()
        reached = steps[tuple(map(slice, later.shape[:-1]))]
        for change in changes:
            if (shift := change * stride) < length:
                used = np.nonzero(reached[..., change])
                later[..., shift:][used] += np.outer(reached[..., change][used], summed[: length - shift])


class Multisets:
    """The multisets that use up the whole stock. ``tiers[t][v]`` is the number of blocks of content v in tier t.

    Those that use the first tier have the lowest ranks. Within a tier, many small blocks come before few.
    """

    def __init__(self, tiers: Sequence[Table], budget: Budget) -> None:
        self._tiers = tiers
        self._table = multiset_table(np.sum(tiers, axis=0), budget)
        self.stock: Content = tuple(length - 1 for length in self._table.shape)
        self.count: int = self._table[self.stock]
        self._ranks: dict[Multiset, int] = {}
        self._multisets: dict[int, Multiset] = {}

    def rank(self, multiset: Multiset) -> int:
        """The place of a multiset among all."""
        if multiset in self._ranks:
            return self._ranks[multiset]
        chosen = {(run.tier, run.content): run.numbers for run in multiset}
        rank = 0
        choices = _Choices(self._tiers, self._table)
        for tier, content in choices:
            numbers = chosen.get((tier, content), ())
            rank += sum(ways for length, ways in choices.lengths() if length > len(numbers))
            rank += counting.multiset_rank(numbers) * choices.take(len(numbers))
        self._remember(rank, multiset)
        return rank

    def unrank(self, rank: int) -> Multiset:
        """The multiset at a place."""
        if rank not in self._multisets:
            self._remember(rank, encode(self._blocks_at(rank)))
        return self._multisets[rank]

    def _blocks_at(self, rank: int) -> Iterator[Block]:
        choices = _Choices(self._tiers, self._table)
        for tier, content in choices:
            lengths = choices.lengths()
            length, ways = next(lengths)
            while rank >= ways:
                rank -= ways
                length, ways = next(lengths)
            if length:
                which, rank = divmod(rank, choices.take(length))
                numbers = counting.multiset_unrank(which, self._tiers[tier][content], length)
                yield from (Block(tier, content, number) for number in numbers)

    def _remember(self, rank: int, multiset: Multiset) -> None:
        """Neighbouring classes of a product differ in few parts, so the same ranks are asked for again and again."""
        if len(self._ranks) >= _MOST_REMEMBERED:
            self._ranks.clear()
            self._multisets.clear()
        self._ranks[multiset] = rank
        self._multisets[rank] = multiset


class _Choices:
    """Goes through the tiers and contents that still fit, with a table of the multisets of the later ones alone."""

    def __init__(self, tiers: Sequence[Table], table: Table) -> None:
        self._tiers = tiers
        self._later = table.copy()
        self._left: Content = tuple(length - 1 for length in table.shape)
        self._content = self._left
        self._blocks = 0
        self._most = 0

    def __iter__(self) -> Iterator[tuple[int, Content]]:
        for tier, blocks in enumerate(self._tiers):
            contents = np.argwhere(blocks[up_to(self._left)])
            contents = contents[contents.any(axis=1)]
            waiting = contents[np.argsort(contents.sum(axis=1), kind="stable")]
            while len(waiting):
                left = self._left
                self._content = tuple(waiting[0].tolist())
                self._blocks = blocks[self._content]
                self._most = min(have // need for have, need in zip(left, self._content, strict=True) if need)
                self._divide_out()
                yield tier, self._content
                waiting = waiting[1:]
                if self._left != left:
                    waiting = waiting[(waiting <= self._left).all(axis=1)]

    def lengths(self) -> Iterator[tuple[int, int]]:
        """Each number of blocks of the present content, the most first, with the multisets that have that many."""
        for length in range(self._most, -1, -1):
            rest = self._later[subtract(self._left, self._content, length)]
            yield length, rest and rest * counting.multiset_count(self._blocks, length)

    def take(self, length: int) -> int:
        """Use up some blocks of the present content. Return the number of ways to go on."""
        if length:
            self._left = subtract(self._left, self._content, length)
            self._later = self._later[up_to(self._left)]
        return int(self._later[self._left])

    def _divide_out(self) -> None:
        """Multiply the table by ``(1 - x^content)^blocks``: a factor at a time if they are few, else term by term."""
        if self._blocks <= self._most:
            shifted, source = self._windows(1)
            for _ in range(self._blocks):
                self._later[shifted] -= self._later[source]
            return
        windows = [self._windows(times) for times in range(1, self._most + 1)]
        terms = [
            (-1) ** times * math.comb(self._blocks, times) * self._later[source]
            for times, (_, source) in enumerate(windows, 1)
        ]
        for (shifted, _), term in zip(windows, terms, strict=True):
            self._later[shifted] += term

    def _windows(self, times: int) -> tuple[tuple[slice, ...], tuple[slice, ...]]:
        """The contents that can hold so many blocks, and what is left of each without them."""
        shifted = tuple(slice(times * need, None) for need in self._content)
        return shifted, up_to(subtract(self._left, self._content, times))
