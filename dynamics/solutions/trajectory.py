"""Simulation of a cluster system."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Indices, Progress, finite_number
from ..base.errors import ModelError
from ..engines.choice import checked_accuracy, engine_for
from ..engines.contract import Events, Path
from ..nodes.node import Node
from ..system.blocks import Bundle, TransverseBlock
from ..system.cluster_system import ClusterSystem
from .exponents import MOST_BINS, ExponentRun, Lyapunov, cut_into_intervals, largest_of

# The most numbers that the samples of one run may hold, which is 2 GB.
MOST_SAMPLED = 250_000_000
# A system of up to this many clusters is followed exactly, unless an accuracy is given.
LARGEST_EXACT = 100
# Growth is recorded no more often than this share of the fastest time scale, since each record ends a step.
SHORTEST_INTERVAL = 0.4


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A simulation. ``states`` has shape (len(times), M, m), and events are listed in order of time."""

    times: Floats
    _path: Path

    def __repr__(self) -> str:
        path = self._path
        return f"Trajectory({len(self.state)} clusters, time {path.duration:g}, {path.event_counts.sum()} events)"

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
        return self._events.times

    @property
    def event_clusters(self) -> Indices:
        """The cluster that each event befalls."""
        return self._events.clusters

    @property
    def event_is_spike(self) -> Flags:
        """Whether each event is a reset rather than a switch."""
        return self._events.are_resets

    @property
    def spikes(self) -> tuple[Floats, Indices]:
        """Internal. The time and cluster of each reset, which every engine keeps at hand."""
        events = self._path.events
        return events.times[events.are_resets], events.clusters[events.are_resets]

    def lyapunov(self, block: TransverseBlock | None = None, *, seed: int = 0) -> Lyapunov:
        """The largest Lyapunov exponent of a transverse block, or by default of the synchrony subspace."""
        block = block or self._path.system.parallel
        return largest_of(block, self.exponents(Bundle(block.parts), seed=seed))

    def exponents(self, bundle: Bundle, *, seed: int = 0, progress: Progress | None = None) -> list[Lyapunov]:
        """Internal. The exponent of each block of a bundle, from a second run with the same start and length."""
        path = self._path
        wanted = max(SHORTEST_INTERVAL / path.system.population.fastest, path.duration / MOST_BINS)
        interval, count = cut_into_intervals(path.system, path.duration, wanted)
        run = ExponentRun(path.engine, path.start, bundle, interval, np.random.default_rng(seed))
        run.extend_to(count, progress)
        return run.exponents()

    @functools.cached_property
    def _events(self) -> Events:
        return self._path.every_event()


def simulate(
    system: ClusterSystem | Node,
    start: Any,
    time: float,
    *,
    samples: int = 1001,
    accuracy: float | None = None,
    progress: Progress | None = None,
) -> Trajectory:
    """Follow a system or a lone node from ``start`` for ``time``, keeping ``samples`` evenly spaced states.

    ``accuracy`` is the relative error allowed in each period, and 0 is exact to rounding. By default a system of up to
    100 clusters is followed exactly, and a larger one to 1e-4.

    >>> from dynamics import models
    >>> run = simulate(models.integrate_and_fire_planar(), [0.2, 0.3607602908], 10)
    >>> run.event_times[run.event_is_spike].round(6).tolist()
    [3.542536, 7.085072]
    """
    system = system if isinstance(system, ClusterSystem) else ClusterSystem(system)
    state = system.checked_state(start)
    duration = finite_number(time, "The time", positive=True)
    engine = engine_for(system, checked_accuracy(accuracy, is_small=len(state) <= LARGEST_EXACT))
    if not isinstance(samples, int | np.integer) or not 0 <= samples <= MOST_SAMPLED // state.size:
        raise ModelError(f"The number of samples must be from 0 to {MOST_SAMPLED // state.size:,}, not {samples!r}.")
    times = np.linspace(0, duration, samples)
    if system.population.is_map:
        if duration % 1:
            raise ModelError(f"A map's time is a whole number of steps, not {duration:g}.")
        times = np.unique(times.round())
    return Trajectory(times, engine.flow(state, duration, times=times, progress=progress))
