"""The Floquet multipliers of one block, with what they can be trusted to say."""

import cmath
import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.arrays import Complexes, read_only

Outcome = Literal["stable", "marginal", "undecided", "unstable"]

# A multiplier is stored as at most e to this power. Its exponent keeps the true size.
LARGEST_LOG = 700.0

_BY_REAL_PART = operator.attrgetter("real", "imag")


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


class Spectrum:
    """The logarithms of a block's multipliers, largest first, with the ``outcome`` and ``doubt`` of a `Floquet`.

    This is what the solvers ask for at every step. They are too few for arrays to pay.
    """

    def __init__(self, logarithms: list[complex], outcome: Outcome, doubt: str | None = None) -> None:
        self.logarithms = sorted(logarithms, key=_BY_REAL_PART, reverse=True)
        self.outcome = outcome
        self.doubt = doubt
        self.radius = radius_of(self.logarithms[:1])

    def multiplier(self, rank: int) -> complex:
        """A multiplier that is real stays exactly so."""
        logarithm = self.logarithms[rank]
        modulus = math.exp(min(logarithm.real, LARGEST_LOG))
        return complex(-modulus) if abs(logarithm.imag) == math.pi else cmath.rect(modulus, logarithm.imag)

    def floquet(self, period: float, size: int, copies: int) -> Floquet:
        """The result that users see."""
        multipliers = np.array([self.multiplier(rank) for rank in range(len(self.logarithms))], dtype=complex)
        exponents = (np.array(self.logarithms, dtype=complex).view(float) / period).view(complex)
        return Floquet(size, copies, read_only(multipliers), read_only(exponents), self.outcome, self.doubt)


def radius_of(logarithms: list[complex]) -> float:
    """The largest modulus of the multipliers with some logarithms, or 0 if there are none."""
    return math.exp(min(max([each.real for each in logarithms]), LARGEST_LOG)) if logarithms else 0.0


def overall_outcome(outcomes: Iterable[Outcome]) -> Outcome:
    """What holds for several blocks together: one that is unstable settles it, and all must be stable for stability."""
    ranking: tuple[Outcome, ...] = "stable", "marginal", "undecided", "unstable"
    return max(outcomes, key=ranking.index, default="stable")
