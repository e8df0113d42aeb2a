"""The classes of A wr S_k: group the k copies into blocks, and give each block one class of A."""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import product
from ..base.budget import Budget
from ..base.errors import LimitError
from . import counting
from .family import Code, Family

Block = tuple[int, Code]  # how many copies, and their class
_MOST_COPIES_TABULATED = 2000  # the table for ranking is quadratic; beyond this its rows are made anew each time


def _encode(blocks: Iterable[Block]) -> Code:
    """For each size of block, the smallest first: minus that size, how many there are, and their classes."""
    by_size: dict[int, list[Code]] = {}
    for size, inner in blocks:
        by_size.setdefault(size, []).append(inner)
    ordered = ((size, sorted(found, reverse=True)) for size, found in sorted(by_size.items()))
    return tuple((-size, len(found), tuple(found)) for size, found in ordered)


def _decode(code: Code) -> list[Block]:
    return [(-size, inner) for size, _, found in code for inner in found]


def _without(blocks: list[Block], *removed: Block) -> list[Block]:
    rest = blocks.copy()
    for block in removed:
        rest.remove(block)
    return rest


class WreathClasses:
    """A `Family` on ``copies`` runs, each with the classes ``base``. In a block, like positions share a cluster."""

    def __init__(self, base: Family, copies: int, budget: Budget) -> None:
        self.base = base
        self.copies = copies
        self._budget = budget
        self.size = base.size * copies
        self.coarsest = _encode([(copies, base.coarsest)])
        self._moments: dict[int, int] = {}
        self._table: list[NDArray[Any]] = []

    @cached_property
    def _series(self) -> list[int]:
        return counting.multiset_series(self.base.count, self.copies, self._budget)

    @property
    def count(self) -> int:
        return self._series[-1]

    def moment(self, power: int) -> int:
        if power not in self._moments:
            if power == 0 and self.base.size == 1:
                found = counting.bell(self.copies, self._budget)
            else:
                found = counting.weighted_partitions(
                    self.copies, lambda size: self.base.moment(size - 1 + size * power), power, self._budget
                )
            self._moments[power] = found
        return self._moments[power]

    def graded(self) -> Iterator[Code]:
        """A best-first walk down the lattice, which takes the neighbours of each class only as it needs them."""
        ticket = itertools.count()
        seen = set()
        heap: list[tuple[int, int, Code, Iterator[Code]]] = [(0, -1, self.coarsest, iter(()))]
        while heap:
            *_, code, siblings = heapq.heappop(heap)
            streams = [siblings]
            if code not in seen:
                seen.add(code)
                yield code
                streams.append(self.finer(code))
            for stream in streams:
                for following in itertools.islice(stream, 1):
                    heapq.heappush(heap, (self.cluster_count(following), next(ticket), following, stream))

    def _larger_blocks(self) -> Iterator[NDArray[Any]]:
        """For b = 1, 2, ...: the number of classes on 0..k copies whose blocks all have more than b."""
        if len(self._series) <= self.copies:
            raise LimitError(f"The states of {self.copies:,} equal parts were not all counted, so they have no index.")
        row = np.array(self._series, object)
        kinds = self.base.count
        for size in itertools.count(1):
            if size <= len(self._table):
                row = self._table[size - 1]
            else:
                before = row
                row = row.copy()
                for times in range(1, min(kinds, self.copies // size) + 1):
                    shift = times * size
                    row[shift:] += (-1) ** times * math.comb(kinds, times) * before[:-shift]
                if self.copies <= _MOST_COPIES_TABULATED:
                    self._table.append(row)
            yield row

    def rank(self, code: Code) -> int:
        by_size = {-size: [self.base.rank(inner) for inner in found] for size, _, found in code}
        rank = 0
        left = self.copies
        for size, larger in enumerate(self._larger_blocks(), 1):
            if left < 2 * size:
                break
            ranks = by_size.get(size, [])
            fewer = range(len(ranks))
            rank += sum(counting.multiset_count(self.base.count, n) * larger[left - n * size] for n in fewer)
            left -= size * len(ranks)
            rank += counting.multiset_rank(ranks) * larger[left]
        return rank + (by_size[left][0] if left else 0)

    def unrank(self, rank: int) -> Code:
        blocks = []
        left = self.copies
        for size, larger in enumerate(self._larger_blocks(), 1):
            if left < 2 * size:
                break
            number = 0
            while rank >= (ways := counting.multiset_count(self.base.count, number) * larger[left]):
                rank = rank - ways
                number = number + 1
                left = left - size
            chosen, rank = divmod(rank, larger[left])
            ranks = counting.multiset_unrank(chosen, self.base.count, number)
            blocks += [(size, self.base.unrank(inner)) for inner in ranks]
        return _encode([*blocks, (left, self.base.unrank(rank))] if left else blocks)

    def paint(self, code: Code) -> Ints:
        blocks = _decode(code)[::-1]
        painted = {inner: self.base.paint(inner) for inner in {inner for _, inner in blocks}}
        offsets = self.base.size * np.arange(len(blocks))
        rows = np.array([painted[inner] for _, inner in blocks]) + offsets[:, None]
        return np.repeat(rows, [size for size, _ in blocks], axis=0).ravel()

    def locate(self, colours: Ints) -> Code | None:
        rows = colours.reshape(self.copies, -1)
        block = partitions.normalise(rows.min(axis=1))
        inners = [self.base.locate(rows[first]) for first in partitions.leaders(block)]
        return None if None in inners else _encode(zip(np.bincount(block).tolist(), inners, strict=True))

    def cluster_count(self, code: Code) -> int:
        return sum(self.base.cluster_count(inner) for _, inner in _decode(code))

    def conjugates(self, code: Code) -> int:
        blocks = _decode(code)
        matchings = product(self.base.conjugates(inner) * self.base.index(inner) ** (n - 1) for n, inner in blocks)
        return self._multinomial(blocks) // product(map(math.factorial, Counter(blocks).values())) * matchings

    def index(self, code: Code) -> int:
        blocks = _decode(code)
        return self._multinomial(blocks) * product(self.base.index(inner) ** size for size, inner in blocks)

    def _multinomial(self, blocks: list[Block]) -> int:
        sizes = [size for size, _ in blocks]
        return product(map(math.comb, itertools.accumulate(sizes), sizes))

    def finer(self, code: Code) -> Iterator[Code]:
        """Split a block, or refine its class. Those with fewest clusters come first."""
        blocks = _decode(code)
        moves: list[tuple[int, Block, Code | None]] = []
        for block in dict.fromkeys(blocks):
            clusters = self.base.cluster_count(block[1])
            moves.append((clusters, block, None))
            for inner in self.base.finer(block[1]):
                moves.append((self.base.cluster_count(inner) - clusters, block, inner))
        for _, (size, inner), refined in sorted(moves, key=lambda move: move[0]):
            rest = _without(blocks, (size, inner))
            if refined is None:
                for cut in range(1, size // 2 + 1):
                    yield _encode([*rest, (cut, inner), (size - cut, inner)])
            else:
                yield _encode([*rest, (size, refined)])

    def coarser(self, code: Code) -> Iterator[Code]:
        """Coarsen a block's class, or join two blocks of one class."""
        blocks = _decode(code)
        counts = Counter(blocks)
        for size, inner in counts:
            rest = _without(blocks, (size, inner))
            yield from (_encode([*rest, (size, up)]) for up in self.base.coarser(inner))
        for first, second in itertools.combinations_with_replacement(counts, 2):
            if first[1] == second[1] and (first != second or counts[first] > 1):
                joined = first[0] + second[0], first[1]
                yield _encode([*_without(blocks, first, second), joined])
