"""Where along a line a growth rate is negative, if each value has an error."""

import math
from collections.abc import Callable

import numpy as np

from ..base.arrays import Flags, Floats
from ..solutions.exponents import DECISIVE_ERRORS
from .intervals import StableSet

# The values at some points and their standard errors, at a multiple of the usual effort, which the points share.
Estimate = Callable[[Floats, float], tuple[Floats, Floats]]

# The whole grid gets little effort, since most signs are plain. Points that may hide an interval get more, in turn.
FIRST_EFFORT = 0.25
FURTHER_EFFORTS = (1.0, 4.0)
# Each zero is sought again among this many points, between two at which the sign is clear.
POINTS_PER_ZERO = 16


def noisy_stable_set(estimate: Estimate, grid: Floats) -> StableSet:
    """An interval is a stretch of negative values, of which at least one is clearly so."""
    values, errors = estimate(grid, FIRST_EFFORT)
    for effort in FURTHER_EFFORTS:
        again = _unexplained(np.sign(values) * (abs(values) > DECISIVE_ERRORS * errors))
        if again.any():
            values[again], errors[again] = estimate(grid[again], effort)
    is_clear = abs(values) > DECISIVE_ERRORS * errors
    stretches = np.flatnonzero(np.diff(values < 0, prepend=False, append=False)).reshape(-1, 2)
    intervals = []
    end_errors = []
    for first, after in stretches.tolist():
        clear = first + np.flatnonzero(is_clear[first:after])
        if not len(clear):
            continue
        downwards = slice(clear[0], None, -1)
        upwards = slice(clear[-1], None)
        low, low_error = _end(estimate, grid[downwards], values[downwards], is_clear[downwards])
        high, high_error = _end(estimate, grid[upwards], values[upwards], is_clear[upwards])
        intervals.append((low, high))
        end_errors.append((low_error, high_error))
    return StableSet(intervals, end_errors, is_doubtful=len(intervals) < len(stretches))


def _unexplained(signs: Floats) -> Flags:
    """The points of unclear sign, given as 0, apart from those that lie between a clear plus and a clear minus."""
    clear = np.flatnonzero(signs)
    bounded = np.concatenate([[0], signs[clear], [0]])
    previous = np.searchsorted(clear, np.arange(len(signs)))
    return np.asarray((signs == 0) & (bounded[previous] * bounded[previous + 1] >= 0))


def _end(estimate: Estimate, points: Floats, values: Floats, is_clear: Flags) -> tuple[float, float]:
    """The end of an interval and its error, given the grid from the last clearly negative point outwards."""
    if len(points) == 1:
        return float(points[0]), 0.0
    later = 1 + np.flatnonzero(is_clear[1:])
    outer = int(later[0]) if len(later) else len(points) - 1
    if len(later) and values[outer] < 0:
        # The next clear value is in another interval, so stop at the top of the ridge between them.
        outer = int(np.argmax(values[:outer]))
    bracket = np.linspace(points[0], points[outer], POINTS_PER_ZERO)
    return _zero(bracket, *estimate(bracket, 1.0))


def _zero(points: Floats, values: Floats, errors: Floats) -> tuple[float, float]:
    """Interpolate the first zero. Its error is that of the values over their slope, with that of interpolating."""
    width = abs(points[-1] - points[0])
    step = width / (len(points) - 1)
    beyond = np.flatnonzero(values >= 0)
    if not len(beyond):
        return float(points[-1]), float(step)
    k = int(beyond[0])
    if k == 0 or not np.isfinite(values[k]):
        return float(points[max(k - 1, 0)]), float(step)
    rise = values[k] - values[k - 1]
    zero = points[k - 1] - values[k - 1] / rise * (points[k] - points[k - 1])
    near = values[max(k - 2, 0) : k + 2]
    near = near[np.isfinite(near)]
    # Noise can steepen one step, so the slope is the least of those over three spans.
    finite = values[np.isfinite(values)]
    mean_rise = min(rise, np.ptp(near) / (len(near) - 1), np.ptp(finite) / (len(finite) - 1))
    bend = abs(np.diff(near, 2)).max(initial=0) / 8
    error = step * math.hypot(errors[k - 1 : k + 1].max(), bend) / mean_rise
    return float(zero), float(min(error, width))
