"""Deciding what a scan in one parameter does next, from what it has found."""

import functools
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress

import symmetry
from dynamics import DynamicsError, SizeError
from dynamics.interface import (
    LARGEST_BLOCK,
    LARGEST_QUOTIENT,
    Curve,
    Guess,
    ParametrisedSystem,
    SpecialPoint,
    coincident_clusters,
)

from ...core.reduction import Reduction
from ...core.shifts import are_conjugate
from ..searching import state_name
from .branch_switching import BranchSwitching
from .ledger import Ledger
from .neighbours import MOST_UNSTABLE, is_long, is_uncoupled, is_worth_switching, neighbours
from .tasks import Setting, Task, Traced, closed
from .units import Outcome, SearchAgain, SearchAtRest, SearchBeyond, SearchLocked, SearchResonance, Seed, Trace, Unit

# The branches of one class of states that are followed from seeds with 0, with 1, and with more unstable directions.
# That is for a quotient with the last number of variables. Others get more or fewer, as they are cheaper or dearer.
MOST_BRANCHES, USUAL_DIMENSION = (60, 30, 15), 16
# Searches after the first round pass over orbits of more than this many of the nodes' own periods.
LONGEST_SOUGHT = 6
# One branch may take this share of a scan's work.
BRANCH_SHARE = 0.15


class Plan:
    """The tasks still to do, in order, and the branches so far. ``states`` are those that are searched."""

    def __init__(self, setting: Setting, switching: BranchSwitching, states: list[Reduction], ledger: Ledger) -> None:
        self.setting = setting
        self.states = states
        self.ledger = ledger
        self.tasks: deque[Task] = deque()
        self.traced: dict[object, list[Traced]] = {}
        self._switching = switching
        self._branch_counts: Counter[object] = Counter()
        self._seeds: dict[float, list[Task]] = {}
        self._systems = functools.cache(self._new_systems)

    def add(
        self, reduced: Reduction, unit: Unit, generation: int = 0, leads_to: list["symmetry.ClusterState"] | None = None
    ) -> None:
        """Put a unit on the list, unless its state or its parameter is outside the scan."""
        setting = self.setting
        if setting.within is not None and not setting.within.refines(reduced.state):
            return
        systems = self._systems(reduced)
        if systems is not None and setting.low <= unit.parameter <= setting.high:
            self.tasks.append(Task(setting, reduced, systems, unit, generation, leads_to=leads_to))

    def wants(self, task: Task) -> bool:
        """Whether a task could add anything. Once false this stays so, which lets workers run ahead."""
        if self.ledger.forbids(task):
            return False
        return not isinstance(task.unit, Trace) or not (self._is_covered(task) or self._is_crowded(task))

    def worth_starting(self, task: Task, earlier: list[Task], *, idle: bool) -> bool:
        """Whether to run a task before its turn, given those before it that have started. This affects only speed."""
        if not self.wants(task):
            return False
        if not isinstance(task.unit, Trace):
            return True
        for other in earlier:
            if not isinstance(other.unit, Trace) or other.shape != task.shape:
                continue
            if other.outcome is None and not idle:
                return False
            curve = other.outcome and other.outcome.curve
            if curve and curve.guesses(task.unit.parameter, task.orbit.period):
                return False
        return True

    def forgo(self, task: Task) -> None:
        """Take note of a task that is not wanted."""
        if self.ledger.forbids(task):
            self.ledger.skip(task)
        elif not self._is_covered(task):
            what = "Equilibria" if task.orbit.period is None else "Orbits"
            self.ledger.left_out[f"{what} of {state_name(task.reduced.state)} whose branches were not followed"] += 1

    def use(self, task: Task, outcome: Outcome) -> None:
        """Take in what a task gave, and add the tasks that it suggests."""
        self.ledger.enter(task, outcome)
        for seed in outcome.seeds:
            if _is_promising(task, seed):
                with suppress(DynamicsError):
                    self._add_trace(task, seed)
        if outcome.curve is not None:
            self._keep(task, outcome.curve)

    def branches(self) -> Iterator[Traced]:
        """The branches, without those found again from a seed beyond where an earlier trace had to stop."""
        for alike in self.traced.values():
            kept: list[Traced] = []
            for traced in alike:
                if not any(earlier.contains(traced) for earlier in kept):
                    kept = [earlier for earlier in kept if not traced.contains(earlier)] + [traced]
            yield from kept

    def _new_systems(self, reduced: Reduction) -> ParametrisedSystem | None:
        setting = self.setting
        try:
            system = setting.system(reduced)
            count, m = system.shape
            if count * m > LARGEST_QUOTIENT:
                system.require_solvable()
            if max((block.size for block in reduced.blocks), default=0) * m > LARGEST_BLOCK:
                raise SizeError(f"A transverse block has more than {LARGEST_BLOCK:,} variables. Use sweep.")
        except (SizeError, symmetry.LimitError):
            if reduced.state == setting.within:
                raise
            self.ledger.left_out["States too large to follow"] += 1
            return None
        return ParametrisedSystem(system, reduced.blocks, setting.name, setting.low, setting.high)

    def _add_trace(self, parent: Task, seed: Seed) -> None:
        """Add the trace of a seed, in the state that it truly belongs to, unless a conjugate is already listed."""
        guess = seed.orbit
        reduced = parent.reduced.merged(coincident_clusters(closed(parent.systems, guess)))
        systems = self._systems(reduced)
        if systems is None:
            return
        guess = Guess(guess.parameter, guess.period, parent.reduced.within(reduced, guess.state))
        unit = Trace(guess, BRANCH_SHARE * self.ledger.budget)
        task = Task(self.setting, reduced, systems, unit, parent.generation, seed.unstable)
        if parent.leads_to is not None and reduced.state == parent.reduced.state:
            parent.leads_to.append(reduced.state)
        listed = self._seeds.setdefault(guess.parameter, [])
        if not any(are_conjugate(reduced.state, task.orbit, other.reduced.state, other.orbit) for other in listed):
            listed.append(task)
            self.tasks.append(task)

    def _keep(self, task: Task, curve: Curve) -> None:
        specials = [item for item in curve.items if isinstance(item, SpecialPoint)]
        traced = Traced(task, curve, {special: self._switching.expected(task, special) for special in specials})
        self.traced.setdefault(task.shape, []).append(traced)
        self._branch_counts[_class_of(task)] += 1
        for reduced, unit in neighbours(traced, self.states):
            self.add(reduced, unit, task.generation + isinstance(unit, SearchResonance))
        for special in specials:
            if not self._switching.gives_birth(special) or is_uncoupled(task, special):
                continue
            if not is_worth_switching(traced, special):
                self.ledger.unswitched += 1
                continue
            for reduced, switch in self._switching.switches(task, special):
                self.add(reduced, switch, task.generation + 1, traced.leads[special])

    def _is_covered(self, task: Task) -> bool:
        alike = self.traced.get(task.shape, [])
        unseen = alike[task.compared :]
        task.covered = task.covered or any(each.holds(task.reduced, task.unit.parameter, task.orbit) for each in unseen)
        task.compared = len(alike)
        return task.covered

    def _is_crowded(self, task: Task) -> bool:
        allowed = MOST_BRANCHES[min(task.unstable, len(MOST_BRANCHES) - 1)]
        cheapness = USUAL_DIMENSION / task.orbit.state.size
        return self._branch_counts[_class_of(task)] >= self.setting.effort * allowed * min(cheapness, cheapness**2)


def _is_promising(task: Task, seed: Seed) -> bool:
    """Whether to follow a seed. Many are too unstable ever to become stable, or are only slivers within chaos."""
    if isinstance(task.unit, SearchAtRest):
        return seed.unstable <= max(2, task.systems.system.shape[1])
    if isinstance(task.unit, SearchLocked):
        return seed.unstable <= MOST_UNSTABLE
    if isinstance(task.unit, SearchAgain | SearchBeyond):
        return seed.unstable <= MOST_UNSTABLE and not is_long(task, seed.orbit.period, LONGEST_SOUGHT)
    return True


def _class_of(task: Task) -> object:
    """What the limit on branches is counted by: the class of the state, and whether the branch is at rest."""
    state = task.reduced.state
    return task.orbit.period is None, state.label or state
