"""The account of a scan: the work that it has spent, what it has searched, and what it has left out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from dynamics.interface import UNFINISHED, USUAL_WORK

from ...results.scans import Failure
from ..searching import USE_SWEEP, state_name
from .tasks import Task
from .units import AnySearch, Outcome, Search, SearchAgain, SearchLocked

# The multiplications that a diagram, or a row of a map, may take at the usual effort.
BUDGET = 10 * USUAL_WORK
# Searches stop once they have taken this share of that, which leaves the rest for following what they found.
SEARCH_SHARE = 0.4


@dataclass
class Ledger:
    """``left_out`` counts what a limit cut off, and ``skipped`` the tasks that the budget did. See also `Searched`."""

    budget: float
    work: float = 0.0
    search_work: float = 0.0
    starts: int = 0
    values: set[float] = field(default_factory=set)
    checked: bool = False
    unswitched: int = 0
    unfinished: int = 0
    skipped: int = 0
    failures: list[Failure] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)

    @property
    def can_search(self) -> bool:
        return self.work < self.budget and self.search_work < SEARCH_SHARE * self.budget

    def renew(self) -> None:
        """Begin another row of a map, which has a budget of its own."""
        self.work = 0.0
        self.search_work = 0.0

    def forbids(self, task: Task) -> bool:
        """Whether the work that a task would draw on is spent."""
        return not self.can_search if isinstance(task.unit, AnySearch) else self.work >= self.budget

    def skip(self, task: Task) -> None:
        """Count a task that the budget forbids, unless it only confirms a search that is done."""
        self.skipped += not isinstance(task.unit, SearchAgain)

    def enter(self, task: Task, outcome: Outcome) -> None:
        """Count a finished task."""
        setting = task.setting
        state = task.reduced.state
        self.work += outcome.work
        self.checked |= outcome.disagreements is not None
        if isinstance(task.unit, Search | SearchAgain | SearchLocked):
            searches = task.unit.searches if isinstance(task.unit, SearchAgain) else [task.unit]
            self.search_work += outcome.work
            self.starts += outcome.tried
            self.values.update(each.parameter for each in searches)
        if outcome.failure is not None:
            where = {setting.name: task.unit.parameter, **setting.others}
            self.failures.append(Failure(state.label, where, outcome.failure))
        if outcome.tried < outcome.planned:
            self.left_out["Searches that tried only some of their starts"] += 1
        endings = () if outcome.curve is None else outcome.curve.endings
        self.unfinished += sum(ending in UNFINISHED for ending in endings)
        if "work" in endings:
            self.left_out[f"Branches of {state_name(state)} that used up their share of the work"] += 1
        for value in outcome.disagreements or ():
            self.left_out[f"Stretches near {value:.6g} on which synchrony disagrees with msf, which is right"] += 1

    def notes(self) -> Iterator[str]:
        """A sentence on each thing that was left out."""
        for what, count in self.left_out.items():
            yield f"{what}: {count}."
        if self.skipped:
            yield (
                f"The scan used up its budget of {self.budget:.2g} multiplications, with {self.skipped} searches and "
                f"branches still to do, and keeps what it had found. More effort raises the budget. {USE_SWEEP}"
            )
