"""Taking a node through a face of its region."""

import math

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import inlined, inner
from .exits import CLEARLY
from .jacobian import load_region
from .records import Pieces, Sparse

# The columns of the event log. The node's state just before the event follows, and then its saltation matrix by rows.
TIME, NODE, FACE, REGION, STATE = range(5)
# The most resets that are taken as one event because each lands beyond the threshold of the next.
LONGEST_CHAIN = 16
# Stands for no face. It is typed, so that Numba does not compile a second copy of a kernel for the literal.
NO_FACE = np.int64(-1)


@inlined
def locate(pieces: Pieces, node_type: int, point: Floats, through: int) -> int:
    """The region that holds a point, or that it enters by the face ``through`` if that is not negative."""
    faces = pieces.faces
    m = len(point)
    nudge = 0.0
    if through >= 0:
        for a in range(m):
            nudge += CLEARLY * abs(faces[through, a] * point[a])
    best = pieces.first_region[node_type]
    deepest = -math.inf
    for region in range(pieces.first_region[node_type], pieces.first_region[node_type + 1]):
        depth = math.inf
        for face in range(pieces.first_face[region], pieces.first_face[region + 1]):
            if face == through:
                depth = -math.inf
            elif pieces.face_reset[face] < 0:
                margin = faces[face, m]
                for a in range(m):
                    margin += faces[face, a] * (point[a] - nudge * faces[max(through, 0), a])
                depth = min(depth, margin)
        if depth > deepest:
            best = region
            deepest = depth
    return int(best)


@inlined
def is_beyond(face: Floats, point: Floats) -> bool:
    """Whether a point is outside a face by more than rounding."""
    m = len(point)
    margin = face[m]
    size = 1 + abs(face[m])
    for a in range(m):
        margin += face[a] * point[a]
        size += abs(face[a] * point[a])
    return bool(margin < -CLEARLY * size)


@inlined
def passed_threshold(pieces: Pieces, region: int, point: Floats) -> int:
    """The first threshold of a region that a point lies beyond, or -1."""
    for face in range(pieces.first_face[region], pieces.first_face[region + 1]):
        if pieces.face_reset[face] >= 0 and is_beyond(pieces.faces[face], point):
            return face
    return -1


@inner
def velocity(jacobian: Sparse, field: Floats, state: Floats, node: int, result: Floats, noise: Floats) -> None:
    """Store one node's field, coupling included, and add the rounding of each variable's terms to ``noise``."""
    m = len(result)
    for a in range(m):
        result[a] = field[a, m]
        size = abs(result[a])
        for entry in range(jacobian.starts[node * m + a], jacobian.starts[node * m + a + 1]):
            coefficient = jacobian.values[entry]
            value = state[jacobian.columns[entry]]
            result[a] += coefficient * value
            size += abs(coefficient) * (abs(value) + 1)
        noise[a] += CLEARLY * size


@inlined
def saltation(before: Floats, after: Floats, normal: Floats, reset: Floats, noise: Floats, result: Floats) -> None:
    """Store ``R + (after - R before) normal^T / (normal . before)`` by rows, as in the paper's appendix.

    A jump in a variable's field that is below its ``noise`` is none.
    """
    m = len(before)
    approach = 0.0
    for a in range(m):
        approach += normal[a] * before[a]
    for a in range(m):
        jump = after[a]
        for b in range(m):
            jump -= reset[a, b] * before[b]
        for b in range(m):
            result[a * m + b] = reset[a, b]
            if abs(jump) > noise[a]:
                result[a * m + b] += jump * normal[b] / approach


@inlined
def apply_reset(reset: Floats, point: Floats, product: Floats, record: Floats) -> None:
    """Map a point, and multiply ``product`` by the map's matrix. The record gets the old point, and no saltation."""
    m = len(point)
    for a in range(m):
        record[STATE + a] = point[a]
        for b in range(m):
            record[STATE + m + a * m + b] = product[a, b]
    for a in range(m):
        point[a] = reset[a, m]
        for b in range(m):
            point[a] += reset[a, b] * record[STATE + b]
            product[a, b] = 0.0
            for c in range(m):
                product[a, b] += reset[a, c] * record[STATE + m + c * m + b]
    for a in range(m):
        for b in range(m):
            record[STATE + m + a * m + b] = a == b


@inlined
def is_sliding(normal: Floats, before: Floats, after: Floats, noise: Floats) -> bool:
    """Whether the field jumps at a switch so as to push the node straight back."""
    back = 0.0
    change = 0.0
    least = 0.0
    for a in range(len(before)):
        back += normal[a] * after[a]
        change += normal[a] * (after[a] - before[a])
        least += abs(normal[a]) * noise[a]
    return bool(back > least and change > least)


@inner
def cross(
    pieces: Pieces,
    jacobian: Sparse,
    state: Floats,
    regions: Indices,
    node: int,
    node_type: int,
    face: int,
    log: Floats,
    scratch: Floats,
) -> tuple[int, bool]:
    """Take a node through a face. Returns the number of rows of ``log`` that this fills, and whether it then slides.

    A reset that lands beyond a threshold is followed by that reset at once. The chain has a row for each reset, but it
    is one crossing, so its last row holds the saltation matrix of the whole. ``scratch`` has shape (m + 3, m).
    """
    m = pieces.fields.shape[1]
    point = state[node * m : (node + 1) * m]
    normal = pieces.faces[face]
    before = scratch[m]
    after = scratch[m + 1]
    noise = scratch[m + 2]
    product = scratch[:m]
    is_switch = pieces.face_reset[face] < 0
    is_crossing = is_switch or not is_beyond(normal, point)
    for a in range(m):
        # A node that starts beyond a threshold is reset however it is perturbed, so its field plays no part.
        noise[a] = 0.0 if is_crossing else math.inf
        for b in range(m):
            product[a, b] = a == b
    velocity(jacobian, pieces.fields[regions[node]], state, node, before, noise)
    logged = 0
    while face >= 0 and logged < LONGEST_CHAIN:
        apply_reset(pieces.resets[pieces.face_reset[face]], point, product, log[logged])
        regions[node] = locate(pieces, node_type, point, face if is_switch else NO_FACE)  # type: ignore[arg-type]
        log[logged, NODE] = node
        log[logged, FACE] = face
        log[logged, REGION] = regions[node]
        logged += 1
        face = -1 if is_switch else passed_threshold(pieces, regions[node], point)
    load_region(jacobian, node, pieces.fields, regions[node])
    velocity(jacobian, pieces.fields[regions[node]], state, node, after, noise)
    saltation(before, after, normal, product, noise, log[logged - 1, STATE + m :])
    return logged, is_switch and is_sliding(normal, before, after, noise)
