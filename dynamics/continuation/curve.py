"""What a continuation returns, as plain data that can be sent between processes and stored."""

import functools
import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.errors import NoOrbitError
from ..solutions.floquet import Outcome
from ..solutions.orbit import Orbit
from ..solvers.equilibria import Equilibrium, equilibrium_near
from ..solvers.polishing import polish
from ..solvers.problem import Kind
from ..solvers.shooting import Shooting
from .cubics import along, shares_at
from .points import ParametrisedSystem, Point

# A cubic gives the period to this share, even where a grazing makes the branch rough.
CUBIC_ERROR = 1e-3
# The equilibrium that a guess stands for lies within this share of its size.
NEAR_GUESS = 0.05
# A marginal point whose multipliers are this far inside the unit circle does not end a stable stretch. At weak
# coupling such points are common, and the stretch goes on to a bifurcation that is located.
BARELY_INSIDE = 1e-6
# At these endings a multiplier tends to 1, so just before them any distance inside the circle will do.
NEUTRAL_ENDINGS = ("uncoupled", "junction")

# How a bifurcation sits on its branch: the branch passes through, folds back, or ends on a more symmetric one.
Role = Literal["crossing", "fold", "junction", "end"]


@dataclass(frozen=True, eq=False)
class Guess:
    """An orbit, or something near one, as bare numbers. An equilibrium has no period."""

    parameter: float
    period: float | None
    state: Floats

    @classmethod
    def of(cls, point: Point, vector: Floats | None = None) -> "Guess":
        """A point, or another vector of its problem."""
        problem = point.problem
        if vector is None:
            return cls(point.parameter, point.period, problem.state)
        period = None if point.period is None else math.exp(problem.log_period_of(vector))
        return cls(float(vector[-1] * point.systems.span), period, problem.state_of(vector))

    def posed(self, systems: ParametrisedSystem) -> Point:
        """The guess as a point, which need not be a solution."""
        system = systems.at(self.parameter)
        if self.period is None:
            return Point(systems, Equilibrium.of(system, self.state), self.parameter)
        return Point(systems, Shooting.of(system, self.state, self.period), self.parameter)

    def polished(self, systems: ParametrisedSystem) -> Orbit:
        """The orbit or equilibrium that Newton's method reaches from the guess."""
        system = systems.checked_at(self.parameter)
        if self.period is not None:
            return polish(system, self.state, self.period)
        rest = equilibrium_near(system, self.state, NEAR_GUESS)
        if rest is None:
            raise NoOrbitError("There is no equilibrium near the guess.")
        return rest


@dataclass(frozen=True, eq=False)
class RegularPoint:
    """A point of a branch, with its verdict and each cluster's mean squared length."""

    orbit: Guess
    leading: complex
    outcome: Outcome
    squares: Floats


@dataclass(frozen=True, eq=False)
class SpecialPoint:
    """A bifurcation. ``vectors[k]`` has a row, in units, for each critical eigenvector of the block ``blocks[k]``.

    ``unstable`` counts the growth rates of the distinct blocks that are positive on both sides, and ``growth`` is the
    largest. At a Hopf point ``frequency`` is the imaginary part of the critical eigenvalue.
    """

    orbit: Guess
    kind: Kind
    role: Role
    blocks: tuple[int, ...] = ()
    multiplier: complex = 0j
    vectors: tuple[Complexes, ...] = ()
    unstable: int = 0
    growth: float = 0.0
    frequency: float = 0.0


Item = RegularPoint | SpecialPoint


@dataclass(frozen=True, eq=False)
class Curve:
    """A branch: its points and bifurcations in order, why each end is one, and a cubic through each step.

    A cubic's columns are the state, the logarithm of the period (0 for an equilibrium), and the parameter. ``work``
    is about the number of multiplications that the branch took.
    """

    items: tuple[Item, ...]
    endings: tuple[str, str]
    cubics: Floats = field(repr=False)
    work: float = 0.0

    @property
    def is_periodic(self) -> bool:
        return self.items[0].orbit.period is not None

    def guesses(self, parameter: float, period: float | None = None) -> list[Guess]:
        """The branch at a value of the parameter, as its cubics give it, and only near ``period`` if given."""
        starts, swings = self._boxes
        is_near = abs(parameter - starts[1]) <= swings[1] * (1 + 1e-9)
        if period is not None:
            is_near &= abs(math.log(period) - starts[0]) <= swings[0] + CUBIC_ERROR
        shape = self.items[0].orbit.state.shape
        guesses = []
        for cubic in self.cubics[is_near]:
            for share in shares_at(cubic, parameter):
                row = along(cubic, share)
                if period is None or abs(row[-2] - math.log(period)) <= CUBIC_ERROR:
                    guesses.append(
                        Guess(parameter, math.exp(row[-2]) if self.is_periodic else None, row[:-2].reshape(shape))
                    )
        return guesses

    @functools.cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        """Where each cubic starts in log period and parameter, and how far it can stray from there."""
        return self.cubics[:, 0, -2:].T.copy(), abs(self.cubics[:, 1:, -2:]).sum(axis=1).T.copy()

    def stable_intervals(self) -> list[tuple[float, float]]:
        """The range of each run of stable points, out to the bifurcations that bound it."""
        intervals: list[tuple[float, float]] = []
        for index, item in enumerate(self.items):
            if _is_stable(item):
                before, is_joined = self._reach(index, -1)
                after, _ = self._reach(index, 1)
                ends = [before, item.orbit.parameter, after, *(intervals.pop() if is_joined else ())]
                intervals.append((min(ends), max(ends)))
        if self.endings[1] == "closed" and _is_stable(self.items[0]) and len(intervals) > 1:
            ends = [*intervals.pop(), *intervals.pop(0)]
            intervals.append((min(ends), max(ends)))
        return sorted(intervals)

    def _reach(self, index: int, direction: int) -> tuple[float, bool]:
        """How far stability extends from a stable point towards the next point, and whether it gets there."""
        reached = self.items[index].orbit.parameter
        following = self.items[index + 1 :] if direction > 0 else self.items[:index][::-1]
        is_end_next = self.endings[direction > 0] in NEUTRAL_ENDINGS and not any(map(_is_clear, following[:-1]))
        barely_inside = 0.0 if is_end_next else BARELY_INSIDE
        for item in following:
            if isinstance(item, RegularPoint):
                if item.outcome == "marginal" and abs(item.leading) < 1 - barely_inside:
                    reached = item.orbit.parameter
                    continue
                is_reached = item.outcome in ("stable", "marginal")
                return item.orbit.parameter if is_reached else reached, _is_stable(item)
            reached = item.orbit.parameter
            if item.kind != "grazing" or item.role != "crossing":
                break
        return reached, False


def _is_stable(item: Item) -> bool:
    return isinstance(item, RegularPoint) and item.outcome == "stable"


def _is_clear(item: Item) -> bool:
    """Whether an item is anything but a marginal point."""
    return not isinstance(item, RegularPoint) or item.outcome != "marginal"


def outline(point: Point, cubic: Floats) -> Floats:
    """A cubic in the vectors of a point's problem, as a `Curve` keeps it."""
    problem = point.problem
    result = np.zeros((4, problem.size + 2))
    result[:, :-2] = cubic[:, : problem.size] * problem.system.flat_units
    result[:, -2] = [problem.log_period_of(row) for row in cubic]
    result[:, -1] = cubic[:, -1] * point.systems.span
    return result
