"""What must be merged before a partition, given as each node's least partner, can be flow-invariant."""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .compiled import kernel
from .refinement import Index
from .union_find import find, unite


@kernel
def merge_apart(apart: Bools, before: Ints, after: Ints) -> Bools:
    """Carry over, to the merged cells, which must stay apart. Return nothing if a merge broke that."""
    merged = apart.copy()
    for node in range(len(before)):
        if before[node] == node and after[node] != node:
            leader = after[node]
            if merged[leader, node]:
                return merged[:0]
            for other in range(len(before)):
                if merged[node, other]:
                    merged[leader, other] = merged[other, leader] = True
    return merged


@kernel
def _compare(starts: Index, columns: Index, terms: Floats, partners: Ints, node: int, cells: Ints, sums: Floats) -> int:
    """List the cells that drive a node and its partner unequally, with the difference and its slack in ``sums``."""
    count = 0
    for row, sign in ((node, 1.0), (partners[node], -1.0)):
        for entry in range(starts[row], starts[row + 1]):
            cell = partners[columns[entry]]
            if sums[cell, 1] == 0:
                cells[count] = cell
                count += 1
            sums[cell, 0] += sign * terms[entry, 0]
            sums[cell, 1] += terms[entry, 1]
    unequal = 0
    for cell in cells[:count]:
        if abs(sums[cell, 0]) > sums[cell, 1]:
            cells[unequal] = cell
            unequal += 1
        else:
            sums[cell, 0] = sums[cell, 1] = 0.0
    return unequal


@kernel
def repairs(starts: Index, columns: Index, terms: Floats, partners: Ints, apart: Bools) -> tuple[Ints, Ints]:
    """Return the partition after all forced merges, and a cell followed by the fewest cells one of which it must join.

    A cell that drives one mate more than the other has to merge with cells that make up the difference. The partition
    is empty if that is impossible, and the choice is empty if no cell needs it. ``terms`` holds each entry of the
    matrix beside its rounding error, which is positive.
    """
    size = len(partners)
    forced, choice, fewest = partners.copy(), np.empty(size + 1, np.int64), 0
    cells, options, sums = np.empty(size, np.int64), np.empty(size, np.int64), np.zeros((size, 2))
    for node in range(size):
        count = _compare(starts, columns, terms, partners, node, cells, sums) if partners[node] != node else 0
        for cell in cells[:count]:
            spare, found = sums[cell, 1] - abs(sums[cell, 0]), 0
            for other in cells[:count]:
                if (sums[other, 0] > 0) != (sums[cell, 0] > 0) and not apart[cell, other]:
                    spare += abs(sums[other, 0]) + sums[other, 1]
                    options[found] = other
                    found += 1
            if spare < 0:
                return forced[:0], choice[:0]
            for other in options[:found]:
                if found == 1 or abs(sums[other, 0]) > spare:
                    unite(forced, cell, other)
            if fewest == 0 or found + 1 < fewest:
                choice[0], fewest = cell, found + 1
                for k in range(found):
                    choice[k + 1] = options[k]
        for cell in cells[:count]:
            sums[cell, 0] = sums[cell, 1] = 0.0
    for node in range(size):
        forced[node] = find(forced, node)
    return forced, choice[:fewest]
