"""A dense matrix in a basis that nearly splits it, and the Newton step that makes the split exact."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, lsqr

from ..base.arrays import Floats, Ints

_ITERATIONS = (10, 20, 40, 80, 160, 320)  # of least squares in successive steps, for as long as they pay
_WORTHWHILE = 0.7  # a step that leaves more of the error than this has met couplings that are real


@dataclass(frozen=True)
class Splitting:
    """New coordinates as the rows of `basis`, the matrix in them, and each distinct block's rows: copies x size."""

    basis: Floats
    matrix: Floats
    blocks: list[Ints]

    @property
    def fineness(self) -> tuple[int, int]:
        """Larger for more blocks, and then for more of them being equal."""
        return sum(map(len, self.blocks)), -len(self.blocks)

    @cached_property
    def error(self) -> float:
        """The length of the worst row of what the blocks leave out."""
        return float(np.linalg.norm(self._left_out(self.matrix), axis=1).max())

    def polished(self, clusters: Ints, target: float) -> "Splitting":
        """Rotate within clusters until the error is below the target, or stops falling."""
        best = self
        for iterations in _ITERATIONS:
            if best.error <= target:
                break
            better = best._newton_step(clusters, iterations)
            if better.error > _WORTHWHILE * best.error:
                break
            best = better
        return best

    @cached_property
    def _places(self) -> tuple[Ints, Ints]:
        """The flat positions of the blocks' entries, and a number that corresponding entries of copies share."""
        positions, numbers, count = [], [], 0
        for rows in self.blocks:
            positions.append((rows[:, :, None] * len(self.matrix) + rows[:, None, :]).ravel())
            numbers.append(count + np.arange(len(positions[-1])) % rows.shape[1] ** 2)
            count += rows.shape[1] ** 2
        return np.concatenate(positions), np.concatenate(numbers)

    def _left_out(self, matrix: Floats) -> Floats:
        """Subtract from each copy of each block the mean of the copies."""
        positions, numbers = self._places
        rest = matrix.flatten()
        rest[positions] -= (np.bincount(numbers, rest[positions]) / np.bincount(numbers))[numbers]
        return rest.reshape(matrix.shape)

    def _newton_step(self, clusters: Ints, iterations: int) -> "Splitting":
        """Find the skew K, within clusters, for which T + KT - TK leaves out least, and rotate by it."""
        shape, within, rest = self.matrix.shape, clusters[:, None] == clusters, self._left_out(self.matrix)
        kept = self.matrix - rest
        if 16 * len(self._places[0]) < kept.size:
            kept = sparse.csr_array(kept)

        def skew(vector: Floats) -> Floats:
            square: Floats = vector.reshape(shape) * within
            return square - square.T

        def change(vector: Floats) -> Floats:
            turn = skew(vector)
            return self._left_out(turn @ kept - kept @ turn).ravel()

        def adjoint(vector: Floats) -> Floats:
            part = self._left_out(vector.reshape(shape))
            return skew(part @ kept.T - kept.T @ part).ravel()

        operator = LinearOperator((rest.size, rest.size), change, adjoint, dtype=float)
        half = skew(lsqr(operator, -rest.ravel() / self.error, iter_lim=iterations)[0]) * (self.error / 2)
        rotation = np.linalg.solve(np.eye(len(half)) - half, np.eye(len(half)) + half) * within
        return replace(self, basis=rotation @ self.basis, matrix=rotation @ self.matrix @ rotation.T)
