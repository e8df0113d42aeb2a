"""Symmetric matrices, made from the coupling, whose eigenspaces every finest block must respect."""

import numpy as np

from ..base.arrays import Floats, Ints

_WIDE_GAP = 1e-2  # of a spectrum's width: a cut at a gap this wide magnifies rounding a hundredfold at most
_CONDITION = 4.0  # up to this ratio of singular values, a block is better used to align two spaces than to cut one
_SYMMETRIC_BIAS = 16.0  # a symmetric part can be used as it is, so it wins unless its energy is this much smaller


def energies(matrices: Floats) -> Floats:
    """Return the squared Frobenius norms of a stack of matrices."""
    result: Floats = np.einsum("...ij,...ij->...", matrices, matrices)
    return result


def cut(probe: Floats) -> tuple[Floats, Ints]:
    """Return a probe's eigenvectors, and the positions of the wide gaps between its eigenvalues: at least one."""
    values, vectors = np.linalg.eigh(probe)
    gaps = np.diff(values)
    wide = min(_WIDE_GAP * (values[-1] - values[0]), gaps.max() / 2)
    return vectors, np.flatnonzero(gaps >= wide) + 1


def rotation_in(block: Floats) -> Floats | None:
    """Return the orthogonal factor of a block, or None unless it is square and well conditioned."""
    if block.shape[0] != block.shape[1]:
        return None
    squares, vectors = np.linalg.eigh(block.T @ block)
    if squares[0] * _CONDITION**2 < squares[-1]:
        return None
    rotation: Floats = block @ (vectors / np.sqrt(squares)) @ vectors.T
    return rotation


class Units:
    """The orthogonal matrices that are known to act on a space as 1, i, j and k: none, one or all three of the last.

    A block of real, complex or quaternionic type is finest just when the coupling is a combination of its units.
    """

    def __init__(self, size: int) -> None:
        self.matrices = [np.eye(size)]

    def remove_from(self, generators: Floats) -> None:
        """Subtract, in place, the part of each generator that the newest units account for."""
        for unit in self.matrices[len(self.matrices) // 2 :]:
            generators -= np.einsum("gij,ij->g", generators, unit)[:, None, None] * (unit / len(unit))

    def purified(self, matrix: Floats) -> Floats:
        """Return the largest traceless part of a matrix that either commutes or anticommutes with each unit.

        Its eigenspaces then fit the units to rounding, however much weaker than them it is.
        """
        part: Floats = matrix - np.trace(matrix) / len(matrix) * self.matrices[0]
        for unit in self.matrices[1:3]:
            turned = unit @ part @ unit.T
            part = (part + np.copysign(1, np.vdot(part, turned)) * turned) / 2
        return part

    def probe_or_extend(self, generator: Floats) -> Floats | None:
        """Make a probe from a generator with no part along the units. If it is a new unit, add it and return None."""
        symmetric = generator + generator.T
        skew = generator - generator.T
        if _SYMMETRIC_BIAS * energies(symmetric) >= energies(skew):
            return self.purified(symmetric)
        skew = self.purified(skew)
        for unit in self.matrices[1:]:
            product: Floats = unit @ skew
            if np.vdot(product, product.T) > 0:
                return product
        if (rotation := rotation_in(skew)) is None:
            return skew.T @ skew
        self.matrices += [unit @ rotation for unit in self.matrices]
        return None

    def adapted_basis(self) -> Floats:
        """Return orthonormal columns v, iv, jv, kv, w, iw, ..., in which each unit repeats one small block."""
        size = len(self.matrices[0])
        width = len(self.matrices)
        basis = np.zeros((size, size))
        unused = np.ones(size)
        for start in range(0, size, width):
            vector = self.matrices[0][unused.argmax()]
            for _ in range(2):  # the second pass restores what cancellation cost the first
                vector = vector - basis[:, :start] @ (vector @ basis[:, :start])
            images = np.stack([unit @ vector for unit in self.matrices], axis=1)
            new = images / np.linalg.norm(vector)
            basis[:, start : start + width] = new
            unused -= (new**2).sum(axis=1)
        return basis
