"""The part of the coupling that acts on the perturbations which sum to zero in every cell of a partition."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.runs import bounds
from ..partitions import leaders
from .entries import Entries, numbered, run_starts, spread

_CHUNK = 2**17  # links handled at once, so that a complete network's temporaries stay in the cache


@dataclass(frozen=True)
class Cells:
    """Some nodes of the network, their cells, and the coupling among them. Indices are positions in `nodes`."""

    nodes: Ints
    cell: Ints
    links: Entries
    diagonal: Floats

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.cell)

    @cached_property
    def leaders(self) -> Ints:
        """The first node of each cell."""
        return leaders(self.cell)

    @cached_property
    def members(self) -> Ints:
        """The nodes, cell after cell."""
        return self.cell.argsort(kind="stable")

    @cached_property
    def leading_links(self) -> Entries:
        """The links into the first node of each cell, with the cells that they join in place of the nodes."""
        leads = np.zeros(len(self.nodes), dtype=bool)
        leads[self.leaders] = True
        return self.links[leads[self.links.rows]].renamed(self.cell)

    def quotient(self) -> Entries:
        """Return the coupling among the cells' normalised indicators, whose span must be invariant."""
        every = np.arange(len(self.sizes))
        sums = Entries.joined(self.leading_links, Entries(every, every, self.diagonal[self.leaders]))
        sums = sums.reduced(len(every))
        return replace(sums, values=sums.values * np.sqrt(self.sizes[sums.rows] / self.sizes[sums.columns]))

    def groups(self) -> Ints:
        """Number the sets of cells that links tie together, once the partition is equitable."""
        return self.leading_links.reduced(len(self.sizes), np.maximum).components(len(self.sizes))

    def split(self, labels: Ints) -> "Cells":
        """Divide the cells by a label on each node. The parts of a cell get consecutive numbers, in label order."""
        return replace(self, cell=numbered(self.cell, labels))

    def simplified(self) -> "Cells":
        """Drop all that a perturbation cannot feel if it sums to zero in each cell."""
        return _without_constants(self._without_singletons())

    def _without_singletons(self) -> "Cells":
        kept = self.sizes[self.cell] > 1
        if kept.all():
            return self
        links = self.links[kept[self.links.rows] & kept[self.links.columns]].renamed(kept.cumsum() - 1)
        return Cells(self.nodes[kept], ((self.sizes > 1).cumsum() - 1)[self.cell[kept]], links, self.diagonal[kept])


def _capacity(pairs: Entries, sizes: Ints) -> Ints:
    """The number of links that each pair of cells has room for."""
    capacity: Ints = sizes[pairs.rows] * (sizes[pairs.columns] - (pairs.rows == pairs.columns))
    return capacity


def _likely_constants(cells: Cells) -> Entries:
    """Return, in order, the pairs of cells in whose first row one weight fills over half the places."""
    links = cells.leading_links
    links = links[np.lexsort((links.values, links.columns, links.rows))]
    starts = run_starts(links.rows, links.columns, links.values)
    runs, lengths = links[starts], np.diff(starts, append=len(links))
    return runs[2 * lengths * cells.sizes[runs.rows] > _capacity(runs, cells.sizes)]


def _sorted_into(constants: Entries, cells: Cells) -> tuple[Ints, Ints]:
    """Return each link's position among the constants' pairs of cells, or -1, and how many links equal each."""
    count, wanted = len(cells.sizes), constants.keys(len(cells.sizes))
    pairs = np.empty(len(cells.links), dtype=np.min_scalar_type(-len(constants)))
    matches = np.zeros(len(constants), dtype=np.int64)
    for start in range(0, len(pairs), _CHUNK):
        links = cells.links[start : start + _CHUNK].renamed(cells.cell)
        pair = wanted[:-1].searchsorted(keys := links.keys(count))
        inside = wanted[pair] == keys
        matches += np.bincount(pair[inside & (links.values == constants.values[pair])], minlength=len(constants))
        pairs[start : start + _CHUNK] = np.where(inside, pair, -1)
    return pairs, matches


def _without_constants(cells: Cells) -> Cells:
    """Subtract from each pair of cells any weight that over half of its places hold."""
    if not len(cells.links) or not len(constants := _likely_constants(cells)):
        return cells
    pair, matches = _sorted_into(constants, cells)
    capacity = _capacity(constants, cells.sizes)
    common = 2 * matches > capacity
    own = constants[common & (constants.rows == constants.columns)]
    diagonal = cells.diagonal - np.bincount(own.rows, own.values, len(cells.sizes))[cells.cell]
    links = cells.links[np.append(~common, True)[pair]]
    if (partial := common & (matches < capacity)).any():
        inside = np.append(partial, False)[pair]
        rest = _complement(cells, constants[partial], cells.links[inside], (partial.cumsum() - 1)[pair[inside]])
        links = Entries.joined(links, rest)
    return replace(cells, links=links, diagonal=diagonal)


def _complement(cells: Cells, constants: Entries, links: Entries, pair: Ints) -> Entries:
    """Return what is left off the diagonal when each link's `pair` of cells has its constant taken from every place."""
    rank = np.empty_like(cells.cell)
    rank[cells.members] = spread(cells.sizes)[1]
    widths = cells.sizes[constants.columns]
    areas = cells.sizes[constants.rows] * widths
    corners, values = bounds(areas), (-constants.values).repeat(areas)
    values[corners[pair] + rank[links.rows] * widths[pair] + rank[links.columns]] += links.values

    places = values.nonzero()[0]
    pair = corners.searchsorted(places, side="right") - 1
    down, across = np.divmod(places - corners[pair], widths[pair])
    starts = bounds(cells.sizes)
    rest = Entries(starts[constants.rows[pair]] + down, starts[constants.columns[pair]] + across, values[places])
    return rest[rest.rows != rest.columns].renamed(cells.members)
