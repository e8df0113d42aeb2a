"""The numbers in the labels of patterns: state by state, in the order of the catalogue."""

import bisect
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np

from ..base.arrays import Ints
from ..base.budget import Budget
from ..base.caching import memory
from ..groups.graph import Graph
from ..groups.group import automorphisms
from ..groups.solvers import canonical_form
from ..states.catalogue import Catalogue
from ..states.state import ClusterState
from .automorphisms import quotient_classes
from .elements import cycle_lengths
from .tally import NOTHING
from .wiring import wiring_of

_MOST_SORTED = 1000  # patterns of one state; more keep the order of their ranks. Labels depend on it.
_STATES_KEPT = 64  # with their patterns, for the next label that is asked for
_SECONDS_FOR_LABELS = 10  # to go through the states for all the labels of a network, and through the patterns for each


def pattern_graph(state: ClusterState, permutation: Ints) -> Graph:
    """The network with a node for each cluster that is moved or has several nodes, and an arc to that of its image.

    Two patterns are conjugate exactly if these graphs are isomorphic.
    """
    graph = wiring_of(state.network).graph
    is_moved = permutation != np.arange(len(permutation))
    is_shown = is_moved | (state.sizes > 1)
    added = len(graph) + np.cumsum(is_shown) - 1
    members = np.flatnonzero(is_shown[state.colouring])
    owners = added[state.colouring[members]]
    rows, columns, colours = graph.triples()
    return Graph.from_arcs(
        np.concatenate([graph.colouring, np.full(np.count_nonzero(is_shown), graph.colouring.max() + 1)]),
        np.concatenate([rows, members, owners, added[permutation[is_moved]]]),
        np.concatenate([columns, owners, members, added[is_moved]]),
        np.concatenate([colours, np.ones(2 * len(members) + np.count_nonzero(is_moved))]),
        directed=graph.directed or bool(cycle_lengths(permutation).max() > 2),
    )


class StatePatterns:
    """One permutation of the clusters for each class of a state's patterns: low orders first, then long cycles."""

    def __init__(self, state: ClusterState) -> None:
        self.state = state
        self._classes = quotient_classes(wiring_of(state.network), state.colouring)
        self.tally = self._classes.tally
        self._places: dict[bytes, int] = {}
        self._by_invariant: dict[Hashable, list[int]] = {}

    @cached_property
    def _sorted(self) -> list[Ints]:
        return sorted(map(self._classes.element, range(1, self.tally.total)), key=_sort_key)

    def __getitem__(self, place: int) -> Ints:
        return self._sorted[place] if self.tally.patterns <= _MOST_SORTED else self._classes.element(place + 1)

    def __iter__(self) -> Iterator[Ints]:
        return (self[place] for place in range(self.tally.patterns))

    def place_of(self, state: ClusterState, permutation: Ints, budget: Budget) -> int | None:
        """Which class a pattern on a conjugate of this state is in. None if that class was left out."""
        own = permutation.tobytes() if state == self.state else b""
        while own not in self._places and (place := len(self._places)) < self.tally.patterns:
            budget.check()
            following = self[place]
            self._by_invariant.setdefault(_invariant(self.state, following), []).append(place)
            self._places[following.tobytes()] = place
        if own in self._places:
            return self._places[own]
        candidates = self._by_invariant.get(_invariant(state, permutation), [])
        if len(candidates) == 1 and self.tally.complete:
            return candidates[0]
        form = canonical_form(pattern_graph(state, permutation))
        for place in candidates:
            budget.check()
            if canonical_form(pattern_graph(self.state, self[place])) == form:
                return place
        return None


def _sort_key(permutation: Ints) -> tuple[int, list[int], list[int]]:
    lengths = sorted(cycle_lengths(permutation).tolist(), reverse=True)
    return math.lcm(*lengths), [-length for length in lengths], permutation.tolist()


def _invariant(state: ClusterState, permutation: Ints) -> Hashable:
    """Something quick that conjugate patterns share: each node's orbit, cluster size and cycle length."""
    orbits = automorphisms(state.network).colouring
    facts = np.column_stack([orbits, state.sizes[state.colouring], cycle_lengths(permutation)[state.colouring]])
    moved = permutation[state.colouring] != state.colouring
    return frozenset(Counter(map(tuple, facts[moved].tolist())).items())


class PatternNumbering:
    """How many patterns come before those of each state, worked out only as far as it is asked for."""

    def __init__(self, states: Catalogue) -> None:
        self.states = states
        self.tally = NOTHING
        self.courtesy = Budget(_SECONDS_FOR_LABELS)
        self._starts: list[int] = []
        self._places: dict[str | None, int] = {}
        self._patterns_of = lru_cache(_STATES_KEPT)(StatePatterns)

    @classmethod
    def of(cls, states: Catalogue) -> "PatternNumbering":
        """The numbering that the network remembers, unless more of its states have been found since."""
        store = memory(states.network)
        earlier: PatternNumbering | None = store.get("pattern numbering")
        if earlier is None or earlier.states.class_count != states.class_count:
            earlier = store["pattern numbering"] = cls(states)
        return earlier

    def extend(self, budget: Budget, until: Callable[[], bool] = lambda: False) -> None:
        """Go on through the states, until a condition holds or the time is up."""
        with budget.spending():
            if until():
                return
            for state in islice(self.states, len(self._starts), None):
                budget.report("States whose patterns are counted", len(self._starts))
                tally = self.tally + self._patterns_of(state).tally
                self._places[state.label] = len(self._starts)
                self._starts.append(self.tally.patterns)
                self.tally = tally
                if until():
                    return

    def pattern(self, number: int, budget: Budget) -> tuple[ClusterState, Ints] | None:
        """The pattern with a number, counted from 0. None if there is none, or the time ran out."""
        self.extend(budget, lambda: number < self.tally.patterns)
        if number >= self.tally.patterns:
            return None
        place = bisect.bisect(self._starts, number) - 1
        state = self.states[str(next(islice(self._places, place, None)))]
        return state, self._patterns_of(state)[number - self._starts[place]]

    def number(self, state: ClusterState, permutation: Ints, budget: Budget) -> int | None:
        """The number of a pattern's class. None if the time ran out, or the class was left out."""
        if state not in self.states:
            return None
        own = self.states.classify(state)
        self.extend(budget, lambda: own.label in self._places)
        if own.label not in self._places:
            return None
        comparing = Budget(budget.seconds)
        with comparing.spending():
            place = self._patterns_of(own).place_of(state, permutation, comparing)
            return None if place is None else self._starts[self._places[own.label]] + place
        comparing.pass_on_interrupt()
        return None
