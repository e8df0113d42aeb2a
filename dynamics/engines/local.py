"""The flow of a large network of piecewise-linear nodes, to a stated accuracy, at a cost linear in links and time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, Indices, Progress
from ..base.errors import DynamicsError, SizeError
from ..kernels.events import LONGEST_CHAIN, STATE, TIME
from ..kernels.local import records
from ..kernels.local.records import Alone, Coupling, Log, Motion
from ..kernels.local.step import KEEP_ALL, KEEP_NONE, KEEP_RESETS, Course, Moving, advance
from ..system.blocks import Bundle, TransverseBlock
from ..system.cluster_system import ClusterSystem
from .contract import (
    NO_TIMES,
    SHORTEST_GAP,
    UNBOUNDED,
    Engine,
    Events,
    Path,
    Stretch,
    accumulation,
    divergence,
    sliding,
)
from .exact import LONGEST_LOG, ExactEngine
from .itinerary import LoggedEvents
from .pacing import HUB_REACH, Pace, Stiffness, choose_pace

# The log has room for this many events of each cluster in one step, and for a few more in all.
EVENTS_PER_STEP, SPARE_EVENTS = 8, 4096
# A run that overflows it starts again with steps a quarter as long, at most this many times.
MOST_RETRIES = 4
# With hubs, a run starts with this share of the shortest step that any of them takes.
FIRST_STEP = 0.25
# An event costs about as much as this many multiplications.
EVENT_WORK = 500


@dataclass(eq=False, repr=False)
class LocalPath(Path):
    """A path whose ``events`` are its resets alone. Its switches, which would fill the memory, are only counted."""

    marks: Floats
    counts: Indices

    @property
    def event_counts(self) -> Indices:
        return self.counts

    def every_event(self) -> Events:
        assert isinstance(self.engine, LocalEngine)
        return self.engine.every_event(self)


@dataclass(frozen=True, eq=False)
class _Perturbation:
    """A perturbation of a block, of shape (rows, m), whose rows between each two ``bounds`` are rescaled together."""

    block: TransverseBlock
    bounds: Indices
    vector: Floats


@dataclass(frozen=True, eq=False)
class _Request:
    """A run from ``start`` through the increasing times ``marks``."""

    start: Floats
    marks: Floats
    keep: int = KEEP_NONE
    perturbation: _Perturbation | None = None
    most_work: float = math.inf
    progress: Progress | None = None


@dataclass(frozen=True, eq=False)
class _Run:
    """The state at each mark, each block's growth on the way to it, and the events that were kept."""

    samples: Floats
    growths: Floats
    events: Events
    counts: Indices
    work: float


class LocalEngine(Engine):
    """Expands the whole system once in each step, and takes each event on its own node. See `kernels.local.step`."""

    def __init__(self, system: ClusterSystem, accuracy: float) -> None:
        super().__init__(system, accuracy)
        self._exact = ExactEngine(system)
        self._prepared: dict[TransverseBlock | None, tuple[Pace, Coupling, Coupling]] = {}

    @classmethod
    def suits(cls, system: ClusterSystem, accuracy: float) -> bool:
        return accuracy > 0 and bool(system.population.tables)

    def rate(self, block: TransverseBlock | None = None) -> float:
        return self._exact.rate(block)

    def velocity(self, state: Floats) -> Floats:
        return self._exact.velocity(state)

    def jacobian(self, state: Floats, block: TransverseBlock) -> Floats:
        return self._exact.jacobian(state, block)

    def depth(self, state: Floats) -> float:
        return self._exact.depth(state)

    def log_determinant(self, path: Path) -> complex:
        return self._exact.log_determinant(self._exact.flow(path.start, path.duration))

    def flow(
        self,
        start: Floats,
        duration: float,
        *,
        times: Floats = NO_TIMES,
        most_work: float = math.inf,
        progress: Progress | None = None,
    ) -> LocalPath:
        marks = np.append(times, duration)
        run = self._run(_Request(start, marks, KEEP_RESETS, most_work=most_work, progress=progress))
        end = run.samples[-1].copy()
        return LocalPath(self, start, duration, end, run.events, run.samples[:-1], run.work, marks, run.counts)

    def every_event(self, path: LocalPath) -> Events:
        """Take the same steps again, and keep the switches too."""
        return self._run(_Request(path.start, path.marks, KEEP_ALL)).events

    def carry(self, start: Floats, duration: float, intervals: int, bundle: Bundle, vector: Floats) -> Stretch:
        perturbation = _Perturbation(bundle.joined, bundle.bounds, vector) if bundle.blocks else None
        run = self._run(_Request(start, np.linspace(0, duration, intervals + 1)[1:], perturbation=perturbation))
        return Stretch(run.samples, run.growths.T, int(run.counts.sum()), run.work)

    def growths(self, path: Path, block: TransverseBlock, marks: Floats, vectors: Floats) -> Floats:
        """The path kept no log, so the system is followed again from its start, with the columns side by side."""
        width = vectors.shape[1]
        columns = vectors.T.reshape(width * block.size, -1).copy()
        perturbation = _Perturbation(Bundle((block,) * width).joined, np.array([0, len(columns)]), columns)
        first = self._run(_Request(path.start, marks[:1])).samples[0]
        run = self._run(_Request(first, marks[1:] - marks[0], perturbation=perturbation))
        vectors[:] = columns.reshape(width, -1).T
        return run.growths[:, 0]

    def _run(self, request: _Request) -> _Run:
        pace, *couplings = self._prepare(request.perturbation.block if request.perturbation else None)
        for _ in range(MOST_RETRIES + 1):
            run = self._attempt(request, pace, *couplings)
            if run is not None:
                return run
            pace = replace(pace, step=pace.step / 4)
        raise SizeError("The nodes switch or fire too often to follow.")

    def _prepare(self, block: TransverseBlock | None) -> tuple[Pace, Coupling, Coupling]:
        """The pace of a run that carries a block or none, with the coupling of the quotient and of that block."""
        if block not in self._prepared:
            system = self.system
            # With no block to carry, the perturbation has no rows.
            blocks = system.parallel, block or _no_block(system)
            stiffnesses = [Stiffness.of(system, each) for each in blocks]
            pace = choose_pace(system, self.accuracy, stiffnesses[: 1 + bool(block)])
            quotient, carried = (_coupling(system, *pair, pace) for pair in zip(blocks, stiffnesses, strict=True))
            self._prepared[block] = pace, quotient, carried
        return self._prepared[block]

    def _attempt(self, request: _Request, pace: Pace, coupling: Coupling, block_coupling: Coupling) -> _Run | None:
        """Make a run, or give up with None if one step has more events than the log holds."""
        system = self.system
        count, m = system.shape
        duration = float(request.marks[-1])
        perturbation = request.perturbation
        shortest_step = min(float(each.longest.min(initial=pace.step)) for each in (coupling, block_coupling))
        self._exact.require_affordable(duration, 1 / shortest_step, request.most_work)
        regions = self._exact.regions(request.start)
        state = self._moving(coupling, request.start / system.units, regions, pace, constant=1.0)
        vector = perturbation.vector if perturbation else np.empty((0, m))
        tangent = self._moving(block_coupling, vector, regions, pace, constant=0.0)
        bounds = perturbation.bounds if perturbation else np.zeros(1, dtype=np.int64)
        course = Course(
            marks=request.marks.copy(),
            samples=np.empty((len(request.marks), count, m)),
            bounds=bounds,
            growths=np.zeros((len(request.marks), len(bounds) - 1)),
            first_step=shortest_step if pace.hub_rate == math.inf else FIRST_STEP * shortest_step,
            longest_step=pace.step,
            terms=pace.terms,
            largest=UNBOUNDED * count * m * system.scale(request.start),
            step_work=_step_work(coupling, pace) + _step_work(block_coupling, pace),
            keep=request.keep,
        )
        log = _empty_log(system)
        alone = _room_for_one(m, pace.terms)
        kept: list[Floats] = []
        status = records.PAUSED
        now = work = 0.0
        mark = steps = stored = 0
        while status == records.PAUSED:
            if work > request.most_work or stored > LONGEST_LOG:
                raise SizeError(f"The run met too many events or steps by time {now:.6g}.")
            status, now, mark, taken = advance(system.population.pieces, state, tangent, course, alone, log, now, mark)
            kept.append(log.records[: log.filled[0], : STATE + m].copy())
            log.filled[0] = 0
            stored += kept[-1].size
            steps += taken
            work = steps * course.step_work + EVENT_WORK * float(log.counts.sum())
            if request.progress:
                request.progress("Simulating", int(100 * now / duration), 100)
        if status == records.CROWDED:
            return None
        if status != records.FINISHED:
            raise self._refusal(status, state.motion, LoggedEvents(system, kept[-1]), now)
        vector[:] = tangent.motion.values.T
        events = np.concatenate(kept)
        events = events[np.argsort(events[:, TIME], kind="stable")]
        np.multiply(course.samples, system.units, out=course.samples)
        return _Run(course.samples, course.growths, LoggedEvents(system, events), log.counts, work)

    def _moving(self, coupling: Coupling, rows: Floats, regions: Indices, pace: Pace, *, constant: float) -> Moving:
        """Lay out rows, which are in units, given the region of each cluster."""
        values = np.array(rows.T, order="C")
        own_regions = regions[coupling.clusters]
        fields = np.array(self.system.population.pieces.fields[own_regions].transpose(1, 2, 0), order="C")
        fields[:, :-1] += coupling.own
        motion = Motion(
            values=values,
            regions=own_regions,
            fields=fields,
            constant=constant,
            series=np.zeros((pace.terms, *values.shape)),
            inputs=np.zeros((pace.terms, *values.shape)),
            moments=np.zeros((2, *values.shape)),
            slopes=np.zeros_like(values),
            owed=np.zeros_like(values),
            spare=np.zeros_like(values),
        )
        return Moving(coupling, motion)

    def _refusal(self, status: int, motion: Motion, last_events: Events, now: float) -> DynamicsError:
        if status == records.DIVERGED:
            return divergence(motion.values.T * self.system.units, now)
        if status == records.ACCUMULATED:
            return accumulation(now, of_spikes=bool(last_events.are_resets[-1]))
        return sliding(self.system, last_events.states[-1], now)


def _no_block(system: ClusterSystem) -> TransverseBlock:
    nothing = np.empty(0, dtype=np.int64)
    return TransverseBlock(system.parallel.links.restricted(nothing), nothing)


def _coupling(system: ClusterSystem, block: TransverseBlock, stiffness: Stiffness, pace: Pace) -> Coupling:
    """A block as the kernels read it."""
    links = block.links
    m = system.shape[1]
    rows = links.rows
    types = system.types[block.clusters]
    strengths = np.array([layer.strength for layer in system.layers])
    outputs = system.population.pieces.outputs
    weights = strengths[links.layers] * links.weights
    is_own = rows == links.columns
    own = np.zeros((m, m, block.size))
    # Taking every row's first link, then every row's second, keeps a sum from waiting for the one before.
    order = np.argsort(np.arange(len(rows)) - links.starts[rows], kind="stable")
    receivers = [np.empty(0)]
    senders = [np.empty(0)]
    gains = [np.empty(0)]
    for a, b in np.argwhere(outputs.any(axis=(0, 1))):
        entries = weights * outputs[types[rows], links.layers, a, b]
        own[a, b] = np.bincount(rows[is_own], entries[is_own], minlength=block.size)
        between = order[((entries != 0) & ~is_own)[order]]
        receivers.append(a * block.size + rows[between])
        senders.append(b * block.size + links.columns[between])
        gains.append(entries[between])
    is_hub = stiffness.own > pace.hub_rate
    longest = np.full(block.size, math.inf)
    longest[is_hub] = HUB_REACH / stiffness.own[is_hub]
    places = np.concatenate(receivers).astype(np.uint32)
    to_hub = np.tile(is_hub, m)[places]
    hubs_first = np.argsort(~to_hub, kind="stable")
    return Coupling(
        receivers=places[hubs_first],
        senders=np.concatenate(senders).astype(np.uint32)[hubs_first],
        gains=np.concatenate(gains)[hubs_first],
        own=own,
        clusters=block.clusters.copy(),
        types=types,
        is_hub=is_hub,
        hubs=np.flatnonzero(is_hub),
        order=np.argsort(is_hub, kind="stable"),
        longest=longest,
        hub_entries=int(to_hub.sum()),
    )


def _step_work(coupling: Coupling, pace: Pace) -> float:
    """The multiplications of one step without events."""
    substeps = float((pace.step / coupling.longest[coupling.hubs]).sum())
    return (pace.terms + 2.0) * (len(coupling.gains) + coupling.own.size + 20) + EVENT_WORK * substeps / 2


def _empty_log(system: ClusterSystem) -> Log:
    count, m = system.shape
    return Log(
        records=np.empty((2 * EVENTS_PER_STEP * count + SPARE_EVENTS + LONGEST_CHAIN, STATE + m + m * m)),
        filled=np.zeros(1, dtype=np.int64),
        first=np.zeros(count, dtype=np.int64),
        last=np.zeros(count, dtype=np.int64),
        counts=np.zeros(count, dtype=np.int64),
        last_event=np.zeros(count),
        rapid_events=np.zeros(count, dtype=np.int64),
        shortest_gap=SHORTEST_GAP / system.population.norms[0],
    )


def _room_for_one(m: int, terms: int) -> Alone:
    return Alone(
        variables=tuple(range(m)),
        point=np.zeros(m),
        series=np.zeros((m, terms)),
        inputs=np.zeros((m, terms)),
        margin=np.zeros(terms),
        before=np.zeros(m),
        after=np.zeros(m),
        noise=np.zeros(m),
        product=np.zeros((m, m)),
    )
