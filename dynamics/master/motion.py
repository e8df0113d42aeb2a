"""Recognising a node that settles on no cycle or equilibrium."""

import functools
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..engines.choice import engine_for
from ..nodes.node import Node
from ..solutions.exponents import ExponentRun
from ..solvers.attractors import KEPT_STATES, TRIAL_LENGTH, TRIAL_SAMPLES, TRIAL_WORK, lone_node
from ..solvers.settling import FAILURES
from ..system.blocks import Bundle
from ..system.cluster_system import ClusterSystem

# The relative accuracy of runs for exponents, which is far below what their scatter can show.
ACCURACY = 1e-8
# A map's growth is recorded once in this many steps.
MAP_INTERVAL = 16
# A map with no start of its own begins at this share of each variable's unit, which is unlikely to be special.
GENERIC_START = 0.3183
# The test for chaos lasts this many intervals, and is given up if the first tenth of them shows no growth.
TEST_INTERVALS = 1000


class Aperiodic(NamedTuple):
    """A state that leads to the motion, and about half its typical period."""

    start: Floats
    interval: float


@functools.lru_cache(maxsize=64)
def aperiodic_motion(node: Node) -> Aperiodic | None:
    """The motion of a map, or of a node that has no stable orbit, and None for any other.

    A search for a nonlinear node's orbits is slow to give up, so one whose own start leads to chaos is spared it.
    """
    if node.is_map:
        start = node.scales.units * GENERIC_START if node.start is None else node.start
        return Aperiodic(start[None], MAP_INTERVAL)
    if node.tables is None and node.start is not None:
        with suppress(*FAILURES):
            if chaos := _chaos_from(ClusterSystem(node), node.start[None].copy()):
                return chaos
    lone = lone_node(node)
    # Only a trial run that kept recurring leaves this many states. Any other gives no time scale to average over.
    recurs = len(lone.visited) == KEPT_STATES
    if recurs and isinstance(lone.refusal, NoOrbitError):
        return Aperiodic(lone.visited[-1:], lone.period / 2)
    return None


def _chaos_from(system: ClusterSystem, start: Floats) -> Aperiodic | None:
    """The motion from a start, if its largest exponent is clearly positive."""
    engine = engine_for(system, ACCURACY)
    duration = TRIAL_LENGTH / system.node.scales.slowest
    path = engine.flow(start, duration, times=np.linspace(duration / 2, duration, TRIAL_SAMPLES), most_work=TRIAL_WORK)
    above = path.samples > path.samples.mean(axis=0)
    half_periods = int((above[1:] != above[:-1]).sum(axis=0).max())
    if half_periods < 4:
        return None
    interval = duration / 2 / half_periods
    run = ExponentRun(engine, path.end, Bundle((system.parallel,)), interval, np.random.default_rng(0))
    run.extend_to(TEST_INTERVALS // 10)
    if run.exponents()[0].exponent * run.time < 1:
        return None
    run.extend_to(TEST_INTERVALS)
    return Aperiodic(run.state, interval) if run.exponents()[0].verdict == "unstable" else None
