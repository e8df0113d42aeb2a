"""Choosing the length of a step along a branch, and taking it."""

import math
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.errors import NoOrbitError
from ..solutions.comparing import SAME_STATE, coincident_clusters
from ..solvers.polishing import repetitions
from .arclength import STEP_TOLERANCE, Arclength, ArcPoint
from .collisions import DEGENERATE, is_below_thresholds
from .endings import nears_uncoupled
from .points import Point

# The longest step, and the largest share of the parameter's range that one may cover: from a point that is not
# unstable, which is drawn and read closely, and from one that is.
LONGEST_STEP, LONGEST_UNSTABLE_STEP = 0.25, 0.6
WIDEST_STEP, WIDEST_UNSTABLE_STEP = 1 / 40, 1 / 10
# A step towards sigma = 0, or towards the centre of a small cycle, goes at most these shares of the way.
TOWARDS_UNCOUPLED, TOWARDS_CENTRE = 0.93, 0.5
# The tangent may turn by this angle in a step, unless the step is so short that the branch must have a corner.
SHARPEST_TURN, CORNER = 0.35, 1e-6
# A growth rate near zero may move this far in a step, or further if the verdict is far from changing.
RATE_STEP = 0.03
# Growth rates are watched if their real parts are this near zero. Those below minus the second number count alike.
WATCHED, VERY_STABLE = 0.7, 3.0
# With a growth rate this near zero a solution is blurred by rounding, and clusters that agree to this share are one.
BLURRED = 1e-5
# A residual above this share of the state's size is no solution, even if it is all rounding.
UNRESOLVED = 1e-8


def longest_step(arclength: Arclength, radius: float) -> float:
    """The longest step that may be tried from the anchor, which is a cycle of this radius if that is finite."""
    point = arclength.anchor
    is_unstable = point.outcome == "unstable"
    width = WIDEST_UNSTABLE_STEP if is_unstable else WIDEST_STEP
    if TOWARDS_UNCOUPLED * abs(point.vector[-1]) < width and nears_uncoupled(arclength):
        width = TOWARDS_UNCOUPLED * abs(point.vector[-1])
    longest = min(LONGEST_UNSTABLE_STEP if is_unstable else LONGEST_STEP, TOWARDS_CENTRE * radius)
    return min(longest, width / max(abs(float(arclength.direction[-1])), 1e-300))


def advance(arclength: Arclength, length: float, bend: Floats | None, waypoints: Sequence[float]) -> ArcPoint:
    """Take a step, or as much of it as passes no waypoint, and refuse a solution that belongs to another branch.

    ``bend`` is the second derivative of the vector by s, if it is known. The ends of the range are waypoints.
    """
    anchor = arclength.anchor
    guess = anchor.vector + length * arclength.direction
    waypoint = _first_passed(waypoints, anchor.parameter, guess[-1] * anchor.systems.span)
    if waypoint is None:
        if bend is not None:
            bend = arclength.in_section(bend)
            guess += length**2 / 2 * (bend - (arclength.covector @ bend) * arclength.direction)
        found = arclength.correct(guess, length, STEP_TOLERANCE)
        waypoint = _first_passed(waypoints, anchor.parameter, found.point.parameter)
    if waypoint is not None:
        found = arclength.at_parameter(waypoint)
    if abs(found.point.problem.residual).max() > UNRESOLVED * anchor.problem.scale:
        raise NoOrbitError("The equations are too sensitive to be solved.")
    if not found.s > 0 or not _is_on_same_branch(anchor, found.point):
        raise NoOrbitError("The step reached another branch.")
    if found.point.outcome not in ("stable", "unstable") and waypoint is None:
        return arclength.correct(found.point.vector, length, 0.0)  # The doubt may be due to the tolerance alone.
    return found


def _first_passed(waypoints: Sequence[float], here: float, there: float) -> float | None:
    passed = [value for value in waypoints if min(here, there) <= value <= max(here, there) and value != here]
    return min(passed, key=lambda value: abs(value - here), default=None)


def _is_on_same_branch(anchor: Point, point: Point) -> bool:
    systems = point.systems
    if not systems.low <= point.parameter <= systems.high:
        return False
    systems.checked_at(point.parameter)
    orbit = point.problem.orbit
    same = BLURRED if point.isolation < BLURRED else SAME_STATE
    if point.period is None:
        return point.problem.signature == anchor.problem.signature and is_below_thresholds(point)
    if point.isolation < DEGENERATE and not orbit.path.events:
        return False
    return coincident_clusters(orbit, same).max() == len(orbit.state) - 1 and repetitions(orbit, same) == 1


def strain(arclength: Arclength, found: ArcPoint, *, watch_rates: bool) -> float:
    """How much too long a step was, judged by the turn of the tangent and the movement of the growth rates."""
    if found.s < CORNER:
        return 0.0
    turn = math.acos(min(1.0, 1 / arclength.length(found.slope))) / (SHARPEST_TURN / 2)
    before = arclength.anchor
    after = found.point
    if not watch_rates or found.s < 100 * CORNER or not len(before.all_rates):
        return turn
    distance = min(abs(before.growth), abs(after.growth), VERY_STABLE if before.growth < 0 else math.inf)
    return max(turn, _movement(before, after) / max(RATE_STEP, 0.5 * distance))


def _movement(before: Point, after: Point) -> float:
    """How far the growth rates moved that could change the verdict."""
    old = before.all_rates
    new = after.all_rates
    moved = abs(_watched(new) - _watched(old)).max()
    moved = max(moved, abs(max(after.growth, -VERY_STABLE) - max(before.growth, -VERY_STABLE)))
    # A multiplier that is leaving the circle may hide another that is entering it, so their angles count as well.
    for block in before.block_indices:
        rates = before.rates(block).tolist()
        near = [rate for rate in rates if abs(rate.real) < 0.2 or 0 < rate.real == before.growth]
        others = after.rates(block).tolist() if near else []
        for rate in near:
            moved = max(moved, min(_gap(rate, other) for other in others) / 2)
    return float(moved)


def _watched(rates: Complexes) -> Floats:
    return np.minimum(np.maximum(rates.real, -WATCHED), WATCHED)


def _gap(one: complex, other: complex) -> float:
    return math.hypot(one.real - other.real, abs(one.imag) - abs(other.imag))
