"""Steps in which an event costs only the work of its own node.

1. The whole system is expanded once, as if no event happened, keeping each row's input as a polynomial.
2. A row that meets a plane crosses it exactly, and goes on alone to the end of the step under that input.
3. Every row is then corrected for the departures of its neighbours from their series.

A hub, whose coupling to itself is too stiff for the step, always goes alone, after the others and in steps of its
own. Perturbations take the same three stages, with the events that their clusters had.
"""

import math
from typing import NamedTuple

from ...base.arrays import Floats, Indices
from ..compiled import entry, inner
from ..events import FACE, TIME
from ..records import Pieces
from ..taylor import PAUSE_AFTER
from .records import DIVERGED, FINISHED, PAUSED, Alone, Coupling, Log, Motion, Step
from .state import follow_events
from .tangent import replay_events
from .together import correct, expand, norm, rescale

# Which events stay in the log once their step is over.
KEEP_NONE, KEEP_RESETS, KEEP_ALL = range(3)
# Perturbations are rescaled, and the state's size checked, at each mark and after this many steps.
STEPS_PER_CHECK = 8


class Moving(NamedTuple):
    """Rows with their coupling."""

    coupling: Coupling
    motion: Motion


class Course(NamedTuple):
    """The increasing times ``marks`` at which steps must end, with what is stored there.

    ``samples`` is (marks, rows, m). ``growths`` is (marks, blocks), for the blocks that lie between ``bounds``.
    Steps double from ``first_step``, because a hub may start far from its neighbours, and has no slope yet.
    ``largest`` is the 1-norm past which the state has diverged, and ``step_work`` the multiplications of a step.
    """

    marks: Floats
    samples: Floats
    bounds: Indices
    growths: Floats
    first_step: float
    longest_step: float
    terms: int
    largest: float
    step_work: float
    keep: int


@inner
def close_log(pieces: Pieces, log: Log, first: int, step: Step, keep: int) -> None:
    """Drop the step's events, which begin at ``first``, but for those that are kept. They get their true times."""
    kept = first
    for event in range(first, first if keep == KEEP_NONE else log.filled[0]):
        if keep == KEEP_ALL or pieces.face_reset[int(log.records[event, FACE])] >= 0:
            for column in range(log.records.shape[1]):
                log.records[kept, column] = log.records[event, column]
            log.records[kept, TIME] = step.start + step.length * log.records[kept, TIME]
            kept += 1
    log.filled[0] = kept


@entry
def advance(
    pieces: Pieces, state: Moving, tangent: Moving, course: Course, alone: Alone, log: Log, now: float, mark: int
) -> tuple[int, float, int, int]:
    """Step on from the time ``now`` through the marks from number ``mark``, pausing now and then.

    Returns the status, the time, the next mark and the number of steps.
    """
    values = state.motion.values
    steps = 0
    while mark < len(course.marks):
        if steps * course.step_work > PAUSE_AFTER or 2 * log.filled[0] > len(log.records):
            return PAUSED, now, mark, steps
        remaining = course.marks[mark] - now
        count = math.ceil(remaining / min(course.longest_step, course.first_step + now) - 1e-9)
        if remaining > 0:
            step = Step(now, remaining / max(count, 1), course.terms)
            first = log.filled[0]
            expand(state.coupling, state.motion, step)
            status = follow_events(pieces, state.coupling, state.motion, step, alone, log)
            if status != FINISHED:
                return status, now, mark, steps
            correct(state.coupling, state.motion, step)
            expand(tangent.coupling, tangent.motion, step)
            replay_events(pieces.fields, tangent.coupling, tangent.motion, step, alone, log)
            correct(tangent.coupling, tangent.motion, step)
            close_log(pieces, log, first, step, course.keep)
            steps += 1
            now += step.length
        if count <= 1 or count % STEPS_PER_CHECK == 0:
            rescale(tangent.motion, course.bounds, course.growths[mark])
            if not norm(values, 0, values.shape[1]) < course.largest:
                return DIVERGED, now, mark, steps
        if count <= 1:
            now = course.marks[mark]
            for row in range(values.shape[1]):
                for a in range(len(values)):
                    course.samples[mark, row, a] = values[a, row]
            mark += 1
    return FINISHED, now, mark, steps
