"""The exact flow of piecewise-linear nodes, event by event (the paper's sections II A and IV)."""

import itertools
import math

import numpy as np

from ..base.arrays import Floats, Indices, Progress
from ..base.errors import DynamicsError, SizeError
from ..kernels import taylor
from ..kernels.events import LONGEST_CHAIN, STATE
from ..kernels.jacobian import REACH
from ..kernels.measures import largest
from ..kernels.records import Wiring
from ..kernels.variational import propagate
from ..nodes.tiling import is_abrupt
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .contract import NO_TIMES, SHORTEST_GAP, UNBOUNDED, Engine, Path, accumulation, divergence, sliding
from .itinerary import Itinerary

# More Taylor steps than this would take hours.
MOST_STEPS = 2e9
# The most numbers that the log of one run may hold, which is 2 GB.
LONGEST_LOG = 250_000_000
# Multiplications that one call of the tangent kernel may take, so that an interrupt is heard.
WORK_PER_CALL = 5e8
# Past this many variables a dense exponential would keep that kernel too long.
LARGEST_DENSE = 1200


class ExactEngine(Engine):
    """Sums the Taylor series of the whole system to rounding, from each event to the next."""

    def __init__(self, system: ClusterSystem, accuracy: float = 0.0) -> None:
        super().__init__(system, accuracy)
        self._strengths = np.array([layer.strength for layer in system.layers])
        self._parallel_wiring = self._new_wiring(system.parallel, system.types)

    @classmethod
    def suits(cls, system: ClusterSystem, accuracy: float) -> bool:
        return bool(system.population.tables)

    def rate(self, block: TransverseBlock | None = None) -> float:
        return self._parallel_wiring.rate if block is None else self.wiring(block).rate

    def wiring(self, block: TransverseBlock) -> Wiring:
        """A block as the kernels read it."""
        if block is self.system.parallel:
            return self._parallel_wiring
        return self._new_wiring(block, self.system.types[block.clusters])

    def _new_wiring(self, block: TransverseBlock, types: Indices) -> Wiring:
        links = block.links
        rate, gains = self.system.population.norms
        for place, layer in enumerate(self.system.layers):
            rate += abs(layer.sigma) * links.norms[place] * gains[place]
        return Wiring(links.starts, links.columns, links.weights, links.layers, self._strengths, types, rate)

    def regions(self, state: Floats) -> Indices:
        """The region that holds each cluster."""
        return self.flow(state, 0.0).start_regions

    def flow(
        self,
        start: Floats,
        duration: float,
        *,
        times: Floats = NO_TIMES,
        most_work: float = math.inf,
        progress: Progress | None = None,
    ) -> Itinerary:
        wiring = self._parallel_wiring
        self.require_affordable(duration, wiring.rate, most_work)
        count, m = start.shape
        run = self._new_run(start, float(duration), times)
        records = tuple(self.system.population.pieces), tuple(wiring), tuple(run)
        logs: list[Floats] = []
        status = taylor.PAUSED
        now = taylor.NOT_BEGUN
        work = 0.0
        sampled = stored = 0
        while status == taylor.PAUSED:
            if work > most_work or stored > LONGEST_LOG:
                raise SizeError(f"The run met too many events or steps by time {now:.6g}.")
            log = np.empty(((LONGEST_CHAIN + 3) * count + (4096 if logs else 128), STATE + m + m * m))
            status, now, logged, sampled, spent = taylor.advance(*records, now, sampled, log)
            logs.append(log[:logged].copy() if status == taylor.PAUSED else log[:logged])
            work += spent
            stored += logs[-1].size
            if progress:
                progress("Simulating", int(100 * now / duration), 100)
        path = Itinerary(self, start, run, logs[0] if len(logs) == 1 else np.concatenate(logs), work)
        if status != taylor.FINISHED:
            raise _refusal(status, path, now)
        return path

    def _new_run(self, start: Floats, duration: float, times: Floats) -> taylor.Run:
        population = self.system.population
        state = start.ravel() / self.system.flat_units
        return taylor.Run(
            state,
            np.empty(len(state)),
            np.empty((len(times), len(state))),
            np.empty((taylor.TALLIES, len(start)), np.int64),
            np.empty(len(population.pieces.faces)),
            np.empty(len(start)),
            times if times is NO_TIMES else np.array(times),
            duration,
            UNBOUNDED * len(state) * max(largest(state), 1.0),
            SHORTEST_GAP / population.norms[0],
        )

    def velocity(self, state: Floats) -> Floats:
        return self.flow(state, 0.0).motion.reshape(state.shape) * self.system.units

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
        course = pieces.fields, pieces.outputs, tuple(wiring), block.clusters, path.start_regions, path.log

        def run(times: Floats) -> Floats:
            growths = np.empty(len(times) - 1)
            propagate(*course, times, vectors, n <= LARGEST_DENSE, growths)
            return growths

        sparse_steps = wiring.rate * (marks.item(-1) - marks.item(0))
        dense_steps = 20 * (len(path.log) + len(marks)) * n / width
        steps = min(sparse_steps, dense_steps) + len(path.log)
        work = 12 * steps * (len(wiring.weights) + n * path.start.shape[1]) * (width + 8)
        if work <= WORK_PER_CALL:
            return run(marks)
        cuts = np.linspace(marks[0], marks[-1], math.ceil(work / WORK_PER_CALL) + 1)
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
        distances = path.run.closest / self.system.scale(path.start)
        for face in np.argsort(distances).tolist():
            if distances[face] >= within:
                break
            if not abrupt_only or self._is_abrupt(face):
                return float(distances[face])
        return math.inf

    def depth(self, state: Floats) -> float:
        pieces = self.system.population.pieces
        owners = np.repeat(np.arange(len(pieces.fields)), np.diff(pieces.first_face))
        margins = (state / self.system.units) @ pieces.faces[:, :-1].T + pieces.faces[:, -1]
        return float(margins[self.regions(state)[:, None] == owners].min(initial=math.inf))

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
