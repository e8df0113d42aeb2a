"""The finest common splitting of dense matrices by rotations that stay within clusters."""

import numpy as np
from scipy import linalg

from ..base.arrays import Floats, Ints
from .alignment import Alignment
from .limits import SUSPECT
from .splitting import Splitting

_POLISH = 0.1  # of the tolerance: the error at which polishing stops


def split(matrices: Floats, clusters: Ints, tolerance: float, random: np.random.Generator) -> Splitting:
    """Split a matrix for each layer. Their entries are of order 1 at most, and their rows are sorted by cluster.

    Rounding that has been magnified past the tolerance looks like a weak coupling. So if the blocks hang on one, the
    work is done again without it, and the finer result stands if polishing can bring its error within the tolerance.
    """
    symmetric = all(linalg.issymmetric(matrix, atol=tolerance) for matrix in matrices)
    if symmetric and len(matrices) == 1 and clusters[0] == clusters[-1]:
        return _eigenspaces(matrices[0], tolerance)
    best, weakest = Alignment(matrices, clusters, symmetric, tolerance, random).settle()
    for ignored in SUSPECT:
        if weakest >= ignored:
            continue
        rival, rivals_weakest = Alignment(matrices, clusters, symmetric, ignored, random).settle()
        if rival.fineness > best.fineness:
            rival = rival.polished(clusters, _POLISH * tolerance)
            if rival.error < tolerance:
                best = rival
                weakest = rivals_weakest
    return best if best.is_whole else best.polished(clusters, _POLISH * tolerance)


def _eigenspaces(matrix: Floats, tolerance: float) -> Splitting:
    values, vectors = linalg.eigh(matrix, driver="evd", check_finite=False)
    blocks = []
    start = 0
    while start < len(values):
        stop = int(values.searchsorted(values[start] + tolerance, side="right"))
        blocks.append(np.arange(start, stop)[:, None])
        start = stop
    return Splitting(vectors.T, np.diag(values)[None], blocks)
