"""The check that sparse permutations preserve a sparse matrix."""

import numpy as np

from ..base.arrays import Floats
from .compiled import entry
from .records import Index, Moves, Rows


def preserve_rows(matrix: Rows, permutations: Moves) -> bool:
    """Whether each permutation carries the row of every node that it moves onto the row of its image."""
    size = len(matrix.starts) - 1
    return _compare_rows(matrix, permutations, np.arange(size, dtype=np.int32), np.zeros(size))


@entry
def _compare_rows(matrix: Rows, permutations: Moves, image: Index, row: Floats) -> bool:
    """``image`` is the identity between permutations, and ``row`` is zero between nodes."""
    starts, columns, values = matrix
    edges, moved, images = permutations
    for which in range(len(edges) - 1):
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = images[k]
        for k in range(edges[which], edges[which + 1]):
            source = moved[k]
            target = images[k]
            own = starts[source]
            other = starts[target]
            if starts[source + 1] == own + 1 and starts[target + 1] == other + 1:  # leaves, which most moved nodes are
                if image[columns[own]] != columns[other] or values[own] != values[other]:
                    return False
                continue
            for arc in range(starts[target], starts[target + 1]):
                row[columns[arc]] = values[arc]
            for arc in range(starts[source], starts[source + 1]):
                if row[image[columns[arc]]] != values[arc]:
                    return False
            for arc in range(starts[target], starts[target + 1]):
                row[columns[arc]] = 0.0
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = moved[k]
    return True
