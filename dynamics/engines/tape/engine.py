"""What the engines that run a tape have in common."""

import functools
import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Indices, Progress
from ...base.errors import SizeError
from ...kernels.tape import records
from ...kernels.tape.lanes import LANES
from ...kernels.tape.records import Tape
from ...system.blocks import Bundle, TransverseBlock
from ...system.cluster_system import ClusterSystem
from ..contract import NO_TIMES, Engine, Events, Path, Stretch
from ..exact import LONGEST_LOG
from .program import Program, Variation, parameter_values, program_of
from .runner import Method, Runner

# A path keeps its state once in so many steps. A tangent flow follows it again from each, too briefly for chaos to
# part the two. The spacing doubles whenever those states hold more numbers than the most allowed.
CHECKPOINT_STEPS = 128
MOST_CHECKPOINT_NUMBERS = 20_000_000
# A run that has used this share of its budget is given up if, at its pace so far, it would need this many budgets.
FAIR_TRIAL = 0.05
HOPELESS = 3.0
# The most perturbations that are carried together, and the most numbers that one of their registers may then hold.
WIDEST = 4 * LANES
LARGEST_REGISTER = 100_000
# Events within this share of a path's duration are at one instant.
ONE_INSTANT = 1e-9


@dataclass(eq=False, repr=False)
class TapePath(Path):
    """A path with some of its states, at times clear of events, and how near it came to a tangency with each guard."""

    checkpoint_times: Floats
    checkpoints: list[Floats]
    closest: Floats


class TapeEngine(Engine):
    """Runs the system's equations as a tape. A subclass gives the `method`."""

    def __init__(self, system: ClusterSystem, accuracy: float = 0.0) -> None:
        super().__init__(system, accuracy)
        self._tapes: dict[Program, Tape] = {}

    def __reduce__(self) -> tuple[type["TapeEngine"], tuple[ClusterSystem, float]]:
        """Terms are compared by identity, so another process makes its own tapes."""
        return type(self), (self.system, self.accuracy)

    @functools.cached_property
    @abstractmethod
    def method(self) -> Method:
        """How the system is stepped."""

    def moments(self, times: Floats) -> Floats:
        """The times at which the system has a state, for some that were asked for."""
        return times

    def runner(self, variation: Variation | None = None, groups: Indices | None = None) -> Runner:
        """A new run, perhaps with perturbations, whose rows by default are all of one group."""
        program = program_of(self.system, variation)
        if program not in self._tapes:
            coefficients = program.constants.at(parameter_values(self.system))
            self._tapes[program] = program.tape._replace(coefficients=coefficients)
        if variation is None:
            return Runner(self.method, program, self._tapes[program])
        block = variation.block
        # A volume belongs to no cluster, so that no saltation matrix is applied to it.
        clusters = np.full(block.size, -1, dtype=np.int64) if variation.of_volume else block.clusters
        groups = np.zeros(block.size, dtype=np.int64) if groups is None else groups
        return Runner(self.method, program, self._tapes[program], clusters, groups)

    def rate(self, block: TransverseBlock | None = None) -> float:
        system = self.system
        norms = (block or system.parallel).links.norms
        coupling = sum(abs(layer.sigma) * norm for layer, norm in zip(system.layers, norms, strict=True))
        gain = max(node.coupling_gain for node in system.population.own_nodes) if coupling else 0.0
        return system.population.fastest + coupling * gain

    def flow(
        self,
        start: Floats,
        duration: float,
        *,
        times: Floats = NO_TIMES,
        most_work: float = math.inf,
        progress: Progress | None = None,
    ) -> TapePath:
        runner = self.runner()
        runner.restart(start, 0.0)
        end = float(self.moments(np.array(duration)))
        record = runner.record(np.minimum(self.moments(times), end), has_log=True)
        logs = []
        stored = 0
        checkpoints = {0.0: start}
        spacing = 1
        for pause, log in enumerate(runner.stretches(end, record, CHECKPOINT_STEPS), 1):
            logs.append(log.copy())
            stored += log.size
            if runner.now == end:
                continue
            if _is_hopeless(runner.work / most_work, runner.now / end) or stored > LONGEST_LOG:
                raise SizeError(f"The run met too many events or steps by time {runner.now:.6g}.")
            if pause % spacing == 0 and not (len(log) and log[-1, records.TIME] == runner.now):
                checkpoints[runner.now] = runner.state
            if len(checkpoints) * start.size > MOST_CHECKPOINT_NUMBERS:
                checkpoints = dict(list(checkpoints.items())[::2])
                spacing *= 2
            if progress:
                progress("Simulating", int(100 * runner.now / end), 100)
        return TapePath(
            engine=self,
            start=start,
            duration=duration,
            end=runner.state,
            events=_events(np.concatenate(logs), runner.program),
            samples=record.samples,
            work=runner.work,
            checkpoint_times=np.array(list(checkpoints)),
            checkpoints=list(checkpoints.values()),
            closest=runner.run.closest,
        )

    def velocity(self, state: Floats) -> Floats:
        runner = self.runner()
        runner.restart(state, 0.0)
        return runner.derivatives()[0]

    def jacobian(self, state: Floats, block: TransverseBlock) -> Floats:
        size = block.size * state.shape[1]
        jacobian = np.eye(size)
        for columns in _batches(jacobian, block):
            runner = self._carrying(block, columns)
            runner.restart(state, 0.0)
            columns[:] = _as_columns(runner.derivatives()[1], columns.shape[1])
        return jacobian

    def growths(self, path: Path, block: TransverseBlock, marks: Floats, vectors: Floats) -> Floats:
        assert isinstance(path, TapePath)
        marks = self.moments(marks)
        first = self._state_at(path, float(marks[0]))
        batches = _batches(vectors, block)
        levels = np.array([self._levels(path, block, first, marks, columns) for columns in batches])
        whole = np.logaddexp.reduce(levels, axis=0)
        for columns, own in zip(batches, levels, strict=True):
            columns *= math.exp(own[-1] - whole[-1]) / (abs(columns).sum() or 1.0)
        return np.asarray(np.diff(whole, prepend=0.0))

    def log_determinant(self, path: Path) -> complex:
        """The integral of the trace between events, and the determinant of the tangent flow across each."""
        assert isinstance(path, TapePath)
        parallel = self.system.parallel
        windows = _windows(path, 1 / self.rate())
        runner = self.runner(Variation(parallel, of_volume=True), np.arange(parallel.size))
        runner.vectors = np.full(runner.vectors.shape, 1 / path.start.shape[1])
        marks = np.concatenate([[0.0], windows.ravel(), [path.duration]])
        volumes = _follow(path, runner, path.start, marks).sum(axis=1)
        result = float(np.diff(volumes, prepend=0.0)[::2].sum())
        is_negative = False
        for window in windows:
            matrix = np.eye(path.start.size)
            growth = self.growths(path, parallel, window, matrix)[0]
            sign, logarithm = np.linalg.slogdet(matrix)
            result += logarithm + len(matrix) * growth
            is_negative ^= bool(sign < 0)
        return complex(result, math.pi * is_negative)

    def carry(self, start: Floats, duration: float, intervals: int, bundle: Bundle, vector: Floats) -> Stretch:
        if bundle.blocks:
            groups = np.repeat(np.arange(len(bundle.blocks)), np.diff(bundle.bounds))
            runner = self.runner(Variation(bundle.joined), groups)
            runner.vectors = vector[:, None]
        else:
            runner = self.runner()
        runner.restart(start, 0.0)
        record = runner.record(self.moments(np.linspace(0, duration, intervals + 1)[1:]))
        runner.run_to(float(record.times[-1]), record)
        vector[:] = runner.vectors.reshape(vector.shape)
        growths = np.diff(record.levels.T, prepend=0.0)
        return Stretch(record.samples, growths, int(runner.run.clock[records.EVENTS]), runner.work)

    def _carrying(self, block: TransverseBlock, columns: Floats) -> Runner:
        """A new run whose perturbations are some columns, with zeros to fill the last group of lanes."""
        count = columns.shape[1]
        width = 1 if count == 1 else math.ceil(count / LANES) * LANES
        vectors = np.zeros((block.size, width, self.system.shape[1]))
        vectors[:, :count] = columns.reshape(block.size, -1, count).swapaxes(1, 2)
        runner = self.runner(Variation(block, width))
        runner.vectors = vectors
        return runner

    def _state_at(self, path: TapePath, time: float) -> Floats:
        last = int(np.searchsorted(path.checkpoint_times, time, side="right")) - 1
        if path.checkpoint_times[last] == time:
            return path.checkpoints[last]
        runner = self.runner()
        runner.restart(path.checkpoints[last], float(path.checkpoint_times[last]))
        runner.run_to(time, runner.record())
        return runner.state

    def _levels(self, path: TapePath, block: TransverseBlock, first: Floats, marks: Floats, columns: Floats) -> Floats:
        """Carry some columns in place along a path, and give the logarithm of their size at each later mark."""
        runner = self._carrying(block, columns)
        levels = _follow(path, runner, first, marks)
        columns[:] = _as_columns(runner.vectors, columns.shape[1])
        return levels[:, 0]


def _is_hopeless(spent: float, done: float) -> bool:
    """Whether to give a run up, given the shares of its budget and of its time that have gone."""
    return spent > 1 or spent > max(FAIR_TRIAL, HOPELESS * done)


def _follow(path: TapePath, runner: Runner, first: Floats, marks: Floats) -> Floats:
    """Run along a path from its state at the first mark, and give each group's logarithmic size at the others."""
    runner.restart(first, float(marks[0]))
    record = runner.record(marks[1:])
    times = path.checkpoint_times
    for index in np.flatnonzero((marks[0] < times) & (times < marks[-1])).tolist():
        runner.run_to(float(times[index]), record)
        runner.restart(path.checkpoints[index], runner.now)
    runner.run_to(float(marks[-1]), record)
    return record.levels


def _windows(path: TapePath, widest: float) -> Floats:
    """The two ends of a short span round each instant at which there are events."""
    times = path.events.times
    instants = times[np.diff(times, prepend=-np.inf) > ONE_INSTANT * path.duration]
    reach = min(widest, np.diff(instants).min(initial=np.inf)) / 3
    return np.asarray(np.clip(instants[:, None] + [-reach, reach], 0, path.duration))


def _batches(vectors: Floats, block: TransverseBlock) -> list[Floats]:
    """Views of as many columns at a time as are carried together."""
    width = WIDEST if WIDEST * (block.size + len(block.links.weights)) <= LARGEST_REGISTER else LANES
    return [vectors[:, first : first + width] for first in range(0, vectors.shape[1], width)]


def _as_columns(vectors: Floats, count: int) -> Floats:
    return vectors[:, :count].swapaxes(1, 2).reshape(-1, count)


def _events(log: Floats, program: Program) -> Events:
    faces = log[:, records.FACE].astype(np.int64)
    return Events(
        times=log[:, records.TIME],
        clusters=log[:, records.CLUSTER].astype(np.int64),
        faces=faces,
        are_resets=program.guards.rows[faces, records.KIND] == records.THRESHOLD,
        states=log[:, records.STATE :],
    )
