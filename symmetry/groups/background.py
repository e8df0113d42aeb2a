"""Removing the arcs that cannot break any symmetry of a colouring."""

import numpy as np

from .. import partitions
from ..arrays import Ints
from ..runs import bounds, ranges


def strip_background(cell: Ints, rows: Ints, columns: Ints, colours: Ints) -> tuple[Ints, Ints, Ints]:
    """Between each two cells, let the commonest colour of arc change places with "no arc".

    Permutations that keep the cells are automorphisms afterwards exactly if they were before. A complete pair of cells
    loses all its arcs, and one that is more than half full is complemented.
    """
    sizes = np.bincount(cell)
    pairs, pair = np.unique(cell[rows] * len(sizes) + cell[columns], return_inverse=True)
    above, beside = np.divmod(pairs, len(sizes))
    present = np.bincount(pair, minlength=len(pairs))
    absent = sizes[above] * (sizes[beside] - (above == beside)) - present
    commonest, frequency = _commonest(pair, colours, present)
    swapped = frequency > absent
    kept = ~swapped[pair] | (colours != commonest[pair])
    chosen = np.flatnonzero(swapped & (absent > 0))
    if not len(chosen):
        return rows[kept], columns[kept], colours[kept]
    new_rows, new_columns, source = _all_arcs(cell, sizes, above[chosen], beside[chosen])
    old = (swapped & (absent > 0))[pair]
    new = (new_rows != new_columns) & ~np.isin(new_rows * len(cell) + new_columns, rows[old] * len(cell) + columns[old])
    return (
        np.concatenate([rows[kept], new_rows[new]]),
        np.concatenate([columns[kept], new_columns[new]]),
        np.concatenate([colours[kept], commonest[chosen][source[new]]]),
    )


def _commonest(pair: Ints, colours: Ints, present: Ints) -> tuple[Ints, Ints]:
    """The commonest colour in each pair of cells, the lowest if several tie, and how often it occurs."""
    palette = partitions.cell_count(colours)
    if palette <= 2:
        return np.ones_like(present), present
    kinds, counts = np.unique(pair * palette + colours, return_counts=True)
    owner, colour = np.divmod(kinds, palette)
    best = np.lexsort((-counts, owner))[partitions.leaders(owner)]
    return colour[best], counts[best]


def _all_arcs(cell: Ints, sizes: Ints, above: Ints, beside: Ints) -> tuple[Ints, Ints, Ints]:
    """Every row and column in the given pairs of cells, and which pair each came from."""
    members, starts = np.argsort(cell, kind="stable"), bounds(sizes)
    areas = sizes[above] * sizes[beside]
    source = np.repeat(np.arange(len(areas)), areas)
    down, across = np.divmod(ranges(0, areas), sizes[beside][source])
    return members[starts[above][source] + down], members[starts[beside][source] + across], source
