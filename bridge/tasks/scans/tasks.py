"""The records of a scan's plan: its setting, its tasks, and the branches that they have given."""

import functools
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import symmetry
from dynamics import ClusterSystem, DynamicsError, Orbit
from dynamics.interface import Curve, Guess, Model, ParametrisedSystem, RegularPoint, SpecialPoint, Strength, flow

from ...core.reduction import Reduction
from ...core.shifts import are_conjugate
from ..batch.folder import unit_key
from .units import Outcome, Trace, Unit, perform

# One branch is a part of another if it has this many points on it, spread along its length.
WITNESSES = 6
# The multiplier up to which a cubic through a branch is a good enough guess for a single shot.
MILDLY_UNSTABLE = 1e3
# A stable interval is narrow if it has less than this share of the range.
NARROW = 0.01
# Two traces of one branch put the ends of its stable intervals within this share of the range.
SAME_END = 1e-4


@dataclass(frozen=True, eq=False)
class Setting:
    """One scan's fixed inputs. ``within`` is any state to keep to, and ``others`` is a map's other parameter."""

    node: Model
    sigma: Strength
    name: str
    low: float
    high: float
    within: "symmetry.ClusterState | None"
    effort: float
    others: Mapping[str, float] = field(default_factory=dict)

    def system(self, reduced: Reduction) -> ClusterSystem:
        """The equations of a state, at some value of the parameter."""
        system = reduced.system(self.node, self.sigma)
        for name, value in self.others.items():
            system = system.varied(name, value)
        return system


@dataclass(eq=False)
class Task:
    """A unit with the state that it runs in.

    ``generation`` counts the bifurcations between it and a search, and ``leads_to`` is the last one's list of states.
    A trace's seed has ``unstable`` parallel directions. It has been ``compared`` with so many branches, and is
    ``covered`` if it lies on one.
    """

    setting: Setting
    reduced: Reduction
    systems: ParametrisedSystem
    unit: Unit
    generation: int = 0
    unstable: int = 0
    leads_to: list["symmetry.ClusterState"] | None = None
    started: bool = False
    outcome: Outcome | None = None
    compared: int = 0
    covered: bool = False

    @functools.cached_property
    def key(self) -> str:
        return unit_key(dict(self.setting.others), self.reduced.state.colouring, self.unit)

    @property
    def work(self) -> Callable[[], Outcome]:
        return functools.partial(perform, self.unit, self.systems)

    @functools.cached_property
    def shape(self) -> tuple[bool, tuple[int, ...]]:
        """Whether the seed of a trace is at rest, and the sizes of its clusters. Conjugate seeds share both."""
        return self.orbit.period is None, tuple(sorted(self.reduced.state.sizes.tolist()))

    @functools.cached_property
    def orbit(self) -> Orbit:
        """The seed of a trace."""
        assert isinstance(self.unit, Trace)
        return closed(self.systems, self.unit.guess)


@dataclass(frozen=True, eq=False)
class Traced:
    """A branch that the scan keeps, with the states that each of its bifurcations leads to."""

    task: Task
    curve: Curve
    leads: dict[SpecialPoint, list["symmetry.ClusterState"]]

    @functools.cached_property
    def wide_intervals(self) -> list[tuple[float, float]]:
        """The stable intervals that a search has a fair chance of meeting."""
        least = NARROW * self.task.systems.span
        return [(low, high) for low, high in self.curve.stable_intervals() if high - low > least]

    def holds(self, reduced: Reduction, parameter: float, sought: Orbit) -> bool:
        """Whether an orbit of a state lies on this branch, or on a conjugate of it."""
        for guess in self.curve.guesses(parameter, sought.period):
            with suppress(DynamicsError):
                if are_conjugate(reduced.state, sought, self.task.reduced.state, guess.polished(self.task.systems)):
                    return True
        return False

    def contains(self, other: "Traced") -> bool:
        """Whether another branch is a part of this one, as its bifurcations, stable intervals and points show."""
        if len(self.leads) < len(other.leads):
            return False
        if not all(map(self._is_stable_on, other.curve.stable_intervals())):
            return False
        witnesses = other.witnesses()
        if not all(self.curve.guesses(guess.parameter, guess.period) for guess in witnesses):
            return False
        return all(self.holds(other.task.reduced, at.parameter, other.orbit_at(at)) for at in witnesses)

    def _is_stable_on(self, interval: tuple[float, float]) -> bool:
        """Whether one of this branch's stable intervals holds another, to within the error of their ends."""
        slack = SAME_END * self.task.systems.span
        return any(
            low - slack <= interval[0] and interval[1] <= high + slack for low, high in self.curve.stable_intervals()
        )

    def orbit_at(self, point: Guess) -> Orbit:
        """A point solved to rounding. A step's own tolerance is too loose to compare orbits near a multiplier of 1."""
        try:
            return point.polished(self.task.systems)
        except DynamicsError:
            return closed(self.task.systems, point)

    def witnesses(self) -> list[Guess]:
        """Orbits spread along the branch, short of its very ends and of any part that is very unstable."""
        points = [item for item in self.curve.items if isinstance(item, RegularPoint)]
        mild = [point for point in points if abs(point.leading) < MILDLY_UNSTABLE] or points
        return [mild[len(mild) * (place + 1) // (WITNESSES + 2)].orbit for place in range(WITNESSES)]


def closed(systems: ParametrisedSystem, guess: Guess) -> Orbit:
    """A polished guess as an orbit."""
    return Orbit(guess.period, flow(systems.at(guess.parameter), guess.state, guess.period or 0.0))
