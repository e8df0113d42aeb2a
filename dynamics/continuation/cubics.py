"""The cubic through one step of a branch, as four rows of coefficients on [0, 1], constant first."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats

_HERMITE = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
# A root this near to lying within [0, 1], is taken to be so.
_LEEWAY = 1e-9
_HALVINGS = 44


def hermite(start: Floats, leaving: Floats, end: Floats, arriving: Floats) -> Floats:
    """The cubic with these values and slopes at its ends."""
    return np.asarray(_HERMITE.dot([start, leaving, end, arriving]))


def along(cubic: Floats, share: float) -> Floats:
    """The value of a cubic."""
    return np.asarray(np.dot([1.0, share, share**2, share**3], cubic))


def shares_at(cubic: Floats, value: float) -> list[float]:
    """Where the last column of a cubic takes a value."""
    constant, linear, square, cube = cubic[:, -1].tolist()

    def excess(share: float) -> float:
        return float(constant - value + share * (linear + share * (square + share * cube)))

    ends = [-_LEEWAY, *_turning_points(linear, square, cube), 1 + _LEEWAY]
    brackets = [(low, high) for low, high in itertools.pairwise(ends) if excess(low) * excess(high) <= 0]
    return [_bisected(excess, low, high) for low, high in brackets]


def _bisected(function: Callable[[float], float], low: float, high: float) -> float:
    """The root of a function that is monotonic between two ends."""
    is_rising = function(low) < function(high)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if (function(middle) < 0) == is_rising:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def _turning_points(linear: float, square: float, cube: float) -> list[float]:
    """The roots within [0, 1] of a cubic's derivative, by the formula that does not cancel."""
    discriminant = square * square - 3 * cube * linear
    if discriminant <= 0:
        return []
    sum_of_like_signs = -(square + math.copysign(math.sqrt(discriminant), square))
    roots = [linear / sum_of_like_signs, sum_of_like_signs / (3 * cube) if cube else math.inf]
    return sorted(root for root in roots if 0 < root < 1)
