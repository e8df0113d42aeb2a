"""The states of a piece that have too many clusters for any other piece to share."""

import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice

import numpy as np

from .. import partitions
from ..base.kinds import KINDS, Kind
from ..classes.family import Code
from ..classes.listed import Entry
from ..classes.multisets import Content, Table
from .all_states import AllStates
from .blocks import Filling, Members


class PrivateBlocks:
    """A `BlockType` whose blocks are one piece, in any of its ``states`` but the ``shared`` ones. None is listed."""

    def __init__(self, states: AllStates, shared: Sequence[tuple[Code, Entry]], content: Content) -> None:
        self._states = states
        self._content = content
        self._shared = {kind: [(code, entry) for code, entry in shared if entry.kind == kind] for kind in KINDS}

    def counts(self, kind: Kind) -> Table:
        table = np.zeros([have + 1 for have in self._content], object)
        table[self._content] = self._states.of_kind(kind).count - len(self._shared[kind])
        return table

    def weights(self, kinds: Sequence[Kind]) -> Iterator[tuple[Content, Fraction]]:
        every = sum(self._states.of_kind(kind).moment(0) for kind in kinds)
        shared = sum(entry.conjugates for kind in kinds for _, entry in self._shared[kind])
        yield self._content, Fraction(every - shared)

    def priced(self, kind: Kind, content: Content) -> Iterator[tuple[int, int]]:
        classes = self._states.of_kind(kind)
        return ((classes.cluster_count(code), self._number(kind, code)) for code in self._graded(kind))

    def fewest_clusters(self, kind: Kind) -> int:
        return self._states.of_kind(kind).cluster_count(next(self._graded(kind)))

    def filling(self, kind: Kind, content: Content, number: int) -> Filling:
        shared = self._shared_ranks[kind]
        skipped = bisect.bisect(range(len(shared)), number, key=lambda place: shared[place] - place)
        state = self._states.described(kind, self._states.of_kind(kind).unrank(number + skipped))
        members = (Members(self._content.index(1), state.colouring, 1),)
        return Filling(members, state.cluster_count, Fraction(state.index), state.index // state.conjugates)

    def locate(self, members: Sequence[Members]) -> tuple[Kind, int] | None:
        found = self._states.locate(partitions.normalise(members[0].colouring))
        return found and (found[0], self._number(*found))

    @cached_property
    def _shared_ranks(self) -> dict[Kind, list[int]]:
        return {
            kind: sorted(self._states.of_kind(kind).rank(code) for code, _ in shared)
            for kind, shared in self._shared.items()
        }

    def _graded(self, kind: Kind) -> Iterator[Code]:
        return islice(self._states.of_kind(kind).graded(), len(self._shared[kind]), None)

    def _number(self, kind: Kind, code: Code) -> int:
        rank = self._states.of_kind(kind).rank(code)
        return rank - bisect.bisect(self._shared_ranks[kind], rank)
