"""An equilibrium as a `Problem`."""

import math
from typing import Self

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.caching import cached_property
from ..base.errors import GrazingError, ModelError, NoOrbitError
from ..engines.choice import engine_for
from ..engines.contract import Engine
from ..solutions.floquet import Spectrum
from ..solutions.grazing import TOUCHING
from ..solutions.orbit import Orbit
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .newton import newton
from .problem import REPEATED, Kind, Problem

# Iterations that may fail to shrink the field, as those do that pass into another region.
SETBACKS = 3


class Equilibrium(Problem):
    """Solves ``velocity(x) = 0``. The unknowns are the state.

    Each variable's field is divided by its entry of ``rates``, which is about the size of its row of the Jacobian.
    So a fast variable cannot hide that a slow one is still moving.
    """

    def __init__(self, engine: Engine, unknowns: Floats, rates: Floats) -> None:
        super().__init__(engine, unknowns)
        self.rates = rates

    @classmethod
    def of(cls, system: ClusterSystem, state: Floats) -> Self:
        """The problem at a guess in the model's own variables."""
        engine = engine_for(system)
        rates = abs(engine.jacobian(state, system.parallel)).sum(axis=1)
        rates[rates == 0] = 1 / time_scale(system)
        return cls(engine, (state / system.units).ravel(), rates)

    def at(self, unknowns: Floats, system: ClusterSystem) -> Self:
        return type(self)(self.engine_of(system), unknowns, self.rates)

    @cached_property
    def residual(self) -> Floats:
        return (self.engine.velocity(self.state) / self.system.units).ravel() / self.rates

    @cached_property
    def jacobian(self) -> Floats:
        return self.engine.jacobian(self.state, self.system.parallel) / self.rates[:, None]

    @cached_property
    def orbit(self) -> Orbit:
        return Orbit(None, self.engine.flow(self.state, 0.0))

    @cached_property
    def weights(self) -> Floats:
        count, m = self.system.shape
        sizes = np.maximum(abs(self.unknowns).reshape(count, m).max(axis=1), 1.0)
        return np.asarray(1 / (sizes.repeat(m) * math.sqrt(count)))

    def growth_rates(self, spectrum: Spectrum) -> list[complex]:
        time = time_scale(self.system)
        return [eigenvalue * time for eigenvalue in spectrum.logarithms]

    def kind(self, rate: complex) -> Kind:
        return "tangent" if abs(rate.imag) < REPEATED else "hopf"

    def critical_matrix(self, block: TransverseBlock, rate: complex) -> Floats | Complexes:
        matrix = self.engine.jacobian(self.state, block) * time_scale(self.system)
        return matrix - (rate if self.kind(rate) == "hopf" else rate.real) * np.eye(len(matrix))

    @cached_property
    def signature(self) -> tuple[int, ...]:
        """The region of each cluster."""
        return tuple(self.engine.regions(self.state).tolist())


def time_scale(system: ClusterSystem) -> float:
    """The time over which an equilibrium's growth rates are measured: the slowest time scale of a lone node."""
    return 1 / min(node.scales.slowest for node in system.population.own_nodes)


def equilibrium_near(system: ClusterSystem, state: Floats, within: float) -> Orbit | None:
    """The equilibrium that Newton's method reaches from ``state``, if it is within this share of the state's size."""
    try:
        guess = Equilibrium.of(system, state)
        reach = within * guess.scale
        if not abs(guess.residual).max() <= 10 * reach:
            return None
        problem = newton(
            guess, setbacks=SETBACKS, admissible=lambda trial: abs(trial.unknowns - guess.unknowns).max() <= reach
        )
    except (NoOrbitError, ModelError):
        return None
    point = problem.state
    point[abs(point) < 1e-15 * guess.scale * system.units] = 0
    depth = problem.engine.depth(point)
    if depth < -TOUCHING * guess.scale:
        return None
    if depth < TOUCHING * guess.scale:
        raise GrazingError("The equilibrium lies on a switching plane, so no one Jacobian decides its stability.")
    return Orbit(None, problem.engine.flow(point, 0.0))
