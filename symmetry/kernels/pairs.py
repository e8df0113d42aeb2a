"""The orbits of a group on unordered pairs."""

import numpy as np

from ..base.arrays import Ints
from .compiled import kernel
from .records import Moves
from .union_find import number_sets, unite


@kernel
def pair_orbits(size: int, generators: Moves) -> Ints:
    """Number the orbit of each pair i < j, which stands at ``i * size + j``."""
    edges, moved, images = generators
    parent = np.arange(size * size)
    image = np.arange(size)
    for which in range(len(edges) - 1):
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = images[k]
        for first in range(size):
            if image[first] != first:
                for second in range(size):
                    unite(parent, _place(first, second, size), _place(image[first], image[second], size))
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = moved[k]
    return number_sets(parent)


@kernel
def _place(first: int, second: int, size: int) -> int:
    return min(first, second) * size + max(first, second)
