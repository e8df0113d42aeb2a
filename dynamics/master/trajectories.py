"""The master stability function of a chaotic or quasi-periodic motion, or of a map: Lyapunov exponents of a run."""

import copy
import math

import numpy as np

from ..base.arrays import Complexes, Floats, Progress
from ..engines.choice import engine_for
from ..solutions.exponents import DECISIVE_ERRORS, FEWEST_INTERVALS, ExponentRun
from ..system.blocks import Bundle
from ..system.cluster_system import ClusterSystem
from ..system.layers import Coupling
from .contract import ONE, MasterFunction, real_block, unit_system
from .intervals import SPARSE, StableSet, search_grid
from .noisy import noisy_stable_set

# The relative accuracy of the runs, which is far below what their scatter can show.
ACCURACY = 1e-8
# A run lasts as many intervals, each of half a typical period, as keep their number times the number of values within
# the budget. So the few values round a zero get the longest run, and a grid in the plane gets the shortest.
BUDGET = 300_000
LONGEST_RUN = 18_000
SHORTEST_RUN = 400
# One run carries at most this many blocks, which then fit in the processor's cache.
BLOCKS_PER_RUN = 256
# Coupling up to this multiple of the node's own rates costs little more than none. Runs beyond it are shortened.
MILD = 4.0


class OfTrajectory(MasterFunction):
    """``interval`` is about half the motion's typical period. ``time`` fixes the length of every run."""

    # An engine takes a step for each of the fastest time scales.
    stiffest = 1e3
    most_values = 250_000
    # Scales the length of the runs, unless that is fixed.
    effort = 1.0

    def __init__(
        self,
        system: ClusterSystem,
        coupling: Coupling,
        start: Floats,
        interval: float,
        *,
        time: float | None = None,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> None:
        super().__init__(unit_system(system), coupling)
        self._start = start
        self._interval = interval
        self._time = time
        self._seed = seed
        self._progress = progress

    def exponents(self, entries: Complexes) -> tuple[Floats, Floats]:
        """Couplings of like stiffness share a run, since the stiffest sets its step."""
        stiffness = 4 ** np.ceil(np.log2(np.maximum(abs(entries) * self.gain / (MILD * self.rate), 1)) / 2)
        values = np.empty(len(entries))
        errors = np.empty(len(entries))
        done = 0
        for level in np.unique(stiffness):
            alike = np.flatnonzero(stiffness == level)
            for chosen in np.array_split(alike, math.ceil(len(alike) / BLOCKS_PER_RUN)):
                values[chosen], errors[chosen] = self._run(entries[chosen], self._intervals(len(entries), level))
                done += len(chosen)
                if self._progress:
                    self._progress("Lyapunov exponents", done, len(entries))
        return values, errors

    def is_negative_at_zero(self) -> bool:
        (value,), (error,) = self(0 * ONE)
        return bool(value < -DECISIVE_ERRORS * error)

    def stable_set(self, low: float, high: float, eigenvalues: Complexes = ONE) -> StableSet:
        grid = search_grid(low, high, self.natural_beta / abs(eigenvalues).max(), SPARSE)

        def estimate(x: Floats, effort: float) -> tuple[Floats, Floats]:
            function = copy.copy(self)
            function.effort = effort
            return function.worst(x, eigenvalues)

        return noisy_stable_set(estimate, grid)

    def _intervals(self, values: int, stiffness: float) -> int:
        if self._time is not None:
            return max(FEWEST_INTERVALS, round(self._time / self._interval))
        usual = min(max(BUDGET / values, SHORTEST_RUN), LONGEST_RUN)
        return max(FEWEST_INTERVALS, round(self.effort * usual / stiffness))

    def _run(self, entries: Complexes, intervals: int) -> tuple[list[float], list[float]]:
        generator = np.random.default_rng(self._seed)
        # Chaos turns this difference into another stretch of the attractor for each seed.
        start = self._start + ACCURACY * self.system.units * generator.normal(size=self._start.shape)
        bundle = Bundle(tuple(map(real_block, entries.tolist())))
        run = ExponentRun(engine_for(self.system, ACCURACY), start, bundle, self._interval, generator)
        run.extend_to(intervals)
        found = run.exponents()
        return [each.exponent for each in found], [each.error for each in found]
