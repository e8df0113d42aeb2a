"""The check that sparse permutations preserve a sparse matrix."""

import numpy as np

from ..base.arrays import Floats, Ints
from .compiled import kernel
from .refinement import Index


@kernel
def preserve_rows(starts: Index, columns: Index, values: Floats, edges: Ints, moved: Ints, images: Ints) -> bool:
    """Whether each permutation carries the row of every node that it moves onto the row of its image."""
    image = np.arange(len(starts) - 1)
    row = np.zeros(len(image))
    for which in range(len(edges) - 1):
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = images[k]
        for k in range(edges[which], edges[which + 1]):
            source, target = moved[k], images[k]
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
