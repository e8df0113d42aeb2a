"""Running a state's quotient until the exponents of its transverse blocks are known well enough."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dynamics import ClusterSystem, Lyapunov, SizeError
from dynamics.interface import (
    LEAST_EXTENSION,
    Bundle,
    ExponentRun,
    Floats,
    Model,
    Motion,
    Progress,
    Strength,
    checked_accuracy,
    classify,
    cut_into_intervals,
    engine_for,
    typical_period,
)

from ...core.breaking import Breaking
from ...core.reduction import Reduction

# A run lasts at least this many periods of the lone node. It is then doubled while any verdict is open, up to the
# second number of periods or this many multiplications, which take some ten seconds. Effort scales both limits.
FEWEST_PERIODS, MOST_PERIODS = 200, 6400
MOST_WORK = 1e10
# Growth is recorded at this share of a period. It is far from any simple fraction, so that regular swings cancel.
INTERVAL = (3 - math.sqrt(5)) / 2
# Telling the kind of motion may take this share of the work of the run, or else this many multiplications.
MOTION_SHARE, MOTION_WORK = 1 / 3, 1e8
# It starts on this share of the run's time, and never takes longer than the run.
MOTION_START = 1 / 4
# A period may hold this many of the system's fastest time scales, each of which can cost a step. Effort scales it.
STIFFEST = 2e5
# A quotient and its blocks that have at most this many rows between them are followed exactly.
LARGEST_EXACT = 24


@dataclass(frozen=True, eq=False)
class Setting:
    """The model at one point of a sweep, and how hard to work. Without a ``time``, runs go on until decided."""

    node: Model
    sigma: Strength
    time: float | None
    accuracy: float | None
    effort: float


@dataclass(frozen=True, eq=False)
class Judgement:
    """A run of a state's quotient, with the exponent of each part of its transverse blocks."""

    breaking: Breaking
    run: ExponentRun
    exponents: Sequence[Lyapunov]

    @property
    def reduced(self) -> Reduction:
        return self.breaking.reduced

    @property
    def system(self) -> ClusterSystem:
        return self.run.engine.system

    @property
    def is_decided(self) -> bool:
        return all(exponent.verdict != "undecided" for exponent in self.exponents)

    @property
    def is_cut_short(self) -> bool:
        """Whether a longer run might decide more. It would not where a perturbation has steadily kept its size."""
        resolution = max(1 / self.run.time, 2 * self.run.bias)
        undecided = (each for each in self.exponents if each.verdict == "undecided")
        return any(max(abs(each.exponent), each.error) > resolution for each in undecided)


def judge(
    reduced: Reduction,
    rows: Floats,
    setting: Setting,
    generator: np.random.Generator,
    progress: Progress | None,
    *,
    is_enough: Callable[[Judgement], bool] = lambda judgement: judgement.is_decided,
) -> Judgement:
    """Run a quotient from ``rows`` for the setting's time, or else until that is enough or the budget is spent."""
    system = reduced.system(setting.node, setting.sigma)
    breaking = Breaking(reduced)
    is_small = len(rows) + breaking.bundle.bounds[-1] <= LARGEST_EXACT
    engine = engine_for(system, checked_accuracy(setting.accuracy, is_small=is_small))
    period = typical_period(system)
    if engine.rate() * period > STIFFEST * setting.effort:
        raise SizeError(
            f"The system is too stiff to follow for {FEWEST_PERIODS} periods: its rates reach {engine.rate():.3g}, "
            f"while its period is about {period:.3g}."
        )
    interval, count = cut_into_intervals(system, setting.time or FEWEST_PERIODS * period, INTERVAL * period)
    run = ExponentRun(engine, rows, breaking.bundle, interval, generator)
    longest = count if setting.time else count * setting.effort * MOST_PERIODS / FEWEST_PERIODS
    while True:
        run.extend_to(count, progress)
        judgement = Judgement(breaking, run, run.exponents())
        affordable = count * setting.effort * MOST_WORK / max(run.work, 1.0)
        count = math.floor(min(2 * count, longest, affordable))
        if count < LEAST_EXTENSION * run.intervals or is_enough(judgement):
            return judgement


def motion_after(judgement: Judgement, generator: np.random.Generator) -> Motion:
    """The kind of motion that a run has fallen into, from a further run that carries the parallel block."""
    system = judgement.system
    ended = judgement.run
    period = typical_period(system)
    first_time = min(MOTION_START * ended.time, FEWEST_PERIODS * period / 8)
    interval, _ = cut_into_intervals(system, first_time, INTERVAL * period)
    run = ExponentRun(ended.engine, ended.state, Bundle((system.parallel,)), interval, generator)
    return classify(run, period, ended.time, max(MOTION_SHARE * ended.work, MOTION_WORK))
