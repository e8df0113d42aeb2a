"""From a cluster state to its finest transform."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints, Sparse
from ..base.errors import InputError, LimitError
from ..base.runs import bounds
from ..states.state import ClusterState
from .checks import measured
from .entries import Entries
from .hierarchy import contrasts
from .limits import DENSE_LIMIT, NEGLIGIBLE, RESIDUAL_LIMIT, ROUNDING
from .merging import merged
from .pieces import Copies, Draft, Splitter
from .scales import prepare
from .transform import Block, Transform


def block_diagonalise(state: ClusterState, *, seed: int = 0, dense_limit: int = DENSE_LIMIT) -> Transform:
    """Return the finest real orthogonal transform of a cluster state of any kind, checked against the network.

    `seed` can change the basis within a block, but not the blocks' sizes, clusters or spectra. A state that needs a
    dense problem with more than `dense_limit` rows raises `LimitError` before that memory is taken.

    >>> import symmetry
    >>> block_diagonalise(symmetry.cluster_state(symmetry.load("five-node"), "1,2;3,4"))
    <Transform: parallel block of size 3; transverse blocks: 1 of size 2>
    """
    if not isinstance(state, ClusterState):
        raise InputError(f"Expected a ClusterState, not a {type(state).__name__}. Get one from symmetry.cluster_state.")
    cells, scales = prepare(state.network, state.colouring)
    found = contrasts(cells, state.network.directed, dense_limit)
    del cells
    clusters, supports = state.colouring[found.anchors], np.bincount(found.basis.rows)
    random = np.random.default_rng(seed)
    for tolerance in NEGLIGIBLE:
        splitter = Splitter(scales, tolerance, dense_limit, random)
        drafts = sorted(merged(splitter.drafts(found.coupling, clusters, supports), splitter), key=_place)
        blocks = list(_blocks(drafts, scales.shifts))
        row_cluster = np.arange(len(state.colouring))
        for block in blocks:
            row_cluster[block.rows] = block.clusters
        transform = measured(state, _assembled(state, found.basis, drafts), blocks, row_cluster, random)
        if transform.residual < RESIDUAL_LIMIT:
            return transform
    raise LimitError(
        f"The best transform found has a relative error of {transform.residual:.1e}, and the limit is "
        f"{RESIDUAL_LIMIT:.0e}. The state is flow-invariant only roughly: lower the network's tolerance."
    )


def _place(draft: Draft) -> tuple[int, list[int], float]:
    """Order blocks by falling size, then by their clusters, then by their trace."""
    matrix = draft.matrix
    diagonal = matrix.values[matrix.rows == matrix.columns] if isinstance(matrix, Entries) else matrix.diagonal()
    return -len(draft.clusters), draft.clusters.tolist(), sum(diagonal.tolist())


def _blocks(drafts: list[Draft], shifts: Floats) -> Iterator[Block]:
    """Give each block its rows of Q, and put back the shift of its diagonal."""
    start = len(shifts)
    for draft in drafts:
        size = len(draft.clusters)
        matrix = draft.matrix.compact(size) if isinstance(draft.matrix, Entries) else draft.matrix
        if isinstance(matrix, Entries):
            diagonal = Entries(np.arange(size), np.arange(size), shifts[draft.clusters])
            matrix = Entries.joined(matrix, diagonal).reduced(size)
        else:
            matrix.flat[:: size + 1] += shifts[draft.clusters]
        stop = start + size * sum(len(copies.contrasts) for copies in draft.copies)
        yield Block(draft.clusters, np.arange(start, stop).reshape(-1, size), matrix)
        start = stop


def _assembled(state: ClusterState, basis: Entries, drafts: list[Draft]) -> Sparse:
    """Return Q: the normalised indicators, then each copy of each block as a mixture of contrasts."""
    size, count = len(state.colouring), state.cluster_count
    indicators = Entries(state.colouring + (size - count), np.arange(size), 1 / np.sqrt(state.sizes)[state.colouring])
    parallel = Copies(np.arange(size - count, size)[None])
    parts = [_mixtures(copies) for copies in [parallel, *(copies for draft in drafts for copies in draft.copies)]]
    lengths, columns, values = map(np.concatenate, zip(*parts, strict=True))
    del parts
    mixing = sparse.csr_array((values, columns, bounds(lengths)), shape=(size, size))
    Q = mixing @ Entries.joined(basis, indicators).to_sparse((size, size))
    Q.data[abs(Q.data) < ROUNDING] = 0
    Q.eliminate_zeros()
    Q.sort_indices()
    return Q


def _mixtures(copies: Copies) -> tuple[Ints, Ints, Floats]:
    """Return the row lengths, the contrasts and the coefficients of some copies' rows, as CSR lays them out."""
    if copies.mixing is None:
        columns = copies.contrasts.ravel()
        return np.ones(len(columns), dtype=np.int64), columns, np.ones(len(columns))
    used, repeats = abs(copies.mixing) > ROUNDING, len(copies.contrasts)
    columns = copies.contrasts[:, used.nonzero()[1]].ravel()
    return np.tile(used.sum(axis=1), repeats), columns, np.tile(copies.mixing[used], repeats)
