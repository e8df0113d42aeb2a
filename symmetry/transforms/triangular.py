"""The block-triangular form of each transverse block of a directed network.

A perturbation reaches only the nodes downstream of it. An orthogonal transform mixes those with the rest, and so hides
a triangular matrix in a full one, whose eigenvalues may be as ill-conditioned as those of a Jordan block. Here each
block is turned back, and its diagonal blocks have its multipliers between them.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .. import partitions
from ..base.arrays import Floats, Ints, Sparse
from ..base.caching import remembered
from ..base.runs import run_starts
from .block import Block
from .limits import NEGLIGIBLE
from .scales import Scales, prepare
from .transform import Transform

_NEW_DIRECTION = 1e-7  # a column of an orthogonal matrix that leaves a span by less than this lies in it


class DiagonalBlock(NamedTuple):
    """The cluster of each row, and each layer's matrix by name: dense, or sparse if large and mostly empty."""

    clusters: Ints
    matrices: Mapping[str, Floats | Sparse]


def stability_blocks(transform: Transform) -> tuple[tuple[DiagonalBlock, ...], ...]:
    """For each of ``transform.blocks``, the diagonal blocks of a block-triangular matrix that is similar to it.

    The similarity is the same for every layer, and mixes no two clusters. They are as small as the strongly connected
    parts of the network make them. A block that does not come apart, as on an undirected network, is given whole.
    """
    return remembered(transform, "stability blocks", lambda: _all_parts(transform))


def _all_parts(transform: Transform) -> tuple[tuple[DiagonalBlock, ...], ...]:
    state = transform.state
    if not state.network.directed or all(block.size == 1 for block in transform.blocks):
        return tuple((_whole(block),) for block in transform.blocks)
    cells, scales = prepare(state.network, state.colouring)
    cells = cells.simplified()
    stage = np.zeros(len(state.colouring), np.int64)
    stage[cells.nodes] = _stages(len(cells.nodes), cells.arcs.rows, cells.arcs.columns)
    return tuple(_parts(block, transform.Q[block.rows[0]], stage, scales) for block in transform.blocks)


def _whole(block: Block) -> DiagonalBlock:
    return DiagonalBlock(block.clusters, block.compact_matrices)


def _pattern(size: int, rows: Ints, columns: Ints) -> Sparse:
    ones = np.ones(len(rows))
    return sparse.csr_array((ones, (rows, columns)), (size, size))


def _stages(size: int, targets: Ints, sources: Ints) -> Ints:
    """Number the strongly connected parts so that every arc leads to the same number or a lower one."""
    pattern = _pattern(size, targets, sources)
    count, part = csgraph.connected_components(pattern, connection="strong")
    between = part[targets] != part[sources]
    drivers = _pattern(count, part[targets[between]], part[sources[between]])
    waiting = np.bincount(drivers.indices, minlength=count).tolist()
    order = [each for each in range(count) if not waiting[each]]
    for each in order:  # Kahn's algorithm, from the parts that drive nothing
        for driver in drivers.indices[drivers.indptr[each] : drivers.indptr[each + 1]].tolist():
            waiting[driver] -= 1
            if not waiting[driver]:
                order.append(driver)
    stages: Ints = np.argsort(order)[part]
    return stages


def _parts(block: Block, rows: Sparse, stage: Ints, scales: Scales) -> tuple[DiagonalBlock, ...]:
    """Split one block, given the rows of Q of its first copy."""
    matrices = block.compact_matrices
    has_freedom = len(np.unique(block.clusters)) < block.size
    if has_freedom and np.ptp(stage[rows.indices]):
        matrices = _triangular(block, rows, stage, scales)
    pattern = sum(abs(sparse.csr_array(matrix)) for matrix in matrices.values())
    count, part = csgraph.connected_components(pattern, connection="strong")
    if count == 1:
        return (_whole(block),)
    return tuple(
        DiagonalBlock(block.clusters[own], {name: matrix[own][:, own] for name, matrix in matrices.items()})
        for own in partitions.cells(partitions.normalise(part))
    )


def _triangular(block: Block, rows: Sparse, stage: Ints, scales: Scales) -> Mapping[str, Floats]:
    """Turn a block so that the nodes up to each stage span its first coordinates, which makes that span invariant.

    Entries are cleared only where the wiring says that they vanish, and only if they are indeed negligible.
    """
    turn = np.zeros((block.size, block.size))
    row_stage = np.zeros(block.size, np.int64)
    for own in partitions.cells(partitions.normalise(block.clusters)):
        nodes = np.unique(rows[own].indices)
        nodes = nodes[stage[nodes].argsort(kind="stable")]
        columns = rows[own][:, nodes].toarray()
        turn[np.ix_(own, own)], row_stage[own] = _staircase(columns, stage[nodes])
    matrices = turn @ np.stack(list(block.matrices.values())) @ turn.T
    are_mates = block.clusters[:, None] == block.clusters
    shifts = abs(scales.shifts[block.clusters].T)[:, :, None] * are_mates
    negligible = abs(matrices) <= NEGLIGIBLE[0] * scales.among(block.clusters) + NEGLIGIBLE[1] * shifts
    upstream = row_stage[:, None] > row_stage
    matrices[negligible & upstream] = 0
    return dict(zip(block.matrices, matrices, strict=True))


def _staircase(columns: Floats, stages: Ints) -> tuple[Floats, Ints]:
    """Return an orthonormal basis, as rows, that spans the columns stage by stage, and the stage of each row."""
    size = len(columns)
    basis = np.zeros((size, size))
    row_stage = np.zeros(size, np.int64)
    found = 0
    for start, end in pairwise([*run_starts(stages), len(stages)]):
        rest = columns[:, start:end]
        for _ in range(2):  # the second pass restores what cancellation cost the first
            rest = rest - basis[:found].T @ (basis[:found] @ rest)
        vectors, lengths, _ = np.linalg.svd(rest, full_matrices=False)
        new = vectors.T[lengths > _NEW_DIRECTION][: size - found]
        basis[found : found + len(new)] = new
        row_stage[found : found + len(new)] = stages[start]
        found += len(new)
    return basis, row_stage
