"""The invariant subspace on which given nodes are equal, kept as an orthonormal basis for each eigenspace.

A partition is given as each node's least partner.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .compiled import kernel
from .union_find import find, unite


class Eigenbasis(NamedTuple):
    """Each row of ``vectors`` lies in the eigenspace that ``spaces`` names.

    ``errors`` bounds the angle between that eigenspace's computed part and its true one.
    """

    vectors: Floats
    spaces: Ints
    errors: Floats


@kernel
def constrain(basis: Eigenbasis, before: Ints, after: Ints, most_error: float) -> Eigenbasis:
    """Impose the equalities that ``after`` adds to ``before``. One that would cost too much accuracy is passed over."""
    vectors, spaces, errors = basis
    merged = _newly_merged(before, after)
    kept = Eigenbasis(np.empty_like(vectors), np.empty_like(spaces), np.empty_like(errors))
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
        for node in merged:
            norm = 0.0
            for row in range(start, end):
                norm += (kept.vectors[row, node] - kept.vectors[row, after[node]]) ** 2
            norm = np.sqrt(norm)
            if norm * (most_error - error) > 2 * error:
                _reflect(kept.vectors[start:end], node, after[node], norm)
                error += 2 * error / norm
                end -= 1
        for row in range(start, end):
            kept.spaces[row] = space
            kept.errors[row] = error
        start = end
    return Eigenbasis(kept.vectors[:start], kept.spaces[:start], kept.errors[:start])


@kernel
def equalities(vectors: Floats, partners: Ints, apart: Bools, radius: float) -> Ints:
    """Merge the nodes that the subspace holds within ``radius``. Return nothing if two of them must stay apart."""
    closed = partners.copy()
    for second in range(len(partners)):
        if partners[second] != second:
            continue
        for first in range(second):
            if closed[first] != first:
                continue
            distance = 0.0
            for row in range(len(vectors)):
                distance += (vectors[row, first] - vectors[row, second]) ** 2
                if distance > radius * radius:
                    break
            if distance <= radius * radius:
                if apart[first, second]:
                    return closed[:0]
                unite(closed, first, second)
                break
    for node in range(len(closed)):
        closed[node] = find(closed, node)
    return closed


@kernel
def _newly_merged(before: Ints, after: Ints) -> Ints:
    """The nodes that led a cell before, and no longer do."""
    merged = np.empty(len(before), np.int64)
    count = 0
    for node in range(len(before)):
        if before[node] == node and after[node] != node:
            merged[count] = node
            count += 1
    return merged[:count]


@kernel
def _reflect(vectors: Floats, first: int, second: int, norm: float) -> None:
    """Turn some vectors so that only the last differs at the two nodes (a Householder reflection)."""
    count, size = vectors.shape
    mirror = np.empty(count)
    for row in range(count):
        mirror[row] = vectors[row, first] - vectors[row, second]
    scale = 1 / (norm * (norm + abs(mirror[-1])))
    mirror[-1] += norm if mirror[-1] >= 0 else -norm
    projection = np.zeros(size)
    for row in range(count):
        for node in range(size):
            projection[node] += mirror[row] * vectors[row, node]
    for row in range(count - 1):
        for node in range(size):
            vectors[row, node] -= scale * mirror[row] * projection[node]
