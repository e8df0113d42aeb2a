"""Small sums that Newton's method takes at every step, where NumPy's overhead would cost more than the work."""

import math

from ..base.arrays import Floats, Indices
from .compiled import entry


@entry
def largest(vector: Floats) -> float:
    """The largest modulus in a vector, or infinity if an entry is not a number."""
    result = 0.0
    for value in vector:
        result = max(result, abs(value)) if value == value else math.inf
    return result


@entry
def entry_shares(state: Floats, events: Floats, motion: Floats, comparable: float, shares: Floats) -> None:
    """For each entry, store ``comparable`` times its variable's share of the largest size, kept from a floor to 1.

    A variable's size is its largest in the state, at the events, and in the ``motion`` over the fastest time scale.
    """
    m = events.shape[1]
    greatest = 1e-300
    for a in range(m):
        size = 0.0
        for place in range(a, len(state), m):
            size = max(size, abs(state[place]), abs(motion[place]))
        for event in range(len(events)):
            size = max(size, abs(events[event, a]))
        shares[a] = size
        greatest = max(greatest, size)
    for place in range(len(shares) - 1, -1, -1):
        share = comparable * shares[place % m] / greatest
        shares[place] = min(1.0, max(share, 1 / comparable**2))


@entry
def deflate(matrix: Floats, direction: Floats, shares: Floats, result: Floats) -> float:
    """Store a matrix in coordinates that are scaled by ``shares`` and then reflected to start with ``direction``.

    If that is an eigenvector, the first column is its image, and the rest of the other rows has the other eigenvalues.
    The last row of ``result``, which has one too many, is overwritten. Returns the largest entry of the scaled matrix.
    """
    n = len(direction)
    mirror = result[n]
    square = 0.0
    greatest = 0.0
    for i in range(n):
        mirror[i] = direction[i] / shares[i]
        square += mirror[i] * mirror[i]
        for j in range(n):
            result[i, j] = matrix[i, j] * (shares[j] / shares[i])
            greatest = max(greatest, abs(result[i, j]))
    length = math.sqrt(square)
    mirror[0] += math.copysign(length, mirror[0])
    factor = 1 / (length * abs(mirror[0]))
    for i in range(n):
        along = 0.0
        for j in range(n):
            along += result[i, j] * mirror[j]
        for j in range(n):
            result[i, j] -= factor * along * mirror[j]
    for j in range(n):
        along = 0.0
        for i in range(n):
            along += mirror[i] * result[i, j]
        for i in range(n):
            result[i, j] -= factor * along * mirror[i]
    return greatest


@entry
def entry_weights(state: Floats, events: Floats, clusters: Indices, shares: Floats, weights: Floats) -> None:
    """For each entry, store the reciprocal of its share times its cluster's size, which is at least 1.

    That size is the cluster's largest entry over its share, in the state and at its own events.
    """
    m = events.shape[1]
    for cluster in range(len(state) // m):
        size = 1.0
        for a in range(m):
            size = max(size, abs(state[cluster * m + a]) / shares[a])
        weights[cluster * m] = size
    for event in range(len(events)):
        for a in range(m):
            weights[clusters[event] * m] = max(weights[clusters[event] * m], abs(events[event, a]) / shares[a])
    for place in range(len(state) - 1, -1, -1):
        weights[place] = 1 / (shares[place] * weights[place - place % m])
