"""Choosing the synchronous motion of a node, and the method for its master stability function."""

from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_array
from ..nodes.node import Node
from ..solutions.orbit import Orbit
from ..solvers.attractors import preferred_attractor
from ..solvers.nearby import find_orbit
from ..system.cluster_system import ClusterSystem
from ..system.layers import Coupling
from .contract import MasterFunction
from .motion import aperiodic_motion
from .orbits import function_of_orbit
from .trajectories import OfMap, OfTrajectory, RunOptions


def master_stability(node: Node | Orbit, beta: Any, *, coupling: Coupling = "laplacian") -> Floats:
    """The largest Floquet exponent of ``DF - beta H``, or of ``DF + beta H`` under adjacency coupling.

    ``beta`` is a real or complex array of any shape, and so is the result. The synchronous motion is the node's own
    cycle, or its equilibrium if it has none. To use another, pass an `Orbit` of one cluster in place of the node.
    For a chaotic node or a map use `bridge.msf`, which gives errors too.

    >>> from dynamics import models
    >>> master_stability(models.integrate_and_fire(), [-0.1, 0.05j], coupling="adjacency").round(8).tolist()
    [-0.01473681, -0.00055623]
    """
    orbit = node if isinstance(node, Orbit) else find_orbit(node)
    function = function_of_orbit(orbit, coupling)
    real, imag = (finite_array(part(beta), "beta") for part in (np.real, np.imag))
    return function(np.asarray(real + 1j * imag))[0]


def synchronous_function(system: ClusterSystem, coupling: Coupling, options: RunOptions) -> MasterFunction:
    """The function of what a system of one cluster does, starting from the lone node's own motion."""
    system.population.require_continuous_output()
    motion = aperiodic_motion(system.node)
    if motion is not None:
        kind = OfMap if system.node.is_map else OfTrajectory
        return kind(system, coupling, motion, options)
    orbit = preferred_attractor(system.node)
    if system.is_coupled():
        orbit = find_orbit(system, orbit.state, period=orbit.period)
    return function_of_orbit(orbit, coupling)
