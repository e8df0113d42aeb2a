"""The finest splitting of a dense matrix by rotations that stay within clusters."""

import numpy as np
from scipy import linalg

from ..base.arrays import Floats, Ints
from .alignment import Families
from .limits import SUSPECT
from .splitting import Splitting


def split(matrix: Floats, clusters: Ints, tolerance: float, random: np.random.Generator) -> Splitting:
    """Split a matrix whose entries are of order 1 at most, and whose rows are sorted by cluster.

    Rounding that has been magnified past the tolerance looks like a weak coupling. So if the blocks hang on one, the
    work is done again without it, and the finer result stands if polishing can bring its error within the tolerance.
    """
    symmetric = bool(linalg.issymmetric(matrix, atol=tolerance))
    if symmetric and clusters[0] == clusters[-1]:
        return _eigenspaces(matrix, tolerance)
    best, weakest = Families(matrix, clusters, symmetric, tolerance, random).settle()
    for ignored in SUSPECT:
        if weakest < ignored:
            rival, rivals_weakest = Families(matrix, clusters, symmetric, ignored, random).settle()
            if rival.fineness > best.fineness and (rival := rival.polished(clusters, tolerance / 10)).error < tolerance:
                best, weakest = rival, rivals_weakest
    return best if best.fineness == (1, -1) else best.polished(clusters, tolerance / 10)


def _eigenspaces(matrix: Floats, tolerance: float) -> Splitting:
    values, vectors = linalg.eigh(matrix, driver="evd", check_finite=False)
    blocks, start = [], 0
    while start < len(values):
        stop = int(values.searchsorted(values[start] + tolerance, side="right"))
        blocks.append(np.arange(start, stop)[:, None])
        start = stop
    return Splitting(vectors.T, np.diag(values), blocks)
