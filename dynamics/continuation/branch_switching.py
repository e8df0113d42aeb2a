"""Starting a new branch at a bifurcation."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Complexes, Floats
from ..base.errors import DynamicsError, NoOrbitError
from .arclength import STEP_TOLERANCE, Arclength
from .curve import Guess
from .endings import ISOLATED
from .points import ParametrisedSystem, Point

# How far from the bifurcation to look for the new branch, as shares of the state's size, in order of preference.
DISTANCES = (8e-3, -8e-3, 2e-3, -2e-3, 3e-2, -3e-2)
# Directions tried within a critical space of two or more dimensions.
DIRECTIONS = 9
# In a linear region the new solutions form a continuous family, which is followed out to a switching surface by
# growing the distance by this factor, up to this many times.
GROWTH, MOST_GROWTHS = 1.3, 30


def branch_off(systems: ParametrisedSystem, critical: Guess, vectors: Complexes) -> list[Guess]:
    """Solutions on the branches that leave ``critical`` within the span of the rows of ``vectors``, which are in units.

    At a Hopf point the guess is the equilibrium, with the period of the cycles born there. Holding the distance along
    a critical vector, with the parameter free, rules out the branch that we came by.
    """
    found = []
    for direction in _directions(vectors):
        for distance in DISTANCES:
            with suppress(DynamicsError):
                point = _step_off(systems, critical, direction / abs(direction).max(), distance)
                if systems.low < point.parameter < systems.high:
                    found.append(Guess.of(point))
                    break
    return found


def _step_off(systems: ParametrisedSystem, critical: Guess, direction: Floats, distance: float) -> Point:
    """The first isolated solution at this distance along a direction, or beyond it."""
    system = systems.system
    change = distance * system.scale(critical.state) * direction
    state = critical.state + change.reshape(system.shape) * system.units
    point = Guess(critical.parameter, critical.period, state).posed(systems)
    offset = np.zeros(len(point.vector))
    offset[: len(change)] = change
    arclength = Arclength(point, offset)
    guess = point.vector
    for _ in range(MOST_GROWTHS):
        point = arclength.correct(guess, 0.1 + 5 * arclength.length(offset), STEP_TOLERANCE).point
        if point.isolation > ISOLATED / 10:
            return point
        guess = point.vector + (GROWTH - 1) * offset
        offset = GROWTH * offset
    raise NoOrbitError("The solutions that leave the bifurcation form a continuous family.")


def _directions(vectors: Complexes) -> list[Floats]:
    """Real directions in a critical space: evenly spread in a plane, and otherwise random but always the same.

    Complex vectors are mixed with real weights for standing waves, and with complex ones for rotating waves.
    """
    dimension = len(vectors)
    generator = np.random.default_rng(0)
    mixtures: NDArray[Any] = np.ones((1, 1))
    if dimension == 2:
        angles = np.pi * np.arange(DIRECTIONS) / DIRECTIONS
        mixtures = np.column_stack([np.cos(angles), np.sin(angles)])
    elif dimension > 2:
        mixtures = generator.normal(size=(DIRECTIONS, dimension))
    if not vectors.imag.any():
        return list(mixtures @ vectors.real)
    if dimension > 1:
        rotating = np.zeros((2, dimension), complex)
        rotating[:, :2] = [[1, 1j], [1, -1j]]
        mixtures = np.vstack([mixtures, rotating])
    return [_major_axis(vector) for vector in mixtures @ vectors]


def _major_axis(vector: Complexes) -> Floats:
    """The longest radius of the ellipse that a complex eigenvector describes, which is at right angles to it."""
    return np.asarray((vector * np.exp(-0.5j * np.angle(vector @ vector))).real)
