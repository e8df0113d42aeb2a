"""Iterating coupled maps and their perturbations."""

import math

from ..compiled import entry
from . import records
from .perturbations import rescale, take_samples_due
from .records import NOW, STEPS, TRAVEL, Guards, Layout, Limits, Record, Run, Tape
from .series import expand
from .steps import FIRST_ORDER, ORDER_ZERO, largest_term


@entry
def iterate(tape: Tape, guards: Guards, layout: Layout, limits: Limits, run: Run, record: Record) -> int:
    """Apply the map until the run ends, fails or must pause. Row 1 of the series is left holding the next state."""
    series = run.series
    clock = run.clock
    end = len(layout.inverse_units)
    for _ in range(limits.most_steps):
        take_samples_due(layout, run, record)
        expand(tape, layout.inverse_units, series, tape.main_length, FIRST_ORDER, 1.0)
        if clock[NOW] >= limits.end:
            return records.FINISHED
        if largest_term(layout, series, FIRST_ORDER, end) == math.inf:
            return records.UNDEFINED
        for column in range(end):
            series[0, column] = series[1, column]
        rescale(layout, run)
        clock[NOW] += 1
        clock[STEPS] += 1
        clock[TRAVEL] += 1  # No step of a map is held back by stiffness.
        if largest_term(layout, series, ORDER_ZERO, layout.state_end) > limits.largest:
            return records.DIVERGED
    return records.PAUSED
