"""The master stability function of a chaotic or quasi-periodic motion, or of a map: Lyapunov exponents of a run."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Complexes, Floats, Progress
from ..engines.choice import engine_for
from ..solutions.exponents import DECISIVE_ERRORS, FEWEST_INTERVALS, ExponentRun, Lyapunov, cut_into_intervals
from ..system.blocks import Bundle
from ..system.cluster_system import ClusterSystem
from ..system.layers import Coupling
from .contract import ONE, MasterFunction, real_block, unit_system
from .intervals import SPARSE, StableSet, search_grid
from .motion import ACCURACY, Aperiodic
from .noisy import noisy_stable_set

# A run lasts as many intervals, each of half a typical period, as keep their number times the number of values within
# the budget. So the few values round a zero get the longest run, and a grid in the plane gets the shortest.
BUDGET = 400_000
LONGEST_RUN = 25_000
SHORTEST_RUN = 400
# A run of a stiff or elaborate node stops sooner, after this many multiplications.
MOST_WORK = 1e10
# A motion that coupling has changed must first get through the shortest run within this many.
SETTLING_WORK = 2e8
# One run carries at most this many blocks, which then fit in the processor's cache.
BLOCKS_PER_RUN = 256
# Coupling up to this multiple of the node's own rates costs little more than none. Runs beyond it are shortened.
MILD = 4.0


@dataclass(frozen=True)
class RunOptions:
    """``time`` fixes the length of every run. Without it, ``effort`` scales the usual length."""

    time: float | None = None
    seed: int = 0
    effort: float = 1.0
    progress: Progress | None = None


class OfTrajectory(MasterFunction):
    """Many couplings are carried along one run."""

    def __init__(self, system: ClusterSystem, coupling: Coupling, motion: Aperiodic, options: RunOptions) -> None:
        super().__init__(unit_system(system), coupling)
        self._coupling = coupling
        self._motion = motion
        self._options = options

    def exponents(self, entries: Complexes) -> tuple[Floats, Floats]:
        """Couplings of like stiffness share a run, since the stiffest sets its step."""
        stiffness = self._stiffness(entries)
        usual = min(max(BUDGET / len(entries), SHORTEST_RUN), LONGEST_RUN)
        values = np.empty(len(entries))
        errors = np.empty(len(entries))
        done = 0
        for level in np.unique(stiffness):
            alike = np.flatnonzero(stiffness == level)
            for chosen in np.array_split(alike, math.ceil(len(alike) / BLOCKS_PER_RUN)):
                found = self._run(entries[chosen], usual / level)
                values[chosen] = [each.exponent for each in found]
                errors[chosen] = [each.error for each in found]
                done += len(chosen)
                if self._options.progress:
                    self._options.progress("Lyapunov exponents", done, len(entries))
        return values, errors

    def is_negative_at_zero(self) -> bool:
        (value,), (error,) = self(0 * ONE)
        return bool(value < -DECISIVE_ERRORS * error)

    def stable_set(self, low: float, high: float, eigenvalues: Complexes = ONE) -> StableSet:
        def estimate(x: Floats, effort: float) -> tuple[Floats, Floats]:
            options = replace(self._options, effort=effort)
            return type(self)(self.system, self._coupling, self._motion, options).worst(x, eigenvalues)

        grid = search_grid(low, high, self.natural_beta / abs(eigenvalues).max(), SPARSE)
        return noisy_stable_set(estimate, grid)

    def _stiffness(self, entries: Complexes) -> Floats:
        """How many times the usual number of steps each coupling needs, rounded up to a power of four."""
        excess = np.maximum(abs(entries) * self.gain / (MILD * self.rate), 1)
        return np.asarray(4 ** np.ceil(np.log2(excess) / 2))

    def _run(self, entries: Complexes, usual_intervals: float) -> list[Lyapunov]:
        options = self._options
        start, interval = self._motion
        generator = np.random.default_rng(options.seed)
        # Chaos turns this difference into another stretch of the attractor for each seed.
        start = start + ACCURACY * self.system.units * generator.normal(size=start.shape)
        # One piecewise-linear cluster has few events, so its exact flow is also its quickest.
        engine = engine_for(self.system, 0.0 if self.system.population.tables else ACCURACY)
        if self.system.is_coupled():
            # Coupling can send the motion off to infinity in ever shorter steps, which is best found out cheaply.
            start = engine.flow(start, SHORTEST_RUN * interval, most_work=SETTLING_WORK).end
        bundle = Bundle(tuple(map(real_block, entries.tolist())))
        if options.time is not None:
            interval, count = cut_into_intervals(self.system, options.time, interval)
            run = ExponentRun(engine, start, bundle, interval, generator)
            run.extend_to(count)
            return run.exponents()
        run = ExponentRun(engine, start, bundle, interval, generator)
        run.extend_to(FEWEST_INTERVALS)
        affordable = FEWEST_INTERVALS * MOST_WORK / max(run.work, 1.0)
        run.extend_to(round(options.effort * min(usual_intervals, affordable)))
        return run.exponents()


class OfMap(OfTrajectory):
    """A step of a map costs the same however strong the coupling is."""

    stiffest = 1e12
    stiffest_sought = 1e9

    def _stiffness(self, entries: Complexes) -> Floats:
        return np.ones(len(entries))
