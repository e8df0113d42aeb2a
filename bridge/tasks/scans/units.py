"""The independent, picklable pieces of work that make up a scan."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from dynamics import ClusterSystem, DynamicsError, Orbit
from dynamics.interface import (
    NOTHING_FOUND,
    Complexes,
    Curve,
    Guess,
    ParametrisedSystem,
    RegularPoint,
    SpecialPoint,
    Twist,
    branch_off,
    disagreements,
    orbits_beyond,
    refusal,
    search,
    search_at_rest,
    search_locked,
    search_long,
    search_near,
    subharmonics,
    trace,
)

from ...core.reduction import generator
from ..batch.contract import Storage


@dataclass(frozen=True, eq=False)
class Seed:
    """A polished orbit or equilibrium to follow a branch from, with its number of unstable parallel directions."""

    orbit: Guess
    unstable: int


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a unit gives: seeds, or a branch, or the reason for neither.

    A search has ``tried`` some of the starts that it ``planned``. ``work`` counts multiplications. If a branch was
    checked against the master stability function, ``disagreements`` has the values at which it failed.
    """

    seeds: tuple[Seed, ...] = ()
    curve: Curve | None = None
    failure: str | None = None
    tried: int = 0
    planned: int = 0
    work: float = 0.0
    disagreements: tuple[float, ...] | None = None


@dataclass(frozen=True, eq=False)
class _AtValue:
    """A search at one value of the parameter, whose random numbers depend on ``stream`` and on the state."""

    parameter: float
    effort: float
    stream: tuple[int, ...]

    def generator(self, system: ClusterSystem) -> np.random.Generator:
        return generator(*self.stream, system.shape[0], len(system.parallel.links.weights))


@dataclass(frozen=True, eq=False)
class Search(_AtValue):
    """Look for attractors, and for the orbits of some patterns. It waits less than a search that stands alone."""

    twists: tuple[Twist, ...] = ()

    def run(self, systems: ParametrisedSystem) -> Outcome:
        system = systems.checked_at(self.parameter)
        found = search(system, self.generator(system), self.effort, twists=self.twists, brisk=True)
        return Outcome(
            _seeds(found.orbits, self.parameter),
            failure=None if found.orbits else str(refusal(NOTHING_FOUND, found.failures)),
            tried=found.tried,
            planned=found.planned,
            work=found.work,
        )


@dataclass(frozen=True, eq=False)
class SearchLong(_AtValue):
    """Look for orbits of some patterns that last several of the node's periods."""

    twists: tuple[Twist, ...]

    def run(self, systems: ParametrisedSystem) -> Outcome:
        system = systems.checked_at(self.parameter)
        found = search_long(system, self.generator(system), self.effort, self.twists)
        return Outcome(_seeds(found.orbits, self.parameter), work=found.work)


@dataclass(frozen=True, eq=False)
class SearchAgain:
    """Several searches of a later round than the first. One alone is too brief to be worth sending to a worker."""

    searches: tuple[Search | SearchLong, ...]

    @property
    def parameter(self) -> float:
        return self.searches[0].parameter

    def run(self, systems: ParametrisedSystem) -> Outcome:
        outcomes = [perform(each, systems) for each in self.searches]
        return Outcome(
            tuple(seed for outcome in outcomes for seed in outcome.seeds),
            tried=sum(outcome.tried for outcome in outcomes),
            work=sum(outcome.work for outcome in outcomes),
        )


@dataclass(frozen=True, eq=False)
class SearchLocked(_AtValue):
    """Look, at weak coupling, for the orbits that continue those of uncoupled nodes.

    The same phases lock at any weak coupling of either sign, so what is found is tried at the values ``also_at``.
    """

    twists: tuple[Twist, ...]
    most_work: float
    also_at: tuple[float, ...] = ()

    def run(self, systems: ParametrisedSystem) -> Outcome:
        with suppress(DynamicsError):
            system = systems.checked_at(self.parameter)
            found = search_locked(system, self.generator(system), self.effort, self.twists, self.most_work)
            moved = [Guess(value, orbit.period, orbit.state) for value in self.also_at for orbit in found.orbits]
            seeds = _seeds(found.orbits, self.parameter) + _polished(systems, moved)
            return Outcome(seeds, tried=found.tried, planned=found.planned, work=found.work)
        return Outcome()


class SearchAtRest(_AtValue):
    """Look for equilibria, stable or not."""

    def run(self, systems: ParametrisedSystem) -> Outcome:
        with suppress(DynamicsError):
            system = systems.checked_at(self.parameter)
            return Outcome(_seeds(search_at_rest(system, self.generator(system), self.effort), self.parameter))
        return Outcome()


@dataclass(frozen=True, eq=False)
class _FromGuess:
    guess: Guess

    @property
    def parameter(self) -> float:
        return self.guess.parameter


class Polish(_FromGuess):
    """Try a guess that another branch suggests. It is no failure if there is no orbit there."""

    def run(self, systems: ParametrisedSystem) -> Outcome:
        return Outcome(_polished(systems, [self.guess]))


class SearchNear(_FromGuess):
    """See where small perturbations of a state lead, as near a border collision, at which anything may be born."""

    def run(self, systems: ParametrisedSystem) -> Outcome:
        found = search_near(systems.checked_at(self.parameter), self.guess.state, generator(0))
        return Outcome(_seeds(found, self.parameter))


@dataclass(frozen=True, eq=False)
class SearchBeyond(_FromGuess):
    """See where the motion goes past the end of a stable interval. ``heading`` is 1 at its top, and else -1."""

    heading: int

    def run(self, systems: ParametrisedSystem) -> Outcome:
        seeds: list[Seed] = []
        with suppress(DynamicsError):
            for parameter, orbit in orbits_beyond(systems, self.guess, self.heading, generator(0)):
                seeds += _seeds([orbit], parameter)
        return Outcome(tuple(seeds))


@dataclass(frozen=True, eq=False)
class SearchResonance(_FromGuess):
    """Look round a cycle for orbits of ``order`` times its period."""

    order: int

    def run(self, systems: ParametrisedSystem) -> Outcome:
        return Outcome(_seeds(subharmonics(self.guess.polished(systems), self.order), self.parameter))


@dataclass(frozen=True, eq=False)
class Switch(_FromGuess):
    """Step off a bifurcation, within the span of the rows of ``vectors``."""

    vectors: Complexes

    def run(self, systems: ParametrisedSystem) -> Outcome:
        return Outcome(_polished(systems, branch_off(systems, self.guess, self.vectors)))


@dataclass(frozen=True, eq=False)
class Trace(_FromGuess):
    """Follow the branch through an orbit. If it is synchrony and has stepped over something, follow it again."""

    most_work: float

    def run(self, systems: ParametrisedSystem) -> Outcome:
        curve = trace(systems, self.guess, most_work=self.most_work)
        wrong = disagreements(systems, self.guess, curve)
        if wrong:
            curve = trace(systems, self.guess, waypoints=wrong, most_work=self.most_work)
            wrong = disagreements(systems, self.guess, curve)
        return Outcome(curve=curve, work=curve.work, disagreements=None if wrong is None else tuple(wrong))


AnySearch = Search | SearchAgain | SearchLocked | SearchAtRest
Unit = AnySearch | SearchNear | SearchBeyond | SearchResonance | Polish | Switch | Trace

STORAGE = Storage("scan", 2, Outcome, (Seed, Curve, Guess, RegularPoint, SpecialPoint))


def perform(unit: Unit | SearchLong, systems: ParametrisedSystem) -> Outcome:
    """Run a unit. Its failure is an outcome like any other."""
    try:
        return unit.run(systems)
    except (DynamicsError, np.linalg.LinAlgError, ArithmeticError) as error:
        return Outcome(failure=str(error))


def _seeds(orbits: Iterable[Orbit], parameter: float) -> tuple[Seed, ...]:
    seeds = []
    for orbit in orbits:
        unstable = sum(logarithm.real > 0 for logarithm in orbit.linearisation.parallel.logarithms)
        seeds.append(Seed(Guess(parameter, orbit.period, orbit.state), unstable))
    return tuple(seeds)


def _polished(systems: ParametrisedSystem, guesses: list[Guess]) -> tuple[Seed, ...]:
    seeds: list[Seed] = []
    for guess in guesses:
        with suppress(DynamicsError):
            seeds += _seeds([guess.polished(systems)], guess.parameter)
    return tuple(seeds)
