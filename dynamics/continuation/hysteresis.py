"""Following the motion past the end of a stable interval, as an experiment that turns the parameter slowly would."""

from collections.abc import Iterator

import numpy as np

from ..solutions.orbit import Orbit
from ..solvers.attractors import typical_period
from ..solvers.search import nudged
from ..solvers.settling import BRISK_STAGES, Settler
from .curve import Guess
from .points import ParametrisedSystem

# The parameter moves by this share of its range at a time, and at most this many times.
STRIDE, MOST_STRIDES = 0.008, 4


def orbits_beyond(
    systems: ParametrisedSystem, last: Guess, heading: int, generator: np.random.Generator
) -> Iterator[tuple[float, Orbit]]:
    """The orbits met, each with its parameter, until the motion settles. ``heading`` is 1 or -1.

    Motion that does not repeat is carried on to the next value, where it may lock. So this reaches stable orbits that
    are joined to no other branch, and whose basins are too small for random starts.
    """
    state = last.state
    for stride in range(1, MOST_STRIDES + 1):
        parameter = last.parameter + heading * stride * STRIDE * systems.span
        if not systems.low < parameter < systems.high:
            return
        system = systems.checked_at(parameter)
        settler = Settler(system, typical_period(system), is_eager=True)
        for orbit in settler.settle(nudged(system, state, generator), BRISK_STAGES, at_once=False):
            yield parameter, orbit
        if settler.unsettled is None:
            return
        state = settler.unsettled
