"""The blocks that have one quotient Q, counted by Burnside's lemma over its automorphisms.

An *option* is a way to number the nodes of one piece by the clusters of Q, up to the symmetries of the piece. A block
gives each of its pieces an option, and two blocks are conjugate if an automorphism of Q takes one to the other.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import chain, islice, product
from typing import NamedTuple

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.kinds import KINDS, Kind
from ..classes.counting import multiset_count
from ..classes.listed import Entry
from ..classes.multisets import Content, Table
from ..groups.graph import Graph
from ..groups.permutations import Permutations
from ..search.conjugacy import symmetries
from .blocks import Filling, Members, OutOfReachError
from .pieces import Piece
from .quotients import coloured_form

_MOST_OPTIONS = 2000
_MOST_MOVES = 50_000  # permutations of the options
_MOST_LISTED = 2 * 10**7  # blocks of one content, times those permutations


class Option(NamedTuple):
    """A piece of some ``sort`` in the class ``state``, with its nodes in the clusters of Q that ``colouring`` gives."""

    sort: int
    colouring: Ints
    state: Entry


class SharedBlocks:
    """A `BlockType`. It is given one option for each class of states of a piece that has the quotient."""

    def __init__(self, pieces: Sequence[Piece], quotient: Graph, classes: Sequence[Option]) -> None:
        self.cluster_count = len(quotient)
        self._pieces = pieces
        self._numbers: dict[tuple[int, bytes], int] = {}
        self._options: list[Option] = []
        self._order, self._moves = self._add_options(quotient, classes)
        self._by_sort = [
            [at for at, own in enumerate(self._options) if own.sort == sort] for sort in range(len(pieces))
        ]
        blocks = math.prod(
            multiset_count(len(own), len(piece.positions))
            for own, piece in zip(self._by_sort, pieces, strict=True)
            if own
        )
        if blocks * len(self._moves) > _MOST_LISTED:
            raise OutOfReachError
        self._listed: dict[Content, dict[Kind, list[tuple[int, ...]]]] = {}

    def _add_options(self, quotient: Graph, classes: Sequence[Option]) -> tuple[int, Ints]:
        """Find all options. Return the order of Aut Q, and every permutation that it makes of them."""
        if len(classes) == 1 and len(self._pieces[classes[0].sort].positions) == 1:
            # A piece that shares with no other is only ever compared with itself, so its own symmetries will do.
            self._options.append(classes[0])
            return classes[0].state.index // classes[0].state.conjugates, np.zeros((1, 1), np.int64)
        order, generators = symmetries(quotient)
        option_counts = [order * option.state.conjugates // option.state.index for option in classes]
        if sum(option_counts) > _MOST_OPTIONS:
            raise OutOfReachError
        if max(option_counts) == 1:
            self._options += classes
            return order, np.arange(len(classes))[None]
        for option in classes:
            self._number_of(option)
        arrays = [generators.array(which, len(quotient)) for which in range(len(generators))]
        images = [
            [self._number_of(option._replace(colouring=array[option.colouring])) for array in arrays]
            for option in self._options  # which grows meanwhile
        ]
        on_options = Permutations.from_arrays(list(np.transpose(images)), len(images))
        moves = np.array(list(islice(on_options.elements(len(images)), _MOST_MOVES + 1)))
        if len(moves) > _MOST_MOVES:
            raise OutOfReachError
        return order, moves

    def _form(self, sort: int, colouring: Ints) -> tuple[int, bytes]:
        return sort, coloured_form(self._pieces[sort].graph, colouring)

    def _number_of(self, option: Option) -> int:
        number = self._numbers.setdefault(self._form(option.sort, option.colouring), len(self._options))
        if number == len(self._options):
            self._options.append(option)
        return number

    @cached_property
    def _mixable(self) -> dict[Kind, list[list[int]]]:
        """For each kind, the sets of options such that a block is of that kind or an earlier one if it keeps to one.

        A block is a symmetry state if its pieces are all in the same one. It passes the merge test if each piece does,
        and deleting the links within clusters leaves components that are all alike.
        """
        symmetric = [[number] for number, option in enumerate(self._options) if option.state.kind == "symmetry"]
        passing = [number for number, option in enumerate(self._options) if option.state.kind != "balanced"]
        alike: dict[Hashable, list[int]] = {}
        for number in passing:
            is_compared = self._pieces[0].is_laplacian and len(passing) > 1
            alike.setdefault(self._component_form(self._options[number]) if is_compared else number, []).append(number)
        return {"symmetry": symmetric, "laplacian": list(alike.values()), "balanced": [list(range(len(self._options)))]}

    def _component_form(self, option: Option) -> bytes:
        graph = self._pieces[option.sort].graph
        rows, columns, colours = graph.triples()
        kept = option.colouring[rows] != option.colouring[columns]
        nodes = np.flatnonzero(partitions.components(len(graph), rows[kept], columns[kept]) == 0)
        if len(nodes) == 1:
            return bytes(graph.colouring[nodes].tobytes())
        between = Graph.from_arcs(graph.colouring, rows[kept], columns[kept], colours[kept], graph.directed)
        return coloured_form(between.induced(nodes), option.colouring[nodes])

    @cached_property
    def _counts(self) -> dict[Kind, Table]:
        totals = [self._orbit_counts(self._mixable[kind]) for kind in KINDS]
        return dict(zip(KINDS, [totals[0], *np.diff(totals, axis=0)], strict=True))

    def _orbit_counts(self, sets: list[list[int]]) -> Table:
        """The classes of blocks that keep to one of some sets: the mean number that a move leaves unchanged."""
        cycle_types: Counter[tuple[tuple[int, ...], ...]] = Counter()
        for move in self._moves.tolist():
            for options in sets:
                if move[options[0]] in options:
                    cycle_types[self._cycle_lengths(move, options)] += 1
        stock = [len(piece.positions) * bool(own) for piece, own in zip(self._pieces, self._by_sort, strict=True)]
        table = np.zeros([have + 1 for have in stock], object)
        for lengths, times in cycle_types.items():
            fixed = reduce(np.multiply.outer, map(_fixed_multisets, lengths, stock))
            table[tuple(map(slice, fixed.shape))] += times * fixed
        table.flat[0] = 0
        return table // len(self._moves)

    def _cycle_lengths(self, move: list[int], options: list[int]) -> tuple[tuple[int, ...], ...]:
        """For each sort, the lengths of a move's cycles on some options."""
        lengths: list[list[int]] = [[] for _ in self._pieces]
        left = set(options)
        while left:
            before = len(left)
            option = left.pop()
            while move[option] in left:
                option = move[option]
                left.remove(option)
            lengths[self._options[option].sort].append(before - len(left))
        return tuple(tuple(sorted(own)) for own in lengths)

    def counts(self, kind: Kind) -> Table:
        return self._counts[kind]

    def weights(self, kinds: Sequence[Kind]) -> Iterator[tuple[Content, Fraction]]:
        for options in self._mixable[kinds[-1]]:
            ways = [0] * len(self._pieces)
            for number in options:
                ways[self._options[number].sort] += self._options[number].state.index
            yield tuple(ways), Fraction(1, self._order)

    def priced(self, kind: Kind, content: Content) -> Iterator[tuple[int, int]]:
        return ((self.cluster_count, number) for number in range(self._counts[kind][content]))

    def fewest_clusters(self, kind: Kind) -> int:
        return self.cluster_count

    def filling(self, kind: Kind, content: Content, number: int) -> Filling:
        copies = np.array(self._classes(content)[kind][number])
        used = [(self._options[at], int(copies[at])) for at in np.flatnonzero(copies)]
        ways = math.prod(Fraction(option.state.index**times, math.factorial(times)) for option, times in used)
        keeping = int(np.count_nonzero((copies[self._moves] == copies).all(axis=1)))
        members = tuple(Members(option.sort, option.colouring, times) for option, times in used)
        return Filling(members, self.cluster_count, Fraction(ways), self._order * keeping // len(self._moves))

    def locate(self, members: Sequence[Members]) -> tuple[Kind, int] | None:
        copies = [0] * len(self._options)
        for member in members:
            copies[self._option_of(member)] += member.copies
        content = tuple(sum(copies[at] for at in own) for own in self._by_sort)
        greatest = self._greatest_image(copies)
        kind = self._kind_of(greatest)
        return kind, self._classes(content)[kind].index(greatest)

    def images(self, members: Sequence[Members]) -> Iterator[list[Members]]:
        """The different blocks that the automorphisms of Q make of one."""
        for numbers in np.unique(self._moves[:, [self._option_of(member) for member in members]], axis=0):
            yield [
                own._replace(colouring=self._options[at].colouring) for own, at in zip(members, numbers, strict=True)
            ]

    def _option_of(self, member: Members) -> int:
        own = self._by_sort[member.sort]
        if len(own) == 1:
            return own[0]
        if not self._numbers:
            self._numbers = {self._form(option.sort, option.colouring): at for at, option in enumerate(self._options)}
        return self._numbers[self._form(member.sort, member.colouring)]

    def _greatest_image(self, copies: Sequence[int]) -> tuple[int, ...]:
        return tuple(max(np.array(copies)[self._moves].tolist()))

    def _kind_of(self, copies: Sequence[int]) -> Kind:
        used = {at for at, times in enumerate(copies) if times}
        return next(kind for kind in KINDS if any(used.issubset(options) for options in self._mixable[kind]))

    def _classes(self, content: Content) -> dict[Kind, list[tuple[int, ...]]]:
        """One block of each class, as the number of pieces that take each option."""
        if content not in self._listed:
            found: dict[Kind, list[tuple[int, ...]]] = {kind: [] for kind in KINDS}
            places = np.argsort(list(chain(*self._by_sort))).tolist()
            for shares in product(*map(_shares, content, map(len, self._by_sort))):
                by_sort = list(chain(*shares))
                copies = tuple(by_sort[place] for place in places)
                if copies == self._greatest_image(copies):
                    found[self._kind_of(copies)].append(copies)
            self._listed[content] = found
        return self._listed[content]


def _fixed_multisets(lengths: Sequence[int], most: int) -> Table:
    """The number of multisets of each size that a permutation with these cycles leaves unchanged."""
    series = [1] + [0] * most * bool(lengths)
    for length in lengths:
        for size in range(length, most + 1):
            series[size] += series[size - length]
    return np.array(series, object)


def _shares(total: int, places: int) -> Iterator[tuple[int, ...]]:
    """The ways to share some things among places."""
    if places <= 1 or not total:
        yield from [(total,) * places] if places or not total else []
        return
    for first in range(total, -1, -1):
        yield from ((first, *rest) for rest in _shares(total - first, places - 1))
