"""Classes of permutations under conjugation: by formula over a group's tree, or from a list of its elements."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..classes.multisets import Multisets, decode
from ..groups.decomposition import Core
from ..groups.permutations import Permutations
from ..groups.shapes import Product, Wreath
from .tally import IDENTITY, Tally, product_tally, wreath_tally

# A group is listed if it has at most so many elements, which take at most so many entries. Labels depend on both.
MOST_ELEMENTS = 400_000
_MOST_ENTRIES = 30_000_000


class ElementClasses(Protocol):
    """Classes of permutations of ``size`` points, ranked from 0, which is the identity."""

    size: int
    tally: Tally

    def element(self, rank: int) -> Ints:
        """One permutation of a class, as the array of its images."""


def cycle_lengths(permutation: Ints) -> Ints:
    """The length of the cycle through each point.

    >>> cycle_lengths(np.array([2, 1, 0]))
    array([2, 1, 2])
    """
    cycle = partitions.components(len(permutation), np.arange(len(permutation)), permutation)
    return np.bincount(cycle)[cycle]


def tree_classes(shape: Product | Wreath | Core) -> ElementClasses:
    """The conjugacy classes of a group."""
    if isinstance(shape, Core):
        return ListedElements(shape.size, shape.order, shape.generators, shape.generators)
    if isinstance(shape, Wreath):
        return WreathElements(tree_classes(shape.base), shape.copies)
    solved = {part: tree_classes(part) for part in dict.fromkeys(shape.parts)}
    runs = zip(shape.offsets, shape.parts, strict=True)
    return ProductElements(shape.size, [(offset + np.arange(part.size), solved[part]) for offset, part in runs])


class ListedElements:
    """The elements of a group, up to conjugation by a subgroup. Of too large a group, only the identity is given."""

    def __init__(self, size: int, order: int, group: Permutations, subgroup: Permutations) -> None:
        self.size = size
        is_listed = order <= MOST_ELEMENTS and order * size <= _MOST_ENTRIES
        if not is_listed:
            self._least = np.arange(size)[None]
            self.tally = Tally(1, 1, {1: 1}, complete=False)
            return
        elements = np.array(list(group.elements(size)))
        elements = elements[np.lexsort(elements.T[::-1])]
        conjugate, coset = _orbits(elements, subgroup)
        leaders = partitions.leaders(conjugate)
        self._least = elements[leaders]
        lengths = map(cycle_lengths, self._least)
        uniform = Counter(int(found[0]) for found in lengths if (found == found[0]).all())
        self.tally = Tally(len(leaders), int(np.count_nonzero(coset[leaders] == 0)), uniform)

    def element(self, rank: int) -> Ints:
        least: Ints = self._least[rank]
        return least.copy()


def _orbits(elements: Ints, subgroup: Permutations) -> tuple[Ints, Ints]:
    """The orbits of a subgroup on a sorted list of elements: under conjugation, and under multiplication."""
    count, size = elements.shape
    conjugate = np.arange(count)
    coset = np.arange(count)
    for which in range(len(subgroup)):
        move = subgroup.array(which, size)
        multiplied = move[elements]
        conjugate = _joined(conjugate, multiplied[:, np.argsort(move)])
        coset = _joined(coset, multiplied)
    return conjugate, coset


def _joined(orbits: Ints, images: Ints) -> Ints:
    """Join each element's orbit to that of its image. The images are the elements again, so sorting them names them."""
    sources = np.lexsort(images.T[::-1])
    return partitions.components(partitions.cell_count(orbits), orbits, orbits[sources])[orbits]


class ProductElements:
    """One class of each factor. A factor is given with the points on which it acts, and the other points are fixed."""

    def __init__(self, size: int, factors: Sequence[tuple[Ints, ElementClasses]]) -> None:
        self.size = size
        self._factors = factors
        has_fixed_point = sum(len(points) for points, _ in factors) < size
        self.tally = product_tally([IDENTITY] * has_fixed_point + [classes.tally for _, classes in factors])

    def element(self, rank: int) -> Ints:
        images = np.arange(self.size)
        for points, classes in self._factors:
            rank, digit = divmod(rank, classes.tally.total)
            if digit:
                images[points] = points[classes.element(digit)]
        return images


class WreathElements:
    """The classes of A wr S_k: the k copies fall into cycles, and each cycle has one class of A."""

    def __init__(self, base: ElementClasses, copies: int) -> None:
        self.size = base.size * copies
        self._base = base
        self._copies = copies
        self.tally = wreath_tally(base.tally, copies, Budget(math.inf), merging=False)

    @cached_property
    def _cycles(self) -> Multisets:
        return Multisets([np.full(self._copies + 1, self._base.tally.total, object)], Budget(math.inf))

    def element(self, rank: int) -> Ints:
        step = self._base.size
        images = np.arange(self.size) + step
        start = 0
        for cycle in reversed(decode(self._cycles.unrank(rank))):
            end = start + step * cycle.content[0]
            images[end - step : end] = start + self._base.element(cycle.number)
            start = end
        return images
