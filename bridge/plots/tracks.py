"""Orbits and simulations in the one form that the pictures of motion need."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

import dynamics
import symmetry
from dynamics.interface import Floats, Indices

from ..base.errors import UsageError
from ..results.simulation import Simulation
from ..results.verdicts import Verdict
from .lettering import shortened
from .palette import cluster_colour, cluster_ranks

Motion: TypeAlias = "Verdict | Simulation | dynamics.Orbit | dynamics.Trajectory | dynamics.Node"
MOST_LINES = 12  # clusters that one picture tells apart
_POINTS_PER_PERIOD = 600


@dataclass(frozen=True)
class Tracks:
    """``nodes`` has each type's model, and ``states`` the shape (len(times), M, m).

    ``partition`` is None if no network is known.
    """

    nodes: tuple[dynamics.Node, ...]
    times: Floats
    states: Floats
    spike_times: Floats
    spike_clusters: Indices
    partition: "symmetry.ClusterState | None"

    @property
    def node(self) -> dynamics.Node:
        """The first model, whose variables they all have."""
        return self.nodes[0]

    def broken(self, cluster: int) -> tuple[Floats, Floats]:
        """A cluster's times and states, with a gap at each reset so that no line is drawn across the jump."""
        gaps = np.searchsorted(self.times, self.spike_times[self.spike_clusters == cluster])
        return np.insert(self.times, gaps, np.nan), np.insert(self.states[:, cluster], gaps, np.nan, axis=0)

    def colours(self) -> list[str]:
        """Clusters have the colours of the network's picture, and lone nodes take those that follow."""
        if self.partition is None:
            return [cluster_colour(cluster) for cluster in range(self.states.shape[1])]
        ranks = cluster_ranks(self.partition)
        return [cluster_colour(rank) for rank in np.where(ranks < 0, ranks.max() + np.cumsum(ranks < 0), ranks)]

    def name(self, cluster: int) -> str:
        """The nodes of a cluster, for a legend."""
        if self.partition is None:
            return f"cluster {cluster}" if self.states.shape[1] > 1 else "orbit"
        members = np.flatnonzero(self.partition.colouring == cluster)[:12]
        return shortened(",".join(str(self.partition.network.nodes[node]) for node in members), 16)


def tracks(source: Motion, periods: int = 1) -> Tracks:
    """Sample an orbit over some periods, on both sides of each event; or take the samples of a simulation."""
    partition = source.cluster_state if isinstance(source, Verdict | Simulation) else None
    motion = (
        source.orbit if isinstance(source, Verdict) else source.trajectory if isinstance(source, Simulation) else source
    )
    motion = dynamics.find_orbit(motion) if isinstance(motion, dynamics.Node) else motion
    if isinstance(motion, dynamics.Trajectory):
        spikes = motion.spikes
        return Tracks(motion.path.system.population.nodes, motion.times, motion.states, *spikes, partition)
    if not isinstance(motion, dynamics.Orbit):
        raise UsageError(f"Expected an orbit, a verdict, a simulation or a node, not a {type(source).__name__}.")
    period = motion.period or 1.0
    path = motion.path
    events = (path.events.times + period * np.arange(periods)[:, None]).ravel()
    beside = events + 1e-7 * period * np.array([[-1], [1]])
    times = np.union1d(np.linspace(0, periods * period, periods * _POINTS_PER_PERIOD), beside)
    fired = np.tile(path.events.are_resets, periods)
    return Tracks(
        motion.system.population.nodes,
        times,
        motion(times),
        events[fired],
        np.tile(path.events.clusters, periods)[fired],
        partition,
    )


def position_of(node: dynamics.Node, name: str) -> int:
    """The place of a variable among a node's."""
    if name not in node.variables:
        raise UsageError(f'The model {node.name} has no variable "{name}". It has {", ".join(node.variables)}.')
    return node.variables.index(name)
