"""Pseudo-arclength coordinates on a branch, near one of its points."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..engines.choice import flow
from ..solvers.shooting import closing_error, has_converged
from .points import Point

MOST_ITERATIONS = 8
# The length of the difference that carries a tangent to another phase.
NUDGE = 1e-7


def _solve(matrix: Floats, target: Floats) -> Floats:
    solution: Floats
    _, _, solution, singular = dgesv(matrix, target)
    if singular or not np.isfinite(solution).all():
        raise NoOrbitError("The orbit is not isolated.")
    return solution


class Chart:
    """Names each orbit near ``anchor`` by its distance s along ``direction``, holding its phase on a fixed section.

    Lengths count each cluster relative to its size, the log of the period, and the parameter relative to its range.
    """

    def __init__(self, anchor: Point, direction: Floats | None = None) -> None:
        self.anchor = anchor
        path, (count, m) = anchor.orbit.path, anchor.orbit.state.shape
        units = anchor.orbit.periodic.units
        sizes = np.maximum(abs(path.start / units[:m]).max(axis=1), 1.0)
        np.maximum.at(sizes, path.events.clusters, abs(path.events.states / units[:m]).max(axis=1))
        self.weights = np.concatenate([1 / (sizes.repeat(m) * units * math.sqrt(count)), [1, 1 / anchor.family.span]])
        motion = anchor.orbit.linearisation.velocity.ravel() / units
        motion /= np.linalg.norm(motion)
        self.motion, self.section = np.append(motion * units, [0, 0]), np.append(motion / units, [0, 0])
        direction = self.in_section(self._null_direction() if direction is None else direction)
        self.direction: Floats = direction / self.length(direction)
        self.covector = self.direction * self.weights**2

    def in_section(self, change: Floats) -> Floats:
        """A change of the coordinates, less its shift in phase."""
        return change - float(change @ self.section) * self.motion

    def length(self, change: Floats) -> float:
        scaled = change * self.weights
        return math.sqrt(scaled @ scaled)

    @property
    def origin(self) -> "Stop":
        """The anchor as a stop, if the chart's direction is the branch's."""
        stop = Stop(self, self.anchor)
        vars(stop)["slope"] = self.direction
        return stop

    def step(self, distance: float) -> "Stop":
        """The orbit at this distance, predicted along the direction."""
        return self.correct(self.anchor.vector + distance * self.direction, abs(distance))

    def correct(self, vector: Floats, reach: float) -> "Stop":
        """Newton's method from a prediction, at its distance and no further than ``reach`` from it."""
        guess, previous, sensitivity = vector, math.inf, None
        for _ in range(MOST_ITERATIONS):
            point = self.anchor.family.trial(vector)
            error = closing_error(point.orbit)
            if has_converged(error, previous):
                return Stop(self, point)
            if error > 2 * previous:
                break
            if sensitivity is None or error > 0.02 * previous:
                sensitivity = point.sensitivity
            path = point.orbit.path
            target = np.concatenate([(path.start - path.end).ravel(), [0, 0]])
            vector, previous = vector + _solve(self.bordered(point, sensitivity), target), error
            if self.length(vector - guess) > reach:
                break
        raise NoOrbitError("Newton's method did not converge.")

    def bordered(self, point: Point, sensitivity: Floats) -> Floats:
        """The point's Jacobian, closed by the rows that fix its phase and its distance."""
        matrix = point.jacobian(sensitivity)
        matrix[-2], matrix[-1] = self.section, self.covector
        return matrix

    def _null_direction(self) -> Floats:
        matrix = self.anchor.jacobian(self.anchor.sensitivity)
        matrix[-2] = self.section
        matrix[:-2] /= self.anchor.orbit.periodic.units[:, None]
        direction: Floats = np.linalg.svd(matrix[:-1] / self.weights)[2][-1] / self.weights
        return direction if direction[-1] >= 0 else -direction


@dataclass(frozen=True, eq=False)
class Stop:
    """A point of the branch, as a chart sees it."""

    chart: Chart
    point: Point

    @functools.cached_property
    def s(self) -> float:
        return float(self.chart.covector @ (self.point.vector - self.chart.anchor.vector))

    @functools.cached_property
    def slope(self) -> Floats:
        """The derivative of the coordinates by s."""
        target = np.zeros(len(self.point.vector))
        target[-1] = 1
        return _solve(self.chart.bordered(self.point, self.point.sensitivity), target)

    def next_chart(self) -> Chart:
        """The chart anchored here, with the orbit's phase moved clear of events if need be."""
        point, path = self.point, self.point.orbit.path
        if path.is_quiet():
            return Chart(point, self.slope)

        def later(vector: Floats) -> Floats:
            state = vector[:-2].reshape(path.start.shape)
            end = flow(point.family.at(vector[-1]), state, path.quiet_time()).end
            return np.concatenate([end.ravel(), vector[-2:]])

        moved = later(point.vector)
        anchor = point.family.trial(moved)
        rough = Chart(anchor, later(point.vector + NUDGE * self.slope) - moved)
        return Chart(anchor, Stop(rough, anchor).slope)


def cubic(first: Stop, last: Stop) -> Floats:
    """The coefficients, constant first, of the cubic in [0, 1] that joins two stops with their slopes."""
    start, change = first.point.vector, last.point.vector - first.point.vector
    leaving, arriving = (last.s - first.s) * first.slope, (last.s - first.s) * last.slope
    return np.array([start, leaving, 3 * change - 2 * leaving - arriving, leaving + arriving - 2 * change])


def along(arc: Floats, share: float) -> Floats:
    """The value of a `cubic`."""
    return np.asarray(np.array([1, share, share**2, share**3]) @ arc)


def between(first: Stop, last: Stop, share: float) -> Stop:
    """The stop at a share of the way from one to another."""
    return first.chart.correct(along(cubic(first, last), share), max(abs(last.s - first.s), 1e-6))


def shares_at(arc: Floats, parameter: float) -> list[float]:
    """Where along a `cubic` the parameter takes a value."""
    coefficients = arc[::-1, -1] - [0, 0, 0, parameter]
    coefficients[abs(coefficients) < 1e-13 * abs(coefficients).max()] = 0
    roots = np.roots(coefficients)
    return sorted(float(root.real) for root in roots if abs(root.imag) < 1e-9 and -1e-9 <= root.real <= 1 + 1e-9)
