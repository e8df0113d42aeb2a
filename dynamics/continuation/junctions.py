"""The tip of a pitchfork, where a branch ends on a more symmetric one."""

import math

import numpy as np

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..solvers.problem import REPEATED
from .arclength import ArcPoint, Step
from .cubics import along
from .curve import Guess, SpecialPoint
from .locating import PRECISION, STAND_OFF
from .points import PARALLEL

# Solutions nearer than this to a tip are spoilt by rounding.
NEAREST = 1e-6
# The error in a slope, which comes from a difference in the parameter.
SLOPE_ERROR = 1e-5


def is_junction(first: ArcPoint, last: ArcPoint) -> bool:
    """Whether the parameter turns back although no parallel growth rate passes zero, as at the tip of a pitchfork."""

    def parity(each: ArcPoint) -> int:
        return sum(rate.imag == 0 and rate.real > 0 for rate in each.point.rates(PARALLEL)) % 2

    return bool(first.slope[-1] * last.slope[-1] < 0) and parity(first) == parity(last)


def junction(first: ArcPoint, last: ArcPoint) -> tuple[ArcPoint, Floats, SpecialPoint]:
    """The tip between two points, with a point just short of it and a cubic that leads from there to it.

    Close in from both sides, and extrapolate along one arm, until the estimate settles or rounding would spoil it.
    """
    before = first
    after = last
    distance = max((last.s - first.s) / 12, STAND_OFF)
    previous = math.inf
    while True:
        step = Step(before, after)
        middle = _tip(before, after)
        before = step.at(middle - distance, STAND_OFF)
        after = step.at(middle + distance, STAND_OFF)
        if not is_junction(before, after) or not _are_images(before, after):
            raise NoOrbitError("A fold and a branch point lie too close together to tell apart.")
        if distance > STAND_OFF:
            distance = max(distance / 6, STAND_OFF)
            continue
        cubic = _extrapolated(before, after, distance)
        vector = along(cubic, 1)
        has_settled = abs(vector[-1] - previous) < PRECISION
        if has_settled or before.point.isolation < REPEATED or distance < NEAREST:
            tip = SpecialPoint(Guess.of(before.point, vector), "tangent", "junction", (PARALLEL,), 1 + 0j)
            return before, cubic, tip
        previous = vector[-1]
        distance /= 3


def _are_images(one: ArcPoint, other: ArcPoint) -> bool:
    """Whether the period changes along two arms as it would if a symmetry exchanged them."""
    rising, falling = (each.point.problem.log_period_of(each.slope) for each in (one, other))
    return abs(rising + falling) <= abs(rising) + SLOPE_ERROR


def _extrapolated(before: ArcPoint, after: ArcPoint, distance: float) -> Floats:
    """The cubic through a stretch of the first arm, carried on to the tip."""
    earlier = before.arclength.correct(before.point.vector - distance * before.slope, distance)
    share = (_tip(before, after) - earlier.s) / (before.s - earlier.s)
    return np.asarray(Step(earlier, before).cubic * share ** np.arange(4)[:, None])


def _tip(one: ArcPoint, other: ArcPoint) -> float:
    """The arms are images of each other, so the tip, be it round or a corner, lies midway between equal parameters."""
    offset = (other.point.vector[-1] - one.point.vector[-1]) / (other.slope[-1] - one.slope[-1])
    return float(np.clip((one.s + other.s) / 2 - offset, one.s, other.s))
