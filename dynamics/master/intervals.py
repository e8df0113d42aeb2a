"""Where along a line a growth rate is negative."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats

Intervals = list[tuple[float, float]]
Rate = Callable[[Floats], Floats]

# The grid is refined at most this many times round each dip towards zero, in case it hides a narrow interval.
REFINEMENTS = 6
# This many bisections narrow any step of a grid to rounding.
BISECTIONS = 50
# A rate that cannot be told from zero all the way from zero to an end, within this share of the range, ends at zero.
NEAR_ZERO = 1e-4


class Fineness(NamedTuple):
    """A grid has evenly spaced points, and geometric ones away from zero that begin at a share of the natural size."""

    even_points: int
    points_per_decade: int
    nearest_zero: float


FINE = Fineness(2001, 100, 1e-7)
COARSE = Fineness(201, 16, 1e-5)
SPARSE = Fineness(49, 10, 1e-2)


@dataclass(frozen=True)
class StableSet:
    """Open intervals, with the standard error of each end. ``is_doubtful`` if noise may hide another interval."""

    intervals: Intervals
    errors: Intervals
    is_doubtful: bool = False

    @classmethod
    def exact(cls, intervals: Intervals) -> "StableSet":
        return cls(intervals, [(0.0, 0.0)] * len(intervals))


def search_grid(low: float, high: float, natural: float, fineness: Fineness = FINE) -> Floats:
    """Points that resolve both the whole range and what happens at the ``natural`` size, however much smaller."""
    extent = max(abs(low), abs(high))
    nearest = max(fineness.nearest_zero * min(extent, natural), np.finfo(float).tiny)
    decades = abs(math.log10(extent) - math.log10(nearest))
    away = np.geomspace(nearest, extent, math.ceil(decades * fineness.points_per_decade))
    even = np.linspace(low, high, fineness.even_points)
    grid = np.concatenate([[low, 0.0, high], even[abs(even) >= nearest], away, -away])
    return np.unique(grid[(low <= grid) & (grid <= high)])


def negative_intervals(rate: Rate, grid: Floats, *, noise: float) -> Intervals:
    """The open intervals, within the range of a grid, on which a vectorised function is below ``-noise``.

    A rate that is zero at zero, as the master stability function of a cycle is, gets an end at exactly zero.

    >>> found = negative_intervals(lambda x: x * (x - 2), search_grid(-1, 3, 1), noise=1e-13)
    >>> np.round(found, 9).tolist()
    [[0.0, 2.0]]
    """
    grid, values = _refined(rate, grid, rate(grid), noise)
    below = values < -noise
    changes = np.flatnonzero(below[:-1] != below[1:])
    inside = changes + below[changes + 1]
    outside = changes + below[changes]
    ends = np.zeros(len(changes))
    crosses = np.array([not _fades_to_zero(grid, abs(values) <= noise, k) for k in outside], dtype=bool)
    if crosses.any():
        ends[crosses] = _bisected(lambda x: rate(x) + noise, grid[inside[crosses]], grid[outside[crosses]])
    every_end = np.concatenate([grid[:1][below[:1]], ends, grid[-1:][below[-1:]]])
    return [(low, high) for low, high in every_end.reshape(-1, 2).tolist()]


def _fades_to_zero(grid: Floats, is_neutral: Flags, place: int) -> bool:
    """Whether the rate is neutral all the way from a point near zero to zero itself."""
    if not grid[0] <= 0 <= grid[-1] or abs(grid[place]) > NEAR_ZERO * abs(grid).max():
        return False
    first, last = sorted((place, int(np.searchsorted(grid, 0))))
    return bool(is_neutral[first : last + 1].all())


def _bisected(rate: Rate, inside: Floats, outside: Floats) -> Floats:
    """Close in on each zero, from a point where the rate is negative and one where it is not."""
    for _ in range(BISECTIONS):
        middle = (inside + outside) / 2
        is_negative = rate(middle) < 0
        inside = np.where(is_negative, middle, inside)
        outside = np.where(is_negative, outside, middle)
    return outside


def _refined(rate: Rate, grid: Floats, values: Floats, noise: float) -> tuple[Floats, Floats]:
    """Add points beside each sharp dip of the rate towards zero."""
    for _ in range(REFINEMENTS):
        before = abs(values[:-2])
        middle = abs(values[1:-1])
        after = abs(values[2:])
        keeps_sign = np.sign(values[:-2]) * np.sign(values[2:]) > 0
        is_least = middle <= np.minimum(before, after)
        is_sharp = 2 * middle < np.maximum(before, after)
        dips = keeps_sign & is_least & is_sharp & (middle > noise)
        if not dips.any():
            break
        extra = np.linspace(grid[:-2][dips], grid[2:][dips], 10)[1:-1].ravel()
        grid, order = np.unique(np.concatenate([grid, extra]), return_index=True)
        values = np.concatenate([values, rate(extra)])[order]
    return grid, values
