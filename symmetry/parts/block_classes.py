"""The states of a part that falls into pieces: its classes are multisets of blocks, and its partitions sets of them."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..base.arrays import Ints
from ..base.bigint import product
from ..base.budget import Budget
from ..base.kinds import KINDS, Kind
from ..classes.cheapest_first import NEVER, CheapestFirst
from ..classes.multisets import Block, Multiset, Multisets, decode, encode
from ..classes.set_partitions import SetPartitions
from .block_table import TIERS, BlockTable
from .blocks import Members


class BlockCounts:
    """The states whose blocks are all of the first n kinds, for each n. A state has its blocks' latest kind."""

    def __init__(self, table: BlockTable, set_partitions: SetPartitions, budget: Budget) -> None:
        self.table = table
        self.multisets: list[Multisets] = []
        self.classes = [0]
        self.partitions = [0]
        for known in range(1, len(KINDS) + 1):
            barred = len(KINDS) - known
            if self.multisets and not table.tiers[barred].any():
                self.multisets.append(self.multisets[-1])
                self.partitions.append(self.partitions[-1])
            else:
                tiers = [np.zeros_like(tier) for tier in table.tiers[:barred]] + table.tiers[barred:]
                self.multisets.append(Multisets(tiers, budget))
                self.partitions.append(set_partitions.count(table.stock, table.weights(KINDS[:known])))
            self.classes.append(self.multisets[-1].count)


class BlockClasses:
    """An `Indexed` of the states of some consecutive kinds. A code is a `Multiset` of blocks."""

    def __init__(self, counts: BlockCounts, kinds: tuple[Kind, ...]) -> None:
        self._table = counts.table
        self._tiers = range(TIERS.index(kinds[-1]), TIERS.index(kinds[0]) + 1)
        start = KINDS.index(kinds[0])
        stop = start + len(kinds)
        self._multisets = counts.multisets[stop - 1]  # those with a block of these kinds have the lowest ranks
        self._partitions = counts.partitions[stop] - counts.partitions[start]
        self.count = counts.classes[stop] - counts.classes[start]
        self.size = sum(piece.positions.size for piece in self._table.pieces)

    def moment(self, power: int) -> int:
        if power == 0:
            return self._partitions
        return int(sum(self.conjugates(code) * self.index(code) ** power for code in self.graded()))

    @cached_property
    def _by_clusters(self) -> CheapestFirst:
        """Beyond two, more copies of a piece need no more clusters: they can join a block that has one already."""
        fewest = self._table.fewest_clusters.copy()
        fewest[: self._tiers.start] = NEVER
        return CheapestFirst(fewest, self._tiers.stop, self._table.priced)

    def graded(self) -> Iterator[Multiset]:
        return iter(self._by_clusters)

    def rank(self, code: Multiset) -> int:
        return self._multisets.rank(code)

    def unrank(self, rank: int) -> Multiset:
        return self._multisets.unrank(rank)

    def paint(self, code: Multiset) -> Ints:
        colours = np.empty(self.size, np.int64)
        used = [0] * len(self._table.pieces)
        first_colour = 0
        for block in sorted(decode(code), key=lambda block: -sum(block.content)):
            filling = self._table.filling(block)
            for sort, colouring, copies in filling.members:
                colours[self._table.pieces[sort].positions[used[sort] : used[sort] + copies]] = first_colour + colouring
                used[sort] += copies
            first_colour += filling.cluster_count
        return colours

    def locate(self, colours: Ints) -> Multiset | None:
        by_block: dict[int, list[Members]] = {}
        for sort, piece in enumerate(self._table.pieces):
            for row, copies in Counter(map(tuple, colours[piece.positions].tolist())).items():
                by_block.setdefault(min(row), []).append(Members(sort, np.array(row), copies))
        blocks = [block for members in by_block.values() if (block := self._table.locate(members))]
        if len(blocks) < len(by_block) or min(block.tier for block in blocks) not in self._tiers:
            return None
        return encode(blocks)

    def cluster_count(self, code: Multiset) -> int:
        return sum(self._table.filling(block).cluster_count for block in decode(code))

    def index(self, code: Multiset) -> int:
        ways = math.prod((self._table.filling(block).ways for block in decode(code)), start=Fraction(1))
        return int(product(map(math.factorial, self._table.stock)) * ways)

    def conjugates(self, code: Multiset) -> int:
        repeats: Counter[Block] = Counter(decode(code))
        rearrangements = (
            self._table.filling(block).symmetries ** times * math.factorial(times) for block, times in repeats.items()
        )
        return self.index(code) // product(rearrangements)
