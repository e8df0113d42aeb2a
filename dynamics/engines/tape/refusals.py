"""Saying why a run of a tape cannot go on."""

import math

import numpy as np

from ...base.arrays import point_text
from ...base.errors import DivergenceError, DomainError, DynamicsError, ModelError, SizeError
from ...kernels.tape import records
from ...kernels.tape.records import Run
from ...system.cluster_system import ClusterSystem
from ..contract import accumulation, divergence, sliding
from .program import Program

# The pace of a run is judged over this many steps, or over this much work if that comes first.
STEPS_JUDGED = 20_000
WORK_JUDGED = 2e9
# A run that has not advanced by this share of its time in so many steps is at a singularity.
NO_ADVANCE = 1e-9
# Steps are held back by stiffness, and not by the motion, if each moves the state by less than this many units.
CRAWL = 1e-3
# The most steps that are left to a stiff run, and to any run. They would take about a minute and some hours.
MOST_STIFF_STEPS = 2e7
MOST_STEPS = 2e9
# A function's argument has ended a run if it would reach zero within this many of the last steps.
IMMINENT = 1e3
# A state that passes all bounds with steps this short, beside the time so far, does so in finite time.
SUDDEN = 1e-4

_RULES = {
    "sqrt": "the argument of sqrt must stay positive",
    "log": "the argument of log must stay positive",
    "power": "the base of a fractional power must stay positive",
    "divide": "a divisor must not be zero, even if what it divides is zero too",
}


class Pace:
    """Watches how fast a run advances, to refuse one that would never end."""

    def __init__(self) -> None:
        self._steps = 0.0
        self._since: float | None = None

    def is_moving(self, run: Run, steps: float, end: float, work_per_step: float) -> bool:
        """Note some more steps. Raises a `SizeError` if too many are left."""
        now = float(run.clock[records.NOW])
        self._steps += steps
        is_due = self._steps >= min(STEPS_JUDGED, max(WORK_JUDGED / work_per_step, 1000))
        if self._since is not None and is_due:
            if now - self._since <= NO_ADVANCE * now:
                return False
            _require_affordable(end, now, (now - self._since) / self._steps, run.clock[records.TRAVEL] / self._steps)
        if self._since is None or is_due:
            self._since = now
            self._steps = 0.0
            run.clock[records.TRAVEL] = 0.0
        return True


def _require_affordable(end: float, now: float, step: float, travel: float) -> None:
    left = (end - now) / step
    if travel < CRAWL and left > MOST_STIFF_STEPS:
        raise SizeError(
            f"The system is too stiff to follow for {end:g} time units: at time {now:.6g} the state hardly moves, yet "
            f"steps must be as short as {step:.2g}, and {left:.2g} more would be needed. Shorten the time, weaken the "
            "coupling, or put the fastest variable at its steady value."
        )
    if left > MOST_STEPS:
        raise SizeError(f"A time of {end:g} is too long to follow in steps of {step:.2g}: it would take {left:.2g}.")


def refusal(status: int, system: ClusterSystem, program: Program, run: Run) -> DynamicsError:
    """The error for a kernel's status."""
    now = float(run.clock[records.NOW])
    state = run.series[0, program.state]
    cluster = int(run.clock[records.LAST_CLUSTER])
    if status == records.SLIDING:
        return sliding(system, state[cluster], now)
    if status == records.ACCUMULATED:
        return accumulation(now, of_spikes=bool(system.population.nodes[system.types[cluster]].equations.jumps))
    if status == records.DIVERGED and (system.population.is_map or run.clock[records.UNIT] > SUDDEN * now):
        return divergence(state, now)
    outside = None if status == records.DIVERGED else _outside_a_domain(system, program, run)
    if outside is not None:
        return outside
    speeds = abs(run.series[1, program.state] / system.units).max(axis=1)
    fastest = int(np.argmax(speeds))
    place = point_text(system.population.variables, state[fastest])
    if math.isnan(speeds[fastest]) and not system.population.nodes[system.types[fastest]].equations.has_planes:
        return ModelError(f"The regions leave a gap: at time {now:.6g}, none holds the point {place}.")
    return DivergenceError(
        f"The solution blows up in finite time: its rate of change passes all bounds at time {now:.6g}, where {place}."
    )


def _outside_a_domain(system: ClusterSystem, program: Program, run: Run) -> DomainError | None:
    """The refusal that names the function whose argument is nearest to zero in time, if any is near."""
    soonest = IMMINENT
    found = None
    for restriction in program.restrictions:
        lanes = slice(restriction.register, restriction.register + len(restriction.space))
        values, slopes = run.series[:2, lanes]
        # A variable has moved on since its slope was found, and may have crossed zero.
        is_nearing = (values * slopes < 0) | (restriction.register < program.state_end)
        with np.errstate(all="ignore"):
            waits = np.where(is_nearing & (slopes != 0), abs(values / slopes), np.inf)
        waits[np.isnan(waits)] = np.inf
        waits[values == 0 if restriction.operation == "divide" else values <= 0] = 0
        if waits.min() < soonest:
            soonest = waits.min()
            found = (restriction.operation, max(int(restriction.space.owners[waits.argmin()]), 0))
    if found is None:
        return None
    operation, cluster = found
    name = system.population.nodes[system.types[cluster]].name
    place = point_text(system.population.variables, run.series[0, program.state[cluster]])
    now = run.clock[records.NOW]
    return DomainError(f"The model {name} leaves its domain at time {now:.6g}, where {place}: {_RULES[operation]}.")
