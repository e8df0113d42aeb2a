"""Partitions under a group whose elements are listed, one in each row."""

import numpy as np

from ..base.arrays import Ints
from .compiled import entry, kernel
from .records import Index
from .union_find import find, unite


def least_image(elements: Index, colouring: Ints) -> tuple[Ints, int]:
    """The lexicographically least conjugate of a colouring, and how many elements give it."""
    size = len(colouring)
    best = np.full(size, size)
    ties = _lower(best, elements, colouring, np.empty(size, np.int64), np.full(size, -1))
    return best, ties


@entry
def _lower(best: Ints, elements: Index, colouring: Ints, names: Ints, named_by: Ints) -> int:
    """Lower ``best`` to the least conjugate, and count the ties. Element ``named_by[c]`` renamed colour c last."""
    size = len(colouring)
    ties = 0
    for which in range(len(elements)):
        used = 0
        order = 0
        for node in range(size):
            colour = colouring[elements[which, node]]
            if named_by[colour] != which:
                named_by[colour] = which
                names[colour] = used
                used += 1
            if order == 0:
                order = names[colour] - best[node]
            if order > 0:
                break
            best[node] = names[colour]
        if order <= 0:
            ties = ties + 1 if order == 0 else 1
    return ties


@kernel
def join_each(links: Index, colouring: Ints, count: int) -> tuple[Index, Ints]:
    """Join a colouring with the pairs (i, row[i]) of each row. Give each cell's least partner, and the cell counts."""
    joins = np.empty((len(links), count), np.int32)
    counts = np.zeros(len(links), np.int64)
    for which in range(len(links)):
        parent = np.arange(count)
        for node in range(len(colouring)):
            unite(parent, colouring[node], colouring[links[which, node]])
        for cell in range(count):
            joins[which, cell] = find(parent, cell)
            counts[which] += joins[which, cell] == cell
    return joins, counts


@kernel
def finest_rows(joins: Index, candidates: Ints) -> Ints:
    """Of the candidate rows, which come finest first, those that no earlier one refines."""
    kept = np.empty(len(candidates), np.int64)
    count = 0
    for row in candidates:
        refined = False
        for other in kept[:count]:
            refined = True
            for cell in range(joins.shape[1]):
                if joins[row, cell] != joins[row, joins[other, cell]]:
                    refined = False
                    break
            if refined:
                break
        if not refined:
            kept[count] = row
            count += 1
    return kept[:count]
