"""Simulating a whole network, or the quotient of one of its states."""

import functools
import os
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

import dynamics
import symmetry
from dynamics.base.arrays import Floats, Indices, Progress, equal_rows, finite_number
from dynamics.nodes.node import Node
from dynamics.solutions.trajectory import Lyapunov, Trajectory
from dynamics.solvers.search import Starts
from symmetry.interface import atomic_write, bounds, ranges

from ..base.limits import TOGETHER
from ..core.reduction import generator, network_and_state, reduction
from ..core.starts import conjugate_holding, start_rows

FORMAT_VERSION = 1
# By default there are this many samples in the node's fastest time scale, within these bounds on all the numbers kept.
SAMPLE_DENSITY, FEWEST_SAMPLES, MOST_NUMBERS = 5, 201, 4_000_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """A run of a network, made in the quotient of ``cluster_state``, which for a whole network has every node alone.

    ``trajectory`` has a row for each cluster, and the other attributes have one for each node. ``transverse`` holds
    the largest Lyapunov exponent of each distinct transverse block.
    """

    cluster_state: "symmetry.ClusterState"
    trajectory: Trajectory
    transverse: tuple[Lyapunov, ...]
    within: float

    def __repr__(self) -> str:
        return f"Simulation({len(self.state)} nodes, time {self.time:g}, {self.event_count} events)"

    @property
    def node(self) -> Node:
        return self.trajectory._path.system.node

    @property
    def time(self) -> float:
        return self.trajectory._path.duration

    @property
    def times(self) -> Floats:
        return self.trajectory.times

    @property
    def states(self) -> Floats:
        """The state at each of ``times``, with shape (len(times), N, m)."""
        return self.trajectory.states[:, self.cluster_state.colouring]

    @property
    def state(self) -> Floats:
        """The last state, N x m."""
        return self.trajectory.state[self.cluster_state.colouring]

    @property
    def event_count(self) -> int:
        """The number of switches and resets of all the nodes."""
        return int(self.cluster_state.sizes[self.trajectory.event_clusters].sum())

    @property
    def spike_times(self) -> Floats:
        """The time of every node's every reset, in order."""
        return self._spikes[0]

    @property
    def spike_nodes(self) -> Indices:
        """The position of the node that fires at each of ``spike_times``."""
        return self._spikes[1]

    @functools.cached_property
    def final_state(self) -> "symmetry.ClusterState":
        """The state in which the run ends, joining nodes that are ``within`` that share of its size."""
        last = self.trajectory.state
        colours = equal_rows(last, self.within * self.trajectory._path.system._scale(last))
        return reduction(self.cluster_state).merged(colours).state

    @property
    def clusters(self) -> tuple[tuple[Hashable, ...], ...]:
        """The clusters of two or more nodes that the run ends in, by label."""
        return self.final_state.clusters

    @property
    def transverse_exponents(self) -> Floats:
        """The exponents of ``transverse`` alone."""
        return np.array([block.exponent for block in self.transverse])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the run, whole or not at all, as a .npz file that ``numpy.load`` opens without pickle."""
        with atomic_write(path) as file:
            np.savez(
                file,
                format_version=FORMAT_VERSION,
                nodes=np.array([str(label) for label in self.cluster_state.network.nodes]),
                variables=np.array(self.node.variables),
                times=self.times,
                states=self.states,
                spike_times=self.spike_times,
                spike_nodes=self.spike_nodes,
            )

    @functools.cached_property
    def _spikes(self) -> tuple[Floats, Indices]:
        run, sizes = self.trajectory, self.cluster_state.sizes
        clusters = run.event_clusters[run.event_is_spike]
        members, counts = np.argsort(self.cluster_state.colouring, kind="stable"), sizes[clusters]
        places = ranges(bounds(sizes)[clusters], counts)
        return np.repeat(run.event_times[run.event_is_spike], counts), members[places]


def simulate(
    state: "symmetry.ClusterState | symmetry.Network",
    node: Node,
    *,
    sigma: float,
    time: float,
    start: Any = None,
    samples: int | None = None,
    within: float = TOGETHER,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate a whole network, or a state's quotient with the transverse Lyapunov exponents along the way.

    ``start`` is an (N, m) array. Without it each cluster starts at a random phase of the node's own motion.

    >>> run = simulate(symmetry.load("five-node"), dynamics.models.absolute(), sigma=0.1, time=300)
    >>> run.clusters
    ((1, 2, 3, 4, 5),)
    """
    network, chosen = network_and_state(state)
    reduced = reduction(symmetry.cluster_state(network, []) if chosen is None else chosen)
    system, stream = reduced.system(node, sigma), generator(seed)
    if start is None:
        first = Starts(system, stream).on_cycle()
    else:
        rows = start_rows(start, network, node)
        if chosen is not None:
            reduced = conjugate_holding(rows, chosen)
            system = reduced.system(node, sigma)
        first = reduced.means(rows)
    for block in reduced.blocks:
        system._require_block(block)
    within, time = (
        finite_number(within, "The distance within which nodes form a cluster"),
        finite_number(time, "The time", positive=True),
    )
    if samples is None:
        most = MOST_NUMBERS / (len(network) * node.dimension)
        samples = max(FEWEST_SAMPLES, int(min(SAMPLE_DENSITY * time * node._tables.norms[0], most)))
    trajectory = dynamics.simulate(system, first, time, samples=samples, progress=progress)
    exponents = []
    for done, block in enumerate(reduced.blocks):
        if progress:
            progress("Transverse exponents", done, len(reduced.blocks))
        exponents.append(trajectory.lyapunov(block, seed=seed))
    return Simulation(reduced.state, trajectory, tuple(exponents), within)
