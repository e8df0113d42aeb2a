"""Every pattern of phase shifts that a network's wiring allows, up to conjugacy."""

import re
import sys
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from functools import cached_property
from itertools import chain, count

from ..base.bigint import parse_decimal, short
from ..base.budget import TIME_LIMIT, Budget, Progress
from ..base.errors import InputError, LimitError
from ..base.notebook import html_table
from ..groups.group import automorphisms
from ..network.network import Network
from ..states.catalogue import catalogue
from ..states.searches import search_result
from ..states.state import ClusterState
from .counting import count_by_parts, splits_into_parts
from .elements import MOST_ELEMENTS
from .numbering import PatternNumbering, StatePatterns
from .pattern import Pattern, cycles_text, label_for
from .tally import Tally
from .wiring import wiring_of

_LABEL = re.compile(r"P[1-9][0-9]*")


@dataclass(frozen=True)
class PatternCounts:
    """The numbers of classes of patterns. Each is either ``lifted`` or ``hidden``, and may be a multirhythm too."""

    classes: int
    lifted: int
    hidden: int
    multirhythms: int

    def __repr__(self) -> str:
        entries = (f"{field.name}={short(value)}" for field, value in zip(fields(self), astuple(self), strict=True))
        return f"PatternCounts({', '.join(entries)})"


def patterns(
    source: Network | ClusterState, *, time_limit: float = TIME_LIMIT, progress: Progress | None = None
) -> "Patterns":
    """Return the patterns of a network, or those with exactly the clusters of a state. Nothing is listed until needed.

    The search for states and the count each stop after ``time_limit`` seconds, or at Ctrl-C; see `Patterns.complete`.

    >>> import symmetry
    >>> patterns(symmetry.load("path:4")).counts
    PatternCounts(classes=2, lifted=1, hidden=1, multirhythms=0)
    """
    return Patterns(source, time_limit, progress)


class Patterns:
    """One pattern for each conjugacy class. Get it from `patterns`; iterate over it, or index it by label.

    Iteration follows the catalogue of states, so it starts from the fewest clusters.
    """

    def __init__(self, source: Network | ClusterState, time_limit: float, progress: Progress | None) -> None:
        self.state = source if isinstance(source, ClusterState) else None
        self.network = source.network if isinstance(source, ClusterState) else source
        self._states = catalogue(self.network, time_limit=time_limit, progress=progress)
        self._counting = Budget(time_limit, progress)
        self._progress = progress

    @cached_property
    def _tally(self) -> Tally:
        if self.state is not None:
            return StatePatterns(self.state).tally
        if self._states.complete:
            group = automorphisms(self.network)
            placed = search_result(group, Budget(0, courtesy=True), non_symmetry=True).placed
            wiring = wiring_of(self.network)
            if splits_into_parts(wiring, placed.top):
                return count_by_parts(wiring, placed, group.colouring, self._counting)
        numbering = PatternNumbering.of(self._states)
        numbering.extend(self._counting)
        return numbering.tally

    @cached_property
    def counts(self) -> PatternCounts:
        """The numbers of classes. They are lower bounds unless the list is `complete`."""
        tally = self._tally
        return PatternCounts(
            classes=tally.patterns,
            lifted=tally.lifted - tally.uniform.get(1, 0),
            hidden=tally.total - tally.lifted,
            multirhythms=tally.total - sum(tally.uniform.values()),
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """One sentence on each reason for which patterns may be missing."""
        notes = list(self._states.notes if self.state is None else ())
        if not self._tally.complete:
            notes.append(
                "Some patterns are left out: a quotient has too many automorphisms that follow no formula. "
                f"At most {MOST_ELEMENTS:,} are listed."
            )
        if self._counting.stopped:
            notes.append(f"The counts of patterns are only lower bounds: counting {self._counting.stopped}.")
        return tuple(notes)

    @property
    def complete(self) -> bool:
        """Whether every pattern was found and every count is exact."""
        return not self.notes

    def __repr__(self) -> str:
        subject = f"{'a state of ' if self.state else ''}{self.network.name!r}"
        if "counts" not in vars(self):
            return f"<Patterns of {subject}, not yet counted>"
        classes = f"{short(self.counts.classes)} classes, {short(self.counts.hidden)} hidden"
        return f"<Patterns of {subject}: {classes}{'' if self.complete else ', incomplete'}>"

    def _repr_html_(self) -> str:
        missing = [(note,) for note in self.notes]
        shown = (each for _, each in zip(range(self.counts.classes), self, strict=False))
        rows = ((each.label, cycles_text(each), each.order, "lifted" if each.lifted else "hidden") for each in shown)
        return html_table(self, ("Pattern", "Cycles", "Order", "Origin"), chain(missing, rows))

    def __bool__(self) -> bool:
        return self.counts.classes > 0

    def __len__(self) -> int:
        if self.counts.classes > sys.maxsize:
            raise LimitError(f"{short(self.counts.classes)} classes are too many for len() or a list. Use counts.")
        return self.counts.classes

    def __iter__(self) -> Iterator[Pattern]:
        if self.state is not None:
            yield from (Pattern(self.state, permutation) for permutation in StatePatterns(self.state))
            return
        numbers = count()
        for state in self._states:
            for permutation in StatePatterns(state):
                yield Pattern(state, permutation, label=label_for(next(numbers)))

    def __contains__(self, item: object) -> bool:
        if isinstance(item, Pattern):
            return item.network is self.network and self.state in (None, item.state)
        return self._labelled(str(item)) is not None

    def __getitem__(self, label: str) -> Pattern:
        if (pattern := self._labelled(str(label).strip())) is not None:
            return pattern
        if self.state is not None:
            raise InputError(f"That state has no pattern {str(label)[:40]}.")
        known = f"Its labels run from P1 to P{short(self.counts.classes)}" if self else "It has none"
        raise InputError(" ".join([f"The network has no pattern {str(label)[:40]}. {known}.", *self.notes]))

    def _labelled(self, label: str) -> Pattern | None:
        if not _LABEL.fullmatch(label):
            return None
        number = parse_decimal(label[1:]) - 1
        budget = Budget(self._counting.seconds, self._progress)
        found = PatternNumbering.of(self._states).pattern(number, budget)
        budget.pass_on_interrupt()
        if found is None and budget.stopped and (number < self.counts.classes or not self.complete):
            raise LimitError(
                f"Patterns are numbered state by state, and the search for {label[:40]} {budget.stopped}. "
                "Ask for the patterns of its state instead."
            )
        if found is None:
            return None
        if self.state is None:
            return Pattern(*found, label=label)
        is_own = self.state in self._states and self._states.classify(self.state) == found[0]
        return next((pattern for pattern in self if pattern.label == label), None) if is_own else None
