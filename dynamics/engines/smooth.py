"""The flow of nonlinear nodes, by Taylor series whose coefficients come from a tape."""

import functools
import math
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats, Indices
from ..kernels.tape import records
from ..kernels.tape.flow import LOWEST_ORDER, advance
from ..kernels.tape.steps import EXACT
from ..system.blocks import Bundle
from ..system.cluster_system import ClusterSystem
from .contract import Path, Stretch
from .tape.engine import TapeEngine, TapePath
from .tape.runner import Method

# An accuracy is the error of about one period, and so of about this many steps.
STEPS_PER_PERIOD = 10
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
        tolerance = max(self.accuracy / STEPS_PER_PERIOD, EXACT)
        order = max(math.ceil(-ORDER_PER_LOG * math.log(tolerance)) + 1, LOWEST_ORDER)
        return Method(self.system, advance, order, tolerance, self.rate())

    def carry(self, start: Floats, duration: float, intervals: int, bundle: Bundle, vector: Floats) -> Stretch:
        if self._unwrapped is None:
            return super().carry(start, duration, intervals, bundle, vector)
        stretch = self._unwrapped.carry(start, duration, intervals, bundle, vector)
        for node_type, node in enumerate(self.system.population.nodes):
            if node.wraps is not None:
                clusters = self.system.types == node_type
                stretch.samples[:, clusters] = node.wraps.apply(stretch.samples[:, clusters])
        return stretch

    def regions(self, state: Floats) -> Indices:
        """A number for each cluster that changes when it crosses a kink or a switch."""
        runner = self.runner()
        runner.restart(state, 0.0)
        runner.derivatives()
        guards = runner.program.guards
        regions = np.zeros(len(state), dtype=np.int64)
        for row in guards.rows[guards.rows[:, records.FLAG] >= 0]:
            lanes = np.arange(row[records.LANE_COUNT])
            flags = runner.run.series[0, row[records.FLAG] + lanes].astype(np.int64)
            np.add.at(regions, guards.owners[row[records.OWNERS] + lanes], flags * (row[records.FLAG] + lanes) ** 2)
        return regions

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

    @functools.cached_property
    def _unwrapped(self) -> "SmoothEngine | None":
        """An engine without the resets, if they only wrap phases. In a large network each would cut a step short."""
        population = self.system.population
        resetting = [node for node in population.nodes if node.equations.jumps]
        if not resetting or not all(node.wraps for node in resetting) or population.jumping:
            return None
        unwrapped = replace(population, nodes=tuple(node.without_resets() for node in population.nodes))
        return SmoothEngine(self.system.changed(unwrapped, self.system.layers), self.accuracy)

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
