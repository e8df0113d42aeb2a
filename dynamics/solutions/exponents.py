"""The largest Lyapunov exponent of each of many blocks, with its error, from one run of any engine."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri, stdtrit

from ..base.arrays import Floats, Progress
from ..engines.contract import Engine
from ..system.blocks import Bundle

Outcome = Literal["stable", "unstable", "undecided"]

# An exponent leaves out this first share of the run, as a transient.
TRANSIENT = 0.2
# The growths of a run are fitted through this many sine tapers. More would give a steadier error, but would need the
# motion to forget its past within a shorter share of the run.
TAPERS = 12
# An error that is itself estimated is widened by Student's t, so that two errors cover the truth 19 times in 20.
WIDENING = float(stdtrit(TAPERS - 1, 0.975) / ndtri(0.975))
# A run of fewer intervals than this is too coarse for the tapers.
FEWEST_INTERVALS = 64
# The growths of a run are summed into at most this many bins, however long it is.
MOST_BINS = 1024
# A verdict needs an exponent this many errors from zero. The perturbation must also have changed by this many
# e-folds, which one that grows or decays only as a power of time does not.
DECISIVE_ERRORS = 3.0
DECISIVE_FOLDS = 3.0
# One call of the engine keeps at most this many numbers as samples, and aims at this many multiplications.
STRETCH_SAMPLES = 2_000_000
STRETCH_WORK = 2e8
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
    verdict: Outcome = "undecided"


def fitted_exponents(bundle: Bundle, growths: Floats, width: float, engine: Engine) -> list[Lyapunov]:
    """The exponents of blocks whose perturbations grew by the logarithms ``growths`` in bins of one ``width`` of time.

    The mean rate is fitted to the projections on sine tapers, as in Thomson's test for a spectral line at frequency
    zero. The tapers vanish at both ends, so the swings of a periodic orbit cancel, while the slow fluctuations of chaos
    remain in the residuals and give the error. The engine's own accuracy is added to it.
    """
    count = growths.shape[1]
    tapers = np.sin(math.pi * np.outer((np.arange(count) + 0.5) / count, np.arange(1, TAPERS + 1)))
    steady = tapers.sum(axis=0)
    projections = growths @ tapers
    means = projections @ steady / (steady @ steady)
    residuals = projections - np.outer(means, steady)
    scatter = WIDENING * np.sqrt((residuals**2).sum(axis=1) / (TAPERS - 1) / (steady @ steady))
    errors = np.hypot(scatter, engine.accuracy * engine.system.population.fastest * width)
    decided = (abs(means) > DECISIVE_ERRORS * errors) & (abs(means) * count > DECISIVE_FOLDS)
    return [
        Lyapunov(block.size, block.copies, mean / width, error / width, _outcome(mean, is_decided))
        for block, mean, error, is_decided in zip(bundle.blocks, means.tolist(), errors.tolist(), decided, strict=True)
    ]


def _outcome(growth: float, is_decided: bool) -> Outcome:
    if not is_decided:
        return "undecided"
    return "stable" if growth < 0 else "unstable"


def random_perturbation(engine: Engine, bundle: Bundle, generator: np.random.Generator) -> Floats:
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
        self.vector = random_perturbation(engine, bundle, generator)
        self.recent = start[None]
        self.intervals = 0
        self.work = 0.0
        self._bins = np.zeros((len(bundle.blocks), MOST_BINS))
        self._intervals_per_bin = 1

    @property
    def state(self) -> Floats:
        return np.array(self.recent[-1])

    @property
    def time(self) -> float:
        return self.intervals * self.interval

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
        return fitted_exponents(self.bundle, growths, self._intervals_per_bin * self.interval, self.engine)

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
        while self.intervals > MOST_BINS * self._intervals_per_bin:
            paired = self._bins[:, ::2] + self._bins[:, 1::2]
            self._bins = np.hstack([paired, np.zeros_like(paired)])
            self._intervals_per_bin *= 2
        bins, firsts = np.unique(places // self._intervals_per_bin, return_index=True)
        self._bins[:, bins] += np.add.reduceat(growths, firsts, axis=1)
