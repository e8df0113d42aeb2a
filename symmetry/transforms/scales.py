"""The strength of the coupling between each pair of clusters, against which small entries are judged."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints, Sparse
from ..network.network import Network
from ..partitions import indicators, leaders
from .cells import Cells
from .entries import Entries, numbered
from .limits import SUMMATION_ERROR

_DIAGONAL_SHARE = 1e-2  # of a varying diagonal counts towards a cluster's scale, so that its rounding is negligible
_MOST_ENTRIES_SORTED = 2000  # beyond this a sparse product is quicker, despite its fixed cost


@dataclass(frozen=True)
class Scales:
    """A scale for each pair of clusters, and the constant that was taken off each cluster's diagonal.

    Neither scaling one pair nor shifting one diagonal changes the blocks, so weights of any sizes can be mixed.
    """

    keys: Ints
    values: Floats
    shifts: Floats

    def between(self, targets: Ints, sources: Ints) -> Floats:
        """Return the scales of pairs of clusters; the two arrays broadcast. A pair with no links has scale 1."""
        keys = targets * len(self.shifts) + sources
        found = self.keys.searchsorted(keys)
        return np.where(self.keys[found] == keys, self.values[found], 1.0)

    def among(self, clusters: Ints) -> Floats:
        """Return the scale of every entry of a matrix whose rows and columns lie in the given clusters."""
        distinct, position = np.unique(clusters, return_inverse=True)
        scales = self.between(distinct[:, None], distinct)
        return scales if len(distinct) == 1 else scales[position[:, None], position]


def prepare(network: Network, colouring: Ints) -> tuple[Cells, Scales]:
    """Return the clusters as the first cells, with their diagonals shifted towards zero, and the scales."""
    matrix, count = network.matrix, int(colouring.max()) + 1
    entries = Entries.of(matrix)
    strengths = _strengths(matrix, entries, colouring, count)
    diagonal = matrix.diagonal()
    if network.coupling == "laplacian":
        diagonal = _levelled(diagonal, colouring, strengths)
    shifts = diagonal[leaders(colouring)]
    shifted = diagonal - shifts[colouring]

    sizes, targets = np.bincount(colouring), colouring[strengths.rows]
    norms = strengths.values * np.sqrt(sizes[targets] / sizes[strengths.columns])
    own = np.where(shifted == 0, 0.0, np.maximum(abs(shifted), _DIAGONAL_SHARE * abs(diagonal)))
    pairs = Entries.joined(Entries(targets, strengths.columns, norms), Entries(colouring, colouring, own))
    pairs = pairs[(pairs.values > 0) & (sizes[pairs.rows] > 1)].reduced(count, np.maximum)
    scales = Scales(np.append(pairs.keys(count), count**2), np.append(pairs.values, 1.0), shifts)
    links = entries[entries.rows != entries.columns]
    return Cells(np.arange(len(colouring)), colouring, links, shifted), scales


def _strengths(matrix: Sparse, entries: Entries, colouring: Ints, count: int) -> Entries:
    """Sum the magnitudes of the weights with which each cluster drives each node."""
    magnitudes = abs(entries.values)
    magnitudes[entries.rows == entries.columns] = 0
    if len(entries) <= _MOST_ENTRIES_SORTED:
        return replace(entries, columns=colouring[entries.columns], values=magnitudes).reduced(count)
    return Entries.of(
        sparse.csr_array((magnitudes, matrix.indices, matrix.indptr), matrix.shape) @ indicators(colouring)
    )


def _levelled(diagonal: Floats, colouring: Ints, strengths: Entries) -> Floats:
    """Give one value to those diagonal entries of a cluster that differ only by the order of summation."""
    order, row_sums = np.lexsort((diagonal, colouring)), np.bincount(strengths.rows, strengths.values, len(colouring))
    level = np.zeros(len(order), dtype=np.int64)
    level[order[1:]] = (np.diff(diagonal[order]) > SUMMATION_ERROR * row_sums[order[1:]]).cumsum()
    level = numbered(colouring, level)
    return diagonal[leaders(level)][level]
