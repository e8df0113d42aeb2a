"""Taking the rows of a perturbation through the events of their clusters within a step."""

from ...base.arrays import Floats
from ..compiled import inlined, inner
from ..events import REGION, STATE, TIME
from .alone import expand_row, glide, load_region, put_back, take_out
from .records import Alone, Coupling, Log, Motion, Step
from .together import inform_hubs


@inlined
def jump(records: Floats, event: int, alone: Alone) -> None:
    """Apply an event's saltation matrix."""
    m = len(alone.point)
    for a in range(m):
        alone.before[a] = alone.point[a]
    for a in range(m):
        total = 0.0
        for b in range(m):
            total += records[event, STATE + m + a * m + b] * alone.before[b]
        alone.point[a] = total


@inlined
def replay(fields: Floats, coupling: Coupling, motion: Motion, row: int, step: Step, alone: Alone, log: Log) -> None:
    """Take one row through the step, changing its field and jumping when its cluster did."""
    take_out(coupling, motion, row, step, alone)
    longest = coupling.longest[row] / step.length
    last = log.last[coupling.clusters[row]]
    at = 0.0
    needs_series = coupling.is_hub[row]
    for event in range(log.first[coupling.clusters[row]], last + 1):
        until = log.records[event, TIME] if event < last else 1.0
        while at < until:
            span = min(1 - at, longest)
            if needs_series:
                expand_row(motion, row, step, span, alone)
            needs_series = True
            glide(motion, row, step, at, span, min(1.0, (until - at) / span), alone)
            at = until if until - at <= span else at + span
        if event < last:
            jump(log.records, event, alone)
            load_region(fields, coupling, motion, row, int(log.records[event, REGION]))
            needs_series = True
    put_back(motion, row, step, alone)


@inner
def replay_events(fields: Floats, coupling: Coupling, motion: Motion, step: Step, alone: Alone, log: Log) -> None:
    """Take the rows whose clusters had events, and then the hubs, through the step one by one."""
    assert len(alone.point) == fields.shape[1] == len(alone.variables)
    for row in coupling.order:
        if len(coupling.hubs) and row == coupling.hubs[0]:
            inform_hubs(coupling, motion)
        cluster = coupling.clusters[row]
        if coupling.is_hub[row] or log.first[cluster] < log.last[cluster]:
            replay(fields, coupling, motion, row, step, alone, log)
