"""Whether some half-spaces have an interior point in common.

A half-space ``normal . x + offset > 0`` is a row ``[normal | offset]``, and its normal has unit length.
"""

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import ModelError

# Planes this close, relative to their distance from the origin, are the same plane written in two ways.
COINCIDENT = 1e-10
# Normals are parallel if the cosine between them is this near to 1 or -1, which allows for rounding.
PARALLEL = 1e-14
# Normals are clearly independent if their least singular value is above this.
INDEPENDENT = 1e-6
# One question about a model may take this many linear programmes, of a millisecond or two each.
MOST_PROGRAMMES = 1500


def exclusions(first: Floats, second: Floats) -> Flags:
    """For each pair of half-spaces, whether they face away from each other with no room between."""
    opposite = first[:, :-1] @ second[:, :-1].T < PARALLEL - 1
    room = first[:, -1:] + second[:, -1]
    return np.asarray(opposite & (room <= COINCIDENT * (1 + abs(first[:, -1:]))))


def coincident(faces: Floats, plane: Floats) -> Flags:
    """Which half-spaces are the same as ``plane``."""
    aligned = faces[:, :-1] @ plane[:-1] > 1 - PARALLEL
    return np.asarray(aligned & (abs(faces[:, -1] - plane[-1]) <= COINCIDENT * (1 + abs(plane[-1]))))


def deepest_point(faces: Floats) -> Floats | None:
    """A point well inside every half-space, by linear programming, or None if they have no interior in common."""
    from scipy.optimize import linprog

    m = faces.shape[1] - 1
    # The unknowns are the point and its depth, which is capped at one unit since it may be unbounded.
    constraints = np.column_stack([-faces[:, :-1], np.ones(len(faces))])
    bounds = [*[(None, None)] * m, (None, 1.0)]
    solution = linprog(np.append(np.zeros(m), -1.0), constraints, faces[:, -1], bounds=bounds).x
    if solution is None:
        raise ModelError("The model's planes are too nearly parallel, or too far apart, to be checked.")
    point: Floats = solution[:-1]
    depth = (faces[:, :-1] @ point + faces[:, -1]).min(initial=1.0)
    return point if depth > COINCIDENT * (1 + abs(point).max()) else None


class InteriorTest:
    """Answers at a glance where it can, which covers most models, and else by a limited number of programmes."""

    def __init__(self) -> None:
        self._programmes = 0

    def __call__(self, faces: Floats) -> bool:
        if exclusions(faces, faces).any():
            return False
        if _are_independent_slabs(faces):
            return True
        self._programmes += 1
        if self._programmes > MOST_PROGRAMMES:
            raise too_intricate()
        return deepest_point(faces) is not None


def too_intricate() -> ModelError:
    """The refusal of a model whose check would not end soon."""
    return ModelError(
        "The regions are too many, or too intricate, to be checked for gaps and overlaps. Merge regions that have "
        "the same field, or write the kinks with abs, min and max."
    )


def _are_independent_slabs(faces: Floats) -> bool:
    """Whether the normals, with parallel ones counted once, are independent, so that each can be satisfied alone."""
    normals = faces[:, :-1]
    repeats = np.tril(abs(normals @ normals.T) > 1 - PARALLEL, -1).any(axis=1)
    directions = normals[~repeats]
    if len(directions) > normals.shape[1]:
        return False
    return len(directions) <= 1 or bool(np.linalg.svd(directions, compute_uv=False)[-1] > INDEPENDENT)
