"""Where along a line a growth rate is negative."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats

Intervals = list[tuple[float, float]]

# Points of the even grid, and of the grid for each tenfold step away from zero.
EVEN_POINTS, DECADE_POINTS = 2001, 100
# The geometric grid begins at this share of the range.
NEAREST_ZERO = 1e-7
# The grid is refined at most this many times round each dip towards zero, in case it hides a narrow interval.
REFINEMENTS = 6


def negative_intervals(rate: Callable[[Floats], Floats], low: float, high: float, *, noise: float) -> Intervals:
    """The open intervals of ``[low, high]`` on which a vectorised function is below ``-noise``.

    A rate that is zero at zero, as the master stability function of a cycle is, gets an end at exactly zero.

    >>> [(round(a, 9), round(b, 9)) for a, b in negative_intervals(lambda x: x * (x - 2), -1, 3, noise=1e-13)]
    [(0.0, 2.0)]
    """
    extent = max(abs(low), abs(high))
    away = extent * np.logspace(np.log10(NEAREST_ZERO), 0, int(-np.log10(NEAREST_ZERO)) * DECADE_POINTS)
    grid = np.unique(np.concatenate([np.linspace(low, high, EVEN_POINTS), away, -away, [0]]))
    grid = grid[(low <= grid) & (grid <= high) & ((abs(grid) >= away[0]) | (grid == 0))]
    grid, values = _refined(rate, grid, rate(grid), noise)
    below = values < -noise
    changes = np.flatnonzero(below[:-1] != below[1:])
    inside, outside = (np.where(below[changes] == side, grid[changes], grid[changes + 1]) for side in (True, False))
    neutral = abs(np.where(below[changes], values[changes + 1], values[changes])) <= noise
    neutral &= (outside == 0) | ((low <= 0 <= high) & (abs(outside) < 1e-4 * extent))
    for _ in range(50 * bool(len(changes))):
        middle = (inside + outside) / 2
        negative = rate(middle) < -noise
        inside, outside = np.where(negative, middle, inside), np.where(negative, outside, middle)
    ends = [low] * bool(below[0]) + np.where(neutral, 0.0, outside).tolist() + [high] * bool(below[-1])
    return [(float(a), float(b)) for a, b in zip(ends[::2], ends[1::2], strict=True)]


def _refined(rate: Callable[[Floats], Floats], grid: Floats, values: Floats, noise: float) -> tuple[Floats, Floats]:
    """Add points beside each sharp dip of the rate towards zero."""
    for _ in range(REFINEMENTS):
        size = abs(values)
        dips = (size[1:-1] <= np.minimum(size[:-2], size[2:])) & (values[:-2] * values[2:] > 0)
        dips &= (2 * size[1:-1] < np.maximum(size[:-2], size[2:])) & (size[1:-1] > noise)
        if not dips.any():
            break
        extra = np.linspace(grid[:-2][dips], grid[2:][dips], 10)[1:-1].ravel()
        grid, order = np.unique(np.concatenate([grid, extra]), return_index=True)
        values = np.concatenate([values, rate(extra)])[order]
    return grid, values
