"""The largest Lyapunov exponent of each of many blocks, with its error, from one run of any engine."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.arrays import Floats, Progress
from ..base.errors import ModelError, SizeError
from ..engines.contract import Engine
from ..system.blocks import Bundle, TransverseBlock
from ..system.cluster_system import ClusterSystem

ExponentVerdict = Literal["stable", "unstable", "undecided"]

# An exponent leaves out this first share of the run, as a transient.
TRANSIENT = 0.2
# The growths of a run are fitted through this many sine tapers. More would give a steadier error, but would need the
# motion to forget its past within a shorter share of the run.
TAPERS = 12
# An error that is itself estimated is widened by Student's t, so that two errors cover the truth 19 times in 20.
# This is its 97.5% point with one degree of freedom less than the tapers, over that of the normal distribution.
WIDENING = 2.200985160 / 1.959963985
# Tapers whose ends are flat waste some of a chaotic run, but cancel regular swings far better. They are used where
# the growth over the whole run is known to within this many e-folds. Their residuals understate the error by the
# second factor.
REGULAR, FLAT_WIDENING = 0.3, math.sqrt(1.5)
# A run of fewer intervals than this is too coarse for the tapers.
FEWEST_INTERVALS = 64
# A last extension must lengthen the run by at least this factor to be worth making.
LEAST_EXTENSION = 1.25
# A run of more intervals than this would take days.
MOST_INTERVALS = 1e9
# The growths of a run are summed into at most this many bins, however long it is. The more there are, the better
# regular swings cancel, but a bundle of more than the last number of blocks has the fewer, to save memory.
MOST_BINS, FEWER_BINS, MANY_BLOCKS = 8192, 1024, 100
# A verdict needs an exponent this many errors from zero. The perturbation must also have changed by this many
# e-folds, which one that grows or decays only as a power of time does not.
DECISIVE_ERRORS = 3.0
DECISIVE_FOLDS = 3.0
# An inexact engine shifts the growth in one interval by up to this many times its accuracy.
BIAS = 10.0
# One call of the engine keeps at most this many numbers as samples, and aims at this many multiplications.
STRETCH_SAMPLES = 2_000_000
STRETCH_WORK = 2e8
# In a run shorter than this share of the fastest time scale, growth is lost in rounding.
SHORTEST_RUN = 1e-6
# How many of the last states are kept.
RECENT_STATES = 8


@dataclass(frozen=True)
class Lyapunov:
    """The largest Lyapunov exponent of a block of ``size`` rows and so many ``copies``, with its standard error.

    ``verdict`` is ``stable`` or ``unstable`` if the run shows the exponent's sign, and otherwise ``undecided``.
    """

    size: int
    copies: int
    exponent: float
    error: float
    verdict: ExponentVerdict = "undecided"


def largest_of(block: TransverseBlock, parts: Sequence[Lyapunov]) -> Lyapunov:
    """A block's exponent, given those of its parts. It is stable only if they all are."""
    largest = max(parts, key=lambda part: part.exponent)
    verdict = worst_verdict(part.verdict for part in parts)
    return Lyapunov(block.size, block.copies, largest.exponent, largest.error, verdict)


def worst_verdict(verdicts: Iterable[ExponentVerdict]) -> ExponentVerdict:
    ranking: tuple[ExponentVerdict, ...] = "stable", "undecided", "unstable"
    return max(verdicts, key=ranking.index, default="stable")


def _fitted(bundle: Bundle, growths: Floats, width: float, bias: float) -> list[Lyapunov]:
    """The exponents of blocks whose perturbations grew by the logarithms ``growths`` in bins of one ``width`` of time.

    The mean rate is fitted to the projections on sine tapers, as in Thomson's test for a spectral line at frequency
    zero. The tapers vanish at both ends, so the swings of a periodic orbit cancel, while the slow fluctuations of chaos
    remain in the residuals and give the error. The engine's ``bias``, a rate, is added to it.
    """
    count = growths.shape[1]
    angles = math.pi * (np.arange(count) + 0.5) / count
    tapers = np.sin(np.outer(angles, np.arange(1, TAPERS + 1)))
    means, scatter = _steady_part(growths, tapers)
    smooth_means, smooth_scatter = _steady_part(growths, tapers * np.sin(angles)[:, None])
    is_regular = scatter * count < REGULAR
    means = np.where(is_regular, smooth_means, means)
    scatter = np.where(is_regular, FLAT_WIDENING * smooth_scatter, scatter)
    errors = np.hypot(scatter, bias * width)
    decided = (abs(means) > DECISIVE_ERRORS * errors) & (abs(means) * count > DECISIVE_FOLDS)
    return [
        Lyapunov(block.size, block.copies, mean / width, error / width, _outcome(mean, is_decided))
        for block, mean, error, is_decided in zip(bundle.blocks, means.tolist(), errors.tolist(), decided, strict=True)
    ]


def _steady_part(growths: Floats, tapers: Floats) -> tuple[Floats, Floats]:
    """The constant that best fits each row's projections on some tapers, with its standard error."""
    steady = tapers.sum(axis=0)
    projections = growths @ tapers
    means = projections @ steady / (steady @ steady)
    residuals = projections - np.outer(means, steady)
    return means, WIDENING * np.sqrt((residuals**2).sum(axis=1) / (TAPERS - 1) / (steady @ steady))


def _outcome(growth: float, is_decided: bool) -> ExponentVerdict:
    if not is_decided:
        return "undecided"
    return "stable" if growth < 0 else "unstable"


def cut_into_intervals(system: ClusterSystem, duration: float, wanted: float) -> tuple[float, int]:
    """The length and number of the equal intervals, none longer than ``wanted``, that make up a run for exponents.

    A map's are whole steps, so its run may be a little longer than was asked.
    """
    if duration * system.population.fastest < SHORTEST_RUN:
        raise ModelError(f"A time of {duration:g} is too short to measure a Lyapunov exponent in.")
    if not duration / wanted < MOST_INTERVALS:
        raise SizeError(f"A time of {duration:g} is too long to follow.")
    count = max(FEWEST_INTERVALS, math.ceil(duration / wanted))
    if not system.population.is_map:
        return duration / count, count
    steps = max(1, int(duration / count))
    return float(steps), max(FEWEST_INTERVALS, math.ceil(duration / steps))


def _random_perturbation(engine: Engine, bundle: Bundle, generator: np.random.Generator) -> Floats:
    """A perturbation of a bundle, as `Engine.carry` takes it."""
    system = engine.system
    if not bundle.blocks:
        return np.empty((0, system.shape[1]))
    active = system.active(bundle.joined)
    vector = active * generator.normal(size=active.shape)
    norms = np.add.reduceat(abs(vector).sum(axis=1), bundle.bounds[:-1])
    return np.asarray(vector / np.repeat(norms, np.diff(bundle.bounds))[:, None])


class ExponentRun:
    """A run that carries a random perturbation in each block of a bundle, and can be extended at any time.

    It advances by whole ``interval``s, in stretches, so its memory does not grow with its length. An interval of about
    half a period is best, and for a map it is a whole number of steps. ``state`` and ``vector`` are where it has got
    to, and ``recent`` has the states at the ends of the last few intervals.
    """

    def __init__(
        self, engine: Engine, start: Floats, bundle: Bundle, interval: float, generator: np.random.Generator
    ) -> None:
        for block in bundle.blocks:
            engine.system.require_linearisable(block)
        self.engine = engine
        self.bundle = bundle
        self.interval = interval
        self.vector = _random_perturbation(engine, bundle, generator)
        self.recent = start[None]
        self.intervals = 0
        self.work = 0.0
        self._bins = np.zeros((len(bundle.blocks), MOST_BINS if len(bundle.blocks) <= MANY_BLOCKS else FEWER_BINS))
        self._intervals_per_bin = 1

    @property
    def state(self) -> Floats:
        return np.array(self.recent[-1])

    @property
    def time(self) -> float:
        return self.intervals * self.interval

    @property
    def bias(self) -> float:
        """How far the engine's inaccuracy may shift an exponent. No error is smaller."""
        return self.engine.accuracy * min(self.engine.system.population.fastest, BIAS / self.interval)

    def extend_to(self, intervals: int, progress: Progress | None = None) -> None:
        """Run on until there are this many intervals in all."""
        while self.intervals < intervals:
            count = min(intervals - self.intervals, self._stretch_length())
            stretch = self.engine.carry(self.state, count * self.interval, count, self.bundle, self.vector)
            self._add(stretch.growths)
            self.recent = np.concatenate([self.recent, stretch.samples[-RECENT_STATES:]])[-RECENT_STATES:]
            self.work += stretch.work
            if progress:
                progress("Lyapunov exponents", self.intervals, intervals)

    def exponents(self) -> list[Lyapunov]:
        """Each block's exponent so far. The run must have at least `FEWEST_INTERVALS`."""
        full = self.intervals // self._intervals_per_bin
        growths = self._bins[:, int(TRANSIENT * full) : full]
        return _fitted(self.bundle, growths, self._intervals_per_bin * self.interval, self.bias)

    def _stretch_length(self) -> int:
        """The number of intervals in the next stretch. The first is short, to learn what an interval costs."""
        if not self.intervals:
            return 2
        by_work = STRETCH_WORK * self.intervals / max(self.work, 1.0)
        by_samples = STRETCH_SAMPLES / (self.recent[-1].size + len(self.bundle.blocks))
        return max(1, int(min(by_work, by_samples, 64 * self.intervals)))

    def _add(self, growths: Floats) -> None:
        places = self.intervals + np.arange(growths.shape[1])
        self.intervals += growths.shape[1]
        while self.intervals > self._bins.shape[1] * self._intervals_per_bin:
            paired = self._bins[:, ::2] + self._bins[:, 1::2]
            self._bins = np.hstack([paired, np.zeros_like(paired)])
            self._intervals_per_bin *= 2
        bins, firsts = np.unique(places // self._intervals_per_bin, return_index=True)
        self._bins[:, bins] += np.add.reduceat(growths, firsts, axis=1)
