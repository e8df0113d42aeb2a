"""Seeking the subharmonic orbits that surround a cycle near a resonance.

They lie on closed branches that meet no other, and attract little, so neither switching nor settling finds them.
"""

import cmath
import math
from contextlib import suppress

import numpy as np

from ..solutions.orbit import Orbit
from .polishing import polish
from .search import add_new
from .settling import FAILURES

# The strong resonances: a multiplier makes a whole turn in this many periods.
ORDERS = (3, 4)
# A multiplier is near one if its angle is within the first number, and the logarithm of its modulus within the second.
NEAR_ANGLE, NEAR_MODULUS = 0.25, 0.4
# Starts lie this far from the cycle, as shares of its widest range, in this many directions.
DISTANCES, DIRECTIONS = (0.06, 0.12, 0.2, 0.3), 5


def detuning(multiplier: complex, order: int) -> float:
    """The angle between a multiplier and a resonance, or infinity if it is not near."""
    angle = abs(abs(cmath.phase(multiplier)) - 2 * math.pi / order)
    return angle if angle < NEAR_ANGLE and abs(math.log(abs(multiplier))) < NEAR_MODULUS else math.inf


def subharmonics(orbit: Orbit, order: int) -> list[Orbit]:
    """What Newton's method reaches at ``order`` times the period, from the plane of a multiplier near resonance."""
    system = orbit.system
    period = orbit.path.duration
    multipliers, vectors = np.linalg.eig(orbit.path.tangent_flow)
    angles = [detuning(complex(multiplier), order) for multiplier in multipliers]
    if math.isinf(min(angles)):
        return []
    vector = vectors[:, np.argmin(angles)].reshape(system.shape)
    extent = system.norm(np.ptp(orbit(np.linspace(0, period, 50)), axis=0))
    found: list[Orbit] = []
    for distance in DISTANCES:
        for turn in range(DIRECTIONS):
            direction = (vector * cmath.exp(2j * math.pi * turn / DIRECTIONS)).real
            start = orbit.state + distance * extent * system.units * direction / abs(direction).max()
            with suppress(*FAILURES):
                add_new(found, [polish(system, start, order * period)])
    return [each for each in found if each.path.duration > 1.5 * period]
