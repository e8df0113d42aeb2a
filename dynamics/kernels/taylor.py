"""The flow of coupled piecewise-linear nodes, by Taylor steps that are exact to rounding."""

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import kernel
from .events import SIMULTANEOUS, TIME, cross, find_exits, locate
from .jacobian import MOST_TERMS, REACH, Sparse, assemble, load_region, term_count

FINISHED, PAUSED, SLIDING, DIVERGED, ACCUMULATED = range(5)

# Multiplications after which the kernel returns to Python, so that an interrupt is heard.
PAUSE_AFTER = 5e7
# Events accumulate when one node has this many in a row, each within the shortest gap allowed.
HASTY_RUN = 200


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
def place(tables: tuple[Floats, Floats, Indices, Indices, Floats, Floats], state: Floats, regions: Indices) -> None:
    """Store the region of every node."""
    for node in range(len(regions)):
        regions[node] = locate(tables[1], tables[2], tables[3], state, node, np.int64(-1))  # type: ignore[arg-type]


@kernel
def advance(
    tables: tuple[Floats, Floats, Indices, Indices, Floats, Floats],
    coupling: tuple[Indices, Indices, Floats, float, float],
    limits: tuple[float, float, float, float],
    state: Floats,
    regions: Indices,
    times: Floats,
    samples: Floats,
    log: Floats,
    closest: Floats,
    haste: Floats,
) -> tuple[int, float, int, int, float]:
    """Carry ``state`` and ``regions`` forward in place, sampling at ``times`` and logging each event.

    ``coupling`` is a CSR matrix, its factor and a bound on the Jacobian's norm. ``limits`` holds the first and last
    time, the largest norm and the shortest gap between a node's events. Row i of ``haste`` keeps the time of node i's
    last event and its run of short gaps. Returns the status, the time, the counts of events and samples, and the work.
    """
    fields, faces, first_face, _, _, output = tables
    indptr, indices, weights, strength, rate = coupling
    now, end, largest, shortest = limits
    jacobian = assemble(indptr, indices, weights, strength, output)
    for node in range(len(regions)):
        load_region(jacobian[0], jacobian[2], node, fields, regions[node])
    series, exits = np.empty((MOST_TERMS, len(state))), np.empty((len(regions), 2))
    logged, sampled, work, usual = 0, 0, 0.0, REACH / rate
    while now < end:
        if work > PAUSE_AFTER or logged + len(regions) > len(log):
            return PAUSED, now, logged, sampled, work
        # Where events are dense a short step reaches the next one, and needs few terms.
        step = min(REACH / rate, 4 * usual, end - now)
        terms = term_count(step * rate)
        expand(jacobian, fields, regions, state, step, terms, series)
        share = find_exits(series, terms, faces, first_face, regions, exits, closest)
        then = end if share == 1 and step == end - now else now + share * step
        while sampled < len(times) and (times[sampled] < then or then == end):
            evaluate(series, terms, (times[sampled] - now) / step, samples[sampled])
            sampled += 1
        now, usual = then, max(0.75 * usual + 0.25 * share * step, 1e-9 / rate)
        work += terms * (len(jacobian[2]) + 4 * len(state)) + 100
        if not evaluate(series, terms, share, state) < largest:
            return DIVERGED, now, logged, sampled, work
        for node in range(len(regions)):
            if exits[node, 0] <= share + SIMULTANEOUS:
                log[logged, TIME] = now
                logged += 1
                if not cross(tables, jacobian, state, regions, node, int(exits[node, 1]), log[logged - 1]):
                    return SLIDING, now, logged, sampled, work
                haste[node, 1] = haste[node, 1] + 1 if now - haste[node, 0] < shortest else 0
                haste[node, 0] = now
                if haste[node, 1] > HASTY_RUN:
                    return ACCUMULATED, now, logged, sampled, work
    return FINISHED, now, logged, sampled, work
