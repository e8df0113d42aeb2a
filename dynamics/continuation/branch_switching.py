"""Starting a new branch at a bifurcation."""

from contextlib import suppress

import numpy as np

from ..base.arrays import Floats
from ..base.errors import DynamicsError
from .chart import Chart
from .curve import Guess
from .points import Family

# How far from the bifurcation to look for the new branch, as lengths in a chart, in order of preference.
DISTANCES = (6e-3, 1.5e-3, 2.5e-2)
# Directions tried within a critical space of two or more dimensions.
DIRECTIONS = 9


def branch_off(family: Family, critical: Guess, vectors: Floats) -> list[Guess]:
    """Orbits on the branches that leave the orbit ``critical`` within the span of the rows of ``vectors``.

    Holding the distance along a critical vector, with the parameter free, rules out the branch that we came by.
    """
    anchor = family.trial(critical.vector)
    found = []
    for direction in _mixtures(len(vectors)) @ vectors:
        chart = Chart(anchor, np.concatenate([direction, [0, 0]]))
        for distance in (sign * distance for distance in DISTANCES for sign in (1, -1)):
            with suppress(DynamicsError):
                point = chart.correct(anchor.vector + distance * chart.direction, 0.05 + 5 * abs(distance)).point
                if family.low < point.parameter < family.high:
                    found.append(Guess(point.parameter, point.period, point.orbit.state))
                    break
    return found


def _mixtures(dimension: int) -> Floats:
    """Directions in a critical space: evenly spread if it is a plane, and otherwise random but always the same."""
    if dimension == 2:
        angles = np.pi * np.arange(DIRECTIONS) / DIRECTIONS
        return np.column_stack([np.cos(angles), np.sin(angles)])
    return np.random.default_rng(0).normal(size=(DIRECTIONS, dimension)) if dimension > 2 else np.ones((1, 1))
