"""Removing the constant blocks of a matrix, which neither a symmetry nor a transverse perturbation can feel.

The background of an ordered pair of cells is the commonest colour of the arcs between them, if it fills more places
than are empty.
"""

from typing import NamedTuple

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.runs import bounds, ranges, stable_order


class Arcs(NamedTuple):
    """Arc k leads from ``columns[k]`` to ``rows[k]``. Colours count from 1."""

    rows: Ints
    columns: Ints
    colours: Ints


class Foreground(NamedTuple):
    """The places that differ from their background. An empty one is among the ``arcs`` with colour 0.

    ``backgrounds`` has the background of each arc, and ``within`` that of each cell with itself; 0 is none.
    """

    arcs: Arcs
    backgrounds: Ints
    within: Ints


class _Pairs(NamedTuple):
    """For each pair of cells that has arcs: the cell of their rows, that of their columns, and the background."""

    targets: Ints
    sources: Ints
    backgrounds: Ints


def strip_background(cell: Ints, rows: Ints, columns: Ints, colours: Ints) -> Arcs:
    """Between each two cells, let the background change places with "no arc".

    Permutations that keep the cells are automorphisms afterwards exactly if they were before. A complete pair of cells
    loses all its arcs, and one that is more than half full is complemented.
    """
    arcs, backgrounds, _ = foreground(cell, Arcs(rows, columns, colours))
    return Arcs(arcs.rows, arcs.columns, np.where(arcs.colours > 0, arcs.colours, backgrounds))


def foreground(cell: Ints, arcs: Arcs) -> Foreground:
    """Find the background of each pair of cells, and all that differs from it."""
    sizes = np.bincount(cell)
    pair = partitions.normalise((cell * len(sizes))[arcs.rows] + cell[arcs.columns])
    first = partitions.leaders(pair)
    targets = cell[arcs.rows[first]]
    sources = cell[arcs.columns[first]]
    present = np.bincount(pair)
    is_diagonal = targets == sources
    empty = sizes[targets] * (sizes[sources] - is_diagonal) - present
    commonest, frequency = _commonest(pair, arcs.colours, present)
    pairs = _Pairs(targets, sources, np.where(frequency > empty, commonest, 0))

    within = np.zeros_like(sizes)
    within[targets[is_diagonal]] = pairs.backgrounds[is_diagonal]
    backgrounds = pairs.backgrounds[pair]
    if not pairs.backgrounds.any():
        return Foreground(arcs, backgrounds, within)
    kept = np.flatnonzero(arcs.colours != backgrounds)
    found = [values[kept] for values in (*arcs, backgrounds)]
    areas = sizes[targets] * sizes[sources] * ((pairs.backgrounds > 0) & (empty > 0))
    if areas.any():
        added = _empty_places(cell, arcs, pair, pairs, areas)
        found = [np.concatenate(both) for both in zip(found, added, strict=True)]
    rows, columns, colours, backgrounds = found
    return Foreground(Arcs(rows, columns, colours), backgrounds, within)


def _empty_places(cell: Ints, arcs: Arcs, pair: Ints, pairs: _Pairs, areas: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Lay out every place of the pairs that have an area, row by row. Strike out the arcs and the diagonal."""
    sizes = np.bincount(cell)
    members = stable_order(cell)
    rank = np.empty_like(members)
    rank[members] = ranges(0, sizes)
    widths = sizes[pairs.sources]
    corners = bounds(areas)
    is_empty = np.ones(corners[-1], bool)
    held = np.flatnonzero((areas > 0)[pair])
    holder = pair[held]
    within_area = rank[arcs.rows[held]] * widths[holder] + rank[arcs.columns[held]]
    is_empty[corners[holder] + within_area] = False

    square = np.flatnonzero((areas > 0) & (pairs.targets == pairs.sources))
    sides = widths[square]
    along_diagonal = ranges(0, sides) * np.repeat(sides + 1, sides)
    is_empty[np.repeat(corners[square], sides) + along_diagonal] = False

    places = np.flatnonzero(is_empty)
    vacancies = np.diff(places.searchsorted(corners))
    starts = bounds(sizes)
    down, across = np.divmod(places - np.repeat(corners[:-1], vacancies), np.repeat(widths, vacancies))
    rows = members[np.repeat(starts[pairs.targets], vacancies) + down]
    columns = members[np.repeat(starts[pairs.sources], vacancies) + across]
    return rows, columns, np.zeros_like(rows), np.repeat(pairs.backgrounds, vacancies)


def _commonest(pair: Ints, colours: Ints, present: Ints) -> tuple[Ints, Ints]:
    """The commonest colour in each pair of cells, the lowest if several tie, and how often it occurs."""
    palette = partitions.cell_count(colours)
    if palette <= 2:
        return np.ones_like(present), present
    kinds, counts = np.unique(pair * palette + colours, return_counts=True)
    owner, colour = np.divmod(kinds, palette)
    best = np.lexsort((-counts, owner))[partitions.leaders(owner)]
    return colour[best], counts[best]
