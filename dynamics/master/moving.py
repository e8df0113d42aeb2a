"""Where synchrony is stable if the synchronous motion itself changes with sigma, and is no cycle to follow."""

import math
from dataclasses import replace

import numpy as np

from ..base.arrays import Complexes, Floats
from ..solvers.settling import FAILURES
from ..system.cluster_system import ClusterSystem
from .contract import ONE, MasterFunction
from .function import synchronous_function
from .intervals import COARSE, SPARSE, StableSet, negative_intervals, search_grid
from .noisy import noisy_stable_set
from .orbits import OfOrbit
from .trajectories import RunOptions

# Each sigma takes a run of its own, so that is given this share of the usual effort.
EFFORT = 0.08


def stable_strengths(
    function: MasterFunction,
    system: ClusterSystem,
    eigenvalues: Complexes,
    sigmas: tuple[float, float],
    options: RunOptions,
) -> StableSet:
    """Work out the motion of a ``system`` of one cluster afresh at each sigma. ``function`` is that at one of them.

    Where the motion diverges, or an orbit does not attract within synchrony, synchrony counts as unstable.
    """

    def worst(sigma: float, effort: float) -> tuple[float, float]:
        try:
            brief = replace(options, effort=EFFORT * effort, progress=None)
            there = synchronous_function(system.varied("sigma", sigma), "adjacency", brief)
            if there.orbit is not None and not there.orbit.stable:
                return math.inf, 0.0
            values, errors = there.worst(np.array([sigma]), eigenvalues if len(eigenvalues) else 0 * ONE)
        except FAILURES:
            return math.inf, 0.0
        # A lone node has nothing to part from, so it counts as stable wherever it keeps within bounds.
        return (values[0], errors[0]) if len(eigenvalues) else (-function.rate, 0.0)

    def estimate(points: Floats, effort: float = 1.0) -> tuple[Floats, Floats]:
        values, errors = np.transpose([worst(sigma, effort) for sigma in points.tolist()])
        return values, errors

    extent = max(map(abs, sigmas))
    if isinstance(function, OfOrbit):
        grid = search_grid(*sigmas, extent, COARSE)
        return StableSet.exact(negative_intervals(lambda x: estimate(x)[0], grid, noise=function.noise))
    return noisy_stable_set(estimate, search_grid(*sigmas, extent, SPARSE))
