"""The flow of coupled piecewise-linear nodes, by Taylor steps that are exact to rounding."""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import inner, kernel
from .events import LONGEST_CHAIN, NO_FACE, TIME, cross, locate, velocity
from .exits import SHARE, SIMULTANEOUS, THROUGH, find_exits
from .jacobian import BEND, MOST_TERMS, REACH, TRUNCATION, assemble, load_region, row_product
from .records import Fields, Pieces, Sparse, Wiring

FINISHED, PAUSED, SLIDING, DIVERGED, ACCUMULATED = range(5)

# The time of a run that has not been carried anywhere yet.
NOT_BEGUN = -1.0
# Multiplications after which the kernel returns to Python, so that an interrupt is heard.
PAUSE_AFTER = 5e7
# Events accumulate when one node has this many in a row, each within the shortest gap allowed.
RAPID_EVENTS = 200
# The rows of a run's tallies, which have a column for each node. Rapid events are those in a row that each came within
# the shortest gap.
FIRST_REGION, LAST_REGION, EVENT_COUNT, RAPID_COUNT = range(4)
TALLIES = 4


class Run(NamedTuple):
    """What `advance` changes in place, and then its times and limits.

    ``motion`` gets the velocity at time zero, and ``samples`` the state at each of the ``times``. ``closest`` keeps the
    nearest approach to a tangency with each face, and ``last_event`` the time of each node's last event. The limits
    are the last time, the largest 1-norm of the state, and the shortest gap between one node's events.
    """

    state: Floats
    motion: Floats
    samples: Floats
    tallies: Indices
    closest: Floats
    last_event: Floats
    times: Floats
    end: float
    largest: float
    shortest_gap: float


@inner
def expand(jacobian: Sparse, fields: Floats, regions: Indices, state: Floats, step: float, series: Floats) -> int:
    """Fill in the Taylor coefficients of the state, in time measured as a share of ``step``, and return their number.

    The row `BEND` gets the sum of the moduli of those past the linear one. The series stops early at a term that is
    lost in the rounding of the linear one.
    """
    m = fields.shape[1]
    bends = series[BEND]
    slope = 0.0
    for node in range(len(regions)):
        for a in range(m):
            row = node * m + a
            series[0, row] = state[row]
            series[1, row] = step * (fields[regions[node], a, m] + row_product(jacobian, row, state))
            bends[row] = 0.0
            slope += abs(series[1, row])
    for k in range(2, MOST_TERMS):
        previous = series[k - 1]
        term = series[k]
        factor = step / k
        size = 0.0
        for row in range(len(state)):
            value = factor * row_product(jacobian, row, previous)
            term[row] = value
            bends[row] += abs(value)
            size += abs(value)
        if size * len(state) <= TRUNCATION * slope:
            return k + 1
    return MOST_TERMS


@inner
def evaluate(series: Floats, terms: int, at: float, result: Floats) -> float:
    """Sum the series at a share ``at`` of its step, and return the 1-norm of the result."""
    size = 0.0
    for row in range(len(result)):
        value = 0.0
        for k in range(terms - 1, -1, -1):
            value = value * at + series[np.uint64(k), row]
        result[row] = value
        size += abs(value)
    return size


@inner
def begin(pieces: Pieces, types: Indices, jacobian: Sparse, run: Run, scratch: Floats) -> None:
    """Find the region and the velocity of each node at the start of a run."""
    m = pieces.fields.shape[1]
    for face in range(len(run.closest)):
        run.closest[face] = math.inf
    for node in range(len(types)):
        region = locate(pieces, types[node], run.state[node * m : (node + 1) * m], NO_FACE)  # type: ignore[arg-type]
        run.tallies[FIRST_REGION, node] = region
        run.tallies[LAST_REGION, node] = region
        run.tallies[EVENT_COUNT, node] = 0
        run.tallies[RAPID_COUNT, node] = 0
        run.last_event[node] = 0.0
        load_region(jacobian, node, pieces.fields, region)
        velocity(jacobian, pieces.fields[region], run.state, node, run.motion[node * m : (node + 1) * m], scratch[0])


@kernel
def advance(
    piece_fields: Fields, wiring_fields: Fields, run_fields: Fields, now: float, sampled: int, log: Floats
) -> tuple[int, float, int, int, float]:
    """Carry a run forward from the time ``now``, logging each event, and taking the samples after those ``sampled``.

    Returns the status, the time, the number of events logged, the number of samples in all, and the work.
    """
    pieces = Pieces(*piece_fields)
    wiring = Wiring(*wiring_fields)
    run = Run(*run_fields)
    state = run.state
    tallies = run.tallies
    regions = tallies[LAST_REGION]
    times = run.times
    end = run.end
    m = pieces.fields.shape[1]
    jacobian = assemble(wiring, pieces.outputs)
    series = np.empty((MOST_TERMS + 1, len(state)))
    margin = np.empty(MOST_TERMS)
    exits = np.empty((len(regions), 2))
    scratch = np.empty((m + 3, m))
    if now == NOT_BEGUN:
        begin(pieces, wiring.types, jacobian, run, scratch)
        now = 0.0
    for node in range(len(regions)):
        load_region(jacobian, node, pieces.fields, regions[node])
    logged = 0
    work = 0.0
    longest_step = REACH / wiring.rate
    usual_gap = longest_step
    while now < end:
        if work > PAUSE_AFTER or logged + LONGEST_CHAIN * len(regions) > len(log):
            return PAUSED, now, logged, sampled, work
        # Where events are dense a short step reaches the next one, and needs few terms.
        step = min(longest_step, 4 * usual_gap, end - now)
        terms = expand(jacobian, pieces.fields, regions, state, step, series)
        share = find_exits(series, terms, pieces.faces, pieces.first_face, regions, exits, run.closest, margin)
        then = end if share == 1 and step == end - now else now + share * step
        while sampled < len(times) and (times[sampled] < then or then == end):
            evaluate(series, terms, (times[sampled] - now) / step, run.samples[sampled])
            sampled += 1
        now = then
        usual_gap = max(0.75 * usual_gap + 0.25 * share * step, 1e-9 / wiring.rate)
        work += terms * (len(jacobian.values) + 4 * len(state)) + 100
        if not evaluate(series, terms, share, state) < run.largest:
            return DIVERGED, now, logged, sampled, work
        for node in range(len(regions)):
            if exits[node, SHARE] > share + SIMULTANEOUS:
                continue
            face = int(exits[node, THROUGH])
            rows, slides = cross(
                pieces, jacobian, state, regions, node, wiring.types[node], face, log[logged:], scratch
            )
            for _ in range(rows):
                log[logged, TIME] = now
                logged += 1
            tallies[EVENT_COUNT, node] += rows
            if slides:
                return SLIDING, now, logged, sampled, work
            is_rapid = now - run.last_event[node] < run.shortest_gap
            tallies[RAPID_COUNT, node] = tallies[RAPID_COUNT, node] + 1 if is_rapid else 0
            run.last_event[node] = now
            if tallies[RAPID_COUNT, node] > RAPID_EVENTS:
                return ACCUMULATED, now, logged, sampled, work
    for later in range(sampled, len(times)):
        for row in range(len(state)):
            run.samples[later, row] = state[row]
    return FINISHED, now, logged, sampled, work
