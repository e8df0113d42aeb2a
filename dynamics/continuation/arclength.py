"""Pseudo-arclength coordinates on a branch, near one of its points."""

import bisect
import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv

from ..base.arrays import Floats, identity
from ..base.errors import NoOrbitError
from ..kernels.measures import largest
from ..solvers.newton import newton
from .cubics import along, hermite
from .points import Point

# A step's point is solved to this share of its size. Points that locate a bifurcation are solved to the second.
STEP_TOLERANCE, ROOT_TOLERANCE = 1e-10, 1e-12
# The length of the difference that carries a tangent to other unknowns.
NUDGE = 1e-7
# A corrector may always move this far from its prediction.
LEAST_REACH = 1e-6

# The residual of the equation that holds the distance s, which every change keeps.
_HELD = np.zeros(1)


class Arclength:
    """Names each solution near ``anchor`` by its distance s along ``direction``, holding its phase on a fixed section.

    By default the direction is the branch's own, towards a greater parameter. Lengths are in the problem's `weights`,
    with the parameter relative to its range.
    """

    def __init__(self, anchor: Point, direction: Floats | None = None) -> None:
        self.anchor = anchor
        self.weights = np.concatenate([anchor.problem.weights, [1.0]])
        direction = self.in_section(self._null_direction() if direction is None else direction)
        self.direction: Floats = direction / self.length(direction)
        self.covector = self.direction * self.weights**2

    def in_section(self, change: Floats) -> Floats:
        """A change of the vector, less its shift in phase."""
        problem = self.anchor.problem
        motion = problem.phase_direction
        if motion is None:
            return change
        section = problem.jacobian[-1]
        result = change.copy()
        result[:-1] -= section.dot(change[:-1]) / section.dot(motion) * motion
        return result

    def length(self, change: Floats) -> float:
        scaled = change * self.weights
        return math.sqrt(scaled.dot(scaled))

    @property
    def origin(self) -> "ArcPoint":
        """The anchor, if the direction is the branch's own."""
        return ArcPoint(self, self.anchor, self.direction)

    def along_branch(self) -> "Arclength":
        """The coordinates whose direction is the branch's own, on the same side as this one."""
        return Arclength(self.anchor, ArcPoint(self, self.anchor).slope)

    def correct(self, guess: Floats, reach: float, tolerance: float = ROOT_TOLERANCE) -> "ArcPoint":
        """Newton's method from a prediction, at its distance s and no further than ``reach`` from it."""
        solution = newton(
            _Bordered(self, self.anchor.at(guess)),
            tolerance=tolerance,
            admissible=lambda trial: self.length(trial.point.vector - guess) <= reach + LEAST_REACH,
        )
        return ArcPoint(self, solution.point)

    def at_parameter(self, parameter: float, tolerance: float) -> "ArcPoint":
        """The solution at exactly a value of the parameter, which lies a short way along the direction."""
        anchor = self.anchor
        distance = (parameter / anchor.systems.span - anchor.vector[-1]) / self.direction[-1]
        fixed = Arclength(anchor, np.eye(len(anchor.vector))[-1])
        vector = fixed.correct(anchor.vector + distance * self.direction, abs(distance), tolerance).point.vector
        return ArcPoint(self, anchor.moved(vector[:-1], parameter))

    def bordered(self, point: Point) -> Floats:
        """A point's Jacobian, with a column for the parameter and a row that fixes the distance s."""
        matrix = self._unbordered(point)
        matrix[-1] = self.covector
        return matrix

    def _unbordered(self, point: Point) -> Floats:
        matrix = np.zeros((len(point.vector), len(point.vector)))
        matrix[:-1, :-1] = point.problem.jacobian
        matrix[:-1, -1] = point.sensitivity
        if self.anchor.problem.phase_direction is not None:
            matrix[-2, :-1] = self.anchor.problem.jacobian[-1]
        return matrix

    def _null_direction(self) -> Floats:
        matrix = self._unbordered(self.anchor)[:-1]
        direction: Floats = np.linalg.svd(matrix / self.weights)[2][-1] / self.weights
        return direction if direction[-1] >= 0 else -direction


@dataclass(eq=False)
class _Bordered:
    """A point's equations, with the parameter as one more unknown and its distance s held."""

    arclength: Arclength
    point: Point

    @property
    def scale(self) -> float:
        return self.point.problem.scale

    @property
    def amplification(self) -> float:
        return self.point.problem.amplification

    @property
    def residual(self) -> Floats:
        return np.concatenate([self.point.problem.residual, _HELD])

    @property
    def jacobian(self) -> Floats:
        return self.arclength.bordered(self.point)

    def corrected(self, change: Floats) -> "_Bordered":
        return _Bordered(self.arclength, self.point.at(self.point.vector + change))


class ArcPoint:
    """A point of the branch, with its distance ``s`` in some arclength coordinates."""

    def __init__(self, arclength: Arclength, point: Point, slope: Floats | None = None) -> None:
        self.arclength = arclength
        self.point = point
        self.s = float(arclength.covector.dot(point.vector - arclength.anchor.vector))
        self._slope = slope

    @property
    def slope(self) -> Floats:
        """The derivative of the vector by s."""
        if self._slope is None:
            target = identity(len(self.point.vector))[-1]
            _, _, slope, is_singular = dgesv(self.arclength.bordered(self.point), target)
            if is_singular or largest(slope) == math.inf:
                raise NoOrbitError("The solution is not isolated.")
            self._slope = slope
        return self._slope

    def anchored(self) -> Arclength:
        """The coordinates anchored here, with the problem posed afresh if that is better."""
        point = self.point
        cuts = point.problem.better_cuts()
        if cuts is None:
            return Arclength(point, self.slope)
        anchor = point.cut_at(cuts)
        ahead = point.at(point.vector + NUDGE * self.slope).cut_at(cuts)
        return Arclength(anchor, ahead.vector - anchor.vector).along_branch()


class Step:
    """The branch between two points in the same coordinates, with all the points on it that have been solved."""

    def __init__(self, first: ArcPoint, last: ArcPoint) -> None:
        self.first = first
        self.last = last
        self.width = last.s - first.s
        self.solved = [first, last]
        self.cubic = hermite(first.point.vector, self.width * first.slope, last.point.vector, self.width * last.slope)

    def predicted(self, s: float) -> Floats:
        """The vector at a distance by the cubic, less the cubic's errors at the solved points on either side."""
        place = bisect.bisect(self.solved, s, key=lambda each: each.s)
        guess = self._on_cubic(s)
        if len(self.solved) > 2 and 0 < place < len(self.solved):
            below, above = self.solved[place - 1 : place + 1]
            share = (s - below.s) / (above.s - below.s)
            guess += (1 - share) * (below.point.vector - self._on_cubic(below.s))
            guess += share * (above.point.vector - self._on_cubic(above.s))
        return guess

    def at(self, s: float, leeway: float = 0.0) -> ArcPoint:
        """Solve for the point at a distance. One that lies a little outside the step needs some ``leeway``."""
        found = self.first.arclength.correct(self.predicted(s), self.width + leeway)
        if self.first.s < found.s < self.last.s:
            bisect.insort(self.solved, found, key=lambda each: each.s)
        return found

    def _on_cubic(self, s: float) -> Floats:
        return along(self.cubic, (s - self.first.s) / self.width)
