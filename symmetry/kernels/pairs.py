"""The orbits of a group on unordered pairs."""

import numpy as np

from ..base.arrays import Ints
from .compiled import kernel
from .union_find import number_sets, unite


@kernel
def pair_orbits(size: int, edges: Ints, moved: Ints, images: Ints) -> Ints:
    """Number the orbit of each pair i < j, which stands at ``i * size + j``."""
    parent, image = np.arange(size * size), np.arange(size)
    for which in range(len(edges) - 1):
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = images[k]
        for first in range(size):
            if image[first] != first:
                for second in range(size):
                    low, high = min(image[first], image[second]), max(image[first], image[second])
                    unite(parent, min(first, second) * size + max(first, second), low * size + high)
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = moved[k]
    return number_sets(parent)
