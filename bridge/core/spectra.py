"""The transverse eigenvalues of a network's synchronous state, all at once or as a verdict asks for them."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from dynamics import SizeError
from dynamics.interface import Complexes, Floats

# Up to this many nodes every eigenvalue of an undirected network is found.
LARGEST_DENSE = 500
# A directed network needs them all, from each of its strongly connected parts, which can have this many nodes.
LARGEST_PART = 5000
# An eigenvalue below this share of its matrix's norm is zero.
ZERO = 1e-12
# Eigenvalues that agree to this share are the same one.
SAME = 1e-9
# A shift lies outside Gershgorin's discs by this share of the norm, which keeps the shifted matrix regular.
OUTSIDE = 1e-7
# Lanczos stops at a residual of this share of the operator's norm. The error of an eigenvalue is about its square.
RESIDUAL = 1e-10
# Plain Lanczos keeps this many vectors, and gives way to factorising after this many restarts.
LANCZOS_VECTORS = 32
LANCZOS_RESTARTS = 150
# A matrix factorises with little fill if no level of a breadth-first search holds more than this times root N nodes.
NARROW = 10
# So does one whose norm is this many times that of its median row, on which plain Lanczos would also be slow.
UNEVEN = 150


@dataclass
class Spectrum:
    """The eigenvalues known so far, without the one along synchrony. They always include the extremes."""

    matrix: sparse.csr_array
    known: Complexes
    complete: bool

    @property
    def distinct(self) -> Complexes:
        """The known eigenvalues, with one of each conjugate pair and of each that is repeated."""
        upper = self.known[self.known.imag >= 0]
        is_new = abs(np.diff(upper, prepend=math.inf)) > SAME * abs(upper)
        return np.asarray(upper[is_new])

    def learn_all(self, row_sum: float) -> None:
        """Find every eigenvalue, for a verdict that cannot tell which of them matter."""
        if not self.complete:
            self.known = _all_transverse(self.matrix, row_sum, directed=False)
            self.complete = True

    def learn_within(self, low: float, high: float) -> bool:
        """Look for eigenvalues strictly between two values, and return whether there were new ones."""
        if self.complete:
            return False
        low = max(low, self.known.real.min())
        high = min(high, self.known.real.max())
        margin = SAME * max(abs(low), abs(high))
        if high - low <= 2 * margin:
            return False
        # The very middle is too often an eigenvalue, which would make the shifted matrix singular.
        nearest = _nearest(self.matrix, low + 0.49 * (high - low), 4)
        new = [x for x in nearest if low < x < high and abs(self.known - x).min() > margin]
        self.known = np.sort(np.concatenate([self.known, new]))
        return bool(new)


def row_norm(matrix: sparse.csr_array | Floats) -> float:
    return float(abs(matrix).sum(axis=1).max())


def transverse_spectrum(matrix: sparse.csr_array, row_sum: float, *, directed: bool) -> Spectrum:
    """The spectrum of a matrix whose rows all have this sum."""
    if directed or matrix.shape[0] <= LARGEST_DENSE or not row_norm(matrix):
        return Spectrum(matrix, _all_transverse(matrix, row_sum, directed=directed), complete=True)
    extremes = np.array([_extreme(matrix, side) for side in (-1, 1)])
    return Spectrum(matrix, _cleaned(extremes, row_norm(matrix)), complete=False)


def _cleaned(values: Floats | Complexes, norm: float) -> Complexes:
    """Make zero what is zero but for rounding."""
    values = values.astype(np.complex128)
    values[abs(values) <= ZERO * norm] = 0
    values.imag[abs(values.imag) <= ZERO * norm] = 0
    return values


def _all_transverse(matrix: sparse.csr_array, row_sum: float, *, directed: bool) -> Complexes:
    """Taking the strongly connected parts one by one keeps the eigenvalues that they share from spoiling each other."""
    _, parts = csgraph.connected_components(matrix, connection="strong")
    sizes = np.bincount(parts)
    if sizes.max() > LARGEST_PART:
        raise SizeError(
            f"Every eigenvalue is needed, and the network has a strongly connected part of {sizes.max():,} nodes. "
            f"The limit is {LARGEST_PART:,}."
        )
    solve = np.linalg.eigvals if directed else np.linalg.eigvalsh
    values = [matrix.diagonal()[sizes[parts] == 1]]
    for part in np.flatnonzero(sizes > 1):
        nodes = np.flatnonzero(parts == part)
        block = matrix[nodes][:, nodes].toarray()
        values.append(_cleaned(solve(block), row_norm(block)))
    every = np.concatenate(values).astype(np.complex128)
    return np.sort(np.delete(every, np.argmin(abs(every - row_sum))))


def _extreme(matrix: sparse.csr_array, side: int) -> float:
    """The largest transverse eigenvalue of a symmetric matrix, or with a side of -1 the least.

    Networks on which plain Lanczos is slow, such as lattices, are those that factorise well, and the other way round.
    """
    norm = row_norm(matrix)
    if not _factorises_well(matrix):
        # Every eigenvalue of this is at least 1, and the one that is sought is the largest.
        shifted = side / norm * matrix + 2 * sparse.eye_array(matrix.shape[0])
        with suppress(linalg.ArpackError):
            return float(_dominant(matrix, shifted.dot, 1, ncv=LANCZOS_VECTORS, maxiter=LANCZOS_RESTARTS)[0])
    centres = matrix.diagonal()
    radii = abs(matrix).sum(axis=1) - abs(centres)
    bound = (side * centres + radii).max() + OUTSIDE * norm
    return float(_nearest(matrix, side * bound, 1)[0])


def _factorises_well(matrix: sparse.csr_array) -> bool:
    if row_norm(matrix) > UNEVEN * np.median(abs(matrix).sum(axis=1)):
        return True
    hub = int(np.argmax(np.diff(matrix.indptr)))
    levels = csgraph.dijkstra(abs(matrix), indices=hub, unweighted=True)
    widths = np.bincount(levels[np.isfinite(levels)].astype(np.int64))
    return bool(widths.max() <= NARROW * math.sqrt(matrix.shape[0]))


def _nearest(matrix: sparse.csr_array, shift: float, count: int) -> Floats:
    """The transverse eigenvalues nearest to ``shift``, by shifted inverse Lanczos."""
    shifted = (matrix - shift * sparse.eye_array(matrix.shape[0])) / row_norm(matrix)
    try:
        factors = linalg.splu(
            sparse.csc_array(shifted),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.01,
            options={"SymmetricMode": True},
        )
        return _dominant(matrix, factors.solve, count)
    except RuntimeError as error:
        raise SizeError(f"The network's eigenvalues near {shift:.6g} could not be found: {error}.") from None


def _dominant(matrix: sparse.csr_array, apply: Callable[[Floats], Floats], count: int, **options: int) -> Floats:
    """The matrix's eigenvalues for the dominant eigenvectors of a function of it, among vectors that sum to zero."""
    size = matrix.shape[0]

    def projected(vector: Floats) -> Floats:
        image = apply(vector - vector.mean())
        return image - float(image.mean())

    operator = linalg.LinearOperator((size, size), matvec=projected, dtype=float)
    start = np.random.default_rng(0).normal(size=size)
    vectors = linalg.eigsh(operator, count, v0=start, tol=RESIDUAL, **options)[1]
    return np.asarray(np.einsum("ik,ik->k", vectors, matrix @ vectors), dtype=np.float64)
