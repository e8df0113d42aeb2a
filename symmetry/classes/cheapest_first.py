"""Listing multisets of blocks by their total cost, without listing the dearer ones."""

import heapq
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ..base.arrays import Ints
from .multisets import Block, Content, Multiset, encode, subtract, up_to

NEVER = 2**40  # the cost of a block that does not exist
Priced = Callable[[int, Content], Iterator[tuple[int, int]]]  # a tier's blocks of a content, as (cost, number)


class _Partial(NamedTuple):
    """Blocks in a fixed order, which cost ``spent``. Any way to use up the rest brings that to ``bound`` or more."""

    bound: int
    spent: int
    blocks: tuple[Block, ...]
    left: Content
    is_wanting: bool


class CheapestFirst:
    """The multisets that use up a stock, and have a block in one of the first ``wanted`` tiers.

    ``least[t][v]`` is the least cost of a block of content v in tier t, and ``priced`` lists those blocks by cost. The
    least cost of a multiset must be the same with two parts of a sort as with any more.
    """

    def __init__(self, least: Ints, wanted: int, priced: Priced) -> None:
        self._least = least
        self._wanted = wanted
        self._priced = priced
        self._stock = tuple(length - 1 for length in least.shape[1:])
        self._free, self._wanting = self._completions()

    def _completions(self) -> tuple[Ints, Ints]:
        """The least cost of using up each content: in any way, and with a block of a wanted tier."""
        least = self._least[:, *up_to((2,) * len(self._stock))]
        of_any = least.min(axis=0)
        of_wanted = least[: self._wanted].min(axis=0)
        free = np.full(of_any.shape, NEVER)
        wanting = free.copy()
        free.flat[0] = 0
        for content in islice(np.ndindex(free.shape), 1, None):
            block = up_to(content)
            rest = _rest_of(content)
            free[content] = (of_any[block] + free[rest]).min(initial=NEVER)
            wanting[content] = np.minimum(of_wanted[block] + free[rest], of_any[block] + wanting[rest]).min(
                initial=NEVER
            )
        clipped = np.ix_(*(np.minimum(np.arange(have + 1), 2) for have in self._stock))
        return free[clipped], wanting[clipped]

    def __iter__(self) -> Iterator[Multiset]:
        """A best-first search that takes the continuations of a partial multiset only as it needs them."""
        ticket = count(0, -1)  # of equal bounds the latest comes first, since it is nearest to being finished
        start = _Partial(0, 0, (), self._stock, is_wanting=True)
        heap: list[tuple[int, int, _Partial, Iterator[_Partial]]] = [(0, next(ticket), start, iter(()))]
        while heap:
            *_, partial, siblings = heapq.heappop(heap)
            streams = [siblings]
            if any(partial.left):
                streams.append(self._continuations(partial))
            else:
                yield encode(partial.blocks)
            for stream in streams:
                for following in islice(stream, 1):
                    heapq.heappush(heap, (following.bound, next(ticket), following, stream))

    def _continuations(self, partial: _Partial) -> Iterator[_Partial]:
        """The partial multisets with one more block, by their bounds."""
        heap: list[tuple[int, int, _Partial, Iterator[_Partial]]] = []

        def advance(place: int, stream: Iterator[_Partial]) -> None:
            for following in islice(stream, 1):
                heapq.heappush(heap, (following.bound, place, following, stream))

        def those_within(bound: int) -> Iterator[_Partial]:
            while heap and heap[0][0] <= bound:
                _, place, following, stream = heapq.heappop(heap)
                yield following
                advance(place, stream)

        for place, (bound, tier, content) in enumerate(self._options(partial)):
            yield from those_within(bound)
            advance(place, self._with_block(partial, tier, content))
        yield from those_within(NEVER)

    def _options(self, partial: _Partial) -> Iterator[tuple[int, int, Content]]:
        """The tiers and contents that may come next, with their bounds. Contents go in descending order."""
        rest = _rest_of(partial.left)
        least = self._least[:, *up_to(partial.left)]
        bounds = least + self._free[rest]
        if partial.is_wanting:
            bounds[self._wanted :] = least[self._wanted :] + self._wanting[rest]
        first_sort = next(sort for sort, have in enumerate(partial.left) if have)
        bounds[:, *up_to((0,) * (first_sort + 1))] = NEVER  # no later block could hold that sort
        if partial.blocks:
            _bar_contents_above(bounds, partial.blocks[-1].content)
        options = np.argwhere(bounds < NEVER)[::-1]
        values = bounds[*options.T]
        for option in np.argsort(values, kind="stable"):
            tier, *content = options[option].tolist()
            yield partial.spent + int(values[option]), tier, tuple(content)

    def _with_block(self, partial: _Partial, tier: int, content: Content) -> Iterator[_Partial]:
        left = subtract(partial.left, content)
        is_wanting = partial.is_wanting and tier >= self._wanted
        rest = int((self._wanting if is_wanting else self._free)[left])
        for cost, number in self._priced(tier, content):
            block = Block(tier, content, number)
            if not partial.blocks or partial.blocks[-1].content != content or partial.blocks[-1] <= block:
                spent = partial.spent + cost
                yield _Partial(spent + rest, spent, (*partial.blocks, block), left, is_wanting)


def _rest_of(content: Content) -> tuple[slice, ...]:
    """The index that puts, at each content within one, the entry for what is left of it."""
    return tuple(slice(have, None, -1) for have in content)


def _bar_contents_above(bounds: Ints, content: Content) -> None:
    for have in content:
        bounds[:, have + 1 :] = NEVER
        if have >= bounds.shape[1]:
            return
        bounds = bounds[:, have]
