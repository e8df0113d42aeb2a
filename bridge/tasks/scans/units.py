"""The independent, picklable pieces of work that make up a scan."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from dynamics import DynamicsError, Orbit
from dynamics.interface import (
    NOTHING_FOUND,
    Curve,
    Family,
    Floats,
    Guess,
    Mark,
    Sample,
    branch_off,
    polish,
    refusal,
    search,
    trace,
)

from ...core.reduction import generator
from ..batch.contract import Storage

# A search within a scan gets this share of the starts of one that stands alone, and waits less for them to settle,
# since a branch need be met at only one of the values searched.
SEARCH_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Seed:
    """A polished orbit from which to follow a branch, with its number of unstable parallel multipliers."""

    orbit: Guess
    unstable: int


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a unit gives: seeds, or a branch, or the reason for neither. It is ``curtailed`` if it skipped starts."""

    seeds: tuple[Seed, ...] = ()
    curve: Curve | None = None
    failure: str | None = None
    curtailed: bool = False


@dataclass(frozen=True, eq=False)
class Search:
    """Look for orbits at one value of the parameter."""

    parameter: float
    effort: float
    stream: tuple[int, ...]
    repeat: int = 0

    def run(self, family: Family) -> Outcome:
        system = family.checked_at(self.parameter)
        stream = generator(*self.stream, self.repeat, system.shape[0], len(system.parallel.links.weights))
        found = search(system, stream, SEARCH_SHARE * self.effort, brisk=True)
        seeds = tuple(_seed(orbit, self.parameter) for orbit in found.orbits if orbit.period is not None)
        return Outcome(
            seeds,
            failure=None if found.orbits else str(refusal(NOTHING_FOUND, found.failures)),
            curtailed=found.tried < found.planned,
        )


@dataclass(frozen=True, eq=False)
class _FromGuess:
    guess: Guess

    @property
    def parameter(self) -> float:
        return self.guess.parameter


class Polish(_FromGuess):
    """Try a guess that another branch suggests. It is no failure if there is no orbit there."""

    def run(self, family: Family) -> Outcome:
        return Outcome(_polished(family, [self.guess]))


@dataclass(frozen=True, eq=False)
class Switch(_FromGuess):
    """Step off a bifurcation, within the span of the rows of ``vectors``."""

    vectors: Floats

    def run(self, family: Family) -> Outcome:
        return Outcome(_polished(family, branch_off(family, self.guess, self.vectors)))


class Trace(_FromGuess):
    """Follow the branch through an orbit."""

    def run(self, family: Family) -> Outcome:
        return Outcome(curve=trace(family, self.guess))


Unit = Search | Polish | Switch | Trace


STORAGE = Storage("scan", 1, Outcome, (Seed, Curve, Guess, Mark, Sample))


def perform(unit: Unit, family: Family) -> Outcome:
    """Run a unit. Its failure is an outcome like any other."""
    try:
        return unit.run(family)
    except (DynamicsError, np.linalg.LinAlgError, ArithmeticError) as error:
        return Outcome(failure=str(error))


def _seed(orbit: Orbit, parameter: float) -> Seed:
    unstable = int(np.count_nonzero(abs(orbit.linearisation.parallel.multipliers) > 1))
    return Seed(Guess(parameter, orbit.path.duration, orbit.state), unstable)


def _polished(family: Family, guesses: list[Guess]) -> tuple[Seed, ...]:
    seeds = []
    for guess in guesses:
        with suppress(DynamicsError):
            seeds.append(_seed(polish(family.checked_at(guess.parameter), guess.state, guess.period), guess.parameter))
    return tuple(seeds)
