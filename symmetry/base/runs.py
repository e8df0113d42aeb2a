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
    """A stable ``argsort`` of keys that are not negative. Plain sorting is much faster, so each key carries its place.

    >>> stable_order(np.array([2, 0, 2, 1]))
    array([1, 3, 0, 2])
    """
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)) << bits >= 2**62:
        return keys.argsort(kind="stable")
    packed: Ints = keys << bits | np.arange(len(keys))
    packed.sort()
    return packed & (2**bits - 1)
