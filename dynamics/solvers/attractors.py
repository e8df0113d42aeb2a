"""What a node does when left alone, which is where a search of a network begins."""

import functools
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, read_only
from ..base.errors import DynamicsError, NoOrbitError
from ..engines.choice import flow
from ..engines.contract import Path
from ..nodes.node import Node
from ..solutions.comparing import same_orbit
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .equilibria import equilibrium_near
from .settling import FAILURES, Settler, refusal
from .shooting import STILL

# Random starts lie in boxes of these multiples of the model's units.
SPREADS = (1.0, 0.3, 3.0, 1.0, 0.1, 1.0, 10.0, 1.0)
# A trial run lasts this many of the node's slowest time scales. Its second half is sampled this many times.
TRIAL_LENGTH, TRIAL_SAMPLES = 200, 4096
# The multiplications that a trial run may take.
TRIAL_WORK = 1e9
# A trial run whose last quarter is this many times the size of its third is on its way to infinity.
RUNNING_AWAY = 3
# How many of the states that a node passes through are kept.
KEPT_STATES = 256


@dataclass(frozen=True, eq=False)
class LoneNode:
    """A lone node's attractors, cycles first, with a typical period and some states that it passes through.

    ``refusal`` says why there is no attractor, if there is none.
    """

    attractors: tuple[Orbit, ...]
    period: float
    visited: Floats
    refusal: DynamicsError | None

    @functools.cached_property
    def centre(self) -> Floats:
        """The mean of the states that it passes through."""
        return read_only(np.asarray(self.visited.mean(axis=0)))

    @functools.cached_property
    def ranges(self) -> Floats:
        """How far each variable ranges over those states."""
        return read_only(np.asarray(np.ptp(self.visited, axis=0)))


@functools.lru_cache(maxsize=64)
def lone_node(node: Node) -> LoneNode:
    """Run the node from its own start, and from random ones that are the same every time."""
    system = ClusterSystem(node)
    generator = np.random.default_rng(0)
    own_start = [] if node.start is None else [node.start[None].copy()]
    starts = own_start + [spread * system.units * generator.uniform(-1, 1, system.shape) for spread in SPREADS]
    if node.tables is None:
        # Many nonlinear models are of amounts, which mean nothing if negative.
        starts[1::2] = map(abs, starts[1::2])
    period, visited = _trial_run(system, starts, fallback=own_start or starts)
    settler = Settler(system, period)
    found: list[Orbit] = []
    for start in starts:
        for orbit in list(settler.settle(start))[-1:]:
            if orbit.linearisation.attracts and not any(same_orbit(orbit, other) for other in found):
                found.append(orbit)
    if not found:
        error = refusal(f"No stable periodic orbit or equilibrium of {node.name} was found", settler.failures)
        return LoneNode((), period, read_only(visited), error)
    found.sort(key=lambda orbit: orbit.period is None)
    if found[0].period is not None:
        period = found[0].period
        visited = found[0](np.linspace(0, period, KEPT_STATES, endpoint=False))[:, 0]
    return LoneNode(tuple(found), period, read_only(visited), None)


@functools.lru_cache(maxsize=64)
def resting_states(node: Node) -> Floats:
    """A row for each equilibrium of a lone node that is found, stable or not, or else for the middle of its motion."""
    system = ClusterSystem(node)
    lone = lone_node(node)
    centre = lone.centre
    found = [orbit for orbit in lone.attractors if orbit.period is None]
    for start in [centre, *lone.visited[:: KEPT_STATES // 8]]:
        with suppress(*FAILURES):
            rest = equilibrium_near(system, start[None], 10.0)
            if rest is not None and not any(same_orbit(rest, other) for other in found):
                found.append(rest)
    return read_only(np.array([orbit.state[0] for orbit in found] or [centre]))


@functools.lru_cache(maxsize=64)
def focus(node: Node) -> Floats:
    """The one of the `resting_states` that is nearest to the middle of a lone node's motion."""
    rests = resting_states(node)
    offsets = (rests - lone_node(node).centre) / node.scales.units
    return np.asarray(rests[np.argmin(np.linalg.norm(offsets, axis=1))])


def typical_period(system: ClusterSystem) -> float:
    """The longest period of a system's nodes, or a time of that order if they have none."""
    return max(lone_node(node).period for node in system.population.own_nodes)


def preferred_attractor(node: Node) -> Orbit:
    """The cycle that the node's own start leads to, or else any stable cycle, or else a stable equilibrium."""
    lone = lone_node(node)
    if lone.refusal is None:
        return lone.attractors[0]
    message = str(lone.refusal)
    if isinstance(lone.refusal, NoOrbitError):
        message += " A start gives an unstable orbit, and a simulation gives Lyapunov exponents."
    raise type(lone.refusal)(message)


def _trial_run(system: ClusterSystem, starts: list[Floats], *, fallback: list[Floats]) -> tuple[float, Floats]:
    """The time of recurrence, and some states, on the first trajectory that keeps moving within bounds."""
    slowest = system.node.scales.slowest
    duration = TRIAL_LENGTH / slowest
    times = np.linspace(duration / 2, duration, TRIAL_SAMPLES)
    for start in starts:
        with suppress(*FAILURES):
            path = flow(system, start, duration, times=times, most_work=TRIAL_WORK)
            earlier, later = (system.scale(half) for half in np.split(path.samples, 2))
            waits = [np.diff(each) for each in _recurrences(path, times) if len(each) > 1]
            if waits and later < RUNNING_AWAY * earlier:
                period = max(np.quantile(wait, 0.75) for wait in waits)
                return float(period), path.samples[:: TRIAL_SAMPLES // KEPT_STATES, 0].copy()
    return 2 * math.pi / slowest, np.concatenate(fallback)


def _recurrences(path: Path, times: Floats) -> list[Floats]:
    """The late times of each kind of event or, with no events, at which each variable rises through its mean."""
    events = path.events
    late = events.times > times[0]
    if late.any():
        return [events.times[late & (events.faces == face)] for face in np.unique(events.faces[late])]
    variables = (path.samples[:, 0] / path.system.units).T
    moving = variables[np.ptp(variables[:, -len(times) // 4 :], axis=1) > STILL * path.system.scale(path.end)]
    above = moving > moving.mean(axis=1, keepdims=True)
    return [times[1:][each[1:] & ~each[:-1]] for each in above]
