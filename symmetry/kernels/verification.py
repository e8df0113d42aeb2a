"""The check that sparse permutations preserve a sparse matrix."""

import numpy as np

from .compiled import kernel
from .records import Moves, Rows


@kernel
def preserve_rows(matrix: Rows, permutations: Moves) -> bool:
    """Whether each permutation carries the row of every node that it moves onto the row of its image."""
    starts, columns, values = matrix
    edges, moved, images = permutations
    image = np.arange(len(starts) - 1).astype(np.int32)
    row = np.zeros(len(image))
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
            for entry in range(starts[target], starts[target + 1]):
                row[columns[entry]] = values[entry]
            for entry in range(starts[source], starts[source + 1]):
                if row[image[columns[entry]]] != values[entry]:
                    return False
            for entry in range(starts[target], starts[target + 1]):
                row[columns[entry]] = 0.0
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = moved[k]
    return True
