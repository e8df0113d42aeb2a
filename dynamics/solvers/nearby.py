"""Finding the orbit that passes near a given state."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_number
from ..base.errors import NoOrbitError
from ..engines.exact import flow
from ..nodes.node import Node
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import pace, preferred_attractor
from .equilibria import equilibrium_near
from .returns import near_returns, quiet_state
from .settling import FAILURES, Settler, refusal
from .shooting import linearise, polish

# A start this near an orbit, as a share of its size, means that orbit and no other.
NEAR = 1e-3
# Returns are sought over these multiples of the node's own period, until one leads to an orbit.
WINDOWS = (4, 16, 64)
SAMPLES_PER_PERIOD = 200


def find_orbit(system: ClusterSystem | Node, start: Any = None, *, period: float | None = None) -> Orbit:
    """The periodic orbit or equilibrium near ``start``, stable or not. ``period`` is an optional guess.

    ``start`` has a row for each cluster. If nothing is near it, the result is the orbit that it leads to. A lone node
    needs no start: the result is then the stable cycle that it settles on, or else its stable equilibrium.

    >>> from dynamics import models
    >>> round(find_orbit(models.absolute()).period, 8)
    8.43132139
    """
    if start is None and isinstance(system, Node):
        return preferred_attractor(system)
    system = system if isinstance(system, ClusterSystem) else ClusterSystem(system)
    system._require_solvable()
    state = system._state(start)
    guess = None if period is None else finite_number(period, "The period", positive=True)
    return require_transversal(_nearest(system, state, guess))


def _nearest(system: ClusterSystem, state: Floats, guess: float | None) -> Orbit:
    rest = equilibrium_near(system, state, NEAR)
    if rest is not None and guess is None:
        return rest
    best, least = rest, math.inf if rest is None else float(abs(rest.state - state).max())
    for orbit in _candidates(system, state, guess):
        orbit, distance = in_phase_with(orbit, state)
        if distance < least:
            best, least = orbit, distance
        if least <= NEAR * system._scale(state):
            break
    if best is not None:
        return best
    settler = Settler(system, pace(system.node))
    settled = list(settler.settle(state))
    if not settled:
        raise refusal("No periodic orbit or equilibrium was found from the start", settler.failures)
    return settled[-1]


def _candidates(system: ClusterSystem, state: Floats, guess: float | None) -> Iterator[Orbit]:
    """Polished orbits: from the guess of the period, and then from near returns over ever longer windows."""
    found = False
    if guess is not None:
        with suppress(*FAILURES):
            yield polish(system, state, guess)
    usual = pace(system.node)
    for periods in WINDOWS:
        with suppress(*FAILURES):
            quiet, _ = quiet_state(system, state, usual / 2)
            returns = near_returns(system, quiet, periods * usual, periods * SAMPLES_PER_PERIOD)
            for near in sorted(returns, key=lambda near: near.miss)[:4]:
                with suppress(*FAILURES):
                    yield polish(system, quiet, near.time)
                    found = True
        if found:
            return


def in_phase_with(orbit: Orbit, state: Floats) -> tuple[Orbit, float]:
    """The orbit's distance from ``state``, and the orbit restarted at its nearest point if that is between events."""
    path = orbit._path
    time, point = 0.0, orbit.state
    if orbit.period is not None and abs(point - state).max() > NEAR * orbit.system._scale(state):
        times = np.sort(np.concatenate([np.linspace(0, path.duration, 200), path.times + 1e-9 * path.duration]))
        time = float(times[np.argmin(((orbit(times) - state) ** 2).sum(axis=(1, 2)))])
        for _ in range(3):
            there = flow(orbit.system, orbit.state, time % path.duration)
            motion = orbit.system._velocity(there.end, there.end_regions)
            if abs(there.end - state).max() < abs(point - state).max():
                point = there.end
            time += float(((state - there.end) * motion).sum() / (motion**2).sum())
    distance = float(abs(point - state).max())
    if point is not orbit.state:
        moved = flow(orbit.system, point, path.duration)
        waits = np.concatenate([moved.times[:1], path.duration - moved.times[-1:]])
        if len(moved.log) == len(path.log) and (waits > NEAR * path.duration).all():
            with suppress(NoOrbitError):
                return linearise(moved), distance
    return orbit, distance
