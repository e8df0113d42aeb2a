"""Taking a branch of equilibria through a border collision, where it meets a switching surface and turns a corner."""

import math

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..engines.choice import engine_for
from .arclength import Arclength
from .curve import Guess, SpecialPoint
from .points import Point

# A branch comes this near to a surface, and starts again this far beyond it, as lengths along the branch.
BESIDE = 1e-7
# On a curved branch each step stops short of a surface by this share of the way.
SHORT_OF = 1e-4
# Halvings that find a surface to rounding.
HALVINGS = 45
# Equilibria whose growth rates come nearer to zero than this are not isolated.
DEGENERATE = 1e-9


def distance_to_border(arclength: Arclength, within: float) -> float:
    """How far along its tangent an equilibrium stays in its regions, or infinity if that is more than ``within``."""
    anchor = arclength.anchor

    def is_inside(distance: float) -> bool:
        return _is_in_regions_of(anchor, anchor.vector + distance * arclength.direction)

    if anchor.period is not None or is_inside(within):
        return math.inf
    low = 0.0
    high = within
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        if is_inside(middle):
            low = middle
        else:
            high = middle
    return high


def _is_in_regions_of(point: Point, vector: Floats) -> bool:
    other = point.at(vector)
    return other.problem.signature == point.problem.signature and is_below_thresholds(other)


def is_below_thresholds(point: Point) -> bool:
    """Whether no cluster of an equilibrium lies beyond the threshold of a reset."""
    return engine_for(point.problem.system).depth(point.problem.state) >= 0


def step_short_of(border: float) -> float:
    """The step that ends just before a surface at this distance."""
    return border - max(SHORT_OF * border, BESIDE)


def collision(arclength: Arclength, border: float) -> SpecialPoint:
    """The bifurcation at a surface that lies just ahead."""
    anchor = arclength.anchor
    place = Guess.of(anchor, anchor.vector + border * arclength.direction)
    return SpecialPoint(place, "grazing", "crossing", unstable=anchor.unstable_total)


def beyond(arclength: Arclength, border: float) -> Arclength:
    """The branch on the far side of a surface that lies just ahead, heading away from it. It may have turned back.

    Raises a `NoOrbitError` if there is none, as when the field jumps across the surface.
    """
    anchor = arclength.anchor
    corner = anchor.vector + border * arclength.direction
    across = anchor.at(corner + BESIDE * arclength.direction)
    if across.problem.signature == anchor.problem.signature:
        raise NoOrbitError("The surface is the threshold of a reset.")
    tangent = Arclength(across).direction
    for direction in (tangent, -tangent):
        guess = corner + BESIDE * direction
        if _is_in_regions_of(across, guess) and _is_in_regions_of(across, guess + 10 * BESIDE * direction):
            found = Arclength(across, direction).correct(guess, BESIDE).point
            if _is_in_regions_of(across, found.vector) and found.isolation > DEGENERATE:
                return Arclength(found, direction).along_branch()
    raise NoOrbitError("No branch of equilibria leaves the surface on its far side.")
