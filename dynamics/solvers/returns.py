"""Guessing periods from the times at which a trajectory comes back near its start."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..engines.choice import flow
from ..system.cluster_system import ClusterSystem
from .shooting import STILL


@dataclass(frozen=True)
class NearReturn:
    """A time at which the trajectory passes its start, missing it by ``miss`` times the size of the motion."""

    time: float
    miss: float


def quiet_state(system: ClusterSystem, state: Floats, window: float) -> tuple[Floats, float]:
    """The state and time at which the trajectory is furthest from events, within the next ``window``."""
    times = np.concatenate([[0.0], flow(system, state, window).events.times, [window]])
    longest = int(np.argmax(np.diff(times)))
    time = float(times[longest] + times[longest + 1]) / 2 if len(times) > 2 else 0.0
    return flow(system, state, time).end, time


def near_returns(system: ClusterSystem, state: Floats, window: float, samples: int) -> list[NearReturn]:
    """Each crossing of the plane through ``state`` across the motion that comes much nearer than those before it."""
    times = np.linspace(0, window, samples)
    path = flow(system, state, window, times=times)
    offsets = (path.samples - state) / system.units
    ranges = abs(offsets).max(axis=0).max(axis=0)
    if ranges.max() < STILL * system.scale(state):
        return []
    extents = np.maximum(ranges, 1e-3 * ranges.max())
    offsets = (offsets / extents).reshape(samples, -1)
    along = offsets @ (path.engine.velocity(state) / (extents * system.units)).ravel()
    before = np.flatnonzero((along[:-1] < 0) & (along[1:] >= 0))
    shares = along[before] / (along[before] - along[before + 1])
    misses = abs(offsets[before] + shares[:, None] * (offsets[before + 1] - offsets[before])).max(axis=1)
    found: list[NearReturn] = []
    for time, miss in zip(times[before] + shares * times[1], misses, strict=True):
        if miss < 0.5 * (found[-1].miss if found else 1):
            found.append(NearReturn(float(time), float(miss)))
    return found
