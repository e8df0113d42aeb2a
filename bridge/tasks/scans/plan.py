"""Deciding what a scan in one parameter does next, from what it has found."""

import functools
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import symmetry
from dynamics import DynamicsError, Node, Orbit, SizeError
from dynamics.interface import (
    LARGEST_BLOCK,
    LARGEST_QUOTIENT,
    Curve,
    Family,
    Guess,
    Mark,
    Sample,
    coincident_clusters,
    flow,
    polish,
)

from ...core.reduction import Reduction
from ...core.shifts import are_conjugate
from ...results.scans import Failure
from ..batch.folder import unit_key
from ..stability import state_name
from .branch_switching import Offshoots, merged_at
from .units import Outcome, Polish, Search, Seed, Trace, Unit, perform

# A branch is started at a bifurcation if at most this many other multipliers are unstable there...
MOST_UNSTABLE = 1
# ...and if it is at most this many bifurcations away from an orbit that a search found.
MOST_GENERATIONS = 3
# The branches of one class of states that are followed from seeds with 0, with 1, and with more unstable directions.
# That is for a quotient with the last number of variables. Others get more or fewer, as they are cheaper or dearer.
MOST_BRANCHES, USUAL_DIMENSION = (60, 30, 15), 16
# A search that gives a new stable branch is repeated, with other starts and close by, up to this many times.
MOST_REPEATS = 3
# The branch that another runs into is sought this far from there, as a share of the range.
ASIDE = 1e-4


@dataclass(frozen=True, eq=False)
class Setting:
    """One scan's fixed inputs. ``within`` is any state to keep to, and ``others`` is a map's other parameter."""

    node: Node
    sigma: float
    name: str
    low: float
    high: float
    within: "symmetry.ClusterState | None"
    effort: float
    others: Mapping[str, float] = field(default_factory=dict)


@dataclass(eq=False)
class Task:
    """A unit with the state that it runs in. ``origin`` is the list of states that its bifurcation leads to."""

    setting: Setting
    reduced: Reduction
    family: Family
    unit: Unit
    generation: int = 0
    unstable: int = 0
    origin: list["symmetry.ClusterState"] | None = None
    source: "Task | None" = None
    started: bool = False
    outcome: Outcome | None = None
    compared: int = 0
    covered: bool = False

    @functools.cached_property
    def key(self) -> str:
        return unit_key(dict(self.setting.others), self.reduced.state.colouring, self.unit)

    @property
    def work(self) -> Callable[[], Outcome]:
        return functools.partial(perform, self.unit, self.family)

    @functools.cached_property
    def shape(self) -> tuple[int, ...]:
        """The sizes of the clusters, which conjugate states share."""
        return tuple(sorted(self.reduced.state.sizes.tolist()))

    @functools.cached_property
    def orbit(self) -> Orbit:
        """The seed of a trace."""
        assert isinstance(self.unit, Trace)
        return closed(self.family, self.unit.guess)


@dataclass(frozen=True, eq=False)
class Traced:
    """A branch that the scan keeps, with the states that each of its bifurcations leads to."""

    task: Task
    curve: Curve
    leads: dict[Mark, list["symmetry.ClusterState"]]

    def holds(self, reduced: Reduction, parameter: float, sought: Orbit) -> bool:
        """Whether an orbit of a state lies on this branch, or on a conjugate of it."""
        for guess in self.curve.guesses(parameter, sought.period):
            with suppress(DynamicsError):
                orbit = polish(self.task.family.at(parameter), guess.state, guess.period)
                if are_conjugate(reduced.state, sought, self.task.reduced.state, orbit):
                    return True
        return False

    def contains(self, other: "Traced") -> bool:
        """Whether another branch is a part of this one, as far as its bifurcations and points along it show."""
        return len(self.leads) >= len(other.leads) and all(
            self.holds(other.task.reduced, *witness) for witness in other.witnesses
        )

    @functools.cached_property
    def witnesses(self) -> list[tuple[float, Orbit]]:
        """Orbits spread along the branch, short of its very ends."""
        points = [item.orbit for item in self.curve.items if isinstance(item, Sample)]
        spread = points[len(points) // 8 : len(points) - len(points) // 8 : len(points) // 8 + 1]
        return [(at.parameter, closed(self.task.family, at)) for at in spread]


class Plan:
    """The tasks still to do, in order, and the branches so far."""

    def __init__(self, setting: Setting, offshoots: Offshoots) -> None:
        self.setting, self._offshoots = setting, offshoots
        self.tasks: deque[Task] = deque()
        self.traced: dict[tuple[int, ...], list[Traced]] = {}
        self.failures: list[Failure] = []
        self.left_out: Counter[str] = Counter()
        self._counts: Counter[object] = Counter()
        self._seeds: dict[float, list[Task]] = {}
        self._searched: list[Reduction] = []
        self._repeated: set[object] = set()
        self._family = functools.cache(self._new_family)

    def add(
        self, reduced: Reduction, unit: Unit, generation: int = 0, origin: list["symmetry.ClusterState"] | None = None
    ) -> None:
        """Put a unit on the list, unless its state is outside the scan."""
        within = self.setting.within
        if within is None or within.refines(reduced.state):
            family = self._family(reduced)
            if family is not None and family.low <= unit.parameter <= family.high:
                self.tasks.append(Task(self.setting, reduced, family, unit, generation, origin=origin))

    def add_searches(self, states: list[Reduction], stations: int, seed: int) -> None:
        """Search each state at evenly spaced values, kept off the round numbers at which a model may be degenerate."""
        self._searched, setting = states, self.setting
        for station in range(stations):
            value = setting.low + (setting.high - setting.low) * (station + 0.5**1.1) / stations
            for reduced in states:
                self.add(reduced, Search(value, setting.effort, (seed, station)))

    def wants(self, task: Task) -> bool:
        """Whether a task could add anything. Once false this stays so, which lets workers run ahead."""
        return not isinstance(task.unit, Trace) or not (self._is_covered(task) or self._is_crowded(task))

    def worth_starting(self, task: Task, earlier: list[Task], *, idle: bool) -> bool:
        """Whether to run a task before its turn, given those before it that have started. This affects only speed."""
        if not self.wants(task):
            return False
        for other in earlier if isinstance(task.unit, Trace) else ():
            if isinstance(other.unit, Trace) and other.shape == task.shape:
                curve = other.outcome and other.outcome.curve
                if curve.guesses(task.unit.parameter, task.orbit.period) if curve else not (idle or other.outcome):
                    return False
        return True

    def forgo(self, task: Task) -> None:
        """Take note of a task that is not wanted."""
        if not self._is_covered(task):
            self.left_out[f"Orbits of {state_name(task.reduced.state)} whose branches were not followed"] += 1

    def use(self, task: Task, outcome: Outcome) -> None:
        """Take in what a task gave, and add the tasks that it suggests."""
        state = task.reduced.state
        if outcome.failure is not None:
            where = {self.setting.name: task.unit.parameter, **self.setting.others}
            self.failures.append(Failure(state.label, where, outcome.failure))
        if outcome.curtailed:
            self.left_out[f"Searches of {state_name(state)} that tried only some of their starts"] += 1
        for seed in outcome.seeds:
            with suppress(DynamicsError):
                self._sow(task, seed)
        if outcome.curve is not None:
            marks = [item for item in outcome.curve.items if isinstance(item, Mark)]
            traced = Traced(task, outcome.curve, {mark: self._offshoots.expected(task.reduced, mark) for mark in marks})
            self.traced.setdefault(task.shape, []).append(traced)
            self._counts[state.label or state] += 1
            self._branch_out(traced)
            if task.source is not None and outcome.curve.stable_intervals():
                self._search_again(task.source)

    def branches(self) -> Iterator[Traced]:
        """The branches, without those found again from a seed beyond where an earlier trace had to stop."""
        for alike in self.traced.values():
            kept: list[Traced] = []
            for traced in alike:
                if not any(earlier.contains(traced) for earlier in kept):
                    kept = [earlier for earlier in kept if not traced.contains(earlier)] + [traced]
            yield from kept

    def _new_family(self, reduced: Reduction) -> Family | None:
        setting, m = self.setting, self.setting.node.dimension
        try:
            system = reduced.system(setting.node, setting.sigma)
            if reduced.state.cluster_count * m > LARGEST_QUOTIENT:
                system.require_solvable()
            if max((block.size for block in reduced.blocks), default=0) * m > LARGEST_BLOCK:
                raise SizeError(f"A transverse block has more than {LARGEST_BLOCK:,} variables.")
        except (SizeError, symmetry.LimitError):
            if reduced.state == setting.within:
                raise
            self.left_out["States too large to follow"] += 1
            return None
        return Family(system, reduced.blocks, setting.name, setting.low, setting.high)

    def _sow(self, parent: Task, seed: Seed) -> None:
        """Add the trace of a seed, in the state that it truly belongs to, unless a conjugate is already listed."""
        guess = seed.orbit
        reduced = parent.reduced.merged(coincident_clusters(closed(parent.family, guess)))
        family = self._family(reduced)
        if family is None:
            return
        guess = Guess(guess.parameter, guess.period, parent.reduced.within(reduced, guess.state))
        task = Task(self.setting, reduced, family, Trace(guess), parent.generation, seed.unstable, source=parent)
        if parent.origin is not None and reduced.state == parent.reduced.state:
            parent.origin.append(reduced.state)
        listed = self._seeds.setdefault(guess.parameter, [])
        if not any(are_conjugate(reduced.state, task.orbit, other.reduced.state, other.orbit) for other in listed):
            listed.append(task)
            self.tasks.append(task)

    def _branch_out(self, traced: Traced) -> None:
        task, span = traced.task, traced.task.family.span
        for mark, leads in traced.leads.items():
            at = mark.orbit
            if self.setting.name == "sigma" and at.parameter == 0:
                if mark.role == "end":
                    self._cross_zero(traced, mark)
                continue
            merged = merged_at(task.reduced, mark)
            if mark.role == "junction" or (mark.kind == "tangent" and merged is not task.reduced):
                rows = task.reduced.within(merged, at.state)
                for side in (-ASIDE, ASIDE):
                    self.add(merged, Polish(Guess(at.parameter + side * span, at.period, rows)), task.generation)
            if mark.unstable <= MOST_UNSTABLE and task.generation < MOST_GENERATIONS:
                for reduced, switch in self._offshoots.switches(task.reduced, mark):
                    self.add(reduced, switch, task.generation + 1, leads)

    def _search_again(self, task: Task) -> None:
        """Where one attractor was new there may be more, in this state and in those finer than it."""
        if isinstance(search := task.unit, Search) and search.repeat < MOST_REPEATS:
            for reduced in self._searched:
                key = reduced, search.stream, search.repeat
                if reduced.state.refines(task.reduced.state) and key not in self._repeated:
                    self._repeated.add(key)
                    shift = (-1) ** search.repeat * (search.repeat + 1) * task.family.span / 50
                    self.add(reduced, replace(search, parameter=search.parameter + shift, repeat=search.repeat + 1))

    def _cross_zero(self, traced: Traced, mark: Mark) -> None:
        """A locked pattern of phases persists on the other side of sigma = 0, with its stability reversed."""
        items = traced.curve.items if traced.curve.items[0] is mark else traced.curve.items[::-1]
        samples = [item.orbit for item in items if isinstance(item, Sample)]
        near = next(
            (each for each in samples if abs(each.parameter) > 10 * ASIDE * traced.task.family.span), samples[-1]
        )
        self.add(traced.task.reduced, Polish(Guess(-near.parameter, near.period, near.state)), traced.task.generation)

    def _is_covered(self, task: Task) -> bool:
        alike = self.traced.get(task.shape, [])
        task.covered = task.covered or any(
            traced.holds(task.reduced, task.unit.parameter, task.orbit) for traced in alike[task.compared :]
        )
        task.compared = len(alike)
        return task.covered

    def _is_crowded(self, task: Task) -> bool:
        state, allowed = task.reduced.state, MOST_BRANCHES[min(task.unstable, len(MOST_BRANCHES) - 1)]
        cheapness = USUAL_DIMENSION / (state.cluster_count * self.setting.node.dimension)
        return self._counts[state.label or state] >= self.setting.effort * allowed * min(cheapness, cheapness**2)


def closed(family: Family, guess: Guess) -> Orbit:
    """A polished guess as an orbit, without its monodromy."""
    return Orbit(guess.period, flow(family.at(guess.parameter), guess.state, guess.period))
