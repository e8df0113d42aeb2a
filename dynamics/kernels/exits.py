"""Finding when, within one Taylor step, a node first leaves its region."""

import math

from ..base.arrays import Floats, Indices
from .compiled import inlined, inner
from .jacobian import BEND

# A trajectory has left its region once it is outside by this share of the numbers involved, which is their rounding.
ROUNDING = 2.0**-52
# Exits this close, as a share of the step, are one instant.
SIMULTANEOUS = 1e-14
# A point lies beyond a plane, and not on it, at this relative distance.
CLEARLY = 1e-11
# A node that keeps this far from a face, as a share of the numbers involved, is not looked at closely.
WELL_CLEAR = 1e-3
# A root that takes more advances than this lies at a flat contact, which a shorter step resolves.
MOST_ADVANCES = 40
# The columns of a node's exit.
SHARE, THROUGH = range(2)


@inlined
def first_root(g: Floats, terms: int, limit: float) -> tuple[float, bool, float]:
    """Advance along a polynomial that starts positive, never further than its curvature proves safe.

    Returns how far it got, whether that is a root, and the least of ``g + g'^2 / 2|g''|`` on the way, which is small
    only near a tangency. The advances close on a simple root quadratically, and cannot jump a pair of roots.
    """
    curvature = 1e-300
    for k in range(2, terms):
        curvature += k * (k - 1) * abs(g[k])
    at = 0.0
    tangency = math.inf
    for _ in range(MOST_ADVANCES):
        value = 0.0
        slope = 0.0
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


@inner
def find_exits(
    series: Floats,
    terms: int,
    faces: Floats,
    first_face: Indices,
    regions: Indices,
    exits: Floats,
    closest: Floats,
    g: Floats,
) -> float:
    """The share of the step that passes before any node leaves its region.

    Row i of ``exits`` gets the share and face of node i's exit, if that may be the first. ``closest`` keeps the
    nearest approach to a tangency with each face. ``g`` is room for one polynomial.
    """
    m = faces.shape[1] - 1
    earliest = 1.0
    for node in range(len(regions)):
        exits[node, SHARE] = math.inf
        for face in range(first_face[regions[node]], first_face[regions[node] + 1]):
            g[0] = faces[face, m]
            size = abs(faces[face, m])
            slope = 0.0
            bend = 0.0
            swing = 0.0
            for a in range(m):
                g[0] += faces[face, a] * series[0, node * m + a]
                size += abs(faces[face, a] * series[0, node * m + a])
                slope += faces[face, a] * series[1, node * m + a]
                bend += abs(faces[face, a]) * series[BEND, node * m + a]
                swing += abs(faces[face, a] * series[1, node * m + a])
            swing += bend
            limit = min(1.0, earliest + 2 * SIMULTANEOUS)
            nearest = g[0] + min(0.0, limit * (slope - limit * bend))
            if g[0] >= 1.001 * swing or nearest > WELL_CLEAR * (size + swing + 1):
                continue
            at = 0.0
            found = True
            if g[0] >= -CLEARLY * (size + swing + 1):
                g[0] = max(g[0], 0.0) + ROUNDING * (size + swing)
                for k in range(1, terms):
                    g[k] = 0.0
                    for a in range(m):
                        g[k] += faces[face, a] * series[k, node * m + a]
                at, found, tangency = first_root(g, terms, limit)
                closest[face] = min(closest[face], tangency)
            earliest = min(earliest, at)
            if found and at < exits[node, SHARE]:
                exits[node, SHARE] = at
                exits[node, THROUGH] = face
    return earliest
