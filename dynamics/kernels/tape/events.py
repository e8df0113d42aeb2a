"""Taking a node across a kink, a switch or a threshold."""

import math

from ...base.arrays import Floats, Indices
from ..compiled import inlined, inner
from ..events import LONGEST_CHAIN
from ..exits import CLEARLY
from . import records
from .guards import GUARD, LANE, SHARE, set_flags, trust_flags
from .records import DETAILS, FLAG, KIND, LANE_COUNT, NOW, OWNERS, VALUE, Guards, Layout, Limits, Run, Tape

# The rows of `Run.matrices`: the field before and after an event, the surface's normal, and a vector to work in. The
# m rows of the Jacobian of the resets so far follow, and m more to work in.
BEFORE, AFTER, NORMAL, VECTOR, JACOBIAN = range(5)
# Events accumulate when one node has this many in a row, each within the shortest gap allowed.
RAPID_EVENTS = 200


@inner
def log_event(guards: Guards, layout: Layout, run: Run, number: int, index: int, log: Floats) -> None:
    """Count the crossing of one lane of a guard, and write it down if a log is kept. A block's own are neither."""
    cluster = guards.owners[guards.rows[number, OWNERS] + index]
    if cluster < 0:
        return
    run.clock[records.EVENTS] += 1
    run.clock[records.LAST_CLUSTER] = cluster
    logged = int(run.clock[records.LOGGED])
    if logged < len(log):
        log[logged, records.TIME] = run.clock[NOW]
        log[logged, records.CLUSTER] = cluster
        log[logged, records.FACE] = number
        for a in range(layout.state.shape[1]):
            log[logged, records.STATE + a] = run.series[0, layout.state[cluster, a]]
        run.clock[records.LOGGED] += 1


@inlined
def detail(tape: Tape, run: Run, guard: Indices, which: int, index: int) -> float:
    """One lane of one of the registers that describe a guard."""
    return float(run.series[0, tape.operands[guard[DETAILS] + which] + index])


@inner
def passed_threshold(
    tape: Tape, guards: Guards, layout: Layout, run: Run, owners: int, index: int, slack: float
) -> int:
    """The first threshold that a node lies beyond by more than ``slack`` times its size, or -1."""
    columns = layout.state[guards.owners[owners + index]]
    for number in range(len(guards.rows)):
        guard = guards.rows[number]
        if guard[KIND] != records.THRESHOLD or guard[OWNERS] != owners:
            continue
        size = 0.0
        for a in range(len(columns)):
            extent = abs(run.series[0, columns[a]]) + 1 / layout.inverse_units[columns[a]]
            size += abs(detail(tape, run, guard, a, index)) * extent
        if run.series[0, guard[VALUE] + index] < -slack * size:
            return number
    return -1


@inner
def apply_reset(tape: Tape, run: Run, guard: Indices, index: int, columns: Indices) -> None:
    """Move a node to a reset's target, and multiply the Jacobian of the resets so far by that of this one."""
    m = len(columns)
    jacobian = run.matrices[JACOBIAN : JACOBIAN + m]
    product = run.matrices[JACOBIAN + m :]
    for a in range(m):
        run.matrices[VECTOR, a] = detail(tape, run, guard, m + a, index)
        for b in range(m):
            product[a, b] = 0.0
            for c in range(m):
                product[a, b] += detail(tape, run, guard, (2 + a) * m + c, index) * jacobian[c, b]
    for a in range(m):
        run.series[0, columns[a]] = run.matrices[VECTOR, a]
        for b in range(m):
            jacobian[a, b] = product[a, b]


@inner
def make_saltation(matrices: Floats) -> None:
    """Turn the Jacobian R into ``R + (after - R before) normal^T / (normal . before)``, as in the paper's appendix A.

    A jump in the field that is within rounding is none.
    """
    m = matrices.shape[1]
    approach = 0.0
    for a in range(m):
        approach += matrices[NORMAL, a] * matrices[BEFORE, a]
    for a in range(m):
        jump = matrices[AFTER, a]
        for b in range(m):
            jump -= matrices[JACOBIAN + a, b] * matrices[BEFORE, b]
        if abs(jump) > CLEARLY * abs(matrices[AFTER, a]):
            for b in range(m):
                matrices[JACOBIAN + a, b] += jump * matrices[NORMAL, b] / approach


@inner
def jump_perturbations(layout: Layout, run: Run, cluster: int) -> None:
    """Apply the saltation matrix to every perturbation of a cluster."""
    m = layout.state.shape[1]
    for r in range(len(layout.clusters)):
        if layout.clusters[r] != cluster:
            continue
        for a in range(m):
            run.matrices[VECTOR, a] = run.series[0, layout.tangent[r, a]]
        for a in range(m):
            total = 0.0
            for b in range(m):
                total += run.matrices[JACOBIAN + a, b] * run.matrices[VECTOR, b]
            run.series[0, layout.tangent[r, a]] = total


@inner
def is_sliding(matrices: Floats, side: float) -> bool:
    """Whether the field jumps so as to push the node straight back from the ``side`` of the normal that it enters."""
    back = 0.0
    change = 0.0
    least = 0.0
    for a in range(matrices.shape[1]):
        back -= side * matrices[NORMAL, a] * matrices[AFTER, a]
        change -= side * matrices[NORMAL, a] * (matrices[AFTER, a] - matrices[BEFORE, a])
        least += CLEARLY * abs(matrices[NORMAL, a]) * (abs(matrices[AFTER, a]) + 1e-300)
    return bool(back > least and change > least)


@inner
def begin_event(tape: Tape, run: Run, guard: Indices, index: int, columns: Indices) -> None:
    """Note the field and the normal just before an event."""
    for a in range(len(columns)):
        run.matrices[BEFORE, a] = run.series[1, columns[a]]
        run.matrices[NORMAL, a] = detail(tape, run, guard, a, index)
        for b in range(len(columns)):
            run.matrices[JACOBIAN + a, b] = 1.0 if a == b else 0.0


@inner
def reset_node(
    tape: Tape, guards: Guards, layout: Layout, run: Run, number: int, index: int, slack: float, log: Floats
) -> None:
    """Apply a reset, and at once each other reset whose threshold that passes."""
    owners = guards.rows[number, OWNERS]
    for _ in range(LONGEST_CHAIN):
        log_event(guards, layout, run, number, index, log)
        apply_reset(tape, run, guards.rows[number], index, layout.state[guards.owners[owners + index]])
        set_flags(tape, guards, layout, run)
        number = passed_threshold(tape, guards, layout, run, owners, index, slack)
        if number < 0:
            return


@inner
def reset_those_beyond(tape: Tape, guards: Guards, layout: Layout, run: Run, slack: float, log: Floats) -> None:
    """Reset each node that starts beyond a threshold. It is reset however it is perturbed, so no field plays a part."""
    for guard in guards.rows:
        for index in range(guard[LANE_COUNT] if guard[KIND] == records.THRESHOLD else 0):
            number = passed_threshold(tape, guards, layout, run, guard[OWNERS], index, slack)
            if number >= 0:
                cluster = guards.owners[guard[OWNERS] + index]
                begin_event(tape, run, guard, index, layout.state[cluster])
                reset_node(tape, guards, layout, run, number, index, slack, log)
                jump_perturbations(layout, run, cluster)


@inner
def take_exits(guards: Guards, run: Run, exits: Floats, cluster: int) -> None:
    """Strike off a node's exits, which are one event, and turn their flags. A threshold may follow a switch."""
    is_switch = guards.rows[int(exits[0, GUARD]), KIND] == records.SWITCH
    for row in exits:
        guard = guards.rows[int(row[GUARD])]
        index = int(row[LANE])
        if is_switch and guard[KIND] == records.THRESHOLD:
            continue
        if row[SHARE] < math.inf and guards.owners[guard[OWNERS] + index] == cluster:
            row[SHARE] = math.inf
            if guard[FLAG] >= 0:
                run.series[0, guard[FLAG] + index] = 1 - run.series[0, guard[FLAG] + index]


@inner
def cross(tape: Tape, guards: Guards, layout: Layout, limits: Limits, run: Run, exits: Floats, log: Floats) -> int:
    """Take the first of some exits, a switch or a threshold, with any others of that kind and node."""
    number = int(exits[0, GUARD])
    index = int(exits[0, LANE])
    guard = guards.rows[number]
    cluster = guards.owners[guard[OWNERS] + index]
    columns = layout.state[cluster]
    trust_flags(tape, guards, layout, run)
    begin_event(tape, run, guard, index, columns)
    take_exits(guards, run, exits, cluster)
    if guard[KIND] == records.SWITCH:
        log_event(guards, layout, run, number, index, log)
        set_flags(tape, guards, layout, run)
    else:
        reset_node(tape, guards, layout, run, number, index, threshold_slack(limits), log)
    for a in range(len(columns)):
        run.matrices[AFTER, a] = run.series[1, columns[a]]
    if guard[KIND] == records.SWITCH and is_sliding(run.matrices, 2 * run.series[0, guard[FLAG] + index] - 1):
        return records.SLIDING
    make_saltation(run.matrices)
    jump_perturbations(layout, run, cluster)
    is_rapid = run.clock[NOW] - run.last_event[cluster] < limits.shortest_gap
    run.rapid_events[cluster] = run.rapid_events[cluster] + 1 if is_rapid else 0
    run.last_event[cluster] = run.clock[NOW]
    return records.ACCUMULATED if run.rapid_events[cluster] > RAPID_EVENTS else records.PAUSED


@inlined
def threshold_slack(limits: Limits) -> float:
    """The share of its size by which a node must be past a threshold for that to be no error of the method."""
    return max(CLEARLY, 10 * limits.tolerance)


@inner
def take_events(
    tape: Tape, guards: Guards, layout: Layout, limits: Limits, run: Run, found: int, part: float, log: Floats
) -> int:
    """Take every exit that lies no later than ``part`` of the step. Returns PAUSED if the run can go on."""
    exits = run.exits[:found]
    for row in exits:
        guard = guards.rows[int(row[GUARD])]
        index = int(row[LANE])
        if row[SHARE] > part:
            row[SHARE] = math.inf
        elif guard[KIND] == records.EDGE:
            return records.UNDEFINED
        elif guard[KIND] == records.KINK:
            run.series[0, guard[FLAG] + index] = 1 - run.series[0, guard[FLAG] + index]
            log_event(guards, layout, run, int(row[GUARD]), index, log)
            row[SHARE] = math.inf
    for first in range(found):
        if exits[first, SHARE] < math.inf:
            status = cross(tape, guards, layout, limits, run, exits[first:], log)
            if status != records.PAUSED:
                return status
    return records.PAUSED
