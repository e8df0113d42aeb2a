"""What a continuation returns, as plain data that can be sent between processes and stored."""

import functools
import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..base.arrays import Complexes, Floats
from .chart import along, shares_at

# A cubic gives the period to this share, even where a grazing makes the branch rough.
CUBIC_ERROR = 1e-3

Kind = Literal["tangent", "period-doubling", "torus", "grazing"]
# How a bifurcation sits on its branch: the branch passes through, folds back, or ends on a more symmetric one.
Role = Literal["crossing", "fold", "junction", "end"]


@dataclass(frozen=True, eq=False)
class Guess:
    """An orbit, or something near one, as bare numbers."""

    parameter: float
    period: float
    state: Floats

    @classmethod
    def of(cls, vector: Floats, shape: tuple[int, ...]) -> "Guess":
        return cls(float(vector[-1]), float(np.exp(vector[-2])), vector[:-2].reshape(shape).copy())

    @property
    def vector(self) -> Floats:
        return np.concatenate([self.state.ravel(), [np.log(self.period), self.parameter]])


@dataclass(frozen=True, eq=False)
class Sample:
    """A point of a branch, with its verdict and each cluster's mean squared length."""

    orbit: Guess
    leading: complex
    stable: bool
    marginal: bool
    squares: Floats


@dataclass(frozen=True, eq=False)
class Mark:
    """A bifurcation. ``vectors[k]`` has a row for each critical eigenvector of the block ``blocks[k]``.

    ``unstable`` counts the multipliers of the distinct blocks that are outside the unit circle on both sides.
    """

    orbit: Guess
    kind: Kind
    role: Role
    blocks: tuple[int, ...] = ()
    multiplier: complex = 0j
    vectors: tuple[Complexes, ...] = ()
    unstable: int = 0


@dataclass(frozen=True, eq=False)
class Curve:
    """A branch: its points and bifurcations in order, why each end is one, and a cubic through each step."""

    items: tuple[Sample | Mark, ...]
    endings: tuple[str, str]
    arcs: Floats = field(repr=False)

    def guesses(self, parameter: float, period: float | None = None) -> list[Guess]:
        """The branch at a value of the parameter, as its cubics give it, and only near ``period`` if given."""
        starts, swings = self._boxes
        near = abs(parameter - starts[1]) <= swings[1] * (1 + 1e-9)
        if period is not None:
            near &= abs(math.log(period) - starts[0]) <= swings[0] + CUBIC_ERROR
        shape = self.items[0].orbit.state.shape
        found = (Guess.of(along(arc, share), shape) for arc in self.arcs[near] for share in shares_at(arc, parameter))
        return [guess for guess in found if period is None or math.isclose(guess.period, period, rel_tol=CUBIC_ERROR)]

    @functools.cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        """Where each cubic starts in log period and parameter, and how far it can stray from there."""
        return self.arcs[:, 0, -2:].T.copy(), abs(self.arcs[:, 1:, -2:]).sum(axis=1).T.copy()

    def stable_intervals(self) -> list[tuple[float, float]]:
        """The range of each run of stable points, out to the bifurcations that bound it."""
        intervals: list[tuple[float, float]] = []
        for index, item in enumerate(self.items):
            if isinstance(item, Sample) and item.stable:
                (low, joined), (high, _) = self._reach(index, -1), self._reach(index, 1)
                ends = [low, item.orbit.parameter, high, *(intervals.pop() if joined else ())]
                intervals.append((min(ends), max(ends)))
        start = self.items[0]
        if self.endings[1] == "closed" and isinstance(start, Sample) and start.stable and len(intervals) > 1:
            ends = [*intervals.pop(), *intervals.pop(0)]
            intervals.append((min(ends), max(ends)))
        return sorted(intervals)

    def _reach(self, index: int, direction: int) -> tuple[float, bool]:
        """How far stability extends from a stable point towards the next point, and whether it gets there."""
        reached = self.items[index].orbit.parameter
        while 0 <= (index := index + direction) < len(self.items):
            item = self.items[index]
            if isinstance(item, Sample):
                return item.orbit.parameter if item.stable or item.marginal else reached, item.stable
            reached = item.orbit.parameter
            if item.kind != "grazing":
                break
        return reached, False
