"""Telling what kind of motion a system has fallen into, with no orbit to go by."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.arrays import Floats
from ..engines.contract import Engine
from .exponents import DECISIVE_FOLDS, FEWEST_INTERVALS, LEAST_EXTENSION, ExponentRun, Lyapunov

MotionKind = Literal["equilibrium", "periodic", "quasi-periodic", "chaotic", "unknown"]

# A state is at rest if in one period it would move by this share of its size.
AT_REST = 1e-7
# A return is sought within this many periods of the node, with this many samples to each.
RETURN_PERIODS, SAMPLES_PER_PERIOD = 32, 16
# The samples of that search hold at most this many numbers.
MOST_SAMPLED = 4_000_000
# The nearest few samples are each moved along the path this many times, towards the nearest point.
CANDIDATES, REFINEMENTS = 3, 5
# A path is closed if it comes back within this share of its extent, or within this many times the engine's accuracy.
CLOSED, CLOSED_ACCURACIES = 1e-6, 3.0
# On a cycle of any length, a perturbation lines up with the velocity, here to within this angle.
ALIGNED = 1e-4
# Growth whose error is below this share of it is too regular for chaos, and may be that of an unstable cycle.
REGULAR = 0.01
# Motion that does not close is called quasi-periodic only after this many periods.
TORUS_PERIODS = 100


@dataclass(frozen=True)
class Motion:
    """A kind of motion, with the largest exponent within the synchrony subspace."""

    kind: MotionKind
    largest: Lyapunov


def classify(run: ExponentRun, period: float, most_time: float, most_work: float) -> Motion:
    """Extend a run of the parallel block, doubling it until the motion is plain or a limit is reached."""
    earlier_miss = math.inf
    run.extend_to(FEWEST_INTERVALS)
    while True:
        (largest,) = run.exponents()
        kind = _plain_kind(run, largest, period)
        if kind is not None:
            return Motion(kind, largest)
        miss = nearest_return(run.engine, run.state, period, min(RETURN_PERIODS * period, run.time))
        if miss < max(CLOSED, CLOSED_ACCURACIES * run.engine.accuracy):
            return Motion("periodic", largest)
        if largest.verdict == "unstable":
            return Motion("chaotic", largest)
        factor = min(2.0, most_time / run.time, most_work / max(run.work, 1.0))
        if factor < LEAST_EXTENSION:
            return Motion(_neutral_kind(run, largest, period, is_closing=miss < earlier_miss / 2), largest)
        earlier_miss = miss
        run.extend_to(int(factor * run.intervals))


def nearest_return(engine: Engine, state: Floats, period: float, window: float) -> float:
    """How near the path comes back to ``state`` within a time, as a share of its extent."""
    system = engine.system
    spacing = 1.0 if system.population.is_map else period / SAMPLES_PER_PERIOD
    count = max(3, min(int(window / spacing), MOST_SAMPLED // state.size))
    times = np.linspace(0, (count - 1) * spacing, count)
    samples = engine.flow(state, float(times[-1]), times=times).samples
    distances = abs((samples - state) / system.units).max(axis=(1, 2))
    extent = max(float(distances.max()), AT_REST * system.scale(state))
    if system.population.is_map:
        return float(distances[1:].min()) / extent
    dips = np.flatnonzero((distances[1:-1] < distances[:-2]) & (distances[1:-1] <= distances[2:])) + 1
    nearest = dips[np.argsort(distances[dips])[:CANDIDATES]]
    return min((_least_miss(engine, samples[dip - 1], spacing, state) for dip in nearest), default=extent) / extent


def _least_miss(engine: Engine, start: Floats, spacing: float, target: Floats) -> float:
    """The least distance from a target within two spacings of ``start``, by the Gauss-Newton method in time."""
    system = engine.system
    time = spacing
    least = math.inf
    for _ in range(REFINEMENTS):
        point = engine.flow(start, time).end
        least = min(least, system.norm(point - target))
        offset = ((point - target) / system.units).ravel()
        stride = (spacing * engine.velocity(point) / system.units).ravel()
        time -= spacing * float(offset @ stride) / (float(stride @ stride) or 1.0)
        if not 0 < time < 2 * spacing:
            break
    return least


def _plain_kind(run: ExponentRun, largest: Lyapunov, period: float) -> MotionKind | None:
    """The kind of motion, if the speed or the exponent alone shows it."""
    system = run.engine.system
    if period * system.norm(run.engine.velocity(run.state)) < AT_REST * system.scale(run.state):
        return "equilibrium"
    if largest.verdict == "unstable" and largest.error > REGULAR * largest.exponent:
        return "chaotic"
    return None


def _neutral_kind(run: ExponentRun, largest: Lyapunov, period: float, *, is_closing: bool) -> MotionKind:
    """The kind of a motion that has neither closed nor shown chaos by the end of its run."""
    system = run.engine.system
    if largest.verdict == "stable":
        # A flow that keeps moving has an exponent of zero, so this one is coming to rest.
        return "periodic" if system.population.is_map else "equilibrium"
    folds = (abs(largest.exponent) + largest.error) * run.time
    if is_closing or folds > DECISIVE_FOLDS or run.time < TORUS_PERIODS * period:
        return "unknown"
    velocity = (period * run.engine.velocity(run.state) / system.units).ravel()
    cosine = abs(velocity @ run.vector.ravel()) / (np.linalg.norm(velocity) * np.linalg.norm(run.vector))
    is_aligned = not system.population.is_map and math.acos(min(float(cosine), 1.0)) < ALIGNED
    return "periodic" if is_aligned else "quasi-periodic"
