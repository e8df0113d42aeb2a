"""Finding orbits with small basins, by following others from nearby coupling strengths."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..solutions.comparing import has_distinct_clusters
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..solvers.search import USUAL_WORK, Findings, add_new, search
from ..solvers.settling import FAILURES
from ..solvers.shooting import Twist
from ..solvers.twisted import long_twisted_orbits, twisted_orbits
from ..system.cluster_system import ClusterSystem
from .curve import Curve, Guess
from .points import COMMON_FACTOR, ParametrisedSystem
from .tracing import trace

# Other searches are made at these multiples of sigma, each with one of these shares of the effort.
DETOURS = 0.8, 1.25, 0.5, 2.0
DETOUR_SHARE, BRIEF_DETOUR_SHARE = 0.25, 0.08
# A pattern is sought at these multiples too, since its starts are those of uncoupled nodes.
WEAKER = (0.5, 0.15, 0.03, 0.005)
# At sigma itself it is also sought with long periods, from this many starts at the usual effort.
LONG_STARTS = 80
# Branches are followed over the multiples that were searched, and this factor further.
BEYOND = 1.3
# The most branches followed, the least unstable first.
MOST_BRANCHES = 12


def thorough_search(
    system: ClusterSystem,
    generator: np.random.Generator,
    effort: float,
    twists: Sequence[Twist] = (),
    *,
    is_one_of_many: bool = False,
) -> Findings:
    """Search a system, and add what continuation in sigma brings in from its own orbits and from other searches.

    The search of a state that ``is_one_of_many`` is briefer, since the starts of the finer ones fall into it too.
    """
    findings = search(system, generator, effort, twists=twists, may_stop_early=is_one_of_many)
    if not system.is_coupled() or findings.tried < findings.planned:
        return findings
    seeds = [(1.0, orbit) for orbit in findings.orbits]
    work = findings.work
    share = BRIEF_DETOUR_SHARE if is_one_of_many else DETOUR_SHARE
    for factor in DETOURS:
        with suppress(*FAILURES):
            other = system.strengthened(factor)
            detour = search(other, generator, share * effort, twists=() if is_one_of_many else twists, brisk=True)
            seeds += [(factor, orbit) for orbit in detour.orbits]
            work += detour.work
    found = list(findings.orbits)
    for curve in _branches(system, seeds, DETOURS, effort):
        add_new(found, _orbits_on(system, curve))
        work += curve.work
    return replace(findings, orbits=tuple(found), work=work)


def pattern_search(system: ClusterSystem, generator: np.random.Generator, effort: float, twist: Twist) -> list[Orbit]:
    """The orbits that twisted shooting finds in a system, or at other couplings from which they can be followed."""
    system.require_solvable()
    factors = (1.0, *WEAKER) if system.is_coupled() else (1.0,)
    seeds = []
    for factor in factors:
        distinct: list[Orbit] = []
        add_new(distinct, twisted_orbits(system.strengthened(factor), twist, generator, 2 * effort))
        seeds += [(factor, orbit) for orbit in distinct]
    found = [orbit for factor, orbit in seeds if factor == 1]
    if not system.is_coupled():
        return found
    for curve in _branches(system, seeds, (*WEAKER, *DETOURS), 2 * effort):
        add_new(found, _orbits_on(system, curve))
    add_new(found, long_twisted_orbits(system, twist, generator, math.ceil(effort * LONG_STARTS)))
    return found


def _branches(
    system: ClusterSystem, seeds: Iterable[tuple[float, Orbit]], factors: Sequence[float], effort: float
) -> list[Curve]:
    """The branches in the multiple of sigma through orbits whose clusters all differ, each given with its multiple."""
    systems = ParametrisedSystem(system, (), COMMON_FACTOR, min(factors) / BEYOND, max(factors) * BEYOND)
    own = [(factor, orbit) for factor, orbit in seeds if orbit.period is not None and has_distinct_clusters(orbit)]
    own.sort(key=lambda seed: max(seed[1].linearisation.parallel.radius, 1))
    curves: list[Curve] = []
    work_left = effort * USUAL_WORK
    for factor, orbit in own:
        if len(curves) >= effort * MOST_BRANCHES or work_left <= 0:
            break
        if not any(_may_hold(curve, factor, orbit) for curve in curves):
            with suppress(*FAILURES):
                seed = Guess(factor, orbit.period, orbit.state)
                curves.append(trace(systems, seed, locate=False, most_work=work_left))
                work_left -= curves[-1].work
    return curves


def _may_hold(curve: Curve, factor: float, orbit: Orbit) -> bool:
    """Whether a branch has an orbit's period at its multiple of sigma, as do the orbit's conjugates."""
    periods = (guess.period or 0 for guess in curve.guesses(factor, orbit.period))
    return any(math.isclose(period, orbit.path.duration, rel_tol=1e-5) for period in periods)


def _orbits_on(system: ClusterSystem, curve: Curve) -> Iterator[Orbit]:
    """The orbits of the system itself on a branch."""
    systems = ParametrisedSystem(system, (), COMMON_FACTOR, 0, 1)
    for guess in curve.guesses(1.0):
        with suppress(*FAILURES):
            yield require_transversal(guess.polished(systems))
