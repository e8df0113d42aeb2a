"""Measuring a transform against the coupling matrix of each of the network's layers."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Ints, Sparse
from ..states.state import ClusterState
from .block import Block
from .limits import NEGLIGIBLE
from .transform import Transform

_PROBES = 8  # random vectors: the chance that they underrate an error thirtyfold is below 1e-10
_LARGEST_CHECKED_IN_FULL = 64  # nodes, up to which all the unit vectors cost no more than random ones


def measured(
    state: ClusterState, Q: Sparse, blocks: Sequence[Block], row_cluster: Ints, random: np.random.Generator
) -> Transform:
    """Return the transform with its residual: the length of the worst row of the error. The caller judges it."""
    size = Q.shape[0]
    count = state.cluster_count
    full = size <= _LARGEST_CHECKED_IN_FULL
    probes = np.eye(size) if full else random.standard_normal((size, _PROBES)) / np.sqrt(_PROBES)
    is_parallel = (np.arange(size) < count)[:, None]
    on_nodes = Q.T @ np.hstack([probes * is_parallel, probes * ~is_parallel])
    errors = [_longest(Q @ np.add(*np.hsplit(on_nodes, 2)) - probes)]
    roots = np.sqrt(state.sizes)[:, None]
    triangular = False
    for place, layer in enumerate(state.network.layers.values()):
        row_sums = _row_sums(layer.matrix)
        scale = row_sums.max() or 1.0
        from_parallel, from_transverse = np.hsplit(Q @ (layer.matrix @ on_nodes / scale), 2)
        claimed = roots * (state.quotients[layer.name] @ (probes[:count] / roots))
        from_parallel[:count] -= claimed / scale
        from_transverse -= _applied(blocks, place, probes) / scale
        cluster_scales = np.bincount(state.colouring, row_sums / scale) / state.sizes
        if layer.directed and (_lengths(from_transverse[:count]) > NEGLIGIBLE[0] * cluster_scales).any():
            triangular = True
            from_transverse[:count] = 0
        errors += [_longest(from_parallel), _longest(from_transverse)]
    return Transform(state, Q, tuple(blocks), row_cluster, float(np.max(errors)), triangular)


def _lengths(rows: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    return lengths


def _longest(rows: Floats) -> float:
    return float(_lengths(rows).max())


def _row_sums(matrix: Sparse) -> Floats:
    sums = np.zeros(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    starts = matrix.indptr[:-1]
    sums[filled] = np.add.reduceat(abs(matrix.data), starts[filled])
    return sums


def _applied(blocks: Sequence[Block], layer: int, vectors: Floats) -> Floats:
    """Multiply by the block-diagonal matrix that the transverse blocks claim to form."""
    result = np.zeros_like(vectors)
    for block in blocks:
        result[block.rows] = block.applied(layer, vectors[block.rows])
    return result
