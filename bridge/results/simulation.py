"""What `simulate` returns."""

import functools
import os
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

import symmetry
from dynamics import Lyapunov, Trajectory
from dynamics.interface import Floats, Indices, equal_rows
from symmetry.interface import atomic_write, bounds, ranges

from ..core.reduction import reduction
from .exponents import BlockExponent

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Simulation:
    """A run of a network, made in the quotient of ``cluster_state``, which for a whole network has every node alone.

    ``trajectory`` has a row for each cluster, and the other attributes have one for each node. ``transverse`` holds
    the largest Lyapunov exponent of each distinct transverse block.
    """

    cluster_state: "symmetry.ClusterState"
    trajectory: Trajectory
    transverse: tuple[BlockExponent, ...]
    within: float

    def __repr__(self) -> str:
        return f"Simulation({len(self.state)} nodes, time {self.time:g}, {self.event_count} events)"

    @property
    def node(self) -> Any:
        return self.trajectory.path.system.node

    @property
    def time(self) -> float:
        return self.trajectory.path.duration

    @property
    def accuracy(self) -> float:
        """The relative error allowed in each period, or 0 if the run is exact to rounding."""
        return self.trajectory.path.engine.accuracy

    @property
    def is_lone(self) -> bool:
        """Internal. Whether the network is a single node."""
        return len(self.cluster_state.network) == 1

    @functools.cached_property
    def parallel(self) -> Lyapunov:
        """The largest exponent within the synchrony subspace, which for a whole network is its largest of all."""
        return self.trajectory.lyapunov()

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
        return int(self.cluster_state.sizes @ self.trajectory.path.event_counts)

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
        system = self.trajectory.path.system
        colours = equal_rows(last / system.units, self.within * system.scale(last))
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
                variables=np.array(self.trajectory.path.system.population.variables),
                times=self.times,
                states=self.states,
                spike_times=self.spike_times,
                spike_nodes=self.spike_nodes,
            )

    @functools.cached_property
    def _spikes(self) -> tuple[Floats, Indices]:
        times, clusters = self.trajectory.spikes
        sizes = self.cluster_state.sizes
        members = np.argsort(self.cluster_state.colouring, kind="stable")
        places = ranges(bounds(sizes)[clusters], sizes[clusters])
        return np.repeat(times, sizes[clusters]), members[places]
