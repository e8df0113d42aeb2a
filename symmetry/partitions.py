"""Partitions of 0..n-1 as colourings: arrays that number the cells in the order of their first members."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .base.arrays import Ints, Sparse
from .kernels.records import Rows, for_kernel

# Two sums of weights are equal if they differ by less than this share of the terms' sizes. That covers the rounding
# of thousands of terms, and stays well below the residual that a transform must meet.
SUM_TOLERANCE = 1e-12
_LARGE = 5000  # entries, beyond which hashing is so much faster that it is worth compiling


def normalise(colours: NDArray[Any]) -> Ints:
    """Renumber any colours as a colouring.

    >>> normalise(np.array([7, 3, 7, 5]))
    array([0, 1, 0, 2])
    """
    size = len(colours)
    if size > _LARGE and colours.dtype.kind == "i":
        from .kernels.hashing import number_words

        return number_words(for_kernel(colours))
    are_small = colours.dtype.kind == "i" and ((colours >= 0) & (colours <= 2 * size)).all()
    if not are_small:
        colours = np.unique(colours, return_inverse=True)[1]
    first = leaders(colours)[colours]
    colouring: Ints = (np.cumsum(first == np.arange(size)) - 1)[first]
    return colouring


def cell_count(colouring: Ints) -> int:
    """The number of cells."""
    return int(colouring.max(initial=-1)) + 1


def leaders(colouring: Ints) -> Ints:
    """The first member of each cell."""
    first = np.full(cell_count(colouring), len(colouring))
    np.minimum.at(first, colouring, np.arange(len(colouring)))
    return first


def cells(colouring: Ints, *, least: int = 1) -> list[list[int]]:
    """The members of each cell that has at least ``least`` of them."""
    sizes = np.bincount(colouring)
    kept = np.flatnonzero(sizes[colouring] >= least)
    members = kept[np.argsort(colouring[kept], kind="stable")].tolist()
    ends = np.cumsum(sizes[sizes >= least]).tolist()
    return [members[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def refines(finer: Ints, coarser: Ints) -> bool:
    """Whether each cell of ``finer`` lies within a cell of ``coarser``."""
    return bool((coarser[leaders(finer)][finer] == coarser).all())


def meet(first: Ints, second: Ints) -> Ints:
    """The coarsest partition that refines both."""
    return normalise(first * cell_count(second) + second)


def join(first: Ints, second: Ints) -> Ints:
    """The finest partition that both refine."""
    return components(cell_count(first), first, first[leaders(second)][second])[first]


def components(size: int, firsts: NDArray[Any], seconds: NDArray[Any]) -> Ints:
    """The finest partition in which each of ``firsts`` lies with its partner in ``seconds``."""
    from .kernels.union_find import link_all

    return link_all(size, for_kernel(firsts), for_kernel(seconds))


def refine(transposes: Rows, colouring: Ints, tolerance: float = SUM_TOLERANCE, *, lenient: bool = False) -> Ints:
    """The coarsest refinement whose span some matrices map into itself, in O(E log N).

    It takes their transposes, one beneath another. With no tolerance, the entries must be positive.
    Where entries differ vastly in size, the rounding of one sum can exceed another whole. A ``lenient`` refinement
    then parts no nodes that belong together, but may leave together some that do not.
    """
    from .kernels.refinement import refine_cells

    return normalise(refine_cells(transposes, colouring, float(tolerance), lenient))


def equitable(codes: Rows, colouring: Ints, seed: int) -> Ints:
    """The coarsest refinement in which mates have the same sum of ``codes`` from each cell, almost surely.

    The codes are positive integers on a symmetric pattern with no diagonal. Hashes that collide can leave the result
    too coarse, so a caller checks what it builds on it.
    """
    if len(codes.columns) > _LARGE:
        from .kernels.hashed_refinement import hashed_colours

        words, is_stable = hashed_colours(codes, colouring, seed)
        colouring = normalise(words)
        if is_stable:
            return colouring
    return refine(codes, colouring, tolerance=0)


def indicators(colouring: Ints) -> Sparse:
    """The matrix P with a row for each node and a column for each cell."""
    from scipy import sparse

    size = len(colouring)
    parts = np.ones(size), colouring.copy(), np.arange(size + 1)
    return sparse.csr_array(parts, (size, cell_count(colouring)))
