"""From a cluster state to its finest transform: the paper's Q of Table I and its chi of Table II, by one method."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..base.arguments import whole_number
from ..base.arrays import Floats, Ints, Sparse
from ..base.errors import LimitError
from ..base.runs import bounds
from ..states.state import ClusterState, require_state
from .block import Block
from .checks import measured
from .entries import Entries
from .equivalence import merged
from .hierarchy import contrasts
from .limits import DENSE_LIMIT, NEGLIGIBLE, RESIDUAL_LIMIT, ROUNDING
from .pieces import Copies, Draft, Splitter
from .scales import prepare
from .transform import Transform


def block_diagonalise(state: ClusterState, *, seed: int = 0, dense_limit: int = DENSE_LIMIT) -> Transform:
    """Return the finest real orthogonal transform of a cluster state of any kind, checked against the network.

    One transform splits every layer.

    `seed` can change the basis within a block, but not the blocks' sizes, clusters or spectra. A state that needs a
    dense problem with more than `dense_limit` rows raises `LimitError` before that memory is taken.

    >>> import symmetry
    >>> block_diagonalise(symmetry.cluster_state(symmetry.load("five-node"), "1,2;3,4"))
    <Transform: parallel block of size 3; transverse blocks: 1 of size 2>
    """
    require_state(state)
    random = np.random.default_rng(whole_number(seed, "seed"))
    dense_limit = whole_number(dense_limit, "dense limit")
    cells, scales = prepare(state.network, state.colouring)
    found = contrasts(cells, dense_limit)
    del cells
    clusters = state.colouring[found.anchors]
    supports = np.bincount(found.basis.rows)
    for tolerance in NEGLIGIBLE:
        splitter = Splitter(scales, tolerance, dense_limit, random)
        drafts = sorted(merged(splitter.drafts(found.coupling, clusters, supports), splitter), key=_place)
        blocks = list(_blocks(drafts, scales.shifts, tuple(state.network.layers)))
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


def _place(draft: Draft) -> tuple[int, list[int], list[float]]:
    """Order blocks by falling size, then by their clusters, then by their trace in each layer."""
    matrices = draft.matrices
    if isinstance(matrices, Entries):
        diagonals = matrices.values[matrices.rows == matrices.columns].T
    else:
        diagonals = matrices.diagonal(axis1=1, axis2=2)
    traces = [sum(diagonal) for diagonal in diagonals.tolist()]
    return -len(draft.clusters), draft.clusters.tolist(), traces


def _blocks(drafts: list[Draft], shifts: Floats, layers: tuple[str, ...]) -> Iterator[Block]:
    """Give each block its rows of Q, and put back the shift of its diagonal."""
    start = len(shifts)
    for draft in drafts:
        size = len(draft.clusters)
        every = np.arange(size)
        matrices = draft.matrices.compact(size) if isinstance(draft.matrices, Entries) else draft.matrices
        if isinstance(matrices, Entries):
            matrices = Entries.joined(matrices, Entries(every, every, shifts[draft.clusters])).reduced(size)
        else:
            matrices[:, every, every] += shifts[draft.clusters].T
        stop = start + size * sum(len(copies.contrasts) for copies in draft.copies)
        yield Block(draft.clusters, np.arange(start, stop).reshape(-1, size), matrices, layers)
        start = stop


def _assembled(state: ClusterState, basis: Entries, drafts: list[Draft]) -> Sparse:
    """Return Q: the normalised indicators, then each copy of each block as a mixture of contrasts."""
    size = len(state.colouring)
    contrast_count = size - state.cluster_count
    heights = 1 / np.sqrt(state.sizes)[state.colouring]
    indicators = Entries(state.colouring + contrast_count, np.arange(size), heights)
    parallel = Copies(np.arange(contrast_count, size)[None])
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
    used = abs(copies.mixing) > ROUNDING
    repeats = len(copies.contrasts)
    columns = copies.contrasts[:, used.nonzero()[1]].ravel()
    lengths = np.tile(used.sum(axis=1), repeats)
    return lengths, columns, np.tile(copies.mixing[used], repeats)
