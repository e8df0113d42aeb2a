"""Searching a cluster system for orbits, with no guess."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import DynamicsError
from ..system import ClusterSystem
from .attractors import habits
from .orbit import Orbit
from .settling import STAGES, Settler

# Starts are this far, as a share of their size, from any subspace that would trap them.
JITTER = 1e-3
# Multiplications that a search may take, by default. This is a second or two.
USUAL_WORK = 1.5e9


@dataclass(frozen=True)
class Findings:
    """The distinct orbits that a search met, with what became of its other starts."""

    orbits: tuple[Orbit, ...]
    tried: int
    planned: int
    summary: str
    refusal: DynamicsError


def usual_starts(count: int) -> int:
    """How many starts a system of ``count`` clusters gets by default."""
    return 6 if count == 1 else min(12 * count, 96)


def starts(system: ClusterSystem, generator: np.random.Generator) -> Iterator[Floats]:
    """Endless starts, by turns: copies of the node's cycle in a pattern of phases or at random ones, mixtures of its
    attractors, and random states of several sizes."""
    known, count = habits(system.node), system.shape[0]
    cycle = known.visited
    centre, spread = cycle.mean(axis=0), np.maximum(np.ptp(cycle, axis=0), JITTER * system.node._tables.scale)

    def on_cycle(parts: int) -> Floats:
        phases = generator.integers(parts, size=count) / parts + generator.random()
        return cycle[(phases * len(cycle)).astype(int) % len(cycle)] + JITTER * spread * generator.normal(
            size=system.shape
        )

    def mixed(parts: int) -> Floats:
        state = on_cycle(parts)
        for cluster, choice in enumerate(
            generator.integers(len(known.attractors), size=count) if known.attractors else ()
        ):
            if choice:
                state[cluster] = known.attractors[choice](known.pace * generator.random())[0]
        return state + JITTER * spread * generator.normal(size=system.shape)

    while True:
        yield on_cycle(len(cycle))
        yield mixed(2)
        yield on_cycle(int(generator.integers(2, max(count, 2) + 1)))
        yield mixed(len(cycle))
        yield centre + spread * generator.uniform(-0.7, 0.7, system.shape)
        yield centre + spread * generator.uniform(-1, 1, system.shape) * 10 ** generator.uniform(-1, 1)


def search(
    system: ClusterSystem,
    generator: np.random.Generator,
    *,
    count: int | None = None,
    stages: int = len(STAGES),
    most_work: float = USUAL_WORK,
) -> Findings:
    """Settle ``count`` starts, or as many as ``most_work`` allows."""
    system._require_solvable()
    planned = count or usual_starts(system.shape[0])
    settler, found, tried = Settler(system, habits(system.node).pace), list[Orbit](), 0
    fresh = starts(system, generator)
    while tried < planned and settler.work < most_work:
        for orbit in settler.settle(next(fresh), stages):
            if not any(orbit._same_as(other) for other in found):
                found.append(orbit)
        tried += 1
    refusal = settler.refusal("No periodic orbit or equilibrium was found")
    return Findings(tuple(found), tried, planned, settler.summary(), refusal)
