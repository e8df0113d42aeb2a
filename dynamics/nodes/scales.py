"""The natural size of each of a node's variables, against which every tolerance is measured.

The terms of an equation are of like size, and so are the two sides of a condition. Each such statement is linear in
the logarithms of the sizes, and the sizes are those that fit them best. Writing a variable or time in other units
shifts the fit by just that factor, so no verdict depends on the units.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats

# How strongly the rates of different equations are taken to be alike. Stiff models show that they need not be.
COMMON_RATE = 0.3
# Rounds of reweighting, which turn least squares into least absolute misfit, so that one odd term counts for little.
ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Scales:
    """A typical size of each variable, which is a power of two, and the fastest and slowest rates of a lone node."""

    units: Floats
    fastest: float
    slowest: float


def natural_units(fields: Floats, faces: Floats, resets: Floats, outputs: Floats, start: Floats | None) -> Floats:
    """Fit the sizes to affine maps ``[A | c]``, planes ``[normal | offset]``, output matrices and a typical state."""
    m = fields.shape[1]
    fit = Fit(m)
    common_rate = fit.unknown()
    for a in range(m):
        rate = fit.unknown()
        fit.state({rate: 1, common_rate: -1}, 0.0, COMMON_RATE)
        for field in fields:
            fit.balance(field[a], [a, rate], weight=1 / len(fields))
    for face, count in zip(*np.unique(abs(faces), axis=0, return_counts=True), strict=True):
        fit.balance(face, [fit.unknown()], weight=2 * count / len(fields))
    for reset in resets:
        for a in range(m):
            fit.balance(reset[a], [a])
    for output in outputs:
        gain = fit.unknown()
        for a in range(m):
            fit.balance(output[a], [a, gain], weight=COMMON_RATE)
    if start is not None:
        for a in np.flatnonzero(start).tolist():
            fit.state({a: 1}, np.log2(abs(start[a])))
    return fit.units()


def linear_rates(matrices: Floats) -> tuple[float, float]:
    """A bound on the norms of some matrices, with the least modulus of an eigenvalue that is not negligible."""
    fastest = norm_bound(matrices, balancing(matrices)) or 1.0
    rates = abs(np.linalg.eigvals(matrices))
    slowest = rates[rates > 1e-9 * fastest].min(initial=fastest)
    return fastest, max(float(slowest), 1e-3 * fastest)


def balancing(matrices: Floats) -> Floats:
    """Weights of the variables under which the entries of some matrices are most alike, so that their norm is least."""
    from scipy.linalg.lapack import dgebal

    weights: Floats = dgebal(abs(matrices).max(axis=0), scale=1, permute=0)[3]
    return weights


def norm_bound(matrices: Floats, weights: Floats) -> float:
    """The largest weighted row sum of some matrices."""
    return float((abs(matrices) @ weights / weights).max(initial=0))


class Fit:
    """Linear statements about the binary logarithms of some sizes, of which the first m are the variables'."""

    def __init__(self, m: int) -> None:
        self._m = m
        self._count = m
        self._statements: list[tuple[dict[int, float], float, float]] = []

    def unknown(self) -> int:
        self._count += 1
        return self._count - 1

    def state(self, coefficients: dict[int, float], value: float, weight: float = 1.0) -> None:
        self._statements.append((coefficients, value, weight))

    def balance(self, form: Floats, factors: list[int], *, weight: float = 1.0) -> None:
        """State that each term of an affine form is as large as the product of some unknowns."""
        for b in np.flatnonzero(form).tolist():
            coefficients = dict.fromkeys(factors, 1.0)
            if b < self._m:
                coefficients[b] = coefficients.get(b, 0) - 1
            self.state(coefficients, np.log2(abs(form[b])), weight)

    def units(self) -> Floats:
        """The size of each variable that fits best, rounded up to a power of two."""
        matrix = np.zeros((len(self._statements), self._count))
        for row, (coefficients, _, _) in zip(matrix, self._statements, strict=True):
            row[list(coefficients)] = list(coefficients.values())
        values = np.array([value for _, value, _ in self._statements])
        weights = np.array([weight for _, _, weight in self._statements])
        misfits = np.ones(len(values))
        for _ in range(ROUNDS):
            roots = np.sqrt(weights / misfits)
            solution = np.linalg.lstsq(matrix * roots[:, None], values * roots, rcond=1e-10)[0]
            misfits = np.maximum(abs(matrix @ solution - values), 1)
        return np.asarray(np.exp2(np.ceil(np.clip(solution[: self._m], -500, 500))))
