"""Searching a cluster system for orbits, with no guess."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Indices
from ..base.errors import DynamicsError
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import habits
from .settling import BRISK_STAGES, STAGES, Settler

# Starts are this far, as a share of their size, from any subspace that would trap them.
JITTER = 1e-3
# Multiplications that a search may take at the usual effort.
USUAL_WORK = 4e9
# At the usual effort there are this many starts for each cluster, and for each way of sharing the node's attractors
# among the clusters, but of either kind no more than the last number.
STARTS_PER_CLUSTER, STARTS_PER_MIXTURE, MOST_STARTS = 10, 3, 96

NOTHING_FOUND = "No periodic orbit or equilibrium was found"


@dataclass(frozen=True)
class Findings:
    """The distinct orbits that a search met, with what became of its other starts."""

    orbits: tuple[Orbit, ...]
    tried: int
    planned: int
    failures: tuple[DynamicsError, ...]


class Starts:
    """Random states of a system, made from what its node does alone."""

    def __init__(self, system: ClusterSystem, generator: np.random.Generator) -> None:
        self._habits, self._shape, self._random = habits(system.node), system.shape, generator
        tables = system.node._tables
        self._spread = np.maximum(np.ptp(self._habits.visited, axis=0), JITTER * tables.scale * tables.units)

    def on_cycle(self, parts: int | None = None) -> Floats:
        """Each cluster on the node's cycle, at any phase or at a multiple of one in ``parts``."""
        cycle = self._habits.visited
        parts = parts or len(cycle)
        phases = self._random.integers(parts, size=self._shape[0]) / parts + self._random.random()
        return self._jittered(cycle[(phases * len(cycle)).astype(int) % len(cycle)])

    def planned(self, effort: float) -> list[Floats]:
        """The starts of one search, with the kinds interleaved so that one that is cut short has tried them all."""
        count, kinds = self._shape[0], max(len(self._habits.attractors), 1)
        plain = math.ceil(effort * min(STARTS_PER_CLUSTER * count, MOST_STARTS))
        mixed = math.ceil(effort * min(STARTS_PER_MIXTURE * (kinds**count - 1), MOST_STARTS))
        pairs = itertools.zip_longest(itertools.islice(self._plain(), plain), itertools.islice(self._mixed(), mixed))
        return [start for pair in pairs for start in pair if start is not None]

    def _plain(self) -> Iterator[Floats]:
        """By turns: random phases, a pattern of phases, a state near the cycle, and a state of any size."""
        centre = self._habits.visited.mean(axis=0)
        while True:
            yield self.on_cycle()
            yield self.on_cycle(int(self._random.integers(2, max(self._shape[0], 2) + 1)))
            yield centre + self._spread * self._random.uniform(-0.7, 0.7, self._shape)
            yield centre + self._spread * self._random.uniform(-1, 1, self._shape) * 10 ** self._random.uniform(-1, 1)

    def _mixed(self) -> Iterator[Floats]:
        """Some clusters on the node's other attractors, and the rest on its cycle."""
        for turn, choices in enumerate(self._assignments()):
            state = self.on_cycle(None if turn % 2 else 2)
            for cluster in np.flatnonzero(choices):
                state[cluster] = self._habits.attractors[choices[cluster]](self._habits.pace * self._random.random())[0]
            yield self._jittered(state)

    def _assignments(self) -> Iterator[Indices]:
        """Ways to give each cluster an attractor. Where they are few, each comes once before any comes again."""
        count, kinds = self._shape[0], len(self._habits.attractors)
        while True:
            if kinds**count > MOST_STARTS:
                yield self._random.integers(kinds, size=count) * (
                    self._random.random(count) < 2 * self._random.random()
                )
            else:
                yield from self._random.permutation(list(itertools.product(range(kinds), repeat=count))[1:])

    def _jittered(self, state: Floats) -> Floats:
        return np.asarray(state + JITTER * self._spread * self._random.normal(size=self._shape))


def search(system: ClusterSystem, generator: np.random.Generator, effort: float, *, brisk: bool = False) -> Findings:
    """Settle a number of starts in proportion to ``effort``, or as many of them as its share of work allows.

    A start gets the long waits only if the search is not ``brisk``, and is keeping within its work so far.
    """
    system._require_solvable()
    starts, budget = Starts(system, generator).planned(effort), effort * USUAL_WORK
    settler, found, tried = Settler(system, habits(system.node).pace), list[Orbit](), 0
    while tried < len(starts) and settler.work < budget:
        patient = not brisk and settler.work <= 0.7 * budget * tried / len(starts)
        for orbit in settler.settle(starts[tried], len(STAGES) if patient else BRISK_STAGES):
            if not any(orbit._same_as(other) for other in found):
                found.append(orbit)
        tried += 1
    return Findings(tuple(found), tried, len(starts), tuple(settler.failures))
