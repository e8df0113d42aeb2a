"""The flow of coupled piecewise-linear nodes, by Taylor steps that are exact to rounding."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import kernel
from .events import LONGEST_CHAIN, NO_FACE, TIME, cross, locate
from .exits import SHARE, SIMULTANEOUS, THROUGH, find_exits
from .jacobian import MOST_TERMS, REACH, assemble, load_region, term_count
from .records import Pieces, Sparse, Wiring

FINISHED, PAUSED, SLIDING, DIVERGED, ACCUMULATED = range(5)

# Multiplications after which the kernel returns to Python, so that an interrupt is heard.
PAUSE_AFTER = 5e7
# Events accumulate when one node has this many in a row, each within the shortest gap allowed.
RAPID_EVENTS = 200


class Limits(NamedTuple):
    """The last time, the largest 1-norm of the state, and the shortest gap between one node's events."""

    end: float
    largest: float
    shortest_gap: float


class Run(NamedTuple):
    """What `advance` changes in place.

    ``closest`` keeps the nearest approach to a tangency with each face. For each node, ``last_event`` is the time of
    its last event, and ``rapid_events`` counts those in a row that came within the shortest gap.
    """

    state: Floats
    regions: Indices
    closest: Floats
    last_event: Floats
    rapid_events: Floats


@kernel
def expand(
    jacobian: Sparse, fields: Floats, regions: Indices, state: Floats, step: float, terms: int, series: Floats
) -> None:
    """Fill in the Taylor coefficients of the state, in time measured as a share of ``step``."""
    starts, columns, values = jacobian
    m = fields.shape[1]
    for row in range(len(state)):
        series[0, row] = state[row]
    for k in range(1, terms):
        factor = step / k
        for row in range(len(state)):
            total = 0.0
            for entry in range(starts[row], starts[row + 1]):
                total += values[entry] * series[k - 1, columns[entry]]
            series[k, row] = factor * total
        if k == 1:
            for node in range(len(regions)):
                for a in range(m):
                    series[1, node * m + a] += step * fields[regions[node], a, m]


@kernel
def evaluate(series: Floats, terms: int, at: float, result: Floats) -> float:
    """Sum the series at a share ``at`` of its step, and return the 1-norm of the result."""
    for row in range(len(result)):
        result[row] = series[terms - 1, row]
    for k in range(terms - 2, -1, -1):
        for row in range(len(result)):
            result[row] = result[row] * at + series[k, row]
    size = 0.0
    for row in range(len(result)):
        size += abs(result[row])
    return size


@kernel
def place(pieces: Pieces, types: Indices, state: Floats, regions: Indices) -> None:
    """Store the region of each row of ``state``."""
    for node in range(len(regions)):
        regions[node] = locate(pieces, types[node], state[node], NO_FACE)  # type: ignore[arg-type]


@kernel
def advance(
    pieces: Pieces, wiring: Wiring, limits: Limits, run: Run, now: float, times: Floats, samples: Floats, log: Floats
) -> tuple[int, float, int, int, float]:
    """Carry a run forward from the time ``now``, sampling at ``times`` and logging each event.

    Returns the status, the time, the counts of events and of samples, and the work.
    """
    state = run.state
    regions = run.regions
    end = limits.end
    jacobian = assemble(wiring, pieces.outputs)
    for node in range(len(regions)):
        load_region(jacobian, node, pieces.fields, regions[node])
    series = np.empty((MOST_TERMS, len(state)))
    exits = np.empty((len(regions), 2))
    logged = 0
    sampled = 0
    work = 0.0
    longest_step = REACH / wiring.rate
    usual_gap = longest_step
    while now < end:
        if work > PAUSE_AFTER or logged + LONGEST_CHAIN * len(regions) > len(log):
            return PAUSED, now, logged, sampled, work
        # Where events are dense a short step reaches the next one, and needs few terms.
        step = min(longest_step, 4 * usual_gap, end - now)
        terms = term_count(step * wiring.rate)
        expand(jacobian, pieces.fields, regions, state, step, terms, series)
        share = find_exits(series, terms, pieces.faces, pieces.first_face, regions, exits, run.closest)
        then = end if share == 1 and step == end - now else now + share * step
        while sampled < len(times) and (times[sampled] < then or then == end):
            evaluate(series, terms, (times[sampled] - now) / step, samples[sampled])
            sampled += 1
        now = then
        usual_gap = max(0.75 * usual_gap + 0.25 * share * step, 1e-9 / wiring.rate)
        work += terms * (len(jacobian.values) + 4 * len(state)) + 100
        if not evaluate(series, terms, share, state) < limits.largest:
            return DIVERGED, now, logged, sampled, work
        for node in range(len(regions)):
            if exits[node, SHARE] > share + SIMULTANEOUS:
                continue
            face = int(exits[node, THROUGH])
            rows, slides = cross(pieces, jacobian, state, regions, node, wiring.types[node], face, log[logged:])
            for _ in range(rows):
                log[logged, TIME] = now
                logged += 1
            if slides:
                return SLIDING, now, logged, sampled, work
            is_rapid = now - run.last_event[node] < limits.shortest_gap
            run.rapid_events[node] = run.rapid_events[node] + 1 if is_rapid else 0
            run.last_event[node] = now
            if run.rapid_events[node] > RAPID_EVENTS:
                return ACCUMULATED, now, logged, sampled, work
    return FINISHED, now, logged, sampled, work
