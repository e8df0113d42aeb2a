"""The invariant subspace on which given nodes are equal, kept as an orthonormal basis for each eigenspace.

A partition is given as each node's least partner.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .compiled import entry, inner


class Eigenbasis(NamedTuple):
    """Each row of ``vectors`` lies in the eigenspace that ``spaces`` names.

    ``errors`` bounds the angle between that eigenspace's computed part and its true one.
    """

    vectors: Floats
    spaces: Ints
    errors: Floats


def constrain(basis: Eigenbasis, before: Ints, after: Ints, most_error: float) -> Eigenbasis:
    """Impose the equalities that ``after`` adds to ``before``. One that would cost too much accuracy is passed over."""
    count, size = basis.vectors.shape
    kept = Eigenbasis(np.empty((count, size)), np.empty(count, np.int64), np.empty(count))
    count = _impose(basis, before, after, most_error, kept, np.empty(size, np.int64), np.empty(size))
    return Eigenbasis(kept.vectors[:count], kept.spaces[:count], kept.errors[:count])


@entry
def _impose(
    basis: Eigenbasis, before: Ints, after: Ints, most_error: float, kept: Eigenbasis, merged: Ints, projection: Floats
) -> int:
    """Write the vectors that are left to ``kept``, and return how many. The last two arrays are room to work in."""
    vectors, spaces, errors = basis
    merged_count = _newly_merged(before, after, merged)
    start = source = 0
    while source < len(vectors):
        space = spaces[source]
        error = errors[source]
        if source + 1 == len(vectors) or spaces[source + 1] != space:
            gap = abs(vectors[source, merged[0]] - vectors[source, after[merged[0]]])
            if gap * (most_error - error) > 2 * error:  # the common case, settled without a copy
                source += 1
                continue
        end = start
        while source < len(vectors) and spaces[source] == space:
            for node in range(vectors.shape[1]):
                kept.vectors[end, node] = vectors[source, node]
            source += 1
            end += 1
        for k in range(merged_count):
            node = merged[k]
            norm = 0.0
            for row in range(start, end):
                gap = kept.vectors[row, node] - kept.vectors[row, after[node]]
                norm += gap * gap
            norm = math.sqrt(norm)
            if norm * (most_error - error) > 2 * error:
                _reflect(kept.vectors[start:end], node, after[node], norm, projection)
                error += 2 * error / norm
                end -= 1
        for row in range(start, end):
            kept.spaces[row] = space
            kept.errors[row] = error
        start = end
    return start


def equalities(vectors: Floats, partners: Ints, apart: Bools, radius: float) -> Ints:
    """Merge the nodes that the subspace holds within ``radius``. Return nothing if two of them must stay apart."""
    closed = partners.copy()
    return closed if _merge_close(closed, vectors, apart, radius) else closed[:0]


@entry
def _merge_close(partners: Ints, vectors: Floats, apart: Bools, radius: float) -> bool:
    for second in range(len(partners)):
        if partners[second] != second:
            partners[second] = partners[partners[second]]
            continue
        for first in range(second):
            if partners[first] != first:
                continue
            distance = 0.0
            for row in range(len(vectors)):
                gap = vectors[row, first] - vectors[row, second]
                distance += gap * gap
                if distance > radius * radius:
                    break
            if distance <= radius * radius:
                if apart[first, second]:
                    return False
                partners[second] = first
                break
    return True


@inner
def _newly_merged(before: Ints, after: Ints, merged: Ints) -> int:
    """List the nodes that led a cell before, and no longer do. Return how many."""
    count = 0
    for node in range(len(before)):
        if before[node] == node and after[node] != node:
            merged[count] = node
            count += 1
    return count


@inner
def _reflect(vectors: Floats, first: int, second: int, norm: float, projection: Floats) -> None:
    """Turn some vectors so that only the last would differ at the two nodes (a Householder reflection).

    That last one is not written.
    """
    count, size = vectors.shape
    last = count - 1
    last_gap = vectors[last, first] - vectors[last, second]
    scale = 1 / (norm * (norm + abs(last_gap)))
    for node in range(size):
        projection[node] = 0.0
    for row in range(count):
        mirror = vectors[row, first] - vectors[row, second]
        if row == last:
            mirror += norm if mirror >= 0 else -norm
        for node in range(size):
            projection[node] += mirror * vectors[row, node]
    for row in range(last):
        share = scale * (vectors[row, first] - vectors[row, second])
        for node in range(size):
            vectors[row, node] -= share * projection[node]
