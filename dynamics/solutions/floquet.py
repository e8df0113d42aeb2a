"""The Floquet multipliers of one block."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Complexes, Floats

# A multiplier is stored as at most e to this power. Its exponent keeps the true size.
LARGEST_LOG = 700.0
# An eigenvalue below this share of its matrix's norm has lost half its digits to rounding.
UNRESOLVED = 1e-8


@dataclass(frozen=True, eq=False)
class Floquet:
    """The multipliers of a block of ``size`` rows that occurs ``copies`` times, largest first.

    ``exponents`` are their logarithms over the period. An equilibrium has no period, so its multipliers are those
    over one unit of time, and its exponents are the Jacobian's eigenvalues.
    """

    size: int
    copies: int
    multipliers: Complexes
    exponents: Complexes

    def __repr__(self) -> str:
        return f"Floquet(size={self.size}, copies={self.copies}, largest modulus {self.radius:.6g})"

    @property
    def radius(self) -> float:
        """The largest modulus of a multiplier."""
        return float(abs(self.multipliers[0])) if len(self.multipliers) else 0.0


def from_logarithms(logarithms: Complexes, period: float, size: int, copies: int = 1) -> Floquet:
    """Order the multipliers with these logarithms. Those that are real stay exactly so."""
    logarithms = logarithms[np.lexsort((-logarithms.imag, -logarithms.real))]
    multipliers = np.exp(np.minimum(logarithms.real, LARGEST_LOG) + 1j * logarithms.imag)
    multipliers.imag[abs(logarithms.imag) == math.pi] = 0
    exponents = np.empty_like(logarithms)
    exponents.real, exponents.imag = logarithms.real / period, logarithms.imag / period
    return Floquet(size, copies, multipliers, exponents)


def log_eigenvalues(matrix: Floats, growth: float) -> Complexes:
    """The logarithms of the eigenvalues of ``exp(growth) * matrix``."""
    with np.errstate(divide="ignore"):
        logarithms: Complexes = np.log(np.linalg.eigvals(matrix).astype(np.complex128))
    return logarithms + growth


def deflate(matrix: Floats, direction: Floats) -> tuple[Floats, Floats]:
    """Split off an eigenvector by a reflection: returns its image, in coordinates that start with it, and the rest."""
    mirror = direction / np.linalg.norm(direction)
    mirror[0] += math.copysign(1, mirror[0])
    reflection = np.eye(len(mirror)) - np.outer(mirror, mirror / abs(mirror[0]))
    turned = reflection @ matrix @ reflection
    return turned[:, 0], turned[1:, 1:]
