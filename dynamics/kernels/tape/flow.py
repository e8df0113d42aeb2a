"""The flow of coupled nonlinear nodes and of their perturbations, by Taylor steps."""

from ..compiled import entry, inner
from ..events import LONGEST_CHAIN
from . import records
from .events import reset_those_beyond, take_events, threshold_slack
from .guards import SIMULTANEOUS, find_exits, set_flags
from .perturbations import rescale, take_sample, take_samples_due
from .records import LOGGED, NOW, ORDER, SAMPLED, STEPS, TRAVEL, UNIT, Guards, Layout, Limits, Record, Run, Tape
from .series import evaluate, expand
from .steps import FIRST_ORDER, ORDER_ZERO, accurate_share, largest_term, watched_share

# Where events cut steps to less than this share of what accuracy allows, the order falls, though not below the lowest.
CUT_SHORT = 0.1
LOWEST_ORDER = 6
# Where the field has a value but no series, as at the root of zero, Euler's method moves the state this many units.
NUDGE = 1e-14
# A step longer than this share of the time so far is made to end at a time that a float holds exactly.
RESOLVED = 1e-6
# Perturbations are rescaled, and the state is measured, once in so many steps.
MEASURE_EVERY = 4


@inner
def move(layout: Layout, run: Run, record: Record, order: int, share: float, then: float) -> None:
    """Sum the series to the time ``then``, which is ``share`` units ahead, taking any samples on the way."""
    clock = run.clock
    moving = len(layout.inverse_units)
    while clock[SAMPLED] < len(record.times) and record.times[int(clock[SAMPLED])] < then:
        wait = record.times[int(clock[SAMPLED])] - clock[NOW]
        evaluate(run.series, order, wait / clock[UNIT], moving, run.spare)
        take_sample(layout, run, run.spare, record)
    if clock[STEPS] % MEASURE_EVERY == 0:
        clock[TRAVEL] += MEASURE_EVERY * share * largest_term(layout, run.series, FIRST_ORDER, layout.state_end)
    evaluate(run.series, order, share, moving, run.series[0])
    clock[NOW] = then
    clock[STEPS] += 1


@inner
def step(tape: Tape, guards: Guards, layout: Layout, limits: Limits, run: Run, record: Record) -> int:
    """Take one step, as far as the first event. Returns PAUSED if the run can go on."""
    clock = run.clock
    now = clock[NOW]
    unit = clock[UNIT]
    order = int(clock[ORDER])
    expand(tape, layout.inverse_units, run.series, tape.main_length, order, unit)
    allowed = accurate_share(layout, run.series, order, limits.tolerance)
    if allowed > 0:
        allowed = watched_share(guards, run.series, order, limits.tolerance, allowed)
    else:
        order = FIRST_ORDER
        allowed = NUDGE / max(largest_term(layout, run.series, order, len(layout.inverse_units)), 1.0)
    if allowed == 0:
        return records.UNDEFINED
    share = min(allowed, (limits.end - now) / unit)
    part, found = find_exits(guards, run, order - 1, share)
    is_last = part == 1 and share < allowed
    then = limits.end if is_last else min(now + part * share * unit, limits.end)
    is_resolved = part == 1 and then - now > RESOLVED * now
    move(layout, run, record, order, (then - now) / unit if is_resolved else part * share, then)
    clock[UNIT] = allowed * unit
    if part < CUT_SHORT:
        clock[ORDER] = max(clock[ORDER] - 1, LOWEST_ORDER)
    elif part == 1:
        clock[ORDER] = min(clock[ORDER] + 1, len(run.series) - 1)
    if clock[UNIT] < limits.shortest_step:
        return records.STALLED
    if found == 0:
        return records.PAUSED
    return take_events(tape, guards, layout, limits, run, found, part + SIMULTANEOUS, record.log)


@entry
def advance(tape: Tape, guards: Guards, layout: Layout, limits: Limits, run: Run, record: Record) -> int:
    """Carry a run forward until it ends, fails or must pause. One that has nowhere to go gives the field in row 1."""
    clock = run.clock
    if clock[STEPS] == 0:
        set_flags(tape, guards, layout, run)
        if clock[NOW] == limits.end:
            take_samples_due(layout, run, record)
            return records.FINISHED
        reset_those_beyond(tape, guards, layout, run, threshold_slack(limits), record.log)
    for count in range(limits.most_steps):
        if count % MEASURE_EVERY == 0:
            rescale(layout, run)
            if largest_term(layout, run.series, ORDER_ZERO, layout.state_end) > limits.largest:
                return records.DIVERGED
        if 0 < len(record.log) < clock[LOGGED] + LONGEST_CHAIN * len(run.exits):
            break
        status = step(tape, guards, layout, limits, run, record)
        if status != records.PAUSED:
            return status
        if clock[NOW] == limits.end:
            take_samples_due(layout, run, record)
            rescale(layout, run)
            return records.FINISHED
    return records.PAUSED
