"""Guessing periods from the times at which a trajectory comes back near its start."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..engines.contract import Engine, Path, middle_of_longest_wait
from ..kernels.measures import largest
from .shooting import STILL


@dataclass(frozen=True)
class NearReturn:
    """A time at which the trajectory passes its start, missing it by ``miss`` times the size of the motion."""

    time: float
    miss: float


def quiet_state(path: Path) -> Floats:
    """The state at which a path is furthest from its events and its ends."""
    if not path.events:
        return path.start
    return path.engine.flow(path.start, middle_of_longest_wait([0.0, *path.events.times.tolist(), path.duration])).end


def near_returns(engine: Engine, state: Floats, window: float, samples: int) -> list[NearReturn]:
    """Each crossing of the plane through ``state`` across the motion that comes much nearer than those before it."""
    system = engine.system
    spacing = window / samples
    path = engine.flow(state, window, times=np.arange(samples, dtype=float) * spacing)
    offsets = (path.samples - state).reshape(samples, -1)
    by_variable = offsets.reshape(-1, len(system.units)).T.copy()
    ranges = np.array([largest(values) for values in by_variable]) / system.units
    if largest(ranges) < STILL * system.scale(state):
        return []
    extents = np.tile(np.maximum(ranges, 1e-3 * largest(ranges)), len(state))
    scales = 1 / (extents * system.flat_units)
    along = offsets.dot(path.motion / extents * scales)
    is_behind = along < 0
    found: list[NearReturn] = []
    for before in (is_behind[:-1] > is_behind[1:]).nonzero()[0].tolist():
        share = along.item(before) / (along.item(before) - along.item(before + 1))
        miss = largest(((1 - share) * offsets[before] + share * offsets[before + 1]) * scales)
        if miss < 0.5 * (found[-1].miss if found else 1):
            found.append(NearReturn((before + share) * spacing, miss))
    return found
