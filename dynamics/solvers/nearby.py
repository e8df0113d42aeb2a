"""Finding the orbit that passes near a given state."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_number
from ..engines.choice import engine_for, flow
from ..nodes.node import Node
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .attractors import preferred_attractor, typical_period
from .equilibria import equilibrium_near
from .polishing import polish
from .returns import near_returns, quiet_state
from .settling import FAILURES, Settler, refusal

# A start this near an orbit, as a share of its size, means that orbit and no other.
NEAR = 1e-3
# Returns are sought over these multiples of the node's own period, until one leads to an orbit.
WINDOWS = (4, 16, 64)
SAMPLES_PER_PERIOD = 200
# An orbit is restarted at another phase only if it then still closes to this share of its size.
CLOSES = 1e-11


def find_orbit(system: ClusterSystem | Node, start: Any = None, *, period: float | None = None) -> Orbit:
    """The periodic orbit or equilibrium near ``start``, stable or not. ``period`` is an optional guess.

    ``start`` has a row for each cluster. If nothing is near it, the result is the orbit that it leads to. A lone node
    needs no start: the result is then the stable cycle that it settles on, or else its stable equilibrium.

    >>> from dynamics import models
    >>> round(find_orbit(models.absolute()).period, 8)
    8.43132139
    """
    if start is None and isinstance(system, Node):
        ClusterSystem(system).require_solvable()
        return preferred_attractor(system)
    system = system if isinstance(system, ClusterSystem) else ClusterSystem(system)
    system.require_solvable()
    state = system.checked_state(start)
    guess = None if period is None else finite_number(period, "The period", positive=True)
    return require_transversal(_nearest(system, state, guess))


def _nearest(system: ClusterSystem, state: Floats, guess: float | None) -> Orbit:
    rest = equilibrium_near(system, state, NEAR)
    if rest is not None and guess is None:
        return rest
    Settler(system, typical_period(system)).require_affordable()
    best = rest
    least = math.inf if rest is None else system.norm(rest.state - state)
    for orbit in _candidates(system, state, guess):
        orbit, distance = in_phase_with(orbit, state)
        if distance < least:
            best = orbit
            least = distance
        if least <= NEAR * system.scale(state):
            break
    if best is not None:
        return best
    settler = Settler(system, typical_period(system))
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
    usual = typical_period(system)
    for periods in WINDOWS:
        with suppress(*FAILURES):
            quiet = quiet_state(flow(system, state, usual / 2))
            returns = near_returns(engine_for(system), quiet, periods * usual, periods * SAMPLES_PER_PERIOD)
            for near in sorted(returns, key=lambda near: near.miss)[:4]:
                with suppress(*FAILURES):
                    yield polish(system, quiet, near.time)
                    found = True
        if found:
            return


def in_phase_with(orbit: Orbit, state: Floats) -> tuple[Orbit, float]:
    """The orbit restarted at its nearest point to ``state`` if that is between events, and the distance in units."""
    system = orbit.system
    distance = system.norm(orbit.state - state)
    if orbit.period is None or distance <= NEAR * system.scale(state):
        return orbit, distance
    point = _nearest_point(orbit, state)
    if system.norm(point - state) >= distance:
        return orbit, distance
    distance = system.norm(point - state)
    moved = flow(system, point, orbit.period)
    times = moved.events.times
    waits = np.concatenate([times[:1], orbit.period - times[-1:]])
    is_clear = len(moved.events) == len(orbit.path.events) and (waits > NEAR * orbit.period).all()
    if is_clear and system.norm(moved.end - point) <= CLOSES * system.scale(point):
        return Orbit(orbit.period, moved), distance
    return orbit, distance


def _nearest_point(orbit: Orbit, state: Floats) -> Floats:
    """Start from the nearest of some samples, and slide along the orbit by Newton's method."""
    path = orbit.path
    units = orbit.system.units
    after_events = path.events.times + 1e-9 * path.duration
    times = np.concatenate([np.linspace(0, path.duration, SAMPLES_PER_PERIOD), after_events])
    time = float(times[np.argmin((((orbit(times) - state) / units) ** 2).sum(axis=(1, 2)))])
    points = []
    for _ in range(4):
        points.append(path.engine.flow(path.start, time % path.duration).end)
        motion = path.engine.velocity(points[-1]) / units
        time += float(((state - points[-1]) / units * motion).sum() / (motion**2).sum())
    return min(points, key=lambda point: orbit.system.norm(point - state))
