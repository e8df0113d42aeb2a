"""Locating and carrying out the events of one Taylor step."""

import math

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import kernel
from .jacobian import Sparse, load_region

# The columns of the event log. The node's state just before the event follows, and then its saltation matrix by rows.
TIME, NODE, FACE, REGION, STATE = 0, 1, 2, 3, 4

# A trajectory has left its region once it is outside by this share of the numbers involved, which is their rounding.
ROUNDING = 2.0**-52
# Exits this close, as a share of the step, are one instant.
SIMULTANEOUS = 1e-14
# A point lies beyond a plane, and not on it, at this relative distance.
CLEARLY = 1e-11
# A root that takes more advances than this lies at a flat contact, which a shorter step resolves.
MOST_ADVANCES = 40


@kernel
def first_root(g: Floats, terms: int, limit: float) -> tuple[float, bool, float]:
    """Advance along a polynomial that starts positive, never further than its curvature proves safe.

    Returns how far it got, whether that is a root, and the least of ``g + g'^2 / 2|g''|`` on the way, which is small
    only near a tangency. The advances close on a simple root quadratically, and cannot jump a pair of roots.
    """
    curvature = 1e-300
    for k in range(2, terms):
        curvature += k * (k - 1) * abs(g[k])
    at, tangency = 0.0, math.inf
    for _ in range(MOST_ADVANCES):
        value, slope = 0.0, 0.0
        for k in range(terms - 1, -1, -1):
            slope = slope * at + value
            value = value * at + g[k]
        value = max(value, 0.0)
        tangency = min(tangency, value + slope * slope / (2 * curvature))
        spread = math.sqrt(slope * slope + 2 * curvature * value)
        safe = 2 * value / (spread - slope) if slope < 0 else (spread + slope) / curvature
        at += safe
        if at >= limit:
            return limit, False, tangency
        if slope <= 0 and safe <= 4 * ROUNDING * at:
            return at, True, tangency
    return at, False, tangency


@kernel
def find_exits(
    series: Floats, terms: int, faces: Floats, first_face: Indices, regions: Indices, exits: Floats, closest: Floats
) -> float:
    """The share of the step that passes before any node leaves its region.

    Row i of ``exits`` gets the time and face of node i's exit, if that may be the first. ``closest`` keeps the nearest
    approach to a tangency with each face.
    """
    m, n = faces.shape[1] - 1, series.shape[1]
    g, swings = np.empty(terms), np.empty(n)
    for row in range(n):
        swings[row] = abs(series[1, row])
    for k in range(2, terms):
        for row in range(n):
            swings[row] += abs(series[k, row])
    earliest = 1.0
    for node in range(len(regions)):
        exits[node, 0] = math.inf
        for face in range(first_face[regions[node]], first_face[regions[node] + 1]):
            g[0], size, swing = faces[face, m], abs(faces[face, m]), 0.0
            for a in range(m):
                g[0] += faces[face, a] * series[0, node * m + a]
                size += abs(faces[face, a] * series[0, node * m + a])
                swing += abs(faces[face, a]) * swings[node * m + a]
            if g[0] >= 1.001 * swing:
                continue
            for k in range(1, terms):
                g[k] = 0.0
                for a in range(m):
                    g[k] += faces[face, a] * series[k, node * m + a]
            at, found, tangency = 0.0, True, math.inf
            if g[0] >= -CLEARLY * (size + swing + 1):
                g[0] = max(g[0], 0.0) + ROUNDING * (size + swing)
                at, found, tangency = first_root(g, terms, min(1.0, earliest + 2 * SIMULTANEOUS))
            earliest = min(earliest, at)
            if found and at < exits[node, 0]:
                exits[node, 0], exits[node, 1] = at, face
            closest[face] = min(closest[face], tangency)
    return earliest


@kernel
def locate(faces: Floats, first_face: Indices, face_reset: Indices, state: Floats, node: int, through: int) -> int:
    """The region that holds a node, or that it enters by the face ``through`` if that is not negative."""
    m = faces.shape[1] - 1
    nudge = 0.0
    if through >= 0:
        for a in range(m):
            nudge += CLEARLY * abs(faces[through, a] * state[node * m + a])
    best, deepest = 0, -math.inf
    for region in range(len(first_face) - 1):
        depth = math.inf
        for face in range(first_face[region], first_face[region + 1]):
            if face == through:
                depth = -math.inf
            elif face_reset[face] < 0:
                margin = faces[face, m]
                for a in range(m):
                    margin += faces[face, a] * (state[node * m + a] - nudge * faces[max(through, 0), a])
                depth = min(depth, margin)
        if depth > deepest:
            best, deepest = region, depth
    return best


@kernel
def velocity(jacobian: Sparse, fields: Floats, region: int, state: Floats, node: int, result: Floats) -> float:
    """Store one node's field, coupling included, and return the size of the terms that make it up."""
    starts, columns, values = jacobian
    m = len(result)
    size = 0.0
    for a in range(m):
        result[a] = fields[region, a, m]
        size += abs(result[a])
        for entry in range(starts[node * m + a], starts[node * m + a + 1]):
            result[a] += values[entry] * state[columns[entry]]
            size += abs(values[entry] * state[columns[entry]])
    return size


@kernel
def saltation(before: Floats, after: Floats, normal: Floats, reset: Floats, noise: float, result: Floats) -> None:
    """Store ``R + (after - R before) normal^T / (normal . before)`` by rows. A jump below ``noise`` is none."""
    m = len(before)
    approach = 0.0
    for a in range(m):
        approach += normal[a] * before[a]
    for a in range(m):
        jump = after[a]
        for b in range(m):
            jump -= reset[a, b] * before[b]
        for b in range(m):
            result[a * m + b] = reset[a, b] + (jump * normal[b] / approach if abs(jump) > noise else 0.0)


@kernel
def cross(
    tables: tuple[Floats, Floats, Indices, Indices, Floats, Floats],
    jacobian: Sparse,
    state: Floats,
    regions: Indices,
    node: int,
    face: int,
    record: Floats,
) -> bool:
    """Take a node through a face and log the event. Returns False if the field beyond pushes it straight back."""
    fields, faces, first_face, face_reset, resets, _ = tables
    m = fields.shape[1]
    before, after = np.empty(m), np.empty(m)
    noise = CLEARLY * velocity(jacobian, fields, regions[node], state, node, before)
    reset = resets[face_reset[face]]  # The last of the resets is the identity, which a switch uses.
    for a in range(m):
        record[STATE + a] = state[node * m + a]
    for a in range(m):
        state[node * m + a] = reset[a, m]
        for b in range(m):
            state[node * m + a] += reset[a, b] * record[STATE + b]
    regions[node] = locate(faces, first_face, face_reset, state, node, face if face_reset[face] < 0 else -1)
    load_region(jacobian[0], jacobian[2], node, fields, regions[node])
    velocity(jacobian, fields, regions[node], state, node, after)
    saltation(before, after, faces[face], reset, noise, record[STATE + m :])
    record[NODE], record[FACE], record[REGION] = node, face, regions[node]
    back, change = 0.0, 0.0
    for a in range(m):
        back += faces[face, a] * after[a]
        change += faces[face, a] * (after[a] - before[a])
    return bool(face_reset[face] >= 0 or back <= noise or change <= noise)
