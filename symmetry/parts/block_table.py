"""All the blocks that the pieces of one part can form."""

import bisect
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice

import numpy as np

from ..base.arrays import Ints
from ..base.budget import Budget
from ..base.kinds import KINDS, Kind
from ..classes.cheapest_first import NEVER
from ..classes.family import Code
from ..classes.listed import Entry
from ..classes.multisets import Block, Content, Table
from ..groups.graph import Graph
from .all_states import AllStates
from .blocks import BlockType, Filling, Members, OutOfReachError
from .pieces import Piece
from .private_blocks import PrivateBlocks
from .quotients import Quotients, most_common_clusters
from .shared_blocks import Option, SharedBlocks

TIERS: tuple[Kind, ...] = KINDS[::-1]  # the kind of the blocks in each tier
_MOST_STATES = 30_000  # of one piece, that are listed
_MOST_WORK = 3e8  # steps of Euler's transform


def is_within_reach(pieces: Sequence[Piece]) -> bool:
    """Whether the tables for so many sorts and copies can be filled."""
    *others, most = (len(piece.positions) for piece in pieces)
    return math.prod(math.comb(copies + 2, 2) for copies in others) * max(most + 1, 10) <= _MOST_WORK


def _most_shared_clusters(piece: Piece, pieces: Sequence[Piece]) -> int:
    """The most clusters that a piece can have in common with another."""
    others = (other for other in pieces if other is not piece or len(piece.positions) > 1)
    return max((most_common_clusters(len(piece), len(other), piece.graph.directed) for other in others), default=0)


class BlockTable:
    """The classes of blocks of all types. Those of one kind and content are numbered from the fewest clusters."""

    def __init__(
        self, pieces: Sequence[Piece], states: Sequence[AllStates], quotients: Quotients, budget: Budget
    ) -> None:
        self.pieces = pieces
        self.states = states
        self.stock: Content = tuple(len(piece.positions) for piece in pieces)
        self._quotients = quotients
        self._most_shared = [_most_shared_clusters(piece, pieces) for piece in pieces]
        self._private: dict[int, PrivateBlocks] = {}
        self._shared = self._shared_types(budget)
        self._types: list[BlockType] = [*self._shared.values(), *self._private.values()]
        self._offsets: dict[tuple[int, Content], tuple[list[BlockType], list[int]]] = {}
        self._fillings: dict[Block, Filling] = {}

    def _shared_types(self, budget: Budget) -> dict[bytes, SharedBlocks]:
        by_quotient: dict[bytes, tuple[Graph, list[Option]]] = {}
        for sort, (piece, states) in enumerate(zip(self.pieces, self.states, strict=True)):
            has_private_states = len(piece) > self._most_shared[sort]
            if states.count > _MOST_STATES and not has_private_states:
                raise OutOfReachError
            coarse: list[tuple[Code, Entry]] = []
            for code, state in islice(states.coarse(self._most_shared[sort]), _MOST_STATES + 1):
                budget.report("States of pieces compared", len(coarse))
                coarse.append((code, state))
                quotient = self._quotients.of(piece, state.colouring)
                options = by_quotient.setdefault(quotient.key, (quotient.graph, []))[1]
                options.append(Option(sort, quotient.numbers[state.colouring], state))
            if len(coarse) > _MOST_STATES:
                raise OutOfReachError
            if has_private_states:
                self._private[sort] = PrivateBlocks(states, coarse, tuple(int(own is piece) for own in self.pieces))
        shared = {}
        for key, (graph, options) in sorted(by_quotient.items(), key=lambda entry: len(entry[1][0])):
            budget.check()
            shared[key] = SharedBlocks(self.pieces, graph, options)
        return shared

    @cached_property
    def tiers(self) -> list[Table]:
        """The number of classes in each tier, by content."""
        tables = [np.zeros([have + 1 for have in self.stock], object) for _ in TIERS]
        for table, kind in zip(tables, TIERS, strict=True):
            for block_type in self._types:
                counts = block_type.counts(kind)
                table[tuple(map(slice, counts.shape))] += counts
        return tables

    @cached_property
    def fewest_clusters(self) -> Ints:
        """The least number of clusters in a block of each tier and content."""
        fewest = np.full([len(TIERS), *(have + 1 for have in self.stock)], NEVER)
        for table, kind in zip(fewest, TIERS, strict=True):
            for block_type in reversed(self._types):
                if (counts := block_type.counts(kind)).any():
                    table[np.nonzero(counts)] = block_type.fewest_clusters(kind)
        return fewest

    def weights(self, kinds: Sequence[Kind]) -> dict[Content, Fraction]:
        """The terms by which `SetPartitions` counts the states whose blocks are all of the first few kinds."""
        merged: dict[Content, Fraction] = {}
        for block_type in self._types:
            for ways, weight in block_type.weights(kinds):
                merged[ways] = merged.get(ways, 0) + weight
        return merged

    def _types_with(self, tier: int, content: Content) -> tuple[list[BlockType], list[int]]:
        """The types that have blocks of a tier and content, and the number of the first block of each."""
        if (tier, content) not in self._offsets:
            tables = ((block_type, block_type.counts(TIERS[tier])) for block_type in self._types)
            counts = {block_type: table[content] for block_type, table in tables if np.less(content, table.shape).all()}
            types = [block_type for block_type, count in counts.items() if count]
            self._offsets[tier, content] = types, [0, *accumulate(counts[block_type] for block_type in types)]
        return self._offsets[tier, content]

    def priced(self, tier: int, content: Content) -> Iterator[tuple[int, int]]:
        """The number of clusters and the number of each class, those with fewest clusters first."""
        for block_type, offset in zip(*self._types_with(tier, content), strict=False):
            yield from ((cost, offset + number) for cost, number in block_type.priced(TIERS[tier], content))

    def filling(self, block: Block) -> Filling:
        """One block of a class."""
        if block in self._fillings:
            return self._fillings[block]
        block_type, number = self._type_of(block)
        if len(self._fillings) > _MOST_STATES // max(map(len, self.pieces)) + 10:
            self._fillings.clear()
        return self._fillings.setdefault(block, block_type.filling(TIERS[block.tier], block.content, number))

    def _type_of(self, block: Block) -> tuple[BlockType, int]:
        """The type of a block, and the block's number there."""
        types, offsets = self._types_with(block.tier, block.content)
        place = bisect.bisect(offsets, block.number) - 1
        return types[place], block.number - offsets[place]

    def joins(self, first: Block, second: Block) -> Iterator[list[Members]]:
        """The ways to make one block of two without changing the state of any piece. They need the same quotient."""
        block_type = self._type_of(first)[0]
        if isinstance(block_type, SharedBlocks) and block_type is self._type_of(second)[0]:
            own = self.filling(first).members
            yield from ([*own, *image] for image in block_type.images(self.filling(second).members))

    def locate(self, members: Sequence[Members]) -> Block | None:
        """The class of a block, whose clusters may have any numbers."""
        names, first = np.unique(members[0].colouring, return_inverse=True)
        block_type: BlockType | None = self._private.get(members[0].sort)
        if len(names) <= self._most_shared[members[0].sort]:
            quotient = self._quotients.of(self.pieces[members[0].sort], first)
            block_type = self._shared[quotient.key]
            members = [
                own._replace(colouring=quotient.numbers[np.searchsorted(names, own.colouring)]) for own in members
            ]
        found = block_type and block_type.locate(members)
        if not (block_type and found):
            return None
        copies: Counter[int] = Counter()
        for member in members:
            copies[member.sort] += member.copies
        content = tuple(copies[sort] for sort in range(len(self.pieces)))
        tier = TIERS.index(found[0])
        types, offsets = self._types_with(tier, content)
        return Block(tier, content, offsets[types.index(block_type)] + found[1])
