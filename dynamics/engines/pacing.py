"""Choosing the local engine's step, the number of its terms, and the hubs that take steps of their own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..base.arrays import Floats
from ..kernels.local.records import MOST_TERMS
from ..nodes.tiling import is_abrupt
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem

# A step is at most this long, in units of one over the rate of the rows that share it.
# A short series is unstable beyond that.
REACH = 2.0
# A row is a hub if its coupling to itself would use up this much of that reach.
HUB_REACH = 0.75
# Hubs cost accuracy, so they are used only where they make the step this many times longer.
HUB_GAIN = 1.2
# Rounds of the power method that tighten the bound on the rate of the coupling.
POWER_ROUNDS = 6
# A series stops at a term below this share of the accuracy, since a period holds some tens of the fastest time scale.
TRUNCATED = 0.1
FEWEST_TERMS = 4
# A coupling below this share of the rates has no bearing on the step.
NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class ErrorLaw:
    """The error that builds up in one period is about ``(rate * step / scale) ** order``."""

    order: int
    scale: float

    def step(self, accuracy: float, rate: float) -> float:
        return float(self.scale * accuracy ** (1 / self.order) / rate)


# For a continuous field, for one that jumps, for an output that jumps, and for hubs. The scales are fitted to the
# built-in models.
CONTINUOUS = ErrorLaw(4, 6.0)
ABRUPT = ErrorLaw(3, 3.5)
JUMPING = ErrorLaw(2, 1.5)
WITH_HUBS = ErrorLaw(3, 4.5)


@dataclass(frozen=True)
class Pace:
    """The longest step, and the terms of a series. A row is a hub if its `Stiffness.own` is above ``hub_rate``."""

    step: float
    terms: int
    hub_rate: float


@dataclass(frozen=True, eq=False)
class Stiffness:
    """The rates at which the rows of a block are coupled: each to itself (``own``), and ``between`` one another."""

    own: Floats
    between: sparse.csr_array

    @classmethod
    def of(cls, system: ClusterSystem, block: TransverseBlock) -> "Stiffness":
        links = block.links
        gains = np.abs([layer.sigma for layer in system.layers]) * system.population.norms[1]
        rates = abs(links.weights) * gains[links.layers]
        rows = links.rows
        is_own = rows == links.columns
        own = np.bincount(rows[is_own], rates[is_own], minlength=block.size).astype(float)
        between = sparse.csr_array((rates * ~is_own, links.columns, links.starts), shape=(block.size, block.size))
        return cls(own, between)

    def rate(self, hub_rate: float) -> float:
        """A bound on the eigenvalues of the coupling, once the hubs' coupling to themselves is taken out.

        It is that of Collatz and Wielandt. For a star it is near the root of the degree, while a row sum is the degree.
        """
        own = np.where(self.own > hub_rate, 0.0, self.own)
        vector = np.ones(len(own))
        bound = math.inf
        for _ in range(POWER_ROUNDS):
            image = own * vector + self.between @ vector
            bound = min(bound, float((image / vector).max()))
            if not 0 < bound < math.inf:
                break
            vector = np.sqrt(vector * (image / bound + 0.1 * vector))
        return bound

    @property
    def typical(self) -> float:
        """The mean rate at which a row receives from the others."""
        return float(self.between.data.sum()) / len(self.own)


def choose_pace(system: ClusterSystem, accuracy: float, stiffnesses: Sequence[Stiffness]) -> Pace:
    """The longest step that gives an accuracy, for a quotient and the blocks that are carried along with it."""
    node_rate = system.population.norms[0]
    typical = max(each.typical for each in stiffnesses)
    usual_rate = node_rate + typical
    accurate_step = _error_law(system).step(accuracy, usual_rate)

    def rate(hub_rate: float) -> float:
        return node_rate + max(each.rate(hub_rate) for each in stiffnesses)

    plain_rate = rate(math.inf)
    plain_step = min(accurate_step, REACH / plain_rate)
    # The error of hubs is the bend of their paths, passed on through the coupling.
    hub_error_rate = math.cbrt(max(typical, NEGLIGIBLE * usual_rate) * usual_rate**2)
    step = min(accurate_step, WITH_HUBS.step(accuracy, hub_error_rate))
    while step > HUB_GAIN * plain_step:
        if step * rate(HUB_REACH / step) <= REACH:
            return Pace(step, _term_count(step * usual_rate, accuracy), HUB_REACH / step)
        step *= 0.8
    return Pace(plain_step, _term_count(plain_step * (usual_rate + plain_rate) / 2, accuracy), math.inf)


def _error_law(system: ClusterSystem) -> ErrorLaw:
    population = system.population
    if population.sends_jumps:
        return JUMPING
    faces = ((tables, face) for tables in population.tables for face in range(len(tables.faces)))
    return ABRUPT if any(is_abrupt(tables, face) for tables, face in faces) else CONTINUOUS


def _term_count(reach: float, accuracy: float) -> int:
    """How many terms, the constant included, make the first that is left out negligible."""
    terms = FEWEST_TERMS
    while terms < MOST_TERMS and reach ** (terms - 1) / math.factorial(terms) > TRUNCATED * accuracy:
        terms += 1
    return terms
