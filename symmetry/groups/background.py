"""Removing the arcs that cannot break any symmetry of a colouring."""

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.runs import bounds, ranges


def strip_background(cell: Ints, rows: Ints, columns: Ints, colours: Ints) -> tuple[Ints, Ints, Ints]:
    """Between each two cells, let the commonest colour of arc change places with "no arc".

    Permutations that keep the cells are automorphisms afterwards exactly if they were before. A complete pair of cells
    loses all its arcs, and one that is more than half full is complemented.
    """
    sizes = np.bincount(cell)
    pair = partitions.normalise(cell[rows] * len(sizes) + cell[columns])
    above, beside = (cell[ends[partitions.leaders(pair)]] for ends in (rows, columns))
    present = np.bincount(pair)
    absent = sizes[above] * (sizes[beside] - (above == beside)) - present
    commonest, frequency = _commonest(pair, colours, present)
    swapped = frequency > absent
    kept = ~swapped[pair] | (colours != commonest[pair])
    areas = sizes[above] * sizes[beside] * (swapped & (absent > 0))
    if not areas.any():
        return rows[kept], columns[kept], colours[kept]

    # Lay out every possible arc of the pairs to be complemented, row by row, and strike out those that are there.
    members, starts, first = np.argsort(cell, kind="stable"), bounds(sizes), bounds(areas)
    place = np.empty_like(members)
    place[members] = ranges(0, sizes)
    missing, old = np.ones(first[-1], bool), np.flatnonzero(areas[pair])
    missing[first[pair[old]] + place[rows[old]] * sizes[beside[pair[old]]] + place[columns[old]]] = False
    source = np.repeat(np.arange(len(areas)), areas)[missing]
    down, across = np.divmod(np.flatnonzero(missing) - first[source], sizes[beside[source]])
    new_rows, new_columns = members[starts[above[source]] + down], members[starts[beside[source]] + across]
    new = new_rows != new_columns
    return (
        np.concatenate([rows[kept], new_rows[new]]),
        np.concatenate([columns[kept], new_columns[new]]),
        np.concatenate([colours[kept], commonest[source[new]]]),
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
