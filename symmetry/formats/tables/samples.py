"""The top of a table as numbers, from which its layout is judged."""

import numpy as np

from ...base.arrays import Floats
from ...base.numbers import Cells, parse_number
from .table import TOP_ROWS

_WORDY = 0.3  # the share of cells that are words in "a 1 0.5", and so the least in a list with text labels
_SOME_WEIGHT = 0.5  # stands for NaN or infinity, which is a fault in a weight, and is reported when that is read


def sample(cells: Cells) -> Floats:
    """Return the top left corner as numbers, with 0 for a blank and NaN for a word."""
    corner = cells[:TOP_ROWS, :TOP_ROWS]
    return np.array([_sampled(cell) for cell in corner.flat]).reshape(corner.shape)


def is_wordy(values: Floats) -> bool:
    """Say whether a sample has too many words for a matrix, or only words in one of its first two columns."""
    words = np.isnan(values)
    if words.size and words.mean() > _WORDY:
        return True
    return bool(words[:, :2].all(axis=0).any())


def has_loops(values: Floats) -> bool:
    """Say whether anything stands on the diagonal, which in most matrices is empty."""
    return bool(values.diagonal().any())


def is_symmetric(values: Floats) -> bool:
    return np.array_equal(values, values.T)


def _sampled(cell: object) -> float:
    number = 0.0 if cell in ("", "-") else parse_number(cell)
    if number is None:
        return np.nan
    return number if np.isfinite(number) else _SOME_WEIGHT
