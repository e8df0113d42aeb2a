"""The orbits of a group on unordered pairs."""

import numpy as np

from ..base.arrays import Ints
from .compiled import entry, inner
from .records import Moves
from .union_find import number_sets, unite


def pair_orbits(size: int, generators: Moves) -> Ints:
    """Number the orbit of each pair i < j, which stands at ``i * size + j``."""
    orbits = np.arange(size * size)
    _number_orbits(orbits, np.arange(size), generators)
    return orbits


@entry
def _number_orbits(parent: Ints, image: Ints, generators: Moves) -> None:
    """Both ``parent``, on the pairs, and ``image``, on the nodes, come as the identity."""
    edges, moved, images = generators
    size = len(image)
    for which in range(len(edges) - 1):
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = images[k]
        for first in range(size):
            if image[first] != first:
                for second in range(size):
                    unite(parent, _place(first, second, size), _place(image[first], image[second], size))
        for k in range(edges[which], edges[which + 1]):
            image[moved[k]] = moved[k]
    number_sets(parent)


@inner
def _place(first: int, second: int, size: int) -> int:
    return first * size + second if first < second else second * size + first
