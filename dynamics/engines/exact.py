"""Following a cluster system through its events."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Indices, Progress
from ..base.errors import AccumulationError, DivergenceError, SizeError, SlidingError
from ..kernels import taylor
from ..kernels.events import FACE, NODE, REGION, STATE, TIME
from ..system.cluster_system import ClusterSystem

# A state that has grown to this many times its first size, or the model's, is taken to grow for ever.
UNBOUNDED = 1e9
# One node's events accumulate when they keep coming within this share of the node's fastest time scale.
SHORTEST_GAP = 1e-3
# More Taylor steps than this would take hours.
MOST_STEPS = 2e9
# The most numbers that the log of one run may hold, which is 2 GB.
LONGEST_LOG = 250_000_000

_NO_TIMES = np.empty(0)


@dataclass(frozen=True, eq=False, repr=False)
class Itinerary:
    """A stretch of trajectory from time zero, with a row of ``log`` for each event.

    ``closest`` says how near, as a distance, the trajectory came to a tangency with each face. ``work`` counts
    multiplications, which makes a budget that is the same on every machine.
    """

    system: ClusterSystem
    start: Floats
    start_regions: Indices
    duration: float
    end: Floats
    end_regions: Indices
    log: Floats
    samples: Floats
    closest: Floats
    work: float

    @property
    def times(self) -> Floats:
        return self.log[:, TIME]

    @property
    def nodes(self) -> Indices:
        return self.log[:, NODE].astype(np.int64)

    @property
    def faces(self) -> Indices:
        return self.log[:, FACE].astype(np.int64)

    @property
    def regions(self) -> Indices:
        """The region that each event leads into."""
        return self.log[:, REGION].astype(np.int64)

    @property
    def are_resets(self) -> NDArray[np.bool_]:
        return self.system.node._tables.face_reset[self.faces] >= 0

    @property
    def event_states(self) -> Floats:
        """The state of the node concerned, just before each event."""
        return self.log[:, STATE : STATE + self.system.shape[1]]

    @property
    def saltations(self) -> Floats:
        m = self.system.shape[1]
        return self.log[:, STATE + m :].reshape(-1, m, m)

    def quiet_time(self) -> float:
        """The middle of the longest wait between events, counting the wait from the last round to the first."""
        if not len(self.log):
            return 0.0
        times = np.append(self.times, self.times[0] + self.duration)
        longest = int(np.argmax(times[1:] - times[:-1]))
        return float(times[longest] + times[longest + 1]) / 2 % self.duration

    def is_quiet(self) -> bool:
        """Whether both ends lie well clear of events, so that the end state is a smooth function of the start."""
        times = self.times
        return not len(times) or min(times[0], self.duration - times[-1]) >= 0.25 * self.duration / len(times)


def flow(
    system: ClusterSystem,
    start: Floats,
    duration: float,
    *,
    times: Floats = _NO_TIMES,
    most_work: float = math.inf,
    progress: Progress | None = None,
) -> Itinerary:
    """Follow ``system`` from ``start``, sampling at the increasing ``times``, which lie within the duration."""
    tables, coupling = system.node._tables, system._coupling()
    count, m = start.shape
    if not duration * coupling[-1] < MOST_STEPS:
        raise SizeError(
            f"The system is too stiff to follow for {duration:g} time units: its rates reach {coupling[-1]:.3g}."
        )
    state, regions = start.flatten(), np.empty(count, dtype=np.int64)
    taylor.place(tables.arrays, state, regions)
    first_regions = regions.copy()
    samples, closest = np.empty((len(times), count * m)), np.full(len(tables.faces), np.inf)
    haste, logs = np.zeros((count, 2)), list[Floats]()
    bounds = float(duration), UNBOUNDED * state.size * system._scale(start), SHORTEST_GAP / tables.norms[0]
    status, now, sampled, work, stored = taylor.PAUSED, 0.0, 0, 0.0, 0
    while status == taylor.PAUSED:
        if work > most_work or stored > LONGEST_LOG:
            raise SizeError(f"The run met too many events or steps by time {now:.6g}.")
        log = np.empty((4 * count + (4096 if logs else 128), STATE + m + m * m))
        status, now, logged, more, spent = taylor.advance(
            tables.arrays,
            coupling,
            (now, *bounds),
            state,
            regions,
            times[sampled:],
            samples[sampled:],
            log,
            closest,
            haste,
        )
        logs.append(log[:logged].copy())
        sampled, work, stored = sampled + more, work + spent, stored + logs[-1].size
        if progress:
            progress("Simulating", int(100 * now / duration), 100)
    log = logs[0] if len(logs) == 1 else np.concatenate(logs)
    samples[sampled:] = state
    end, shaped = state.reshape(count, m), samples.reshape(-1, count, m)
    path = Itinerary(system, start, first_regions, duration, end, regions, log, shaped, closest, work)
    if status != taylor.FINISHED:
        raise _refusal(status, path, now)
    return path


def _refusal(status: int, path: Itinerary, now: float) -> Exception:
    if status == taylor.DIVERGED:
        return DivergenceError(
            f"The state grows without bound: it is of size {abs(path.end).max():.3g} at time {now:.6g}."
        )
    if status == taylor.ACCUMULATED:
        events = "Spikes" if path.are_resets[-1] else "Switches"
        return AccumulationError(f"{events} come ever faster, and the run cannot pass time {now:.6g}.")
    names = path.system.node.variables
    place = ", ".join(f"{name} = {value:.6g}" for name, value in zip(names, path.event_states[-1], strict=True))
    return SlidingError(
        f"The trajectory starts sliding along a switching plane at time {now:.6g}, where {place}: the fields on both "
        "sides point into the plane. Sliding motion is not supported."
    )
