"""The flow of nonlinear nodes, by Taylor series whose coefficients come from a tape."""

import functools
import math

import numpy as np

from ..base.arrays import Floats
from ..kernels.tape import records
from ..kernels.tape.flow import LOWEST_ORDER, advance
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .contract import Path
from .tape.engine import TapeEngine, TapePath
from .tape.runner import Method

# The error allowed in a step, in units, when the result is to be exact to rounding.
EXACT = 1e-16
# The order that makes the least work grows as the logarithm of the tolerance, by this factor.
ORDER_PER_LOG = 0.6
# A guard's gradient is measured over this many units.
PROBE = 1e-6


class SmoothEngine(TapeEngine):
    """Steps as far as the series' last terms allow. An event is a root of a guard's series."""

    @classmethod
    def suits(cls, system: ClusterSystem, accuracy: float) -> bool:
        return not system.population.is_map

    @functools.cached_property
    def method(self) -> Method:
        tolerance = max(self.accuracy, EXACT)
        order = max(math.ceil(-ORDER_PER_LOG * math.log(tolerance)) + 1, LOWEST_ORDER)
        return Method(self.system, advance, order, tolerance, self.rate())

    def rate(self, block: TransverseBlock | None = None) -> float:
        system = self.system
        norms = (block or system.parallel).links.norms
        coupling = sum(abs(layer.sigma) * norm for layer, norm in zip(system.layers, norms, strict=True))
        gain = max(node.coupling_gain for node in system.population.own_nodes) if coupling else 0.0
        return system.population.fastest + coupling * gain

    def clearance(self, path: Path, within: float, *, abrupt_only: bool = True) -> float:
        assert isinstance(path, TapePath)
        if np.isinf(path.closest).all():
            return math.inf
        kinds = self.runner().program.guards.rows[:, records.KIND]
        gradients = np.array([gradient.max() for _, gradient in self._guards(path.start)])
        with np.errstate(divide="ignore", invalid="ignore"):
            distances = path.closest / (gradients * self.system.scale(path.start))
        counts = (distances < within) & (kinds != records.EDGE)
        if abrupt_only and counts.any():
            jumps = any(node.field_jumps for node in self.system.population.own_nodes)
            counts &= (kinds == records.THRESHOLD) | (jumps & (kinds == records.SWITCH))
        return float(distances[counts].min(initial=math.inf))

    def depth(self, state: Floats) -> float:
        kinds = self.runner().program.guards.rows[:, records.KIND]
        depth = math.inf
        for kind, (values, gradients) in zip(kinds, self._guards(state), strict=True):
            margins = values if kind == records.THRESHOLD else abs(values)
            is_sloped = gradients > 0
            depth = min(depth, float((margins[is_sloped] / gradients[is_sloped]).min(initial=math.inf)))
        return depth

    def _guards(self, state: Floats) -> list[tuple[Floats, Floats]]:
        """Each guard's value in each of its lanes, and the length of its gradient in units."""
        runner = self.runner()
        found = []
        for offset in (0.0, *np.diag(PROBE * self.system.units)):
            runner.restart(state + offset, 0.0)
            runner.derivatives()
            found.append(runner.run.series[0].copy())
        rows = runner.program.guards.rows
        columns = (slice(first, first + count) for first, count in rows[:, [records.VALUE, records.LANE_COUNT]])
        values = np.array(found)
        return [(values[0, at], np.linalg.norm(values[1:, at] - values[0, at], axis=0) / PROBE) for at in columns]
