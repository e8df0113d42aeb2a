"""One colour for each combination of weights that an arc has in the layers of a network."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import partitions
from ..base.arrays import Floats, Ints, Sparse
from ..base.caching import remembered
from ..network.layer import Layer
from ..network.network import Network
from ..network.weights import without_diagonal

_FEW_COMBINATIONS = 256  # up to this many all get a colour, which is quicker than finding those that occur


class ColouredArcs(NamedTuple):
    """``arcs`` holds the colours 1, 2, ... Row c of ``weights`` is colour c's weight in each layer; row 0 is no arc."""

    arcs: Sparse
    weights: Floats


def coloured_arcs(network: Network) -> ColouredArcs:
    """Colour the arcs between different nodes, in the order of their weights."""
    layers = [_coloured_layer(layer) for layer in network.layers.values()]
    arcs, weights = layers[0]
    for layer in layers[1:]:
        arcs = arcs * len(layer.weights) + layer.arcs
        combinations = len(weights) * len(layer.weights)
        if combinations <= _FEW_COMBINATIONS:
            codes = np.arange(combinations)
        else:
            arcs, used = _ranked(arcs)
            codes = used.astype(np.int64)
        earlier, own = np.divmod(codes, len(layer.weights))
        weights = np.hstack([weights[earlier], layer.weights[own]])
    return ColouredArcs(arcs, weights)


def colours_within_clusters(network: Network) -> Ints | None:
    """What is left of each colour on an arc within a cluster, where only adjacency layers are felt; 0 for nothing.

    None if no layer is Laplacian.
    """
    if network.coupling == "adjacency":
        return None
    return remembered(network, "colours within clusters", lambda: _felt_colours(network))


def _felt_colours(network: Network) -> Ints:
    weights = coloured_arcs(network).weights
    colours = np.zeros(len(weights), np.int64)
    for layer, column in zip(network.layers.values(), weights.T, strict=True):
        if layer.coupling == "adjacency":
            colours = partitions.meet(colours, partitions.normalise(column))
    return colours


def _coloured_layer(layer: Layer) -> ColouredArcs:
    has_loops = layer.coupling == "adjacency" and layer.links.diagonal().any()
    arcs, weights = _ranked(without_diagonal(layer.links) if has_loops else layer.links)
    return ColouredArcs(arcs, weights[:, None])


def _ranked(matrix: Sparse) -> tuple[Sparse, Floats]:
    """Replace each entry by its rank from 1, and list the value of each rank from 0."""
    if (matrix.data == 1).all():
        return matrix, np.array([0.0, 1.0])
    values = np.unique(matrix.data)
    ranks = values.searchsorted(matrix.data) + 1.0
    ranked = sparse.csr_array((ranks, matrix.indices, matrix.indptr), matrix.shape)
    return ranked, np.concatenate([[0.0], values])
