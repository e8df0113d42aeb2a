"""The solutions of a system that depends on one parameter."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.caching import cached_property
from ..base.errors import ModelError
from ..kernels.measures import largest
from ..solutions.comparing import shift_count
from ..solutions.floquet import Outcome, Spectrum, overall_outcome
from ..solvers.problem import REPEATED, Phases, Problem
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem, is_strength

# The index that stands for the parallel block among the transverse ones.
PARALLEL = -1
# The name of a parameter that multiplies the strength of every layer.
COMMON_FACTOR = "sigma.*"
# Steps of a difference in the parameter, as shares of its size. The first is taken that moves the residual by less
# than the share `LINEAR` of the state's size, and leaves the events as they are.
DIFFERENCES, LINEAR = (1e-6, 1e-8, 1e-10), 1e-4


@dataclass(frozen=True, eq=False)
class ParametrisedSystem:
    """A system and its transverse blocks, as the parameter ``name`` runs from ``low`` to ``high``."""

    system: ClusterSystem
    blocks: tuple[TransverseBlock, ...]
    name: str
    low: float
    high: float

    @cached_property
    def span(self) -> float:
        return self.high - self.low

    def at(self, parameter: float) -> ClusterSystem:
        if self.name == COMMON_FACTOR:
            return self.system.strengthened(parameter)
        return self.system.varied(self.name, parameter)

    def checked_at(self, parameter: float) -> ClusterSystem:
        """The system at a value, refused if the model makes no sense there."""
        system = self.at(parameter)
        if not is_strength(self.name):
            system.checked()
        if not system.population.is_linearisable and any(map(system.is_coupled, (system.parallel, *self.blocks))):
            system.population.require_continuous_output()
        return system

    def block(self, index: int) -> TransverseBlock:
        return self.system.parallel if index == PARALLEL else self.blocks[index]


class Point:
    """A problem posed at one value of the parameter. Everything about it is worked out when first asked for.

    Its ``vector`` has the problem's unknowns, and then the parameter over the length of its range.
    """

    def __init__(self, systems: ParametrisedSystem, problem: Problem, parameter: float) -> None:
        self.systems = systems
        self.problem = problem
        self.parameter = parameter
        self._spectra: dict[int, Spectrum] = {}
        self._rates: dict[int, list[complex]] = {}

    @cached_property
    def vector(self) -> Floats:
        return np.concatenate([self.problem.unknowns, [self.parameter / self.systems.span]])

    def at(self, vector: Floats) -> "Point":
        """The same problem at another vector."""
        point = self.moved(vector[:-1], vector.item(-1) * self.systems.span)
        point.vector = vector
        return point

    def moved(self, unknowns: Floats, parameter: float) -> "Point":
        """The same problem at other unknowns, and at exactly a value of the parameter."""
        return Point(self.systems, self.problem.at(unknowns, self.systems.at(parameter)), parameter)

    def cut_at(self, phases: Phases) -> "Point":
        """The same solution, posed at other phases. Its multipliers are the same, so it shares them."""
        point = Point(self.systems, self.problem.cut_at(phases), self.parameter)
        point._spectra = self._spectra
        return point

    @cached_property
    def period(self) -> float | None:
        return self.problem.orbit.period

    @cached_property
    def sensitivity(self) -> Floats:
        """The derivative of the residual by the last entry of the vector, by a difference that looks linear."""
        size = min(1.0, max(abs(self.parameter) / self.systems.span, 0.01))
        for share in DIFFERENCES:
            moved, step = self._beside(share * size)
            change = moved.residual - self.problem.residual
            if largest(change) < LINEAR * self.problem.scale and moved.signature == self.problem.signature:
                break
        return change / step

    def _beside(self, step: float) -> tuple[Problem, float]:
        """The problem a step above this parameter, or below it if the model ends there, with the step as taken."""
        span = self.systems.span
        parameter = self.parameter + step * span
        try:
            system = self.systems.at(parameter)
        except ModelError:
            parameter = self.parameter - step * span
            system = self.systems.at(parameter)
        return self.problem.at(self.problem.unknowns, system), (parameter - self.parameter) / span

    @property
    def block_indices(self) -> range:
        return range(PARALLEL, len(self.systems.blocks))

    def spectrum(self, block: int) -> Spectrum:
        """The nontrivial multipliers of one block."""
        if block not in self._spectra:
            self._spectra[block] = self.problem.spectrum(self.systems.block(block))
        return self._spectra[block]

    def rates(self, block: int) -> list[complex]:
        """The growth rates of one block, largest real part first."""
        if block not in self._rates:
            self._rates[block] = self.problem.growth_rates(self.spectrum(block))
        return self._rates[block]

    @cached_property
    def all_rates(self) -> list[complex]:
        """The growth rates of every distinct block, block by block."""
        return [rate for block in self.block_indices for rate in self.rates(block)]

    @cached_property
    def growth(self) -> float:
        """The largest real part of any growth rate."""
        return max([rate.real for rate in self.all_rates], default=-math.inf)

    @property
    def leading(self) -> complex:
        """The nontrivial multiplier of largest modulus, or 0 if there is none."""
        spectrum = max(map(self.spectrum, self.block_indices), key=lambda each: each.radius)
        return spectrum.multiplier(0) if spectrum.radius else 0j

    @cached_property
    def outcome(self) -> Outcome:
        return overall_outcome([self.spectrum(block).outcome for block in self.block_indices])

    def unstable_count(self, block: int) -> int:
        """The number of a block's growth rates that are clearly positive."""
        margin = self.problem.orbit.linearisation.margin
        return len([rate for rate in self.rates(block) if rate.real > margin])

    @property
    def unstable_total(self) -> int:
        """The number of positive growth rates in all the distinct blocks, without any that is all but neutral."""
        return len([rate for rate in self.all_rates if rate.real > 10 * REPEATED])

    @cached_property
    def isolation(self) -> float:
        """The least modulus of a parallel growth rate, which is zero on a continuous family of solutions."""
        return min([1.0, *map(abs, self.rates(PARALLEL))])

    @cached_property
    def shift_count(self) -> int:
        """The number of a cycle's phase shifts that only renumber its clusters."""
        return shift_count(self.problem.orbit) if self.problem.system.shape[0] > 1 else 0
