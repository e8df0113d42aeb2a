"""Equilibria, which solve a linear equation once each cluster's region is known."""

import numpy as np

from ..base.arrays import Floats
from ..base.errors import GrazingError
from ..engines.exact import flow
from ..solutions.grazing import TOUCHING
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem

# The field at an equilibrium is below this share of the terms that make it up.
AT_REST = 1e-12


def equilibrium_near(system: ClusterSystem, state: Floats, within: float) -> Orbit | None:
    """The equilibrium of the regions that hold ``state``, if it lies in them and within this share of its size."""
    regions = flow(system, state, 0.0).start_regions
    units = np.tile(system.node._tables.units, len(state))
    jacobian = system._jacobian(regions) * (units / units[:, None])
    change = units * np.linalg.lstsq(jacobian, -system._velocity(state, regions).ravel() / units, rcond=AT_REST)[0]
    point, scale = state + change.reshape(state.shape), system._scale(state)
    if (
        abs(change).max() > within * scale
        or abs(system._velocity(point, regions)).max() > AT_REST * scale * system._rate()
    ):
        return None
    point[abs(point) < 1e-15 * scale] = 0
    tables = system.node._tables
    owners = np.repeat(np.arange(len(tables.fields)), np.diff(tables.first_face))
    margins = (point @ tables.faces[:, :-1].T + tables.faces[:, -1])[regions[:, None] == owners]
    if margins.min(initial=scale) < -TOUCHING * scale:
        return None
    if margins.min(initial=scale) < TOUCHING * scale:
        raise GrazingError("The equilibrium lies on a switching plane, so no one Jacobian decides its stability.")
    return Orbit(None, flow(system, point, 0.0))
