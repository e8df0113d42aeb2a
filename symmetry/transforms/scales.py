"""The strength of the coupling between each pair of clusters, against which small entries are judged."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints, Sparse
from ..groups.background import Arcs
from ..groups.colours import coloured_arcs
from ..network.layer import Layer
from ..network.network import Network
from ..partitions import cell_count, indicators, leaders
from .cells import Cells
from .entries import Entries, numbered
from .limits import SUMMATION_ERROR

_DIAGONAL_SHARE = 1e-2  # of a varying diagonal counts towards a cluster's scale, so that its rounding is negligible
_MOST_ENTRIES_SORTED = 2000  # beyond this a sparse product is quicker, despite its fixed cost


@dataclass(frozen=True)
class Scales:
    """For each layer, a scale for each pair of clusters and the constant that was taken off each cluster's diagonal.

    Neither scaling one pair nor shifting one diagonal changes the blocks, so weights of any sizes can be mixed.
    """

    keys: Ints
    values: Floats
    shifts: Floats

    def between(self, targets: Ints, sources: Ints) -> Floats:
        """Return the scales of pairs of clusters, with a last axis for the layers. A pair with no links has scale 1."""
        keys = targets * len(self.shifts) + sources
        found = self.keys.searchsorted(keys)
        scales: Floats = self.values[np.where(self.keys[found] == keys, found, -1)]
        return scales

    def among(self, clusters: Ints) -> Floats:
        """Return the scale of every entry of each layer's matrix, whose rows and columns lie in the given clusters."""
        distinct, position = np.unique(clusters, return_inverse=True)
        scales = self.between(distinct[:, None], distinct).transpose(2, 0, 1)
        return scales if len(distinct) == 1 else scales.take(position, axis=1).take(position, axis=2)


def prepare(network: Network, colouring: Ints) -> tuple[Cells, Scales]:
    """Return the clusters as the first cells, with their diagonals shifted towards zero, and the scales."""
    count = cell_count(colouring)
    layers = network.layers.values()
    diagonals, pairs = zip(*(_diagonal_and_scales(layer, colouring) for layer in layers), strict=True)
    united = Entries.united(pairs, count)
    values = np.concatenate([united.values, np.ones((1, len(layers)))])
    shifts = np.column_stack([layer.matrix.diagonal()[leaders(colouring)] for layer in layers])
    keys = np.append(united.keys(count), count**2)  # the last stands for every pair with no links
    scales = Scales(keys, np.where(values > 0, values, 1.0), shifts)

    coloured, weights = coloured_arcs(network)
    links = Entries.of(coloured)
    arcs = Arcs(links.rows, links.columns, links.values.astype(np.int32))
    signs = np.array([-1.0 if layer.coupling == "laplacian" else 1.0 for layer in layers])
    nodes = np.arange(len(colouring))
    return Cells(nodes, colouring, arcs, weights * signs + 0.0, np.column_stack(diagonals), network.directed), scales


def _diagonal_and_scales(layer: Layer, colouring: Ints) -> tuple[Floats, Entries]:
    """Return each node's diagonal entry less that of its cluster's leader, and the scale of each pair of clusters."""
    links = layer.links
    loops = links.diagonal()
    if loops.any():
        links = sparse.csr_array(links - sparse.diags_array(loops))
    inputs = _inputs(links, colouring)
    has_negative_weights = links.data.min(initial=0) < 0
    strengths = _inputs(abs(links), colouring) if has_negative_weights else inputs
    diagonal = loops
    if layer.coupling == "laplacian":
        # Mates get the same total from other clusters, which may dwarf the rest and so is left out.
        diagonal = _levelled(_from_mates(inputs, colouring), _from_mates(strengths, colouring), colouring)
    shifted = diagonal - diagonal[leaders(colouring)][colouring]

    sizes = np.bincount(colouring)
    targets = colouring[strengths.rows]
    norms = strengths.values * np.sqrt(sizes[targets] / sizes[strengths.columns])
    own = np.where(shifted == 0, 0.0, np.maximum(abs(shifted), _DIAGONAL_SHARE * abs(diagonal)))
    pairs = Entries.joined(Entries(targets, strengths.columns, norms), Entries(colouring, colouring, own))
    matters = (pairs.values > 0) & (sizes[pairs.rows] > 1)
    return shifted, pairs[matters].reduced(len(sizes), np.maximum)


def _inputs(links: Sparse, colouring: Ints) -> Entries:
    """Sum the weights with which each cluster drives each node."""
    if links.nnz > _MOST_ENTRIES_SORTED:
        return Entries.of(links @ indicators(colouring))
    entries = Entries.of(links)
    return replace(entries, columns=colouring[entries.columns]).reduced(cell_count(colouring))


def _from_mates(inputs: Entries, colouring: Ints) -> Floats:
    own = inputs[colouring[inputs.rows] == inputs.columns]
    totals = np.zeros(len(colouring))
    totals[own.rows] = own.values
    return totals


def _levelled(sums: Floats, magnitudes: Floats, colouring: Ints) -> Floats:
    """Give one value to those sums of a cluster that differ only by the order of summation."""
    order = np.lexsort((sums, colouring))
    level = np.zeros(len(order), dtype=np.int64)
    is_step = np.diff(sums[order]) > SUMMATION_ERROR * magnitudes[order[1:]]
    level[order[1:]] = is_step.cumsum()
    level = numbered(colouring, level)
    return sums[leaders(level)][level]
