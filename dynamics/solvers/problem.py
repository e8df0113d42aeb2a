"""What a kind of solution must supply, to be found by Newton's method and followed by continuation."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Literal, Self

from ..base.arrays import Complexes, Floats
from ..engines.choice import engine_for
from ..engines.contract import Engine
from ..kernels.measures import largest
from ..solutions.floquet import Spectrum
from ..solutions.orbit import Orbit
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem

Kind = Literal["tangent", "period-doubling", "torus", "grazing", "hopf"]
# Shares of a period.
Phases = Sequence[float]

# Growth rates that agree to this much are one repeated rate, and one whose imaginary part is below it is real.
REPEATED = 1e-5


class Problem(ABC):
    """The equations for one kind of solution of a system, at one guess of it. It uses only the `Engine` contract.

    `Shooting` is the problem of a periodic orbit, and `Equilibrium` that of an equilibrium. A problem never changes:
    `at` poses it again. Its ``unknowns`` begin with a state in the system's units, and ``scale`` is that state's size.

    For `newton` a subclass supplies:

    1. `at`: the same problem at other unknowns, or in a slightly different system.
    2. `residual` and 3. `jacobian`: as many equations as there are unknowns, and their derivative.
    4. `orbit`: the guess as an `Orbit`.

    For `trace` it also supplies:

    5. `weights`: how to measure a change of the unknowns.
    6. `growth_rates`: how perturbations grow in a block.
    7. `kind` and 8. `critical_matrix`: the bifurcation at which a rate is neutral, and its eigenvectors.
    9. `signature`: what changes when the solution meets a switching surface in a new way.

    It may also supply `phase_direction`, `grazing_distance`, and `better_cuts` with `cut_at`.
    """

    def __init__(self, engine: Engine, unknowns: Floats) -> None:
        self.engine = engine
        self.system = engine.system
        self.unknowns = unknowns
        self.size = len(engine.system.flat_units)
        self.scale = max(largest(unknowns[: self.size]), 1.0)

    @property
    def state(self) -> Floats:
        """The first state, in the model's own variables."""
        return self.state_of(self.unknowns)

    @property
    def amplification(self) -> float:
        """The largest derivative of the residual by the first state, or 1 if that is more."""
        return max(largest(self.jacobian[:, : self.size].ravel()), 1.0)

    def engine_of(self, system: ClusterSystem) -> Engine:
        """The engine of this system or another, for `at`."""
        return self.engine if system is self.system else engine_for(system)

    def state_of(self, unknowns: Floats) -> Floats:
        """The state with which some unknowns, or a change of them, begin."""
        return (unknowns[: self.size] * self.system.flat_units).reshape(-1, len(self.system.units))

    def log_period_of(self, unknowns: Floats) -> float:
        """The logarithm of the period among some unknowns, or its part in a change of them. It is 0 without one."""
        return 0.0

    def corrected(self, change: Floats) -> Self:
        """The problem after one step of Newton's method."""
        return self.at(self.unknowns + change, self.system)

    def spectrum(self, block: TransverseBlock) -> Spectrum:
        """The nontrivial multipliers of the parallel block or a transverse one, with their verdict."""
        linearisation = self.orbit.linearisation
        return linearisation.parallel if block is self.system.parallel else linearisation.transverse(block)

    @abstractmethod
    def at(self, unknowns: Floats, system: ClusterSystem) -> Self:
        """The same problem at other unknowns, in a system of the same shape and units."""

    @property
    @abstractmethod
    def residual(self) -> Floats:
        """How far each equation is from holding. Raises the `DynamicsError` that says why that cannot be told."""

    @property
    @abstractmethod
    def jacobian(self) -> Floats:
        """The derivative of the residual by the unknowns."""

    @property
    @abstractmethod
    def orbit(self) -> Orbit:
        """The guess as an orbit, which is a true one only if the residual is zero."""

    @property
    @abstractmethod
    def weights(self) -> Floats:
        """A factor for each unknown, such that a change of length 1 makes a wholly different solution."""

    @abstractmethod
    def growth_rates(self, spectrum: Spectrum) -> list[complex]:
        """A block's exponents as pure numbers, largest real part first. For a cycle they are its log multipliers."""

    @abstractmethod
    def kind(self, rate: complex) -> Kind:
        """The bifurcation at which a growth rate is neutral."""

    @abstractmethod
    def critical_matrix(self, block: TransverseBlock, rate: complex) -> Floats | Complexes:
        """A matrix whose null vectors are the perturbations of a block, in units, that grow at a neutral rate."""

    @property
    @abstractmethod
    def signature(self) -> tuple[int, ...]:
        """Numbers that stay the same for as long as the solution meets the switching surfaces in the same way."""

    @property
    def phase_direction(self) -> Floats | None:
        """The change of the unknowns that only shifts the solution in time, if there is one.

        The last equation is then the phase condition, which has no residual and forbids such a change.
        """
        return None

    @property
    def grazing_distance(self) -> float | None:
        """Something that falls linearly to zero as the solution comes to lose a pair of events, if it has a pair."""
        return None

    def better_cuts(self) -> Phases | None:
        """Phases at which a solved problem would be better posed than it is, for `cut_at`, if there are any."""
        return None

    def cut_at(self, phases: Phases) -> Self:
        """The problem of the same solution, with its states at these shares of the period as the unknowns."""
        return self
