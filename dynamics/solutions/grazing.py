"""Telling when an orbit touches a plane at which its linearisation breaks down."""

import math

import numpy as np

from ..base.errors import GrazingError
from ..engines.exact import Itinerary
from ..nodes.tables import Tables, vanishes_on
from ..nodes.tiling import COINCIDENT, cell_points
from .orbit import Orbit

# An orbit this near to a tangency, as a share of its size, cannot be told from one that touches.
TOUCHING = 1e-10


def is_abrupt(tables: Tables, face: int) -> bool:
    """Whether the state or the field jumps anywhere across a face."""
    if tables.face_reset[face] >= 0:
        return True
    plane, own = tables.faces[face], int(np.searchsorted(tables.first_face, face, side="right")) - 1
    points = cell_points(tables.faces)
    margins = points @ tables.faces[:, :-1].T + tables.faces[:, -1]
    on_plane = np.minimum(abs(tables.faces - plane).max(axis=1), abs(tables.faces + plane).max(axis=1))
    met = (margins > 0) | (on_plane <= COINCIDENT * (1 + abs(plane[-1])))
    touched = np.array([part.all(axis=1) for part in np.split(met, tables.first_face[1:-1], axis=1)])
    neighbours = tables.fields[(touched & touched[own]).any(axis=1)]
    size = float(abs(tables.fields).max())
    return not all(vanishes_on(plane, field - tables.fields[own], size) for field in neighbours)


def clearance(path: Itinerary, within: float) -> float:
    """How near a path comes to touching an abrupt face, as a share of its size, if that is less than ``within``."""
    distances = path.closest / path.system._scale(path.start)
    near = (face for face in np.argsort(distances) if distances[face] < within)
    return next((float(distances[face]) for face in near if is_abrupt(path.system.node._tables, face)), math.inf)


def require_transversal(orbit: Orbit) -> Orbit:
    """Return the orbit, unless it grazes. Touching a plane across which the field is continuous does no harm."""
    if orbit.period is not None and clearance(orbit._path, TOUCHING) < TOUCHING:
        raise GrazingError(
            f"The orbit of period {orbit.period:.10g} grazes a plane at which the field or the state jumps, so it "
            "has no Floquet multipliers. Change a parameter slightly."
        )
    return orbit
