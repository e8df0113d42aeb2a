"""Seeking the orbits that have a given pattern of phase shifts (the paper's last section)."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..base.arrays import Floats
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import typical_period
from .polishing import polish
from .settling import FAILURES
from .shooting import Twist
from .starts import Starts

# At the usual effort there are this many starts for each cycle of the permutation and each way for a node to rest,
# but no more than the second number.
STARTS_PER_CYCLE, MOST_STARTS = 2, 24
# The chance that a cycle which could oscillate starts at rest.
RESTING = 0.2
# A long orbit is guessed to last one of these numbers of the node's own periods.
LONG_PERIODS = (2, 3, 4)


def twisted_orbits(
    system: ClusterSystem, twist: Twist, generator: np.random.Generator, effort: float
) -> Iterator[Orbit]:
    """What twisted shooting reaches from uncoupled nodes in the pattern, stable or not. Orbits may come again."""
    cycles = _cycles(twist)
    if all(len(cycle) < twist.order for cycle in cycles):
        return
    starts = Starts(system, generator)
    period = typical_period(system)
    for _ in range(math.ceil(effort * min(STARTS_PER_CYCLE * len(cycles) * starts.rest_kinds, MOST_STARTS))):
        with suppress(*FAILURES):
            state = _start(starts, cycles, twist.order, generator)
            yield require_transversal(polish(system, state, period, twist=twist))


def long_twisted_orbits(
    system: ClusterSystem, twist: Twist, generator: np.random.Generator, count: int
) -> Iterator[Orbit]:
    """What twisted shooting reaches from some random starts, with periods in which a node goes round several times.

    No uncoupled nodes move like that. Newton's method can reach such an orbit far more often than a trajectory does.
    """
    period = typical_period(system)
    for state in Starts(system, generator).plain(count):
        with suppress(*FAILURES):
            yield require_transversal(polish(system, state, generator.choice(LONG_PERIODS) * period, twist=twist))


def _cycles(twist: Twist) -> list[list[int]]:
    images = twist.permutation.tolist()
    remaining = set(images)
    cycles = []
    while remaining:
        cycle = [min(remaining)]
        while images[cycle[-1]] != cycle[0]:
            cycle.append(images[cycle[-1]])
        remaining -= set(cycle)
        cycles.append(cycle)
    return cycles


def _start(starts: Starts, cycles: list[list[int]], order: int, generator: np.random.Generator) -> Floats:
    """Clusters in a cycle of full length are spaced evenly round their node's orbit, and the others are at rest.

    Those in a shorter cycle must repeat themselves within the period, which they can do only by being driven.
    """
    full = [cycle for cycle in cycles if len(cycle) == order]
    sure = full[generator.integers(len(full))]
    phases = np.zeros(sum(map(len, cycles)))
    choices = np.zeros(len(phases))
    is_moving = np.zeros(len(phases), dtype=bool)
    for cycle in cycles:
        phases[cycle] = (generator.random() - np.arange(len(cycle)) / order) % 1
        choices[cycle] = generator.random()
        is_moving[cycle] = cycle is sure or (len(cycle) == order and generator.random() > RESTING)
    return np.where(is_moving[:, None], starts.at_phases(phases), starts.at_rest(choices))
