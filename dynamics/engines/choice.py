"""Choosing the engine for a system."""

import math

from ..base.arrays import Floats
from ..base.errors import ModelError
from ..system.cluster_system import ClusterSystem
from .contract import NO_TIMES, Engine, Path
from .exact import ExactEngine
from .maps import MapEngine
from .smooth import SmoothEngine

# The first that suits a system is used.
ENGINES: tuple[type[Engine], ...] = (ExactEngine, SmoothEngine, MapEngine)


def engine_for(system: ClusterSystem, accuracy: float = 0.0) -> Engine:
    """The engine that advances a system to a relative ``accuracy``, or by default as exactly as rounding allows."""
    for engine in ENGINES:
        if engine.suits(system, accuracy):
            return engine(system, accuracy)
    raise ModelError(f"No engine can advance {system.population.name}.")


def flow(
    system: ClusterSystem, start: Floats, duration: float, *, times: Floats = NO_TIMES, most_work: float = math.inf
) -> Path:
    """`Engine.flow`, as exactly as rounding allows."""
    return engine_for(system).flow(start, duration, times=times, most_work=most_work)
