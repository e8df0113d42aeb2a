"""Arrays that hold many runs of different lengths, one after another."""

import numpy as np

from .arrays import Ints


def bounds(lengths: Ints) -> Ints:
    """Where each run starts, followed by where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def ranges(starts: Ints | int, lengths: Ints) -> Ints:
    """The concatenation of ``range(start, start + length)`` for each pair.

    >>> ranges(np.array([5, 0]), np.array([2, 3]))
    array([5, 6, 0, 1, 2])
    """
    edges = bounds(lengths)
    return np.arange(edges[-1]) + np.repeat(starts - edges[:-1], lengths)
