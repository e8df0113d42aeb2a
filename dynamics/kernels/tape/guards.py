"""Finding when, within one Taylor step, a guard first changes sign."""

import math

from ...base.arrays import Floats
from ..compiled import inlined, inner
from ..exits import ROUNDING, first_root
from .lanes import LANES, Lanes, lane, load, magnitude, spread
from .records import FLAG, LANE_COUNT, VALUE, Guards, Layout, Run, Tape
from .series import expand
from .steps import FIRST_ORDER

# The columns of a row of `exits`: the share of the step, and which guard and which of its lanes.
SHARE, GUARD, LANE = range(3)
# Exits this close, as a share of the step, are one instant. One surface may be written in two ways.
SIMULTANEOUS = 1e-12


@inner
def set_flags(tape: Tape, guards: Guards, layout: Layout, run: Run) -> None:
    """Run the whole tape at order zero, setting each flag whose guard has changed since it was last seen.

    A guard that has not changed may be zero but for rounding, and then its flag knows better. One flag can change the
    guard of another, so this is repeated. Row 1 of the series is left holding the field.
    """
    values = run.series[0]
    for _ in range(len(guards.rows) + 1):
        expand(tape, layout.inverse_units, run.series, len(tape.code), FIRST_ORDER, 1.0)
        is_settled = True
        for guard in guards.rows:
            for index in range(guard[LANE_COUNT] if guard[FLAG] >= 0 else 0):
                column = guard[VALUE] + index
                flag = 1.0 if values[column] > 0 else 0.0
                if values[column] != run.seen[column] and flag != values[guard[FLAG] + index]:
                    values[guard[FLAG] + index] = flag
                    is_settled = False
                run.seen[column] = values[column]
        if is_settled:
            return


@inner
def trust_flags(tape: Tape, guards: Guards, layout: Layout, run: Run) -> None:
    """Run the whole tape at order zero, and take the flags as right for the guards' present values."""
    expand(tape, layout.inverse_units, run.series, len(tape.code), FIRST_ORDER, 1.0)
    for guard in guards.rows:
        for column in range(guard[VALUE], guard[VALUE] + guard[LANE_COUNT]):
            run.seen[column] = run.series[0, column]


@inlined
def swing(series: Floats, order: int, at: int, share: float) -> Lanes:
    """The most that one group of lanes can change within a step."""
    total = spread(0.0)
    for k in range(order, 0, -1):
        total = (total + magnitude(load(series[k], at))) * spread(share)
    return total


@inner
def find_exits(guards: Guards, run: Run, order: int, share: float) -> tuple[float, int]:
    """The part of a step of ``share`` that passes before any guard changes sign, and the number of `exits` noted.

    The guards' series end at ``order``. Some of the exits may lie later than the first.
    """
    series = run.series
    earliest = 1.0
    found = 0
    for number in range(len(guards.rows)):
        guard = guards.rows[number]
        for at in range(0, guard[LANE_COUNT], LANES):
            swings = swing(series, order, guard[VALUE] + at, share)
            for index in range(at, min(at + LANES, guard[LANE_COUNT])):
                sign = -1.0 if guard[FLAG] >= 0 and series[0, guard[FLAG] + index] == 0 else 1.0
                margin = max(sign * series[0, guard[VALUE] + index], 0.0)
                reach = lane(swings, index - at)
                if not margin < 1.001 * reach < math.inf:
                    continue
                run.polynomial[0] = margin / reach + ROUNDING
                factor = sign / reach
                for k in range(1, order + 1):
                    factor *= share
                    run.polynomial[k] = factor * series[k, guard[VALUE] + index]
                part, is_root, tangency = first_root(run.polynomial, order + 1, min(1.0, earliest + 2 * SIMULTANEOUS))
                run.closest[number] = min(run.closest[number], tangency * reach)
                earliest = min(earliest, part)
                if is_root:
                    run.exits[found, SHARE] = part
                    run.exits[found, GUARD] = number
                    run.exits[found, LANE] = index
                    found += 1
    return earliest, found
