"""Choosing the length of a Taylor step, as a share of the unit of time of the series."""

import math
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ..compiled import inlined, inner
from .lanes import LANES, Lanes, lane, load, magnitude, spread, where_positive
from .records import KIND, LANE_COUNT, SURFACE, VALUE, Guards, Layout

# Orders as typed constants, so that Numba does not compile another copy of a kernel for each literal.
ORDER_ZERO: Any = np.int64(0)
FIRST_ORDER: Any = np.int64(1)
# The error of a step, as a share of each variable, that is mere rounding.
EXACT = 1e-16
# A step is at most this many times as long as the last, since a series that ends in zeros sets no limit.
MOST_GROWTH = 8.0
# An exponent may change in one step by this much, and by this share of its size. Where an exponential is too small to
# show in the series, it then stays below rounding.
EXPONENT_CHANGE = 3.0
EXPONENT_SHARE = 0.25


@inlined
def larger(first: Lanes, second: Lanes) -> Lanes:
    """The larger in each lane."""
    return where_positive(second - first, second, first)


@inlined
def largest_lane(values: Lanes, witness: Lanes) -> float:
    """The largest of some values, or infinity if any lane of the witness is not finite."""
    result = 0.0
    for index in range(LANES):
        result = max(result, lane(values, index)) if lane(witness, index) < math.inf else math.inf
    return result


@inner
def largest_term(layout: Layout, series: Floats, k: int, end: int) -> float:
    """The largest coefficient of order k up to a column, in units. NaN counts as infinite."""
    worst = spread(0.0)
    total = spread(0.0)
    for at in range(0, end, LANES):
        size = magnitude(load(series[k], at)) * load(layout.inverse_units, at)
        worst = larger(worst, size)
        total += size
    return largest_lane(worst, total)


@inner
def accurate_share(layout: Layout, series: Floats, order: int, tolerance: float) -> float:
    """The step at which the last two terms of each series are within the tolerance. It is zero if any is undefined.

    The tolerance is in units, however large a variable is, as a phase needs. It is never below the variable's rounding.
    """
    before_last = spread(0.0)
    last = spread(0.0)
    total = spread(0.0)
    for at in range(0, len(layout.inverse_units), LANES):
        inverse_units = load(layout.inverse_units, at)
        rounding = spread(EXACT) * magnitude(load(series[0], at)) * inverse_units
        weights = inverse_units / larger(spread(tolerance), rounding)
        before_last = larger(before_last, magnitude(load(series[order - 1], at)) * weights)
        last = larger(last, magnitude(load(series[order], at)) * weights)
        total += magnitude(load(series[1], at)) + magnitude(load(series[order], at))
    share = math.pow(largest_lane(before_last, total), -1 / (order - 1))
    return min(share, math.pow(largest_lane(last, total), -1 / order), MOST_GROWTH)


@inner
def watched_share(guards: Guards, series: Floats, order: int, tolerance: float, share: float) -> float:
    """The step, at most ``share``, that the watched registers allow. Their series end one order before the state's."""
    for watched in guards.watched:
        for column in range(watched[VALUE], watched[VALUE] + watched[LANE_COUNT]):
            if watched[KIND] == SURFACE:
                share = surface_share(series, order - 1, column, tolerance, share)
                continue
            allowed = EXPONENT_CHANGE + EXPONENT_SHARE * abs(series[0, column])
            change = share * (abs(series[1, column]) + share * abs(series[2, column]))
            if allowed < change < math.inf:
                share *= allowed / change
    return share


@inlined
def surface_share(series: Floats, order: int, column: int, tolerance: float, share: float) -> float:
    """The step, at most ``share``, at which the last two terms of one series are small beside its first ones."""
    allowed = tolerance * (abs(series[0, column]) + abs(series[1, column]) + abs(series[2, column]))
    for k in range(order - 1, order + 1):
        last = abs(series[k, column])
        if 0 < allowed < last * share**k < math.inf:
            share = math.pow(allowed / last, 1 / k)
    return share
