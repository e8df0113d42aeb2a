"""The cubic through one step of a branch, as four rows of coefficients on [0, 1], constant first."""

import numpy as np

from ..base.arrays import Floats

_HERMITE = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
# A root this near to being real, or to lying within [0, 1], is taken to be so.
_LEEWAY = 1e-9


def hermite(start: Floats, leaving: Floats, end: Floats, arriving: Floats) -> Floats:
    """The cubic with these values and slopes at its ends."""
    return np.asarray(_HERMITE @ np.array([start, leaving, end, arriving]))


def along(cubic: Floats, share: float) -> Floats:
    """The value of a cubic."""
    return np.asarray(np.array([1, share, share**2, share**3]) @ cubic)


def shares_at(cubic: Floats, value: float) -> list[float]:
    """Where the last column of a cubic takes a value."""
    coefficients = cubic[::-1, -1] - [0, 0, 0, value]
    coefficients[abs(coefficients) < 1e-13 * abs(coefficients).max()] = 0
    roots = np.roots(coefficients)
    real = roots.real[abs(roots.imag) < _LEEWAY]
    return sorted(real[abs(real - 0.5) <= 0.5 + _LEEWAY].tolist())
