"""Searching a cluster system for orbits, with no guess."""

from dataclasses import dataclass

import numpy as np

from ..base.errors import DynamicsError
from ..solutions.comparing import same_orbit
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import typical_period
from .settling import BRISK_STAGES, STAGES, Settler
from .starts import Starts

# Multiplications that a search may take at the usual effort.
USUAL_WORK = 4e9

NOTHING_FOUND = "No periodic orbit or equilibrium was found"


@dataclass(frozen=True)
class Findings:
    """The distinct orbits that a search met, with what became of its other starts."""

    orbits: tuple[Orbit, ...]
    tried: int
    planned: int
    failures: tuple[DynamicsError, ...]


def search(system: ClusterSystem, generator: np.random.Generator, effort: float, *, brisk: bool = False) -> Findings:
    """Settle a number of starts in proportion to ``effort``, or as many of them as its share of work allows.

    A start gets the long waits only if the search is not ``brisk``, and is keeping within its work so far.
    """
    system.require_solvable()
    starts = Starts(system, generator).planned(effort)
    budget = effort * USUAL_WORK
    settler = Settler(system, typical_period(system))
    settler.require_affordable()
    found: list[Orbit] = []
    tried = 0
    while tried < len(starts) and settler.work < budget:
        patient = not brisk and settler.work <= 0.7 * budget * tried / len(starts)
        for orbit in settler.settle(starts[tried], len(STAGES) if patient else BRISK_STAGES):
            if not any(same_orbit(orbit, other) for other in found):
                found.append(orbit)
        tried += 1
    return Findings(tuple(found), tried, len(starts), tuple(settler.failures))
