"""What the master stability function of one kind of motion must supply."""

from abc import ABC, abstractmethod

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.errors import ModelError, SizeError
from ..solutions.orbit import Orbit
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from ..system.layers import Coupling, coupling_sign
from .intervals import StableSet

ONE = np.ones(1, dtype=np.complex128)


class MasterFunction(ABC):
    """The growth rate of a perturbation across synchrony, as a function of beta = sigma times an eigenvalue.

    ``system`` is one cluster at unit strength under adjacency coupling, so a block's entry is beta with the sign of
    the user's ``coupling``. ``orbit`` is the synchronous motion if that is a cycle or an equilibrium.

    A subclass supplies the three abstract methods. The limits below suit one that uses an engine, which takes a step
    for each of the fastest time scales.
    """

    # The most that beta times the coupling's gain may be, as a multiple of the node's own rates.
    stiffest = 1e3
    # A search that the user did not ask to go further stops at this multiple, to stay quick and accurate.
    stiffest_sought = 1e2
    # The most values that one call may ask for.
    most_values: float = 250_000
    orbit: Orbit | None = None

    def __init__(self, system: ClusterSystem, coupling: Coupling) -> None:
        system.population.require_continuous_output()
        self.system = system
        self.sign = coupling_sign(coupling)
        self.rate, self.gain = _rate_and_gain(system)

    @abstractmethod
    def exponents(self, entries: Complexes) -> tuple[Floats, Floats]:
        """The largest exponent of each block of one row with these entries, and its standard error."""

    @abstractmethod
    def stable_set(self, low: float, high: float, eigenvalues: Complexes = ONE) -> StableSet:
        """The x in a range for which the function is negative at x times each of the eigenvalues."""

    @abstractmethod
    def is_negative_at_zero(self) -> bool:
        """Whether the function is clearly negative with no coupling."""

    @property
    def largest_beta(self) -> float:
        """The modulus of beta up to which the function can be worked out."""
        return self.stiffest * self.rate / self.gain if self.gain else np.inf

    @property
    def largest_beta_sought(self) -> float:
        return self.stiffest_sought * self.rate / self.gain if self.gain else np.inf

    @property
    def natural_beta(self) -> float:
        """The size of beta at which the coupling is as strong as the node's own slowest motion."""
        return float(self.system.node.scales.slowest / self.gain) if self.gain else 1.0

    def __call__(self, beta: Complexes) -> tuple[Floats, Floats]:
        """The values at an array of any shape, and their standard errors, which are zero on an orbit."""
        if not beta.size:
            return np.empty(beta.shape), np.empty(beta.shape)
        largest = float(abs(beta).max())
        if largest > self.largest_beta:
            raise ModelError(
                f"beta reaches {largest:.3g}, but for this node the function can be worked out only up to "
                f"{self.largest_beta:.3g}."
            )
        if beta.size > self.most_values:
            raise SizeError(
                f"The master stability function is needed at {beta.size:,} points, but for this node each takes a "
                f"run of its own, and the limit is {self.most_values:,}."
            )
        values, errors = self.exponents(self.sign * beta.ravel())
        return values.reshape(beta.shape), errors.reshape(beta.shape)

    def worst(self, x: Floats, eigenvalues: Complexes) -> tuple[Floats, Floats]:
        """For each x, the largest value at x times an eigenvalue, with its error."""
        values, errors = self(np.outer(x, eigenvalues))
        largest = np.arange(len(x)), values.argmax(axis=1)
        return values[largest], errors[largest]


def unit_system(system: ClusterSystem) -> ClusterSystem:
    """The same motion of one cluster, written at unit strength under adjacency coupling."""
    if system.shape[0] != 1:
        raise ModelError(f"The master stability function needs an orbit of one cluster, not {system.shape[0]}.")
    if len(system.layers) != 1:
        raise ModelError(f"The master stability function is for one layer, not {len(system.layers)}.")
    own_input = system.layers[0].strength * system.parallel.links.weights.sum()
    return ClusterSystem(system.population.nodes[system.types[0]], [[own_input]], sigma=1, coupling="adjacency")


def real_block(entry: complex) -> TransverseBlock:
    """A block with one entry. A complex entry acts on two real rows, which hold a perturbation's two parts."""
    if not entry.imag:
        return TransverseBlock([[entry.real]], [0])
    return TransverseBlock([[entry.real, -entry.imag], [entry.imag, entry.real]], [0, 0])


def _rate_and_gain(system: ClusterSystem) -> tuple[float, float]:
    """The size of the node's own Jacobian, and of the coupling's for each unit of beta."""
    if not system.population.tables:
        return system.population.fastest, system.node.coupling_gain
    rate, (gain,) = system.population.norms
    return rate, gain
