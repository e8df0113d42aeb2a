"""Refusing an orbit that touches a surface at which its linearisation breaks down."""

from ..base.errors import GrazingError
from .orbit import Orbit

# An orbit this near to a tangency, as a share of its size, cannot be told from one that touches.
TOUCHING = 1e-10


def require_transversal(orbit: Orbit) -> Orbit:
    """Return the orbit, unless it grazes. Touching a plane across which the field is continuous does no harm."""
    if orbit.period is not None and orbit.path.engine.clearance(orbit.path, TOUCHING) < TOUCHING:
        raise GrazingError(
            f"The orbit of period {orbit.period:.10g} grazes a plane at which the field or the state jumps, so it "
            "has no Floquet multipliers. Change a parameter slightly."
        )
    return orbit
