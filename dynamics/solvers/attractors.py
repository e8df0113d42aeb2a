"""What a node does when left alone, which is where a search of a network begins."""

import functools
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import DynamicsError, NoOrbitError
from ..engines.exact import flow
from ..nodes.node import Node
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .settling import FAILURES, Settler, refusal

# Random starts lie in boxes of these multiples of the model's own scale.
SPREADS = (1.0, 0.3, 3.0, 1.0, 0.1, 1.0, 10.0, 1.0)


@dataclass(frozen=True, eq=False)
class Habits:
    """A lone node's attractors, cycles first, with a typical period and some states that it passes through."""

    attractors: tuple[Orbit, ...]
    pace: float
    visited: Floats
    refusal: DynamicsError | None


@functools.lru_cache(maxsize=64)
def habits(node: Node) -> Habits:
    """Run the node from its own start, and from random ones that are the same every time."""
    system, generator = ClusterSystem(node), np.random.default_rng(0)
    starts = [
        node._tables.scale * node._tables.units * spread * generator.uniform(-1, 1, system.shape) for spread in SPREADS
    ]
    if node.start is not None:
        starts.insert(0, node.start[None].copy())
    usual, visited = _roam(system, starts)
    settler, found = Settler(system, usual), list[Orbit]()
    for start in starts:
        for orbit in list(settler.settle(start))[-1:]:
            if orbit._attracts and not any(orbit._same_as(other) for other in found):
                found.append(orbit)
    found.sort(key=lambda orbit: orbit.period is None)
    if found and found[0].period is not None:
        usual, visited = found[0].period, found[0](np.linspace(0, found[0].period, 256, endpoint=False))[:, 0]
    error = (
        None
        if found
        else refusal(f"No stable periodic orbit or equilibrium of {node.name} was found", settler.failures)
    )
    return Habits(tuple(found), usual, visited, error)


def pace(node: Node) -> float:
    """The node's period, or a time of that order if it has none."""
    return habits(node).pace


def preferred_attractor(node: Node) -> Orbit:
    """The cycle that the node's own start leads to, or else any stable cycle, or else a stable equilibrium."""
    known = habits(node)
    if known.refusal is not None:
        advice = " A start gives an unstable orbit, and a simulation gives Lyapunov exponents."
        raise type(known.refusal)(str(known.refusal) + advice * isinstance(known.refusal, NoOrbitError))
    return known.attractors[0]


def _roam(system: ClusterSystem, starts: list[Floats]) -> tuple[float, Floats]:
    """The longest wait for an event to recur, and some states, on the first trajectory that keeps having events."""
    fields = system.node._tables.fields[:, :, :-1]
    rates = abs(np.linalg.eigvals(fields))
    slowest = max(rates[rates > 1e-9 * system._rate()].min(initial=system._rate()), 1e-3 * system._rate())
    duration = 200 / slowest
    for start in starts:
        with suppress(*FAILURES):
            path = flow(system, start, duration, times=np.linspace(duration / 2, duration, 256), most_work=1e9)
            late = path.times > duration / 2
            waits = [np.diff(path.times[late & (path.faces == face)]) for face in np.unique(path.faces[late])]
            if any(map(len, waits)):
                return float(max(np.quantile(wait, 0.75) for wait in waits if len(wait))), path.samples[:, 0]
    return 2 * math.pi / slowest, np.concatenate(starts)
