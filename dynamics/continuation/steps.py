"""Choosing the length of a step along a branch, and taking it."""

import math
from collections.abc import Sequence

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..kernels.measures import largest
from ..solutions.comparing import SAME_STATE, has_distinct_clusters
from ..solvers.polishing import repetitions
from .arclength import ROOT_TOLERANCE, Arclength, ArcPoint
from .collisions import DEGENERATE, is_below_thresholds
from .endings import nears_uncoupled
from .points import Point

# The longest step, and the largest share of the parameter's range that one may cover: from a point that is not
# unstable, which is drawn and read closely, and from one that is.
LONGEST_STEP, LONGEST_UNSTABLE_STEP = 0.5, 1.0
WIDEST_STEP, WIDEST_UNSTABLE_STEP = 1 / 30, 1 / 8
# A step towards sigma = 0, or towards the centre of a small cycle, goes at most these shares of the way.
TOWARDS_UNCOUPLED, TOWARDS_CENTRE = 0.97, 0.5
# The tangent usually turns by one of these angles in a step, again as the point is unstable or not.
USUAL_TURN, USUAL_UNSTABLE_TURN = 0.25, 0.33
# A step this short may turn by any angle, since the branch must have a corner.
CORNER = 1e-6
# A growth rate may move this far in a step, or by this share of its distance from zero.
RATE_STEP, SHARE_OF_DISTANCE = 0.06, 0.6
# Growth rates below minus this number count alike.
VERY_STABLE = 3.0
# With a growth rate this near zero a solution is blurred by rounding, and clusters that agree to this share are one.
BLURRED = 1e-5
# With a growth rate this near zero, another branch may be within a step.
NEAR_BRANCH_POINT = 0.02
# A residual above this share of the state's size is no solution, even if it is all rounding.
UNRESOLVED = 1e-8


def longest_step(arclength: Arclength, radius: float, *, is_rough: bool) -> float:
    """The longest step that may be tried from the anchor, which is a cycle of this radius if that is finite."""
    point = arclength.anchor
    is_unstable = is_rough or point.outcome == "unstable"
    width = WIDEST_UNSTABLE_STEP if is_unstable else WIDEST_STEP
    if TOWARDS_UNCOUPLED * abs(point.vector.item(-1)) < width and nears_uncoupled(arclength):
        width = TOWARDS_UNCOUPLED * abs(point.vector.item(-1))
    longest = min(LONGEST_UNSTABLE_STEP if is_unstable else LONGEST_STEP, TOWARDS_CENTRE * radius)
    return min(longest, width / max(abs(arclength.direction.item(-1)), 1e-300))


def advance(
    arclength: Arclength, length: float, bend: Floats | None, waypoints: Sequence[float], tolerance: float
) -> ArcPoint:
    """Take a step, or as much of it as passes no waypoint, and refuse a solution that belongs to another branch.

    ``bend`` is the second derivative of the vector by s, if it is known. The ends of the range are waypoints.
    """
    anchor = arclength.anchor
    guess = anchor.vector + length * arclength.direction
    waypoint = _first_passed(waypoints, anchor.parameter, guess.item(-1) * anchor.systems.span)
    if waypoint is None:
        if bend is not None:
            bend = arclength.in_section(bend)
            guess += length**2 / 2 * (bend - arclength.covector.dot(bend) * arclength.direction)
        found = arclength.correct(guess, length, tolerance)
        waypoint = _first_passed(waypoints, anchor.parameter, found.point.parameter)
    if waypoint is not None:
        found = arclength.at_parameter(waypoint, min(tolerance, ROOT_TOLERANCE))
    if largest(found.point.problem.residual) > max(UNRESOLVED, 100 * tolerance) * anchor.problem.scale:
        raise NoOrbitError("The equations are too sensitive to be solved.")
    if found.point.parameter * anchor.parameter < 0 and nears_uncoupled(arclength):
        raise NoOrbitError("The step passed sigma = 0.")
    if not found.s > 0 or not _is_on_same_branch(anchor, found.point):
        raise NoOrbitError("The step reached another branch.")
    return found


def _first_passed(waypoints: Sequence[float], here: float, there: float) -> float | None:
    passed = [value for value in waypoints if here < value <= there or there <= value < here]
    return min(passed, key=lambda value: abs(value - here)) if passed else None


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
    if _is_more_symmetric(point, anchor):
        return False
    return has_distinct_clusters(orbit, same) and repetitions(orbit, same) == 1


def _is_more_symmetric(point: Point, anchor: Point) -> bool:
    """Whether a step has crossed to a branch with more phase shifts, as it can at the tip of a pitchfork."""
    if not point.problem.orbit.path.events and anchor.isolation > NEAR_BRANCH_POINT:
        return False  # Without events the shifts are too slow to find at every step.
    return point.shift_count > 0 and point.shift_count > anchor.shift_count


def strain(arclength: Arclength, found: ArcPoint, *, watch_rates: bool) -> float:
    """How much too long a step was, judged by the turn of the tangent and the movement of the growth rates."""
    if found.s < CORNER:
        return 0.0
    before = arclength.anchor
    after = found.point
    angle = math.acos(min(1.0, 1 / arclength.length(found.slope)))
    # An arc's chord turns by half as much as its tangent. One that turns by more has leapt to a neighbouring branch.
    aside = arclength.length(after.vector - before.vector - found.s * arclength.direction)
    usual = USUAL_TURN if watch_rates and before.outcome != "unstable" else USUAL_UNSTABLE_TURN
    turn = max(angle, 1.5 * aside / found.s) / usual
    if not watch_rates or found.s < 100 * CORNER:
        return turn
    # While one growth rate is well above zero, or all are well below it, the verdict cannot change soon.
    least = max(RATE_STEP, SHARE_OF_DISTANCE * min(_distance(before.growth), _distance(after.growth)))
    blocks = before.block_indices
    return max(turn, *(_movement(before.rates(k), after.rates(k), least) for k in blocks))


def _movement(before: list[complex], after: list[complex], least: float) -> float:
    """How far a block's growth rates moved, over how far they may: by ``least``, or more if they are far from zero."""
    moved = 0.0
    for rank, (old, new) in enumerate(zip(before, after, strict=True)):
        if old.real < -VERY_STABLE and new.real < -VERY_STABLE:
            break
        allowed = max(least, SHARE_OF_DISTANCE * min(_distance(old.real), _distance(new.real)))
        moved = max(moved, abs(max(new.real, -VERY_STABLE) - max(old.real, -VERY_STABLE)) / allowed)
        # A multiplier that enters the circle may hide another that leaves it, so their angles count as well.
        if abs(old.real) < least or (rank == 0 and old.real > 0):
            moved = max(moved, min(_gap(old, other) for other in after) / (3 * allowed))
    return moved


def _distance(growth: float) -> float:
    return abs(max(growth, -VERY_STABLE))


def _gap(one: complex, other: complex) -> float:
    return math.hypot(one.real - other.real, abs(one.imag) - abs(other.imag))
