"""The size of an orbit, as a bifurcation diagram shows it."""

import functools
import math

import numpy as np

from ..base.arrays import Floats
from .orbit import Orbit

# A period is cut at its events, and into at least this many pieces; or into more if no events mark its fast parts.
PIECES, SMOOTH_PIECES = 24, 200
# The two points of Gauss's rule on an interval from 0 to 1.
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


def mean_squares(orbit: Orbit) -> Floats:
    """Each cluster's mean squared length over a period."""
    path = orbit.path
    if orbit.period is None:
        return np.asarray((orbit.state**2).sum(axis=1))
    pieces = PIECES if path.events else SMOOTH_PIECES
    cuts = np.concatenate([path.events.times, _even_shares(pieces) * path.duration])
    cuts.sort()
    widths = cuts[1:] - cuts[:-1]
    times = (cuts[:-1, None] + widths[:, None] * GAUSS_POINTS).ravel()
    samples = path.engine.flow(path.start, path.duration, times=times).samples
    sums = widths.repeat(2).dot((samples * samples).reshape(len(times), -1))
    return np.asarray(np.add.reduce(sums.reshape(path.start.shape), axis=1) / (2 * path.duration))


@functools.cache
def _even_shares(pieces: int) -> Floats:
    return np.arange(pieces + 1) / pieces
