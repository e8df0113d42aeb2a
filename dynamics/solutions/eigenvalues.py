"""Eigenvalues of monodromy matrices, which may be huge, tiny or ill-conditioned."""

import cmath
import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg.lapack import dgeev, dgesdd

from ..base.arrays import Floats
from ..kernels.measures import largest

# The error that is assumed in each entry of a computed matrix, as a share of the largest.
ENTRY_ERROR = 1e-13
# Passes of orthogonal iteration, and the coupling between two groups of its vectors below which they have separated.
PASSES, SEPARATED = 8, 1e-10


def log_eigenvalues(matrix: Floats, growth: float = 0.0) -> list[complex]:
    """The logarithms of the eigenvalues of ``exp(growth) * matrix``."""
    if not len(matrix):
        return []
    real, imaginary, _, _, failed = dgeev(matrix, 0, 0)  # NumPy's checks cost more than a small matrix does.
    if failed or not math.isfinite(real[0]):
        raise np.linalg.LinAlgError("The eigenvalues of a monodromy could not be found.")
    values = map(complex, real.tolist(), imaginary.tolist())
    return [cmath.log(value) + growth if value else complex(-math.inf) for value in values]


def singular_values(matrix: Floats) -> list[float]:
    """The singular values, largest first."""
    if not len(matrix):
        return []
    _, values, _, failed = dgesdd(matrix, compute_uv=0)
    if failed:
        raise np.linalg.LinAlgError("The singular values of a monodromy could not be found.")
    return list(values.tolist())


def disturbed(matrix: Floats) -> Floats:
    """The matrix with errors of the size that it may have, to show how far they can move its eigenvalues."""
    return matrix + ENTRY_ERROR * largest(matrix.ravel()) * _noise(len(matrix))


@functools.lru_cache(maxsize=16)
def _noise(size: int) -> Floats:
    return np.random.default_rng(0).normal(size=(size, size))


def log_eigenvalues_of_product(factors: Sequence[Floats], growth: float) -> list[complex]:
    """The same for a product, first factor on the right, by periodic QR, so that tiny eigenvalues keep their digits.

    The product is never formed. Eigenvalues of unlike sizes separate, and each group has a small product of its own.
    """
    size = len(factors[0])
    basis = np.linalg.qr(_noise(size))[0]
    for _ in range(PASSES):
        first_basis = basis
        triangles = []
        for factor in factors:
            basis, triangle = np.linalg.qr(factor @ basis)
            triangles.append(triangle)
    turn = first_basis.T @ basis
    cuts = [cut for cut in range(size + 1) if abs(turn[cut:, :cut]).max(initial=0) < SEPARATED]
    logarithms: list[complex] = []
    for low, high in itertools.pairwise(cuts):
        product = np.eye(high - low)
        total = growth
        for triangle in triangles:
            product = triangle[low:high, low:high] @ product
            norm = float(abs(product).max()) or 1.0
            product /= norm
            total += math.log(norm)
        logarithms += log_eigenvalues(turn[low:high, low:high] @ product, total)
    return logarithms
