"""Finding the equilibrium near a state."""

import numpy as np

from ..base.arrays import Floats
from ..base.errors import GrazingError
from ..engines.choice import engine_for
from ..solutions.grazing import TOUCHING
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem

# At an equilibrium each variable's field is below this share of the terms that make it up.
AT_REST = 1e-12
MOST_ITERATIONS = 12


def equilibrium_near(system: ClusterSystem, state: Floats, within: float) -> Orbit | None:
    """The equilibrium that Newton's method reaches from ``state``, if it is within this share of the state's size."""
    engine = engine_for(system)
    scale = system.scale(state)
    point = state
    for _ in range(MOST_ITERATIONS):
        jacobian = engine.jacobian(point, system.parallel)
        terms = np.maximum(abs(jacobian).sum(axis=1), 1e-300)
        residual = (engine.velocity(point) / system.units).ravel() / terms
        if not abs(residual).max() <= 10 * within * scale:
            return None
        change = np.linalg.lstsq(jacobian / terms[:, None], -residual, rcond=AT_REST)[0]
        point = point + change.reshape(state.shape) * system.units
        if system.norm(point - state) > within * scale:
            return None
        if abs(residual).max() <= AT_REST * scale:
            break
    else:
        return None
    point[abs(point) < 1e-15 * scale * system.units] = 0
    depth = engine.depth(point)
    if depth < -TOUCHING * scale:
        return None
    if depth < TOUCHING * scale:
        raise GrazingError("The equilibrium lies on a switching plane, so no one Jacobian decides its stability.")
    return Orbit(None, engine.flow(point, 0.0))
