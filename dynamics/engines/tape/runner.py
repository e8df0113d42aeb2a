"""One run of a program: its memory, and the loop that calls a kernel until the run ends."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Indices
from ...base.errors import SizeError
from ...kernels.events import LONGEST_CHAIN
from ...kernels.tape import records
from ...kernels.tape.events import JACOBIAN
from ...kernels.tape.guards import LANE
from ...kernels.tape.lanes import LANES
from ...kernels.tape.records import Guards, Layout, Limits, Record, Run, Tape
from ...system.cluster_system import ClusterSystem
from ..contract import NO_TIMES, SHORTEST_GAP, UNBOUNDED
from .program import Program
from .refusals import Pace, refusal

Kernel = Callable[[Tape, Guards, Layout, Limits, Run, Record], int]

# The most numbers that the series of one run may hold, which is 4 GB.
LARGEST_SERIES = 500_000_000
# Multiplications after which a kernel returns to Python, so that an interrupt is heard.
PAUSE_AFTER = 3e7
# A step shorter than this share of the fastest time scale has met a singularity. The steps up the spike of an
# exponential integrate-and-fire neuron are far shorter than the clock can resolve, and must be allowed.
SHORTEST_STEP = 1e-60
# Rows of the log beyond those that one step may need.
SPARE_EVENTS = 256

_NO_ROWS = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Method:
    """How a system is stepped: by which kernel, with series of what order, and to what error in each step."""

    system: ClusterSystem
    kernel: Kernel
    order: int
    tolerance: float
    rate: float


class Runner:
    """Runs a program. Row r of its block lies in cluster ``clusters[r]``, and is rescaled with ``groups[r]``."""

    def __init__(
        self, method: Method, program: Program, tape: Tape, clusters: Indices = _NO_ROWS, groups: Indices = _NO_ROWS
    ) -> None:
        self.program = program
        self.work = 0.0
        self._method = method
        self._tape = tape
        self._units = method.system.units
        inverse_units = np.zeros(program.moving)
        inverse_units[program.state] = 1 / self._units
        inverse_units[program.tangent] = 1 / self._units
        _, width, m = program.tangent.shape
        tangent = program.tangent.reshape(-1, m)
        self._layout = Layout(
            program.state, program.state_end, tangent, clusters.repeat(width), groups.repeat(width), inverse_units
        )
        self.run = _memory(program, method, int(groups.max(initial=-1)) + 1)
        self._largest = 0.0
        self._pace = Pace()

    @property
    def now(self) -> float:
        return float(self.run.clock[records.NOW])

    @property
    def state(self) -> Floats:
        return np.asarray(self.run.series[0, self.program.state])

    @property
    def vectors(self) -> Floats:
        """The perturbations, in units, with shape (rows, perturbations, m)."""
        return np.asarray(self.run.series[0, self.program.tangent] / self._units)

    @vectors.setter
    def vectors(self, vectors: Floats) -> None:
        self.run.series[0, self.program.tangent] = vectors * self._units

    def restart(self, state: Floats, time: float) -> None:
        """Put the system in a state at a time. The perturbations are left as they are."""
        self.run.series[0, self.program.state] = state
        self.run.seen[:] = math.nan
        self.run.clock[records.NOW] = time
        self.run.clock[records.STEPS] = 0
        self._largest = max(self._largest, UNBOUNDED * self._method.system.scale(state))

    def record(self, times: Floats = NO_TIMES, *, has_log: bool = False) -> Record:
        """An empty record for this run."""
        count, m = self.program.state.shape
        rows = LONGEST_CHAIN * len(self.run.exits) + SPARE_EVENTS if has_log else 0
        samples = np.empty((len(times), count, m))
        levels = np.empty((len(times), len(self.run.sizes)))
        return Record(np.array(times, dtype=np.float64), samples, levels, np.empty((rows, records.STATE + m)))

    def derivatives(self) -> tuple[Floats, Floats]:
        """The field, and the derivative of the perturbations in units. For a map these are the next values."""
        self.run_to(self.now, self.record())
        first = self.run.series[1]
        return first[self.program.state], first[self.program.tangent] / self._units

    def run_to(self, end: float, record: Record) -> None:
        """Run on to a time."""
        for _ in self.stretches(end, record):
            pass

    def stretches(self, end: float, record: Record, most_steps: float = math.inf) -> Iterator[Floats]:
        """Run on to a time, pausing within ``most_steps`` to give the rows of the log since the last pause."""
        method = self._method
        clock = self.run.clock
        linear, quadratic = self.program.work
        work_per_step = method.order * (linear + method.order * quadratic) + 100
        limits = Limits(
            end=float(end),
            most_steps=math.ceil(min(most_steps, PAUSE_AFTER / work_per_step)),
            tolerance=method.tolerance,
            shortest_step=SHORTEST_STEP / method.rate,
            largest=self._largest,
            shortest_gap=SHORTEST_GAP / method.system.population.fastest,
        )
        status = records.PAUSED
        while status == records.PAUSED:
            before = clock.copy()
            clock[records.LOGGED] = 0
            status = method.kernel(self._tape, self.program.guards, self._layout, limits, self.run, record)
            steps, events = (clock - before)[[records.STEPS, records.EVENTS]].tolist()
            self.work += steps * work_per_step
            # Nodes that are almost in step have their events in a quick burst, which counts as one step.
            judged_steps = max(steps - events, steps / len(self.program.state))
            if status == records.PAUSED and not self._pace.is_moving(self.run, judged_steps, end, work_per_step):
                status = records.STALLED
            if status not in (records.PAUSED, records.FINISHED):
                raise refusal(status, method.system, self.program, self.run)
            yield record.log[: int(clock[records.LOGGED])]


def _memory(program: Program, method: Method, group_count: int) -> Run:
    count, m = program.state.shape
    guards = program.guards.rows
    clock = np.zeros(records.CLOCK_LENGTH)
    clock[records.UNIT] = 1 / method.rate
    clock[records.ORDER] = method.order
    return Run(
        series=_aligned_zeros(method.order + 1, program.columns),
        clock=clock,
        spare=np.empty(program.moving),
        seen=np.empty(program.columns),
        factors=np.ones(group_count),
        exponents=np.zeros(group_count),
        sizes=np.empty(group_count),
        closest=np.full(len(guards), math.inf),
        last_event=np.full(count, -math.inf),
        rapid_events=np.zeros(count),
        exits=np.empty((int(guards[:, records.LANE_COUNT].sum()), LANE + 1)),
        polynomial=np.empty(method.order + 1),
        matrices=np.empty((JACOBIAN + 2 * m, m)),
    )


def _aligned_zeros(rows: int, columns: int) -> Floats:
    """Each group of lanes fills one line of the cache, and an odd number in each row spreads the rows over it."""
    columns = (columns // LANES | 1) * LANES
    if rows * columns > LARGEST_SERIES:
        raise SizeError(
            f"Following this system would take {8e-9 * rows * columns:.0f} GB of memory. Choose a coarser state, or "
            "write each input as a sum of products of functions of one node."
        )
    memory = np.zeros(rows * columns + LANES)
    first = -memory.ctypes.data // memory.itemsize % LANES
    return memory[first : first + rows * columns].reshape(rows, columns)
