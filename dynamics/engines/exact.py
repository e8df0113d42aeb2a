"""The exact flow of piecewise-linear nodes, event by event (the paper's sections II A and IV)."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Indices, Progress
from ..base.caching import cached_property
from ..base.errors import DynamicsError, SizeError
from ..kernels import taylor
from ..kernels.events import FACE, LONGEST_CHAIN, NODE, REGION, STATE, TIME
from ..kernels.jacobian import REACH
from ..kernels.measures import whole_field
from ..kernels.records import Wiring
from ..kernels.variational import propagate
from ..nodes.tiling import is_abrupt
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .contract import NO_TIMES, SHORTEST_GAP, UNBOUNDED, Engine, Events, Path, accumulation, divergence, sliding

# More Taylor steps than this would take hours.
MOST_STEPS = 2e9
# The most numbers that the log of one run may hold, which is 2 GB.
LONGEST_LOG = 250_000_000
# Multiplications that one call of the tangent kernel may take, so that an interrupt is heard.
WORK_PER_CALL = 5e8
# Past this many variables a dense exponential would keep that kernel too long.
LARGEST_DENSE = 1200


@dataclass(frozen=True, eq=False, repr=False)
class Itinerary(Path):
    """A path with the kernel's log of its events, and how near it came to a tangency with each face, in units."""

    start_regions: Indices
    log: Floats
    closest: Floats

    @property
    def regions(self) -> Indices:
        """The region that each event leads into."""
        return self.log[:, REGION].astype(np.int64)

    @property
    def saltations(self) -> Floats:
        m = self.start.shape[1]
        return self.log[:, STATE + m :].reshape(-1, m, m)


class ExactEngine(Engine):
    """Sums the Taylor series of the whole system to rounding, from each event to the next."""

    @classmethod
    def suits(cls, system: ClusterSystem, accuracy: float) -> bool:
        return bool(system.population.tables)

    def rate(self, block: TransverseBlock | None = None) -> float:
        rate, gains = self.system.population.norms
        norms = (block or self.system.parallel).links.norms
        for layer, norm, gain in zip(self.system.layers, norms, gains, strict=True):
            rate += abs(layer.sigma) * norm * gain
        return rate

    def wiring(self, block: TransverseBlock) -> Wiring:
        """A block as the kernels read it."""
        return self._parallel_wiring if block is self.system.parallel else self._new_wiring(block)

    @cached_property
    def _parallel_wiring(self) -> Wiring:
        return self._new_wiring(self.system.parallel)

    def _new_wiring(self, block: TransverseBlock) -> Wiring:
        system = self.system
        links = block.links
        strengths = np.array([layer.strength for layer in system.layers])
        types = system.types[block.clusters]
        return Wiring(links.starts, links.columns, links.weights, links.layers, strengths, types, self.rate(block))

    def regions(self, state: Floats) -> Indices:
        """The region that holds each cluster."""
        return self._placed(self._in_units(state))

    def _placed(self, in_units: Floats) -> Indices:
        regions = np.empty(len(in_units), dtype=np.int64)
        taylor.place(self.system.population.pieces, self.system.types, in_units, regions)
        return regions

    def flow(
        self,
        start: Floats,
        duration: float,
        *,
        times: Floats = NO_TIMES,
        most_work: float = math.inf,
        progress: Progress | None = None,
    ) -> Itinerary:
        system = self.system
        pieces = system.population.pieces
        wiring = self.wiring(system.parallel)
        self.require_affordable(duration, wiring.rate, most_work)
        count, m = start.shape
        rows = self._in_units(start)
        start_regions = self._placed(rows)
        state = rows.ravel()
        closest = np.empty(len(pieces.faces))
        closest.fill(math.inf)
        run = taylor.Run(state, start_regions.copy(), closest, np.zeros(count), np.zeros(count))
        largest = UNBOUNDED * state.size * max(float(abs(state).max()), 1.0)
        limits = taylor.Limits(float(duration), largest, SHORTEST_GAP / system.population.norms[0])
        times = np.array(times)
        samples = np.empty((len(times), count * m))
        logs: list[Floats] = []
        status = taylor.PAUSED
        now = work = 0.0
        sampled = stored = 0
        while status == taylor.PAUSED:
            if work > most_work or stored > LONGEST_LOG:
                raise SizeError(f"The run met too many events or steps by time {now:.6g}.")
            log = np.empty(((LONGEST_CHAIN + 3) * count + (4096 if logs else 128), STATE + m + m * m))
            status, now, logged, taken, spent = taylor.advance(
                pieces, wiring, limits, run, now, times[sampled:], samples[sampled:], log
            )
            logs.append(log[:logged].copy())
            sampled += taken
            work += spent
            stored += logs[-1].size
            if progress:
                progress("Simulating", int(100 * now / duration), 100)
        log = logs[0] if len(logs) == 1 else np.concatenate(logs)
        end = rows * system.units
        samples = samples.reshape(-1, count, m)
        if len(times):
            samples[sampled:] = rows
            samples *= system.units
        path = Itinerary(self, start, duration, end, self.events(log), samples, work, start_regions, log, closest)
        if status != taylor.FINISHED:
            raise _refusal(status, path, now)
        return path

    def velocity(self, state: Floats) -> Floats:
        system = self.system
        rows = self._in_units(state)
        return whole_field(system.population.pieces, self._parallel_wiring, rows, self._placed(rows)) * system.units

    def jacobian(self, state: Floats, block: TransverseBlock) -> Floats:
        pieces = self.system.population.pieces
        wiring = self.wiring(block)
        matrices = wiring.strengths[:, None, None] * block.links.dense
        jacobian = np.einsum("lij,ilab->iajb", matrices, pieces.outputs[wiring.types])
        rows = np.arange(block.size)
        jacobian[rows, :, rows] += pieces.fields[self.regions(state)[block.clusters], :, :-1]
        return np.asarray(jacobian.reshape(block.size * state.shape[1], -1))

    def growths(self, path: Path, block: TransverseBlock, marks: Floats, vectors: Floats) -> Floats:
        assert isinstance(path, Itinerary)
        pieces = self.system.population.pieces
        wiring = self.wiring(block)
        n, width = vectors.shape

        def run(times: Floats) -> Floats:
            dense = n <= LARGEST_DENSE
            return propagate(pieces, wiring, block.clusters, path.start_regions, path.log, times, vectors, dense)

        sparse_steps = wiring.rate * float(marks[-1] - marks[0])
        dense_steps = 20 * (len(path.log) + len(marks)) * n / width
        steps = min(sparse_steps, dense_steps) + len(path.log)
        work = 12 * steps * (len(wiring.weights) + n * self.system.shape[1]) * (width + 8)
        calls = math.ceil(work / WORK_PER_CALL)
        if calls <= 1:
            return run(marks)
        cuts = np.linspace(marks[0], marks[-1], calls + 1)
        fine = np.union1d(marks, cuts)
        ends = np.searchsorted(fine, cuts)
        growths = np.concatenate([run(fine[low : high + 1]) for low, high in itertools.pairwise(ends)])
        return np.add.reduceat(growths, np.searchsorted(fine, marks[:-1]))

    def log_determinant(self, path: Path) -> complex:
        assert isinstance(path, Itinerary)
        pieces = self.system.population.pieces
        traces = np.trace(pieces.fields[:, :, :-1], axis1=1, axis2=2)
        left_regions = np.searchsorted(pieces.first_face, path.events.faces, side="right") - 1
        changes = traces[path.regions] - traces[left_regions]
        total = (traces[path.start_regions].sum() + self._coupling_trace()) * path.duration
        total += changes @ (path.duration - path.events.times)
        signs, logarithms = np.linalg.slogdet(path.saltations)
        return complex(total + logarithms.sum(), math.pi * (signs.prod() < 0))

    def clearance(self, path: Path, within: float, *, abrupt_only: bool = True) -> float:
        assert isinstance(path, Itinerary)
        distances = path.closest / self.system.scale(path.start)
        for face in np.argsort(distances).tolist():
            if distances[face] >= within:
                break
            if not abrupt_only or self._is_abrupt(face):
                return float(distances[face])
        return math.inf

    def depth(self, state: Floats) -> float:
        pieces = self.system.population.pieces
        owners = np.repeat(np.arange(len(pieces.fields)), np.diff(pieces.first_face))
        margins = self._in_units(state) @ pieces.faces[:, :-1].T + pieces.faces[:, -1]
        return float(margins[self.regions(state)[:, None] == owners].min(initial=math.inf))

    def _in_units(self, state: Floats) -> Floats:
        return np.divide(state, self.system.units, order="C")

    def events(self, log: Floats) -> Events:
        """The events of a kernel's log."""
        system = self.system
        faces = log[:, FACE].astype(np.int64)
        return Events(
            times=log[:, TIME],
            clusters=log[:, NODE].astype(np.int64),
            faces=faces,
            are_resets=system.population.pieces.face_reset[faces] >= 0,
            states=log[:, STATE : STATE + len(system.units)] * system.units,
        )

    def _coupling_trace(self) -> float:
        wiring = self.wiring(self.system.parallel)
        rows = self.system.parallel.links.rows
        traces = np.trace(self.system.population.pieces.outputs, axis1=2, axis2=3)
        terms = wiring.weights * wiring.strengths[wiring.layers] * traces[wiring.types[rows], wiring.layers]
        return float(terms[rows == wiring.columns].sum())

    def _is_abrupt(self, face: int) -> bool:
        for tables in self.system.population.tables:
            if face < len(tables.faces):
                break
            face -= len(tables.faces)
        return is_abrupt(tables, face)

    def require_affordable(self, duration: float, rate: float, most_work: float) -> None:
        """Refuse at once a run whose steps alone, without any event, are too many."""
        steps = duration * rate / REACH
        if steps < MOST_STEPS / 2 and 100 * steps <= most_work:
            return
        own_rate = self.system.population.norms[0]
        if rate > 1e3 * own_rate:
            cause = f"The system is too stiff to follow for {duration:g} time units: its rates reach {rate:.3g}"
        else:
            cause = f"A time of {duration:g} is too long to follow at rates of up to {rate:.3g}"
        raise SizeError(f"{cause}, which would take {steps:.2g} steps.")


def _refusal(status: int, path: Itinerary, now: float) -> DynamicsError:
    if status == taylor.DIVERGED:
        return divergence(path.end, now)
    if status == taylor.ACCUMULATED:
        return accumulation(now, of_spikes=bool(path.events.are_resets[-1]))
    return sliding(path.system, path.events.states[-1], now)
