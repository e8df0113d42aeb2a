"""The Floquet multipliers of one block, with what they can be trusted to say."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.arrays import Complexes, read_only

Outcome = Literal["stable", "marginal", "undecided", "unstable"]

# A multiplier is stored as at most e to this power. Its exponent keeps the true size.
LARGEST_LOG = 700.0


@dataclass(frozen=True, eq=False)
class Floquet:
    """The multipliers of a block of ``size`` rows that occurs ``copies`` times, largest first.

    ``exponents`` are their logarithms over the period. An equilibrium has no period, so its multipliers are those
    over one unit of time, and its exponents are the Jacobian's eigenvalues.

    ``outcome`` is ``stable`` or ``unstable`` if the largest multiplier is clear of the unit circle by more than its
    error. Otherwise it is ``marginal`` if that error is small, and ``undecided`` if not, with the reason in ``doubt``.
    """

    size: int
    copies: int
    multipliers: Complexes
    exponents: Complexes
    outcome: Outcome = "undecided"
    doubt: str | None = None

    def __repr__(self) -> str:
        return f"Floquet(size={self.size}, copies={self.copies}, largest modulus {self.radius:.6g})"

    @property
    def radius(self) -> float:
        """The largest modulus of a multiplier."""
        return float(abs(self.multipliers[0])) if len(self.multipliers) else 0.0


def overall_outcome(outcomes: Iterable[Outcome]) -> Outcome:
    """What holds for several blocks together: one that is unstable settles it, and all must be stable for stability."""
    ranking: tuple[Outcome, ...] = "stable", "marginal", "undecided", "unstable"
    return max(outcomes, key=ranking.index, default="stable")


def from_logarithms(
    logarithms: Complexes, period: float, size: int, copies: int, outcome: Outcome, doubt: str | None
) -> Floquet:
    """Order the multipliers with these logarithms. Those that are real stay exactly so."""
    logarithms = np.sort(logarithms)[::-1].copy()
    multipliers = np.array([_multiplier(logarithm) for logarithm in logarithms.tolist()], dtype=complex)
    exponents = (logarithms.view(float) / period).view(complex)
    return Floquet(size, copies, read_only(multipliers), read_only(exponents), outcome, doubt)


def _multiplier(logarithm: complex) -> complex:
    modulus = math.exp(min(logarithm.real, LARGEST_LOG))
    return -modulus if abs(logarithm.imag) == math.pi else cmath.rect(modulus, logarithm.imag)
