"""The record of an exact run of piecewise-linear nodes."""

import numpy as np

from ..base.arrays import Flags, Floats, Indices
from ..base.caching import cached_property
from ..kernels import taylor
from ..kernels.events import FACE, NODE, REGION, STATE, TIME
from ..system.cluster_system import ClusterSystem
from .contract import Engine, Events, Path


class LoggedEvents(Events):
    """The events of a kernel's log. Newton's method seldom asks for more than their times, so the rest waits."""

    def __init__(self, system: ClusterSystem, log: Floats) -> None:
        self._population = system.population
        self._log = log
        self.times = log[:, TIME]

    @cached_property
    def clusters(self) -> Indices:  # type: ignore[override]
        return self._log[:, NODE].astype(np.int64)

    @cached_property
    def faces(self) -> Indices:  # type: ignore[override]
        return self._log[:, FACE].astype(np.int64)

    @cached_property
    def are_resets(self) -> Flags:  # type: ignore[override]
        return self._population.pieces.face_reset[self.faces] >= 0

    @cached_property
    def states(self) -> Floats:  # type: ignore[override]
        units = self._population.units
        return self._log[:, STATE : STATE + len(units)] * units


class Itinerary(Path):
    """A path as the kernel left it: its run and its log, in units. The rest is worked out when it is asked for."""

    def __init__(self, engine: Engine, start: Floats, run: taylor.Run, log: Floats, work: float) -> None:
        self.engine = engine
        self.start = start
        self.duration = run.end
        self.last = run.state
        self.motion = run.motion
        self.work = work
        self.run = run
        self.log = log

    @cached_property
    def end(self) -> Floats:  # type: ignore[override]
        return self.last.reshape(self.start.shape) * self.system.units

    @cached_property
    def events(self) -> Events:  # type: ignore[override]
        return LoggedEvents(self.system, self.log)

    @cached_property
    def samples(self) -> Floats:  # type: ignore[override]
        return (self.run.samples * self.system.flat_units).reshape(-1, *self.start.shape)

    @property
    def event_counts(self) -> Indices:
        counts: Indices = self.run.tallies[taylor.EVENT_COUNT]
        return counts

    @property
    def start_regions(self) -> Indices:
        regions: Indices = self.run.tallies[taylor.FIRST_REGION]
        return regions

    @property
    def regions(self) -> Indices:
        """The region that each event leads into."""
        return self.log[:, REGION].astype(np.int64)

    @property
    def saltations(self) -> Floats:
        m = self.start.shape[1]
        return self.log[:, STATE + m :].reshape(-1, m, m)
