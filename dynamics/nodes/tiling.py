"""Checking that a node's regions neither overlap nor leave a gap."""

import numpy as np

from ..base.arrays import Floats
from ..base.errors import ModelError
from .tables import Tables, vanishes_on

# Planes this close, relative to their distance from the origin, are the same plane written in two ways.
COINCIDENT = 1e-10


def cell_points(planes: Floats) -> Floats:
    """At least one point inside every cell that the planes ``normal . x + offset = 0`` cut space into.

    A new plane cuts exactly the cells that it meets, so it is enough to step to either side from one point in each
    cell of the arrangement that the earlier planes make within it.
    """
    dimension = planes.shape[1] - 1
    lengths = np.linalg.norm(planes[:, :-1], axis=1)
    planes = planes[lengths > COINCIDENT] / lengths[lengths > COINCIDENT, None]
    points, earlier = np.zeros((1, dimension)), planes[:0]
    for plane in planes:
        normal, near = plane[:-1], COINCIDENT * (1 + abs(plane[-1]))
        if (np.minimum(abs(earlier - plane).max(axis=1), abs(earlier + plane).max(axis=1)) <= near).any():
            continue
        origin, basis = -plane[-1] * normal, np.linalg.svd(normal[None])[2][1:]
        within = np.column_stack([earlier[:, :-1] @ basis.T, earlier[:, :-1] @ origin + earlier[:, -1]])
        on_plane = origin + cell_points(within) @ basis
        room = abs(on_plane @ earlier[:, :-1].T + earlier[:, -1]).min(axis=1, initial=1 + abs(plane[-1]))
        aside = 0.5 * room[:, None] * normal
        points = np.vstack([points[abs(points @ normal + plane[-1]) > near], on_plane + aside, on_plane - aside])
        earlier = np.vstack([earlier, plane])
    return points


def check_tiling(tables: Tables, variables: tuple[str, ...], units: Floats) -> None:
    """Refuse regions unless each point short of every reset threshold lies in exactly one of them."""
    tables = tables.in_units(units)
    points = cell_points(tables.faces)
    inside = points @ tables.faces[:, :-1].T + tables.faces[:, -1] > 0
    allowed = inside[:, tables.face_reset >= 0].all(axis=1)
    if not allowed.any():
        raise ModelError("The resets leave no state at which the node does not reset.")
    holders = np.column_stack([part.all(axis=1) for part in np.split(inside, tables.first_face[1:-1], axis=1)])
    for point, held in zip(points[allowed], holders[allowed], strict=True):
        if held.sum() != 1:
            place = ", ".join(f"{name} = {value + 0:.6g}" for name, value in zip(variables, point * units, strict=True))
            if not held.any():
                raise ModelError(f"The regions leave a gap: none holds the point {place}.")
            first, second = np.flatnonzero(held)[:2] + 1
            raise ModelError(f"Regions {first} and {second} overlap: both hold the point {place}.")


def is_abrupt(tables: Tables, face: int) -> bool:
    """Whether the state or the field jumps anywhere across a face."""
    if tables.face_reset[face] >= 0:
        return True
    plane = tables.faces[face]
    own = int(np.searchsorted(tables.first_face, face, side="right")) - 1
    margins = cell_points(tables.faces) @ tables.faces[:, :-1].T + tables.faces[:, -1]
    from_plane = np.minimum(abs(tables.faces - plane).max(axis=1), abs(tables.faces + plane).max(axis=1))
    met = (margins > 0) | (from_plane <= COINCIDENT * (1 + abs(plane[-1])))
    touched = np.array([part.all(axis=1) for part in np.split(met, tables.first_face[1:-1], axis=1)])
    neighbours = tables.fields[(touched & touched[own]).any(axis=1)]
    sizes = abs(tables.fields).max(axis=(0, 2))
    return not all(vanishes_on(plane, field - tables.fields[own], sizes) for field in neighbours)
