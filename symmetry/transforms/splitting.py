"""Dense matrices in a basis that nearly splits them, and the Newton step that makes the split exact."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, lsqr

from ..base.arrays import Floats, Ints

_ITERATIONS = (10, 20, 40, 80, 160, 320)  # of least squares in successive steps, for as long as they pay
_WORTHWHILE = 0.7  # a step that leaves more of the error than this has met couplings that are real
_SPARSE_SHARE = 1 / 16  # blocks that fill less of the matrix than this are multiplied as a sparse matrix


@dataclass(frozen=True)
class Splitting:
    """New coordinates as the rows of `basis`, each layer's matrix in them, and each distinct block's rows.

    Those rows have the shape (copies, size).
    """

    basis: Floats
    matrices: Floats
    blocks: list[Ints]

    @property
    def fineness(self) -> tuple[int, int]:
        """Larger for more blocks, and then for more of them being equal."""
        return sum(map(len, self.blocks)), -len(self.blocks)

    @property
    def is_whole(self) -> bool:
        """Whether there is just one block, so that nothing was split."""
        return self.fineness == (1, -1)

    @cached_property
    def error(self) -> float:
        """The length of the worst row of what the blocks leave out."""
        lengths = [np.linalg.norm(self._left_out(matrix), axis=1) for matrix in self.matrices]
        return float(np.max(lengths))

    def polished(self, clusters: Ints, target: float) -> "Splitting":
        """Rotate within clusters until the error is below the target, or stops falling."""
        best = self
        for iterations in _ITERATIONS:
            if best.error <= target:
                break
            better = best.newton_step(clusters, iterations)
            if better.error > _WORTHWHILE * best.error:
                break
            best = better
        return best

    def newton_step(self, clusters: Ints, iterations: int) -> "Splitting":
        """Find the skew K, within clusters, for which T + KT - TK leaves out least of each layer T. Rotate by it."""
        size = len(clusters)
        within = clusters[:, None] == clusters
        rest = np.stack([self._left_out(matrix) for matrix in self.matrices])
        kept = list(self.matrices - rest)
        if len(self._places[0]) < _SPARSE_SHARE * size**2:
            kept = [sparse.csr_array(matrix) for matrix in kept]

        def skew(vector: Floats) -> Floats:
            square: Floats = vector.reshape(size, size) * within
            return square - square.T

        def change(vector: Floats) -> Floats:
            turn = skew(vector)
            return np.concatenate([self._left_out(turn @ matrix - matrix @ turn).ravel() for matrix in kept])

        def adjoint(vector: Floats) -> Floats:
            total = np.zeros((size, size))
            parts = map(self._left_out, vector.reshape(rest.shape))
            for part, matrix in zip(parts, kept, strict=True):
                total += part @ matrix.T - matrix.T @ part
            return skew(total).ravel()

        operator = LinearOperator((rest.size, size**2), change, adjoint, dtype=float)
        solution = lsqr(operator, -rest.ravel() / self.error, iter_lim=iterations)[0]
        half = skew(solution) * (self.error / 2)
        rotation = np.linalg.solve(np.eye(size) - half, np.eye(size) + half) * within  # Cayley's transform
        return replace(self, basis=rotation @ self.basis, matrices=rotation @ self.matrices @ rotation.T)

    @cached_property
    def _places(self) -> tuple[Ints, Ints]:
        """The flat positions of the blocks' entries, and a number that corresponding entries of copies share."""
        positions = []
        numbers = []
        count = 0
        for rows in self.blocks:
            area = rows.shape[1] ** 2
            places = rows[:, :, None] * len(self.basis) + rows[:, None, :]
            positions.append(places.ravel())
            numbers.append(count + np.arange(len(positions[-1])) % area)
            count += area
        return np.concatenate(positions), np.concatenate(numbers)

    def _left_out(self, matrix: Floats) -> Floats:
        """Subtract from each copy of each block the mean of the copies."""
        positions, numbers = self._places
        rest = matrix.flatten()
        rest[positions] -= (np.bincount(numbers, rest[positions]) / np.bincount(numbers))[numbers]
        return rest.reshape(matrix.shape)
