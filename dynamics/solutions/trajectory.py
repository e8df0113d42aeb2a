"""Event-driven simulation of a cluster system."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Indices, Progress, finite_number
from ..base.errors import ModelError
from ..engines.choice import engine_for
from ..engines.contract import Path
from ..nodes.node import Node
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .exponents import Lyapunov

# The most numbers that the samples of one run may hold, which is 2 GB.
MOST_SAMPLED = 250_000_000
# A Lyapunov exponent leaves out this first share of the run, as a transient.
TRANSIENT = 0.2
# The rest is cut into this many batches, whose scatter gives the error, of this many intervals each.
BATCHES, INTERVALS = 10, 800


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A simulation. ``states`` has shape (len(times), M, m), and events are listed in order of time."""

    times: Floats
    _path: Path

    def __repr__(self) -> str:
        return f"Trajectory({len(self.state)} clusters, time {self._path.duration:g}, {len(self.event_times)} events)"

    @property
    def path(self) -> Path:
        """Internal. The run as its engine gave it."""
        return self._path

    @property
    def states(self) -> Floats:
        """The state at each of ``times``."""
        return self._path.samples

    @property
    def state(self) -> Floats:
        """The last state."""
        return self._path.end

    @property
    def event_times(self) -> Floats:
        """The time of every switch and reset."""
        return self._path.events.times

    @property
    def event_clusters(self) -> Indices:
        """The cluster that each event befalls."""
        return self._path.events.clusters

    @property
    def event_is_spike(self) -> NDArray[np.bool_]:
        """Whether each event is a reset rather than a switch."""
        return self._path.events.are_resets

    def lyapunov(self, block: TransverseBlock | None = None, *, seed: int = 0) -> Lyapunov:
        """The growth rate of a random perturbation in a transverse block, or by default within the synchrony subspace.

        The mean rate is taken under a smooth window, which removes the end effects that would otherwise swamp it on a
        periodic orbit. The error is that of the means of batches.
        """
        path = self._path
        block = block or path.system.parallel
        path.system.require_linearisable(block)
        active = path.system.active(block).reshape(-1, 1)
        vector = active * np.random.default_rng(seed).normal(size=active.shape)
        marks = np.append(0, np.linspace(TRANSIENT * path.duration, path.duration, BATCHES * INTERVALS + 1))
        rates = path.engine.growths(path, block, marks, vector)[1:] / (marks[2] - marks[1])
        window = np.sin(math.pi * (np.arange(len(rates)) + 0.5) / len(rates)) ** 2
        scatter = rates.reshape(BATCHES, INTERVALS).mean(axis=1).std(ddof=1)
        error = scatter * math.sqrt((window**2).mean() / window.mean() ** 2 / BATCHES)
        return Lyapunov(block.size, block.copies, float(window @ rates / window.sum()), float(error))


def simulate(
    system: ClusterSystem | Node, start: Any, time: float, *, samples: int = 1001, progress: Progress | None = None
) -> Trajectory:
    """Follow a system or a lone node from ``start`` for ``time``, keeping ``samples`` evenly spaced states.

    >>> from dynamics import models
    >>> run = simulate(models.integrate_and_fire_planar(), [0.2, 0.3607602908], 10)
    >>> run.event_times[run.event_is_spike].round(6).tolist()
    [3.542536, 7.085072]
    """
    system = system if isinstance(system, ClusterSystem) else ClusterSystem(system)
    state, duration = system.checked_state(start), finite_number(time, "The time", positive=True)
    if not isinstance(samples, int | np.integer) or not 0 <= samples <= MOST_SAMPLED // state.size:
        raise ModelError(f"The number of samples must be from 0 to {MOST_SAMPLED // state.size:,}, not {samples!r}.")
    times = np.linspace(0, duration, samples)
    return Trajectory(times, engine_for(system).flow(state, duration, times=times, progress=progress))
