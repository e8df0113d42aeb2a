"""The transverse eigenvalues of a network's synchronous state, all at once or as a verdict asks for them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

import symmetry
from dynamics import SizeError
from dynamics.interface import Complexes, Floats

# Up to this many nodes every eigenvalue of an undirected network is found.
LARGEST_DENSE = 500
# A directed network needs them all, from each of its strongly connected parts, which can have this many nodes.
LARGEST_DIRECTED = 5000
# An eigenvalue below this share of the matrix's norm is zero.
ZERO = 1e-12


@dataclass
class Spectrum:
    """The eigenvalues known so far, without the one along synchrony. They always include the extremes."""

    network: "symmetry.Network"
    known: Complexes
    complete: bool

    def learn_within(self, low: float, high: float) -> bool:
        """Look for eigenvalues strictly between two values, and return whether there were new ones."""
        margin = 1e-9 * max(abs(low), abs(high))
        low, high = max(low, self.known.real.min()) + margin, min(high, self.known.real.max()) - margin
        if self.complete or low >= high:
            return False
        nearest = _nearest(self.network.matrix, low + 0.49 * (high - low), 4)
        new = [x for x in nearest if low < x < high and abs(self.known - x).min() > margin]
        self.known = np.sort(np.concatenate([self.known, new]))
        return bool(new)


def transverse_spectrum(network: "symmetry.Network", row_sum: float) -> Spectrum:
    """The spectrum of a network whose rows all have this sum."""
    matrix = network.matrix
    norm = float(abs(matrix).sum(axis=1).max())
    complete = network.directed or len(network) <= LARGEST_DENSE or not norm
    if complete:
        values = _all_eigenvalues(network)
        values = np.delete(values, np.argmin(abs(values - row_sum)))
    else:
        radii = abs(matrix).sum(axis=1) - abs(matrix.diagonal())
        bounds = (matrix.diagonal() - radii).min() - 1e-7 * norm, (matrix.diagonal() + radii).max() + 1e-7 * norm
        values = np.concatenate([_nearest(matrix, bound, 1) for bound in bounds]).astype(np.complex128)
    values[abs(values) <= ZERO * norm] = 0
    values.imag[abs(values.imag) <= ZERO * norm] = 0
    return Spectrum(network, np.sort(values), complete)


def _all_eigenvalues(network: "symmetry.Network") -> Complexes:
    """Taking the strongly connected parts one by one keeps the eigenvalues that they share from spoiling each other."""
    _, parts = csgraph.connected_components(network.matrix, connection="strong")
    sizes = np.bincount(parts)
    if sizes.max() > LARGEST_DIRECTED:
        raise SizeError(
            f"A directed network needs every eigenvalue, and this one has a strongly connected part of {sizes.max():,} "
            f"nodes. The limit is {LARGEST_DIRECTED:,}."
        )
    solve = np.linalg.eigvals if network.directed else np.linalg.eigvalsh
    values = [network.matrix.diagonal()[sizes[parts] == 1]]
    for part in np.flatnonzero(sizes > 1):
        nodes = np.flatnonzero(parts == part)
        values.append(solve(network.matrix[nodes][:, nodes].toarray()))
    return np.concatenate(values).astype(np.complex128)


def _nearest(matrix: sparse.csr_array, shift: float, count: int) -> Floats:
    """The eigenvalues nearest to ``shift`` among those whose eigenvectors sum to zero, by shifted inverse Lanczos."""
    size = matrix.shape[0]
    try:
        factors = linalg.splu(
            sparse.csc_array(matrix - shift * sparse.eye_array(size)),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.01,
            options={"SymmetricMode": True},
        )

        def inverse(vector: Floats) -> Floats:
            solution: Floats = factors.solve(vector - vector.mean())
            return solution - float(solution.mean())

        operator = linalg.LinearOperator((size, size), matvec=inverse, dtype=float)
        vectors = linalg.eigsh(operator, count, v0=np.random.default_rng(0).normal(size=size), tol=1e-10)[1]
    except RuntimeError as error:
        raise SizeError(f"The network's eigenvalues near {shift:.6g} could not be found: {error}.") from None
    return np.asarray(np.einsum("ik,ik->k", vectors, matrix @ vectors), dtype=np.float64)
