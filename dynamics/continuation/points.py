"""The orbits of a one-parameter family of systems, as points ``(state, log period, parameter)``."""

import functools
import math
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.errors import NoOrbitError
from ..engines.choice import flow
from ..solutions.floquet import Floquet, Outcome, overall_outcome
from ..solutions.orbit import Orbit
from ..solvers.shooting import MOST_WORK, NEARLY_CLOSED, linearise
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem, is_strength

# The index that stands for the parallel block among the transverse ones.
PARALLEL = -1
# The step of a central difference in the parameter, as a share of its size. Rounding and truncation balance near here.
DIFFERENCE = 1e-6


@dataclass(frozen=True, eq=False)
class Family:
    """A system and its transverse blocks, as sigma or the node's parameter ``name`` runs from ``low`` to ``high``."""

    system: ClusterSystem
    blocks: tuple[TransverseBlock, ...]
    name: str
    low: float
    high: float

    @property
    def span(self) -> float:
        return self.high - self.low

    def at(self, parameter: float) -> ClusterSystem:
        return self.system.varied(self.name, parameter)

    def checked_at(self, parameter: float) -> ClusterSystem:
        """The system at a value, refused if the model makes no sense there."""
        system = self.at(parameter)
        if not is_strength(self.name):
            system.checked()
        system.require_linearisable(system.parallel)
        return system

    def trial(self, vector: Floats) -> "Point":
        """The point with these coordinates, whether or not its trajectory closes."""
        if not np.isfinite(vector).all() or abs(vector[-2]) > 100:
            raise NoOrbitError("Newton's method ran away.")
        state, parameter = vector[:-2].reshape(self.system.shape).copy(), float(vector[-1])
        path = flow(self.at(parameter), state, math.exp(vector[-2]), most_work=MOST_WORK * state.size)
        return Point(self, linearise(path), parameter)


@dataclass(frozen=True, eq=False)
class Point:
    """An orbit of a family. Everything about it is worked out when first asked for."""

    family: Family
    orbit: Orbit
    parameter: float
    _floquet: dict[int, Floquet] = field(default_factory=dict)

    @property
    def period(self) -> float:
        return self.orbit.path.duration

    @functools.cached_property
    def vector(self) -> Floats:
        return np.concatenate([self.orbit.state.ravel(), [math.log(self.period), self.parameter]])

    @functools.cached_property
    def sensitivity(self) -> Floats:
        """The derivative of the end state by the parameter, by a difference short enough for it to look linear."""
        path, span = self.orbit.path, self.family.span
        usual = DIFFERENCE * min(span, max(abs(self.parameter), 0.01 * span))
        for step in usual, usual / 100, usual / 10_000:
            above, below = (self._end_at(self.parameter + change) for change in (step, -step))
            bend = path.system.norm(above + below - 2 * path.end)
            if bend < 1e-3 * path.system.norm(above - below) + NEARLY_CLOSED * path.system.scale(path.start):
                break
        return (above - below).ravel() / (2 * step)

    def _end_at(self, parameter: float) -> Floats:
        state = self.orbit.state
        return flow(self.family.at(parameter), state, self.period, most_work=MOST_WORK * state.size).end

    def jacobian(self, sensitivity: Floats) -> Floats:
        """The derivative of the closing error by the coordinates, with two spare rows."""
        monodromy = self.orbit.periodic.monodromy
        n = len(monodromy)
        matrix = np.empty((n + 2, n + 2))
        matrix[:n, :n] = monodromy
        matrix.flat[: n * (n + 3) : n + 3] -= 1
        matrix[:n, n] = self.period * monodromy @ self.orbit.linearisation.velocity.ravel()
        matrix[:n, n + 1] = sensitivity
        return matrix

    @property
    def block_indices(self) -> range:
        return range(PARALLEL, len(self.family.blocks))

    def floquet(self, block: int) -> Floquet:
        """The nontrivial multipliers of one block."""
        if block not in self._floquet:
            orbit = self.orbit
            self._floquet[block] = (
                orbit.linearisation.parallel if block == PARALLEL else orbit.transverse(self.family.blocks[block])
            )
        return self._floquet[block]

    @functools.cached_property
    def multipliers(self) -> Complexes:
        """The nontrivial multipliers of every distinct block, block by block."""
        return np.concatenate([self.floquet(block).multipliers for block in self.block_indices])

    @functools.cached_property
    def leading(self) -> complex:
        return complex(self.multipliers[np.argmax(abs(self.multipliers))]) if len(self.multipliers) else 0j

    @property
    def stable(self) -> bool:
        return self.outcome == "stable"

    @property
    def outcome(self) -> Outcome:
        return overall_outcome(self.floquet(block).outcome for block in self.block_indices)

    def unstable_count(self, block: int) -> int:
        """The number of a block's multipliers that are clearly outside the unit circle."""
        return int(np.count_nonzero(abs(self.floquet(block).multipliers) > 1 + self.orbit.linearisation.margin))

    @property
    def isolation(self) -> float:
        """The distance from 1 to the nearest nontrivial parallel multiplier, which is zero on a family of orbits."""
        return float(abs(self.orbit.linearisation.parallel.multipliers - 1).min(initial=1))

    @functools.cached_property
    def event_counts(self) -> tuple[int, ...]:
        return tuple(np.bincount(self.orbit.path.events.clusters, minlength=len(self.orbit.state)).tolist())
