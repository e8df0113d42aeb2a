"""Arrays that hold many runs of different lengths, one after another."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints


def bounds(lengths: Ints) -> Ints:
    """Where each run starts, followed by where the last one ends."""
    edges = np.zeros(len(lengths) + 1, np.int64)
    edges[1:] = np.cumsum(lengths)
    return edges


def ranges(starts: Ints | int, lengths: Ints) -> Ints:
    """The concatenation of ``range(start, start + length)`` for each pair.

    >>> ranges(np.array([5, 0]), np.array([2, 3]))
    array([5, 6, 0, 1, 2])
    """
    edges = bounds(lengths)
    return np.arange(edges[-1]) + np.repeat(starts - edges[:-1], lengths)


def run_starts(*keys: NDArray[Any]) -> Ints:
    """Return the positions at which any of several equally long arrays takes a new value."""
    new = np.zeros(len(keys[0]), dtype=bool)
    new[:1] = True
    for key in keys:
        new[1:] |= key[1:] != key[:-1]
    return new.nonzero()[0]


def stable_order(keys: Ints) -> Ints:
    """A stable ``argsort`` of keys that are not negative, 16 bits at a time, for which NumPy has a radix sort.

    >>> stable_order(np.array([2**40, 0, 2**40, 70_000]))
    array([1, 3, 0, 2])
    """
    order = keys.astype(np.uint16).argsort(kind="stable")
    for shift in range(16, int(keys.max(initial=0)).bit_length(), 16):
        digits = (keys >> shift).astype(np.uint16)
        order = order[digits[order].argsort(kind="stable")]
    return order
