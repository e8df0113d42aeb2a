"""Iterating nodes whose time is discrete."""

import functools

import numpy as np

from ..base.arrays import Floats
from ..kernels.tape.iteration import iterate
from ..system.cluster_system import ClusterSystem
from .tape.engine import TapeEngine
from .tape.runner import Method

# A time this little short of a whole number is that number but for rounding.
NEARLY_WHOLE = 1e-6


class MapEngine(TapeEngine):
    """Counts time in whole steps, so other times are rounded down.

    The velocity is the change in one step, and the Jacobian is that of the map itself.
    """

    @classmethod
    def suits(cls, system: ClusterSystem, accuracy: float) -> bool:
        return system.population.is_map

    @functools.cached_property
    def method(self) -> Method:
        return Method(self.system, iterate, order=1, tolerance=0.0, rate=1.0)

    def moments(self, times: Floats) -> Floats:
        return np.floor(times + NEARLY_WHOLE)

    def velocity(self, state: Floats) -> Floats:
        return super().velocity(state) - state
