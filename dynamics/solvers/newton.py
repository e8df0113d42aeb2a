"""Newton's method, which every search and every continuation uses."""

import functools
import math
from collections.abc import Callable
from typing import Protocol, Self, TypeVar

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..kernels.measures import largest

# Equations hold once their residual is this share of the unknowns' size times their amplification, which is rounding...
ROUNDING = 3e-15
# ...or this share, if Newton's method has stopped gaining on the rounding of a long or stiff orbit.
NEAR_ROUNDING = 1e-11
# A direction in which the equations change by less than this share belongs to a family of solutions.
NEUTRAL = 1e-11
# A matrix may have such a direction if one of its pivots is below this share of the amplification.
SMALL_PIVOT = 1e-8
# A Jacobian is used again for as long as each iteration shrinks the change by this factor.
FAST = 3e-2
# A solution within a tolerance may have a residual that is larger by its amplification, up to this factor.
LOOSEST = 100
MOST_ITERATIONS = 20


class Equations(Protocol):
    """A square system of equations at one guess, whose unknowns are of size ``scale`` or less.

    ``amplification`` is the factor, at least 1, by which the rounding of a state can grow in the residual.
    """

    @property
    def scale(self) -> float: ...
    @property
    def amplification(self) -> float: ...
    @property
    def residual(self) -> Floats: ...
    @property
    def jacobian(self) -> Floats: ...

    def corrected(self, change: Floats) -> Self:
        """The equations at the next guess. They may take only part of the change, or refuse it."""


E = TypeVar("E", bound=Equations)


def newton(
    equations: E, *, tolerance: float = 0.0, setbacks: int = 0, admissible: Callable[[E], bool] = lambda _: True
) -> E:
    """The equations at their solution: to rounding, or once the next change is below ``tolerance`` times their scale.

    It gives up, with a `NoOrbitError`, when more than ``setbacks`` iterations have shrunk neither the residual nor the
    change, or at a guess that is not ``admissible``. A first guess that is near rounding already is then the solution.

    Progress is judged by the change as well as the residual, since near a multiplier of 1 a residual says little.
    """
    size = previous_size = previous_error = math.inf
    solve = None
    first = equations
    norm = 1.0
    for _ in range(MOST_ITERATIONS):
        residual = equations.residual
        error = largest(residual) / equations.scale
        if error == math.inf:
            break
        if _is_rounding(error / norm, previous_error / norm):
            return equations
        if solve is not None:
            change = solve(residual)
            size = largest(change) / equations.scale
            setbacks -= size > 0.9 * previous_size and error > 0.9 * previous_error
        if solve is None or (size > max(FAST * previous_size, tolerance) and setbacks >= 0):
            norm = equations.amplification
            if _is_rounding(error / norm, previous_error / norm):
                return equations
            solve = _solver(equations.jacobian, norm)
            change = solve(residual)
            size = largest(change) / equations.scale
        if size <= tolerance and error <= min(norm, LOOSEST) * tolerance:
            return equations
        if setbacks < 0:
            break
        equations = equations.corrected(change)
        if not admissible(equations):
            break
        previous_error = error
        previous_size = size
    if largest(first.residual) <= NEAR_ROUNDING * first.scale:
        return first
    raise NoOrbitError("Newton's method did not converge.")


def _is_rounding(error: float, previous: float) -> bool:
    return error <= ROUNDING or previous / 4 < error <= NEAR_ROUNDING


def _solver(matrix: Floats, norm: float) -> Callable[[Floats], Floats]:
    """The change that cancels a residual: by LU or, if the matrix may be singular, the least that does the job."""
    if not math.isfinite(norm):
        raise NoOrbitError("Newton's method ran away.")
    factors, pivots, _ = dgetrf(-matrix)
    if min(map(abs, factors.diagonal().tolist())) < SMALL_PIVOT * norm:
        return functools.partial(np.dot, np.linalg.pinv(-matrix, rcond=NEUTRAL))
    return lambda residual: dgetrs(factors, pivots, residual)[0]
