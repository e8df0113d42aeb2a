"""Measuring a transform against the network's own coupling matrix."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Ints, Sparse
from ..states.state import ClusterState
from .entries import Entries
from .limits import NEGLIGIBLE
from .transform import Block, Transform

_PROBES = 8  # random vectors: the chance that they underrate an error thirtyfold is below 1e-10
_LARGEST_CHECKED_IN_FULL = 64  # nodes, up to which all the unit vectors cost no more than random ones


def measured(
    state: ClusterState, Q: Sparse, blocks: Sequence[Block], row_cluster: Ints, random: np.random.Generator
) -> Transform:
    """Return the transform with its residual: the length of the worst row of the error. The caller judges it."""
    matrix, size, count = state.network.matrix, Q.shape[0], state.cluster_count
    full = size <= _LARGEST_CHECKED_IN_FULL
    probes = np.eye(size) if full else random.standard_normal((size, _PROBES)) / np.sqrt(_PROBES)
    parallel, transverse = probes * (np.arange(size) < count)[:, None], probes * (np.arange(size) >= count)[:, None]
    on_nodes = Q.T @ np.hstack([parallel, transverse])
    row_sums = _row_sums(matrix)
    scale = row_sums.max() or 1.0
    from_parallel, from_transverse = np.hsplit(Q @ (matrix @ on_nodes / scale), 2)

    roots = np.sqrt(state.sizes)[:, None]
    from_parallel[:count] -= roots * (state.quotient @ (probes[:count] / roots)) / scale
    from_transverse -= _applied(blocks, probes) / scale
    cluster_scales = np.bincount(state.colouring, row_sums / scale) / state.sizes
    triangular = state.network.directed and (_lengths(from_transverse[:count]) > NEGLIGIBLE[0] * cluster_scales).any()
    if triangular:
        from_transverse[:count] = 0
    skew = Q @ np.add(*np.hsplit(on_nodes, 2)) - probes
    residual = np.max([_lengths(error).max() for error in (from_parallel, from_transverse, skew)])
    return Transform(state, Q, tuple(blocks), row_cluster, float(residual), bool(triangular))


def _lengths(rows: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    return lengths


def _row_sums(matrix: Sparse) -> Floats:
    sums, filled = np.zeros(matrix.shape[0]), np.diff(matrix.indptr) > 0
    sums[filled] = np.add.reduceat(abs(matrix.data), matrix.indptr[:-1][filled])
    return sums


def _applied(blocks: Sequence[Block], vectors: Floats) -> Floats:
    """Multiply by the block-diagonal matrix that the transverse blocks claim to form."""
    result = np.zeros_like(vectors)
    for block in blocks:
        if isinstance(block._entries, Entries):
            matrix = block._entries.to_sparse((block.size, block.size))
            for rows in block.rows:
                result[rows] = matrix @ vectors[rows]
        else:
            result[block.rows] = block._entries @ vectors[block.rows]
    return result
