"""Choosing the engine for a system."""

import math

from ..base.arrays import Floats, finite_number
from ..base.errors import ModelError
from ..system.cluster_system import ClusterSystem
from .contract import NO_TIMES, Engine, Path
from .exact import ExactEngine
from .local import LocalEngine
from .maps import MapEngine
from .smooth import SmoothEngine

# The first that suits a system is used.
ENGINES: tuple[type[Engine], ...] = (LocalEngine, ExactEngine, SmoothEngine, MapEngine)
# The accuracy of a long run of a large system, unless the user asks for another.
USUAL_ACCURACY = 1e-4
# Beyond this accuracy the steps are too long for an engine's estimate of its error to hold.
ROUGHEST = 0.01
# A finer accuracy than this is had more cheaply by working exactly.
FINEST = 1e-12


def checked_accuracy(accuracy: float | None, *, is_small: bool) -> float:
    """A user's accuracy. By default a small system is followed exactly, and a large one to `USUAL_ACCURACY`."""
    if accuracy is None:
        return 0.0 if is_small else USUAL_ACCURACY
    accuracy = finite_number(accuracy, "The accuracy")
    if not 0 <= accuracy <= ROUGHEST:
        raise ModelError(f"The accuracy must be from 0, which is exact, to {ROUGHEST:g}, not {accuracy:g}.")
    return accuracy if accuracy >= FINEST else 0.0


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
