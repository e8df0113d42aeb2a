"""Haar bases: sparse orthonormal vectors that tell the parts of each cell apart."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Ints
from ..base.runs import bounds
from .entries import Entries, spread


@dataclass(frozen=True)
class Haar:
    """One contrast for each part but the first of every cell: parts low..middle-1 against parts middle..high-1.

    The parts of all cells are numbered in a row. A cell of k parts has k - 1 contrasts, with k log k entries in all.
    """

    cell: Ints
    low: Ints
    middle: Ints
    high: Ints

    @staticmethod
    def over(part_counts: Ints) -> "Haar":
        """The contrasts of cells that have so many parts each."""
        cell, rank = spread(part_counts - 1)
        starts = bounds(part_counts)
        reach = (rank + 1) & -(rank + 1)  # the lowest bit that is set
        middle = starts[cell] + rank + 1
        return Haar(cell, middle - reach, middle, np.minimum(middle + reach, starts[cell + 1]))

    def on_nodes(self, part_sizes: Ints) -> Entries:
        """Return the contrasts as rows of unit length, with a column for each node when listed part after part.

        >>> (Haar.over(np.array([3])).on_nodes(np.array([1, 1, 2])).to_dense(4)[:2] ** 2).round(2)
        array([[0.5 , 0.5 , 0.  , 0.  ],
               [0.25, 0.25, 0.25, 0.25]])
        """
        starts = bounds(part_sizes)
        return self._rows(starts, starts)

    def on_parts(self, part_sizes: Ints) -> Entries:
        """Return the same contrasts in the basis of the parts' normalised indicators."""
        rows = self._rows(bounds(part_sizes), np.arange(len(part_sizes) + 1))
        return Entries(rows.rows, rows.columns, rows.values * np.sqrt(part_sizes[rows.columns]))

    def _rows(self, node_starts: Ints, column_starts: Ints) -> Entries:
        left = (node_starts[self.middle] - node_starts[self.low]).astype(float)
        right = (node_starts[self.high] - node_starts[self.middle]).astype(float)
        rows, steps = spread(column_starts[self.high] - column_starts[self.low])
        columns = column_starts[self.low][rows] + steps
        up = np.sqrt(right / left / (left + right))
        down = -np.sqrt(left / right / (left + right))
        is_left = columns < column_starts[self.middle][rows]
        return Entries(rows, columns, np.where(is_left, up[rows], down[rows]))
