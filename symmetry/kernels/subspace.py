"""The invariant subspace on which given nodes are equal, kept as an orthonormal basis for each eigenspace.

Each row of ``basis`` is a vector. ``spaces`` says which eigenspace it is of, and ``errors`` bounds the angle between
that eigenspace's computed part and its true one. A partition is given as each node's least partner.
"""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .compiled import kernel
from .union_find import find, unite


@kernel
def _reflect(basis: Floats, start: int, end: int, first: int, second: int, norm: float) -> None:
    """Turn the rows from ``start`` so that only the last differs at the two nodes (a Householder reflection)."""
    mirror = np.empty(end - start)
    for row in range(start, end):
        mirror[row - start] = basis[row, first] - basis[row, second]
    scale = 1 / (norm * (norm + abs(mirror[-1])))
    mirror[-1] += norm if mirror[-1] >= 0 else -norm
    shadow = np.zeros(basis.shape[1])
    for row in range(start, end):
        for node in range(len(shadow)):
            shadow[node] += mirror[row - start] * basis[row, node]
    for row in range(start, end - 1):
        for node in range(len(shadow)):
            basis[row, node] -= scale * mirror[row - start] * shadow[node]


@kernel
def constrain(
    basis: Floats, spaces: Ints, errors: Floats, before: Ints, after: Ints, most_error: float
) -> tuple[Floats, Ints, Floats]:
    """Impose the equalities that ``after`` adds to ``before``. One that would cost too much accuracy is passed over."""
    merged, count = np.empty(len(before), np.int64), 0
    for node in range(len(before)):
        if before[node] == node and after[node] != node:
            merged[count] = node
            count += 1
    kept_basis, kept_spaces, kept_errors = np.empty_like(basis), np.empty_like(spaces), np.empty_like(errors)
    start = source = 0
    while source < len(basis):
        space, error, end = spaces[source], errors[source], start
        if source + 1 == len(basis) or spaces[source + 1] != space:
            gap = abs(basis[source, merged[0]] - basis[source, after[merged[0]]])
            if gap * (most_error - error) > 2 * error:  # the common case, settled without a copy
                source += 1
                continue
        while source < len(basis) and spaces[source] == space:
            for node in range(basis.shape[1]):
                kept_basis[end, node] = basis[source, node]
            source, end = source + 1, end + 1
        for node in merged[:count]:
            norm = 0.0
            for row in range(start, end):
                norm += (kept_basis[row, node] - kept_basis[row, after[node]]) ** 2
            norm = np.sqrt(norm)
            if norm * (most_error - error) > 2 * error:
                _reflect(kept_basis, start, end, node, after[node], norm)
                error, end = error + 2 * error / norm, end - 1
        for row in range(start, end):
            kept_spaces[row], kept_errors[row] = space, error
        start = end
    return kept_basis[:start], kept_spaces[:start], kept_errors[:start]


@kernel
def equalities(basis: Floats, partners: Ints, apart: Bools, radius: float) -> Ints:
    """Merge the nodes that the subspace holds within ``radius``. Return nothing if two of them must stay apart."""
    closed = partners.copy()
    for second in range(len(partners)):
        if partners[second] != second:
            continue
        for first in range(second):
            if closed[first] != first:
                continue
            distance = 0.0
            for row in range(len(basis)):
                distance += (basis[row, first] - basis[row, second]) ** 2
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
