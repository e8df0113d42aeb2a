"""The subspace that holds every flow-invariant partition with some given equalities.

The span of such a partition is invariant, so the part of an indicator vector in each eigenspace obeys the equalities
by itself. That leaves a small subspace. An indicator differs by 0 or by 1 between two nodes, so nodes on which the
whole subspace nearly agrees are in one cluster. Rounding is bounded all the way, and can only make this prune less.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from ..base.arrays import Bools, Floats, Ints
from ..kernels.subspace import constrain, equalities
from ..partitions import SUM_TOLERANCE

_GAPS = 1e-5, 1e-3, 1e-1  # eigenvalues this close, against the norm, share a space; wider if that is ill-conditioned
_EXACT_ROUNDING = 1e-14  # the backward error of LAPACK, which is all that there is when the weights are integers


@dataclass(frozen=True)
class Subspace:
    """A basis as `symmetry.kernels.subspace` describes it, with the bounds that keep conclusions from it safe."""

    basis: Floats
    spaces: Ints
    errors: Floats
    most_error: float
    radius: float

    @classmethod
    def whole(cls, quotient: Floats, sizes: Ints | None, exact: bool) -> "Subspace":
        """All of the quotient's space. ``sizes`` are the clusters', if they make the quotient symmetric."""
        scale = np.abs(quotient).sum(axis=1).max() or 1.0
        rounding = _EXACT_ROUNDING if exact else 2 * SUM_TOLERANCE
        length = np.sqrt(len(quotient) if sizes is None else sizes.sum())  # of the longest indicator
        for gap in _GAPS:
            found = _by_schur(quotient / scale, gap) if sizes is None else _by_eigh(quotient / scale, sizes, gap)
            if found is not None:
                basis, spaces, separations, stretch = found
                # Two errors of 0.1 and a difference of 0.5 fall short of the 1 that parts two clusters.
                radius = 0.5 / (stretch * length)
                most_error = 0.1 / (stretch * length * np.sqrt(spaces[-1] + 1))
                if rounding < 0.01 * most_error * separations.min():
                    return cls(np.ascontiguousarray(basis), spaces, rounding / separations, most_error, radius)
        size = len(quotient)
        return cls(np.eye(size), np.zeros(size, np.int64), np.full(size, _EXACT_ROUNDING), 0.1 / length, 0.5 / length)

    def constrained(self, before: Ints, after: Ints) -> "Subspace":
        """The part on which the merges from one partition to the next hold too."""
        basis, spaces, errors = constrain(self.basis, self.spaces, self.errors, before, after, self.most_error)
        return replace(self, basis=basis, spaces=spaces, errors=errors)

    def closure(self, partners: Ints, apart: Bools) -> Ints:
        """The partition with every equality that the subspace implies; empty if that joins nodes kept apart."""
        return equalities(self.basis, partners, apart, self.radius)


Split = tuple[Floats, Ints, Floats, float]  # vectors, their spaces, those spaces' separations, the inverse's norm


def _by_eigh(quotient: Floats, sizes: Ints, gap: float) -> Split:
    roots = np.sqrt(sizes)
    values, vectors = np.linalg.eigh(quotient * roots[:, None] / roots)
    steps = np.diff(values)
    spaces = np.concatenate([[0], np.cumsum(steps > gap)])
    between = np.concatenate([[1], steps[steps > gap], [1]])
    return vectors.T / roots, spaces, np.minimum(between[:-1], between[1:])[spaces], 1.0


def _by_schur(quotient: Floats, gap: float) -> Split | None:
    """Move each cluster of eigenvalues, with its complex conjugates, to the front of the real Schur form."""
    size = len(quotient)
    triangle, frame = linalg.schur(quotient)
    _, _, real, imaginary, *_ = linalg.lapack.dtrsen(np.zeros(size, np.int32), triangle, frame, job="N")
    values = real + 1j * np.abs(imaginary)
    count, cluster = connected_components(np.abs(values[:, None] - values) <= gap, directed=False)
    bases, separations = [], []
    for chosen in (cluster == np.arange(count)[:, None]).astype(np.int32):
        room = max(1, 2 * chosen.sum() * (size - chosen.sum()))
        _, moved, _, _, width, _, separation, failed = linalg.lapack.dtrsen(
            chosen, triangle, frame, job="V", lwork=room, liwork=room
        )
        if failed:
            return None
        bases.append(moved[:, :width].T.copy())
        separations.append(separation / np.sqrt(room) if count > 1 else 1.0)  # LAPACK's estimate is of the 1-norm
    basis, widths = np.concatenate(bases), [len(part) for part in bases]
    least = linalg.svdvals(basis)[-1]
    return (basis, np.repeat(np.arange(count), widths), np.repeat(separations, widths), 1 / least) if least else None
