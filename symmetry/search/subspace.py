"""The subspace that holds every flow-invariant partition with some given equalities.

The span of such a partition is invariant, so the part of an indicator vector in each eigenspace obeys the equalities
by itself. That leaves a small subspace. An indicator differs by 0 or by 1 between two nodes, so nodes on which the
whole subspace nearly agrees are in one cluster. Rounding is bounded all the way, and can only make this prune less.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from ..base.arrays import Bools, Floats, Ints
from ..base.budget import Budget
from ..kernels.records import Terms
from ..kernels.subspace import Eigenbasis, constrain, equalities
from ..partitions import SUM_TOLERANCE

_GAPS = 1e-5, 1e-3, 1e-1  # eigenvalues this close, against the norm, share a space; wider if that is ill-conditioned
_EXACT_ROUNDING = 1e-14  # the backward error of LAPACK, which is all that there is when the weights are integers
_SYMMETRY_ROUNDING = 4 * np.finfo(float).eps  # of an entry of a quotient times the size of a cluster
# Two errors of this size and a difference of this size fall short of the 1 that parts two clusters.
_MOST_ERROR = 0.1
_RADIUS = 0.5
_ROOM_FOR_GROWTH = 0.01  # errors start below this share of their bound, or no constraint could be afforded


class Quotient(NamedTuple):
    """A dense matrix of norm about 1, with entries good to ``rounding``.

    ``sizes`` are those of the clusters if they make the matrix symmetric, and otherwise None.
    """

    matrix: Floats
    sizes: Ints | None
    rounding: float


class _Eigenspaces(NamedTuple):
    """Vectors, the space of each, that space's separation from the others, and the norm of the basis's inverse."""

    vectors: Floats
    spaces: Ints
    separations: Floats
    stretch: float


def mixed_quotient(terms: Terms, sizes: Ints, is_wide: bool) -> Quotient:
    """A mixture of the layers' quotients. What is invariant under each is so under any mixture."""
    count = len(sizes)
    shape = len(terms.laplacian), count, count
    row_starts = np.arange(shape[0] * count) * count
    places = np.repeat(row_starts, np.diff(terms.starts)) + terms.columns
    quotients = np.bincount(places, terms.values, np.prod(shape)).reshape(shape)
    magnitudes = np.bincount(places, np.abs(terms.values), np.prod(shape)).reshape(shape)
    weighted = quotients * sizes[:, None]
    symmetric = np.allclose(weighted, weighted.swapaxes(1, 2), rtol=_SYMMETRY_ROUNDING, atol=0)
    whole = np.array_equal(terms.values, np.round(terms.values)) and magnitudes.max() < 1 / SUM_TOLERANCE
    # Large weights that cancel leave their rounding in a small quotient, so there the scale must be theirs.
    extents = magnitudes if is_wide and not whole else np.abs(quotients)
    norms = extents.sum(axis=2).max(axis=1)
    shares = np.exp(-np.arange(shape[0]) / shape[0])  # unrelated numbers, which bring no eigenvalues together
    scaled = quotients / np.where(norms > 0, norms, 1.0)[:, None, None]
    matrix = np.tensordot(shares / shares.sum(), scaled, axes=1)
    return Quotient(matrix, sizes if symmetric else None, _EXACT_ROUNDING if whole else 2 * SUM_TOLERANCE)


@dataclass(frozen=True)
class Subspace:
    """A basis of eigenvectors, with the bounds that keep conclusions from it safe."""

    basis: Eigenbasis
    most_error: float
    radius: float

    @classmethod
    def whole(cls, quotient: Quotient, budget: Budget) -> "Subspace":
        """All of the quotient's space."""
        matrix, sizes, rounding = quotient
        size = len(matrix)
        length = np.sqrt(size if sizes is None else sizes.sum())  # of the longest indicator
        for gap in _GAPS:
            found = _by_schur(matrix, gap, budget) if sizes is None else _by_eigh(matrix, sizes, gap)
            if found is None:
                continue
            reach = found.stretch * length
            most_error = _MOST_ERROR / (reach * np.sqrt(found.spaces[-1] + 1))
            if rounding < _ROOM_FOR_GROWTH * most_error * found.separations.min():
                basis = Eigenbasis(np.ascontiguousarray(found.vectors), found.spaces, rounding / found.separations)
                return cls(basis, most_error, _RADIUS / reach)
        one_space = Eigenbasis(np.eye(size), np.zeros(size, np.int64), np.full(size, _EXACT_ROUNDING))
        return cls(one_space, _MOST_ERROR / length, _RADIUS / length)

    def constrained(self, before: Ints, after: Ints) -> "Subspace":
        """The part on which the merges from one partition to the next hold too."""
        return Subspace(constrain(self.basis, before, after, self.most_error), self.most_error, self.radius)

    def closure(self, partners: Ints, apart: Bools) -> Ints:
        """The partition with every equality that the subspace implies; empty if that joins nodes kept apart."""
        return equalities(self.basis.vectors, partners, apart, self.radius)


def _by_eigh(quotient: Floats, sizes: Ints, gap: float) -> _Eigenspaces:
    roots = np.sqrt(sizes)
    values, vectors = np.linalg.eigh(quotient * roots[:, None] / roots)
    steps = np.diff(values)
    spaces = np.concatenate([[0], np.cumsum(steps > gap)])
    between = np.concatenate([[1], steps[steps > gap], [1]])
    separations = np.minimum(between[:-1], between[1:])
    return _Eigenspaces(vectors.T / roots, spaces, separations[spaces], 1.0)


def _by_schur(quotient: Floats, gap: float, budget: Budget) -> _Eigenspaces | None:
    """Move each cluster of eigenvalues, with its complex conjugates, to the front of the real Schur form."""
    size = len(quotient)
    triangle, frame = linalg.schur(quotient)
    none = np.zeros(size, np.int32)
    _, _, real, imaginary, *_ = linalg.lapack.dtrsen(none, triangle, frame, job="N")
    values = real + 1j * np.abs(imaginary)
    count, cluster = connected_components(np.abs(values[:, None] - values) <= gap, directed=False)
    bases = []
    separations = []
    for chosen in (cluster == np.arange(count)[:, None]).astype(np.int32):
        budget.check()
        room = max(1, 2 * chosen.sum() * (size - chosen.sum()))
        _, moved, _, _, width, _, separation, failed = linalg.lapack.dtrsen(
            chosen, triangle, frame, job="V", lwork=room, liwork=room
        )
        if failed:
            return None
        bases.append(moved[:, :width].T.copy())
        separations.append(separation / np.sqrt(room) if count > 1 else 1.0)  # LAPACK's estimate is of the 1-norm
    vectors = np.concatenate(bases)
    least = linalg.svdvals(vectors)[-1]
    if not least:
        return None
    widths = [len(part) for part in bases]
    spaces = np.repeat(np.arange(count), widths)
    return _Eigenspaces(vectors, spaces, np.array(separations)[spaces], 1 / least)
