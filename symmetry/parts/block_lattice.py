"""The lattice of the states of a part that falls into pieces."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..base.kinds import KINDS, Kind
from ..classes.family import Code, Rooted
from ..classes.listed import Entry
from ..classes.multisets import Block, decode, encode
from ..classes.reordered import AsListed, CoarsestFirst
from ..groups.permutations import Permutations
from ..search.coarsening import Coarsenings
from .block_classes import BlockClasses, BlockCounts
from .block_table import TIERS
from .blocks import Members

Canonical = Callable[[Ints], tuple[bytes, Ints]]


class BlockLattice(CoarsestFirst):
    """A `Family` that is `Mixed`. A step up joins two blocks with one quotient, or coarsens one block.

    Given ``canonical``, the classes of each kind come in the order that a search would have listed them in.
    """

    def __init__(self, counts: BlockCounts, canonical: Canonical | None = None) -> None:
        super().__init__(BlockClasses(counts, KINDS))
        self._counts = counts
        self._table = counts.table
        self._canonical = canonical
        self._narrowed: dict[tuple[Kind, ...], Rooted | None] = {}
        self._above: dict[Block, set[Block]] = {}

    def only(self, kinds: tuple[Kind, ...]) -> Rooted | None:
        """The classes of some consecutive kinds, without a lattice; or None if there are none."""
        present = tuple(kind for kind in kinds if BlockClasses(self._counts, (kind,)).count)
        if present not in self._narrowed:
            classes = BlockClasses(self._counts, kinds)
            ordered = AsListed(classes, self._canonical) if self._canonical else CoarsestFirst(classes)
            self._narrowed[present] = ordered if present else None
        return self._narrowed[present]

    def coarser(self, code: Code) -> Iterator[Code]:
        blocks = Counter(decode(self.inner(code)))
        for block in blocks:
            yield from (self._exchanged(blocks, [block], [above]) for above in sorted(self._just_above(block)))
        for first, second in combinations_with_replacement(blocks, 2):
            if first != second or blocks[first] > 1:
                joins = sorted(set(self._located(self._table.joins(first, second))))
                yield from (self._exchanged(blocks, [first, second], [joined]) for joined in joins)

    def finer(self, code: Code) -> Iterator[Code]:
        blocks = Counter(decode(self.inner(code)))
        for block in blocks:
            yield from (self._exchanged(blocks, [block], [below]) for below in self._just_below(block))
            yield from (self._exchanged(blocks, [block], halves) for halves in sorted(set(self._splits(block))))

    def _exchanged(self, blocks: Counter[Block], removed: Sequence[Block], added: Sequence[Block]) -> Code:
        return self.outer(encode((blocks - Counter(removed) + Counter(added)).elements()))

    def _located(self, blocks: Iterable[Sequence[Members]]) -> Iterator[Block]:
        return filter(None, map(self._table.locate, blocks))

    def _splits(self, block: Block) -> Iterator[tuple[Block, ...]]:
        members = self._table.filling(block).members
        for taken in product(*(range(member.copies + 1) for member in members)):
            left = tuple(member.copies - copies for member, copies in zip(members, taken, strict=True))
            if any(taken) and taken <= left:
                halves = (
                    [member._replace(copies=copies) for member, copies in zip(members, half, strict=True) if copies]
                    for half in (taken, left)
                )
                yield tuple(sorted(self._located(halves)))

    def _just_above(self, block: Block) -> set[Block]:
        if block not in self._above:
            if sum(block.content) == 1:
                self._above[block] = set(self._piece_neighbours(block, upwards=True))
            else:
                coarser = set(self._located(self._coarsenings(block)))
                self._above[block] = coarser - self._strictly_above(coarser)
        return self._above[block]

    def _strictly_above(self, blocks: set[Block]) -> set[Block]:
        """The blocks above any of these, as far up as the coarsest of them."""
        fewest = min((self._table.filling(block).cluster_count for block in blocks), default=0)
        found: set[Block] = set()
        queue = list(blocks)
        for block in queue:
            if self._table.filling(block).cluster_count > fewest:
                new = self._just_above(block) - found
                found |= new
                queue += new
        return found

    def _just_below(self, block: Block) -> Iterator[Block]:
        if sum(block.content) == 1:
            yield from self._piece_neighbours(block, upwards=False)
            return
        clusters = self._table.filling(block).cluster_count
        for tier in range(len(TIERS)):
            for cost, number in self._table.priced(tier, block.content):
                other = Block(tier, block.content, number)
                if cost > clusters and block in self._just_above(other):
                    yield other

    def _piece_neighbours(self, block: Block, *, upwards: bool) -> Iterator[Block]:
        """A block of one piece has the neighbours that the piece's state has."""
        ((sort, colouring, _),) = self._table.filling(block).members
        state = Entry(b"", partitions.normalise(colouring), 0, 0, TIERS[block.tier])
        lattice = self._table.states[sort].lattice
        neighbours = lattice.coarser(state) if upwards else lattice.finer(state)
        return self._located([Members(sort, neighbour, 1)] for neighbour in neighbours)

    def _coarsenings(self, block: Block) -> Iterator[list[Members]]:
        """Blocks of the same pieces that include the finest above this one. One piece's quotient gives them all."""
        filling = self._table.filling(block)
        piece = self._table.pieces[filling.members[0].sort].as_part()
        colouring = filling.members[0].colouring
        if filling.cluster_count == partitions.cell_count(piece.top):
            return
        no_symmetries = Permutations.from_arrays([], filling.cluster_count)
        search = Coarsenings(
            piece.couplings, partitions.normalise(colouring), piece.top, no_symmetries, Budget(math.inf)
        )
        for coarser in search.covers():
            merged = coarser[partitions.leaders(colouring)]
            yield [member._replace(colouring=merged[member.colouring]) for member in filling.members]
