"""Finding the events of the quotient within a step, and taking each cluster through its own."""

from ...base.arrays import Floats
from ..compiled import inlined, inner
from ..events import (
    FACE,
    LONGEST_CHAIN,
    NO_FACE,
    NODE,
    REGION,
    STATE,
    TIME,
    apply_reset,
    is_beyond,
    is_sliding,
    locate,
    passed_threshold,
    saltation,
)
from ..exits import CLEARLY, ROUNDING, first_root
from ..records import Pieces
from ..taylor import RAPID_EVENTS
from .alone import expand_row, glide, load_region, put_back, take_out
from .records import ACCUMULATED, CROWDED, FINISHED, SLIDING, Alone, Coupling, Log, Motion, Step
from .together import inform_hubs


@inlined
def may_leave(pieces: Pieces, motion: Motion, row: int) -> bool:
    """Whether a row's series comes near enough to a face of its region to be looked at closely."""
    m = len(motion.values)
    region = motion.regions[row]
    least = 1.0
    for face in range(pieces.first_face[region], pieces.first_face[region + 1]):
        margin = pieces.faces[face, m]
        slope = 0.0
        for a in range(m):
            normal = pieces.faces[face, a]
            margin += normal * motion.series[0, a, row] - abs(normal) * motion.spare[a, row]
            slope += normal * motion.series[1, a, row]
        least = min(least, margin + min(slope, 0.0))
    return least <= 0


@inlined
def first_exit(pieces: Pieces, region: int, terms: int, alone: Alone) -> tuple[float, int]:
    """The share of a row's series that can safely be followed, and the face that it then meets, or -1.

    A correction may have left the row just outside a switch. It is then taken to be on it.
    """
    m = len(alone.point)
    margin = alone.margin
    earliest = 1.0
    through = -1
    for face in range(pieces.first_face[region], pieces.first_face[region + 1]):
        swing = 0.0
        for k in range(terms):
            total = 0.0
            for a in range(m):
                total += pieces.faces[face, a] * alone.series[a, k]
            margin[k] = total
            swing += abs(total) if k > 1 else 0.0
        margin[0] += pieces.faces[face, m]
        if margin[0] + min(margin[1], 0.0) > swing:
            continue
        if margin[0] < 0 and pieces.face_reset[face] >= 0 and is_beyond(pieces.faces[face], alone.point):
            return 0.0, face
        if margin[1] > terms * swing:
            continue
        margin[0] = max(margin[0], 0.0) + ROUNDING * (1 + abs(pieces.faces[face, m]))
        at, is_root, _ = first_root(margin, terms, earliest)
        if at < earliest:
            earliest = at
            through = face if is_root else -1
    return earliest, through


@inlined
def velocity(motion: Motion, row: int, alone: Alone, result: Floats) -> None:
    """Store a row's field, coupling included, and add the rounding of each variable's terms to the noise."""
    m = len(result)
    for a in range(m):
        total = motion.fields[a, m, row] + alone.inputs[a, 0]
        size = abs(motion.fields[a, m, row]) + abs(alone.inputs[a, 0])
        for b in range(m):
            total += motion.fields[a, b, row] * alone.point[b]
            size += abs(motion.fields[a, b, row]) * (abs(alone.point[b]) + 1)
        result[a] = total
        alone.noise[a] += CLEARLY * size


@inlined
def cross(pieces: Pieces, coupling: Coupling, motion: Motion, row: int, face: int, alone: Alone, log: Log) -> bool:
    """Take a row through a face and log it, as `events.cross` does in the whole system. Returns whether it slides."""
    m = len(alone.point)
    normal = pieces.faces[face]
    is_switch = pieces.face_reset[face] < 0
    for a in range(m):
        alone.noise[a] = 0.0
        for b in range(m):
            alone.product[a, b] = a == b
    velocity(motion, row, alone, alone.before)
    region = motion.regions[row]
    record = log.records[log.filled[0]]
    for _ in range(LONGEST_CHAIN):
        record = log.records[log.filled[0]]
        log.filled[0] += 1
        apply_reset(pieces.resets[pieces.face_reset[face]], alone.point, alone.product, record)
        region = locate(pieces, coupling.types[row], alone.point, face if is_switch else NO_FACE)  # type: ignore[arg-type]
        record[NODE] = row
        record[FACE] = face
        record[REGION] = region
        face = -1 if is_switch else passed_threshold(pieces, region, alone.point)
        if face < 0:
            break
    load_region(pieces.fields, coupling, motion, row, region)
    velocity(motion, row, alone, alone.after)
    saltation(alone.before, alone.after, normal, alone.product, alone.noise, record[STATE + m :])
    return is_switch and is_sliding(normal, alone.before, alone.after, alone.noise)


@inlined
def is_accumulating(log: Log, row: int, time: float) -> bool:
    """Note an event, and say whether the row's events have long been coming within the shortest gap."""
    is_rapid = time - log.last_event[row] < log.shortest_gap
    log.rapid_events[row] = log.rapid_events[row] + 1 if is_rapid else 0
    log.last_event[row] = time
    return bool(log.rapid_events[row] > RAPID_EVENTS)


@inlined
def follow(pieces: Pieces, coupling: Coupling, motion: Motion, row: int, step: Step, alone: Alone, log: Log) -> int:
    """Take one cluster through the step and all its events. Returns the status."""
    take_out(coupling, motion, row, step, alone)
    longest = coupling.longest[row] / step.length
    at = 0.0
    needs_series = coupling.is_hub[row]
    while at < 1:
        span = min(1 - at, longest)
        if needs_series:
            expand_row(motion, row, step, span, alone)
        needs_series = True
        share, face = first_exit(pieces, motion.regions[row], step.terms, alone)
        glide(motion, row, step, at, span, share, alone)
        at = 1.0 if share == 1 and span == 1 - at else at + share * span
        if face < 0:
            continue
        first = log.filled[0]
        if first + LONGEST_CHAIN > len(log.records):
            return CROWDED
        slides = cross(pieces, coupling, motion, row, face, alone, log)
        for event in range(first, log.filled[0]):
            log.records[event, TIME] = at
        if slides:
            return SLIDING
        if is_accumulating(log, row, step.start + at * step.length):
            return ACCUMULATED
    put_back(motion, row, step, alone)
    return FINISHED


@inner
def follow_events(pieces: Pieces, coupling: Coupling, motion: Motion, step: Step, alone: Alone, log: Log) -> int:
    """Take the clusters that may have events, and then the hubs, through the step one by one. Returns the status."""
    m = len(alone.variables)
    assert len(alone.point) == len(alone.before) == len(alone.after) == m
    assert len(motion.values) == pieces.fields.shape[1] == m
    for row in coupling.order:
        if len(coupling.hubs) and row == coupling.hubs[0]:
            inform_hubs(coupling, motion)
        log.first[row] = log.filled[0]
        if coupling.is_hub[row] or may_leave(pieces, motion, row):
            status = follow(pieces, coupling, motion, row, step, alone, log)
            if status != FINISHED:
                return status
            log.counts[row] += log.filled[0] - log.first[row]
        log.last[row] = log.filled[0]
    return FINISHED
