"""Finding orbits with small basins, by following others from nearby coupling strengths."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..solutions.comparing import coincident_clusters, same_orbit
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..solvers.search import USUAL_WORK, Findings, search
from ..solvers.settling import FAILURES
from ..solvers.shooting import polish
from ..system.cluster_system import ClusterSystem
from .curve import Curve, Guess
from .points import Family
from .tracing import trace

# Other searches are made at these multiples of sigma, and branches are followed over this range of multiples.
DETOURS, REACH = (0.8, 1.25, 0.5, 2.0), (0.3, 2.5)
# The most branches followed, the least unstable first.
MOST_BRANCHES = 12
# A branch costs about as much as this many periods for each variable, which is counted against the search's budget.
BRANCH_PERIODS = 100


def thorough_search(system: ClusterSystem, generator: np.random.Generator, effort: float) -> Findings:
    """Search a system, and add what continuation in sigma brings in from its own orbits and from other searches."""
    findings = search(system, generator, effort)
    if not system.is_coupled() or len(system.layers) > 1 or findings.tried < findings.planned:
        return findings
    seeds = list(findings.orbits)
    for factor in DETOURS:
        detour = system.varied("sigma", factor * system.sigma)
        seeds += search(detour, generator, effort / 4, brisk=True).orbits
    own = [
        orbit
        for orbit in seeds
        if orbit.period is not None and coincident_clusters(orbit).max() == len(orbit.state) - 1
    ]
    family = Family(system, (), "sigma", *sorted(factor * system.sigma for factor in REACH))
    found, curves, work = list(findings.orbits), list[Curve](), 0.0
    for seed in sorted(own, key=lambda orbit: max(orbit.linearisation.parallel.radius, 1)):
        if len(curves) >= effort * MOST_BRANCHES or work > effort * USUAL_WORK:
            break
        if not any(_may_hold(curve, seed) for curve in curves):
            work += BRANCH_PERIODS * seed.state.size * seed.path.work
            with suppress(*FAILURES):
                curves.append(trace(family, Guess(seed.system.sigma, seed.path.duration, seed.state), locate=False))
                _gather(system, curves[-1], found)
    return replace(findings, orbits=tuple(found))


def _may_hold(curve: Curve, orbit: Orbit) -> bool:
    """Whether a branch has this orbit's period at its sigma, as do the orbit's conjugates."""
    periods = (guess.period for guess in curve.guesses(orbit.system.sigma, orbit.period))
    return any(math.isclose(period, orbit.path.duration, rel_tol=1e-5) for period in periods)


def _gather(system: ClusterSystem, curve: Curve, found: list[Orbit]) -> None:
    for guess in curve.guesses(system.sigma):
        with suppress(*FAILURES):
            orbit = require_transversal(polish(system, guess.state, guess.period))
            if not any(same_orbit(orbit, other) for other in found):
                found.append(orbit)
