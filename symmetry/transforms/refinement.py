"""Colour refinement that respects both the rows and the columns of the coupling matrix."""

import itertools

import numpy as np
from scipy.sparse import csgraph

from ..base.arrays import Ints
from ..partitions import leaders
from .cells import Cells
from .entries import Entries, Hashes, numbered, run_starts, scrambled
from .limits import require_room

_ROUNDS_BETWEEN_LEAPS = 8  # a round carries news one link, and a breadth-first search costs about this many


def equitable(cells: Cells, directed: bool, dense_limit: int) -> Ints:
    """Label the coarsest refinement in which cell mates have the same weights from, and to, every cell.

    It gives up as soon as one cell has fallen into too many parts for a dense matrix.
    """
    links, weights = cells.links, scrambled(cells.links.values)
    colour = numbered(cells.cell, cells.diagonal)
    for round_ in itertools.count(1):
        names = scrambled(colour)
        keys = [colour, _totals(links.rows, weights ^ names[links.columns], len(colour))]
        if directed:
            keys.append(_totals(links.columns, weights ^ names[links.rows], len(colour)))
        if round_ % _ROUNDS_BETWEEN_LEAPS == 0:
            keys.append(_distances(links, colour))
        finer = numbered(*keys)
        if finer.max() == colour.max():
            break
        colour = finer
        if colour.max() > dense_limit:
            require_room(int(np.bincount(cells.cell[leaders(colour)]).max()) - 1, dense_limit)
    return colour


def singled_out(cells: Cells) -> Ints:
    """Label with 0 one node of a smallest cell in each group of linked cells, and the other nodes with 1."""
    labels = np.ones_like(cells.cell)
    labels[cells.leaders[_smallest(cells.sizes, cells.groups())]] = 0
    return labels


def _totals(nodes: Ints, words: Hashes, size: int) -> Hashes:
    totals = np.zeros(size, dtype=np.uint64)
    np.add.at(totals, nodes, scrambled(words))
    return totals


def _smallest(sizes: Ints, groups: Ints) -> Ints:
    order = np.lexsort((sizes, groups))
    return order[run_starts(groups[order])]


def _distances(links: Entries, colour: Ints) -> Ints:
    """Count the steps from the rarest colour of each component, which refinement would need as many rounds to learn."""
    size, sizes = len(colour), np.bincount(colour)
    rarest = colour[_smallest(sizes[colour] * len(sizes) + colour, links.components(size))]
    pattern = abs(links.to_sparse((size, size)))
    sources = np.isin(colour, rarest).nonzero()[0]
    steps: Ints = csgraph.dijkstra(pattern, directed=False, indices=sources, unweighted=True, min_only=True)
    return steps.astype(np.int64)
