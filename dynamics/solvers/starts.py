"""Random states of a system, made from what its nodes do alone."""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..base.arrays import Floats, Indices
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import focus, lone_node, resting_states

# Starts are this far, as a share of their size, from any subspace that would trap them.
JITTER = 1e-3
# At the usual effort there are this many starts for each cluster, and for each way of sharing the nodes' attractors
# among the clusters, but of either kind no more than the last number.
STARTS_PER_CLUSTER, STARTS_PER_MIXTURE, MOST_STARTS = 10, 3, 96
# Among uncoupled nodes, each oscillating cluster after the first adds this many choices of relative phases.
PHASES_PER_CYCLE = 4


def mixture_count(system: ClusterSystem) -> int:
    """The number of ways to give each cluster one of its node's attractors."""
    return int(math.prod(_attractor_counts(system).tolist()))


def _attractor_counts(system: ClusterSystem) -> Indices:
    counts = [max(len(lone_node(node).attractors), 1) for node in system.population.own_nodes]
    return np.array(counts)[system.types]


class Starts:
    """A source of starts for one system."""

    def __init__(self, system: ClusterSystem, generator: np.random.Generator) -> None:
        population = system.population
        self._system = system
        self._count = system.shape[0]
        self._random = generator
        self._lone = [lone_node(node) for node in population.own_nodes]
        self._columns = [[population.variables.index(name) for name in node.variables] for node in population.own_nodes]
        self._centre = self._by_type([lone.centre for lone in self._lone])
        ranges = self._by_type([lone.ranges for lone in self._lone])
        self._spread = np.maximum(ranges, JITTER * system.units) * system.active(system.parallel)
        self._attractor_counts = _attractor_counts(system)
        self._mixture_count = mixture_count(system)

    def at_phases(self, phases: Floats) -> Floats:
        """Each cluster at a given share of the way round its node's cycle, or through its motion if it has none."""
        state = np.zeros(self._system.shape)
        for place, lone in enumerate(self._lone):
            clusters = np.flatnonzero(self._system.types == place)
            steps = (phases[clusters] * len(lone.visited)).astype(int) % len(lone.visited)
            state[clusters[:, None], self._columns[place]] = lone.visited[steps]
        return state

    def on_cycle(self, parts: int | None = None) -> Floats:
        """Each cluster near its node's cycle, at any phase or at a multiple of one in ``parts``."""
        parts = parts or max(len(lone.visited) for lone in self._lone)
        phases = self._random.integers(parts, size=self._count) / parts + self._random.random()
        return self._jittered(self.at_phases(phases))

    def at_rest(self, choices: Floats) -> Floats:
        """Each cluster at one of its node's `resting_states`, which a number from 0 to 1 chooses."""
        state = np.zeros(self._system.shape)
        for place, node in enumerate(self._system.population.own_nodes):
            clusters = np.flatnonzero(self._system.types == place)
            rests = resting_states(node)
            state[clusters[:, None], self._columns[place]] = rests[(choices[clusters] * len(rests)).astype(int)]
        return state

    def anywhere(self) -> Floats:
        """A state of any size, from a tenth to ten times that of the nodes' motion."""
        offsets = self._spread * self._random.uniform(-1, 1, self._system.shape)
        return np.asarray(self._centre + offsets * 10 ** self._random.uniform(-1, 1))

    def uncoupled(self, effort: float) -> list[Floats]:
        """States of uncoupled nodes: each way of sharing their attractors, at several relative phases of the cycles.

        The first of each has the cycles in phase or in anti-phase. If they are too many, a random share is kept.
        """
        if not all(lone.attractors for lone in self._lone):
            return []
        mixtures = [np.zeros(self._count, dtype=np.int64)]
        mixtures += itertools.islice(self._mixtures(), min(self._mixture_count - 1, MOST_STARTS))
        planned = []
        for choices in mixtures:
            moving = sum(
                self._attractor(cluster, choice).period is not None for cluster, choice in enumerate(choices.tolist())
            )
            count = math.ceil(effort * PHASES_PER_CYCLE * (moving - 1)) if moving > 1 else moving
            planned += [(choices, 2 if turn % 3 == 0 else None) for turn in range(count)]
        kept = self._random.permutation(len(planned))[: math.ceil(2 * effort * MOST_STARTS)]
        chosen = [planned[place] for place in sorted(kept)]
        return [self._mixture(choices, self.on_cycle(parts)) for choices, parts in chosen]

    @property
    def rest_kinds(self) -> int:
        """The most `resting_states` that any of the nodes has."""
        return max(len(resting_states(node)) for node in self._system.population.own_nodes)

    @property
    def rest_count(self) -> int:
        """How many starts a search for equilibria deserves."""
        return int(min(2 * self.rest_kinds**self._count + self._count, MOST_STARTS))

    def plain(self, count: int) -> Iterator[Floats]:
        """By turns: random phases, a pattern of phases, a state near the cycle, and a state of any size."""
        kinds = (self.on_cycle, self._in_parts, self._near_cycle, self.anywhere)
        first = int(self._random.integers(len(kinds)))
        for turn in range(first, first + count):
            yield kinds[turn % len(kinds)]()

    def planned(self, effort: float) -> list[Floats]:
        """The starts of one search, with the kinds interleaved so that one that is cut short has tried them all."""
        plain = math.ceil(effort * min(STARTS_PER_CLUSTER * self._count, MOST_STARTS))
        mixed = math.ceil(effort * min(STARTS_PER_MIXTURE * (self._mixture_count - 1), MOST_STARTS))
        pairs = itertools.zip_longest(self.plain(plain), itertools.islice(self._mixed(), mixed))
        return [start for pair in pairs for start in pair if start is not None]

    def _by_type(self, rows: list[Floats]) -> Floats:
        """A state in which each cluster has the row of its type."""
        table = np.zeros((len(rows), self._system.shape[1]))
        for place, row in enumerate(rows):
            table[place, self._columns[place]] = row
        return table[self._system.types]

    def _in_parts(self) -> Floats:
        return self.on_cycle(int(self._random.integers(2, max(self._count, 2) + 1)))

    def _near_cycle(self) -> Floats:
        return np.asarray(self._centre + self._spread * self._random.uniform(-0.7, 0.7, self._system.shape))

    def _within_cycle(self) -> Floats:
        """Each cluster part of the way from its node's cycle to the equilibrium within, where coupling may hold it."""
        foci = self._by_type([focus(node) for node in self._system.population.own_nodes])
        return foci + (self.on_cycle() - foci) * self._random.random((self._count, 1))

    def _mixed(self) -> Iterator[Floats]:
        """Some clusters on their nodes' other attractors, and the rest on the cycle or within it."""
        kinds = (self._within_cycle, self.on_cycle, self._within_cycle, functools.partial(self.on_cycle, 2))
        for turn, choices in enumerate(self._mixtures(), int(self._random.integers(len(kinds)))):
            yield self._mixture(choices, kinds[turn % len(kinds)]())

    def _mixture(self, choices: Indices, state: Floats) -> Floats:
        """Move the clusters of a state to the attractors chosen, but for those whose choice is the cycle."""
        for cluster in np.flatnonzero(choices).tolist():
            attractor = self._attractor(cluster, choices[cluster])
            columns = self._columns[self._system.types[cluster]]
            state[cluster, columns] = attractor(attractor.path.duration * self._random.random())[0]
        return self._jittered(state)

    def _attractor(self, cluster: int, choice: int) -> Orbit:
        return self._lone[int(self._system.types[cluster])].attractors[choice]

    def _mixtures(self) -> Iterator[Indices]:
        """Ways to give each cluster an attractor. Where they are few, each comes once before any comes again."""
        while True:
            if self._mixture_count > MOST_STARTS:
                choices = self._random.integers(self._attractor_counts)
                yield choices * (self._random.random(self._count) < 2 * self._random.random())
            else:
                every = list(itertools.product(*map(range, self._attractor_counts)))
                yield from self._random.permutation(every[1:])

    def _jittered(self, state: Floats) -> Floats:
        return np.asarray(state + JITTER * self._spread * self._random.normal(size=state.shape))
