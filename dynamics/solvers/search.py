"""Searching a cluster system for orbits, with no guess."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import DynamicsError
from ..engines.choice import flow
from ..solutions.comparing import same_orbit
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import typical_period
from .equilibria import equilibrium_near
from .polishing import polish
from .settling import BRISK_STAGES, FAILURES, STAGE_OVERHEAD, STAGES, Settler
from .shooting import Twist
from .starts import Starts
from .twisted import long_twisted_orbits, twisted_orbits

# Multiplications that a search may take at the usual effort.
USUAL_WORK = 4e9
# A search that may stop early tries at least this share of its starts.
FIRST_SHARE = 0.3
# A start that goes straight to Newton's method takes about this many iterations.
POLISH_ITERATIONS = 6
# A search for long orbits has this many starts at the usual effort.
LONG_STARTS = 4
# An equilibrium is sought within this multiple of its start's size.
FURTHEST_EQUILIBRIUM = 30.0
# A search near a state has this many starts, at about this share of its size from it.
NEARBY_STARTS, NEARBY = 5, 5e-3

NOTHING_FOUND = "No periodic orbit or equilibrium was found"


@dataclass(frozen=True)
class Findings:
    """The distinct orbits that a search met, with what became of its other starts and the work that it took."""

    orbits: tuple[Orbit, ...]
    tried: int = 0
    planned: int = 0
    failures: tuple[DynamicsError, ...] = ()
    work: float = 0.0


def search(
    system: ClusterSystem,
    generator: np.random.Generator,
    effort: float,
    *,
    twists: Sequence[Twist] = (),
    brisk: bool = False,
    may_stop_early: bool = False,
) -> Findings:
    """Settle a number of starts in proportion to ``effort``, or as many of them as its share of work allows.

    A start gets the long waits only if the search is not ``brisk``, and is keeping within its work so far. Each of
    the ``twists`` is then sought too, which also finds orbits that attract nothing.

    One that ``may_stop_early`` does so once no attractor has been reached only once. By Good and Turing's estimate,
    the next start is then unlikely to reach a new one.
    """
    system.require_solvable()
    starts = Starts(system, generator).planned(effort)
    budget = effort * USUAL_WORK
    settler = Settler(system, typical_period(system), is_eager=True)
    settler.require_affordable()
    found: list[Orbit] = []
    arrivals: Counter[tuple[float, ...]] = Counter()
    tried = 0
    while tried < len(starts) and settler.work < budget:
        is_patient = not brisk and settler.work <= 0.7 * budget * tried / len(starts)
        met = list(settler.settle(starts[tried], len(STAGES) if is_patient else BRISK_STAGES))
        add_new(found, met)
        tried += 1
        if met and met[-1].stable:
            arrivals[_attractor_key(met[-1])] += 1
        if may_stop_early and tried >= FIRST_SHARE * len(starts) and min(arrivals.values(), default=0) > 1:
            del starts[tried:]
    for twist in twists if tried == len(starts) else ():
        add_new(found, twisted_orbits(system, twist, generator, effort))
    return Findings(tuple(found), tried, len(starts), tuple(settler.failures), settler.work)


def _attractor_key(orbit: Orbit) -> tuple[float, ...]:
    """Numbers that an attractor shares with its conjugates, and with hardly any other."""
    if orbit.period is None:
        return tuple(np.sort(orbit.state / orbit.system.units, axis=0).round(6).flat)
    return (round(math.log(orbit.period), 6),)


def search_locked(
    system: ClusterSystem, generator: np.random.Generator, effort: float, twists: Sequence[Twist], most_work: float
) -> Findings:
    """The orbits, stable or not, into which weak coupling locks the motions of uncoupled nodes."""
    system.require_solvable()
    period = typical_period(system)
    Settler(system, period).require_affordable()
    starts = Starts(system, generator).uncoupled(effort)
    found: list[Orbit] = []
    if not starts:
        return Findings(())
    work_each = _polishing_work(system, starts[0], period)
    affordable = starts[: int(most_work / work_each)]
    for start in affordable:
        with suppress(*FAILURES):
            add_new(found, [require_transversal(polish(system, start, period))])
    for twist in twists if len(affordable) == len(starts) else ():
        add_new(found, twisted_orbits(system, twist, generator, effort))
    return Findings(tuple(found), len(affordable), len(starts), work=work_each * len(affordable))


def search_long(
    system: ClusterSystem, generator: np.random.Generator, effort: float, twists: Sequence[Twist]
) -> Findings:
    """Orbits that last several of the node's periods, with one of some patterns, which is drawn at random."""
    system.require_solvable()
    period = typical_period(system)
    Settler(system, period).require_affordable()
    count = math.ceil(effort * LONG_STARTS)
    twist = twists[int(generator.integers(len(twists)))]
    found: list[Orbit] = []
    add_new(found, long_twisted_orbits(system, twist, generator, count))
    return Findings(tuple(found), work=count * _polishing_work(system, Starts(system, generator).on_cycle(), period))


def _polishing_work(system: ClusterSystem, state: Floats, period: float) -> float:
    return POLISH_ITERATIONS * (state.size * flow(system, state, period).work + STAGE_OVERHEAD / 4)


def search_at_rest(system: ClusterSystem, generator: np.random.Generator, effort: float) -> list[Orbit]:
    """The equilibria, stable or not, that Newton's method reaches from mixtures of those of the lone nodes."""
    starts = Starts(system, generator)
    count = system.shape[0]
    found: list[Orbit] = []
    for attempt in range(math.ceil(effort * starts.rest_count)):
        state = starts.at_rest(generator.random(count)) if attempt % 2 == 0 else starts.anywhere()
        with suppress(*FAILURES):
            rest = equilibrium_near(system, state, FURTHEST_EQUILIBRIUM)
            add_new(found, [] if rest is None else [rest])
    return found


def search_near(system: ClusterSystem, state: Floats, generator: np.random.Generator) -> list[Orbit]:
    """The orbits and equilibria that small perturbations of a state lead to."""
    settler = Settler(system, typical_period(system), is_eager=True)
    found: list[Orbit] = []
    for _ in range(NEARBY_STARTS):
        add_new(found, settler.settle(nudged(system, state, generator), BRISK_STAGES))
    return found


def nudged(system: ClusterSystem, state: Floats, generator: np.random.Generator) -> Floats:
    """A random state near a given one."""
    size = NEARBY * system.scale(state) * system.units * system.active(system.parallel)
    return np.asarray(state + size * generator.normal(size=state.shape))


def add_new(found: list[Orbit], orbits: Iterable[Orbit]) -> None:
    """Add to a list the orbits that it lacks."""
    for orbit in orbits:
        if orbit not in found and not any(same_orbit(orbit, other) for other in found):
            found.append(orbit)
