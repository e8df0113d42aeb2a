"""Turning a guess of a periodic orbit into the orbit."""

import math
from collections import Counter

import numpy as np

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..kernels.measures import largest
from ..solutions.comparing import SAME_STATE
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .newton import newton
from .shooting import STILL, Shooting, Twist, even_cuts

# A monodromy larger than this leaves single shooting too few digits, and the orbit is solved in segments.
LARGEST_MONODROMY = 1e5
# That is tried only for a guess that closes to this share of its size, since the segments are taken from it.
NEARLY_CLOSED = 1e-2
# Iterations that may fail to bring a guess nearer to closing.
SETBACKS = 2
# A closed trajectory with no events is tested for going round its orbit up to this many times.
MOST_REPETITIONS = 24


def polish(
    system: ClusterSystem, state: Floats, period: float, *, twist: Twist | None = None, keep_phase: bool = False
) -> Orbit:
    """The periodic orbit that Newton's method reaches from a guess, at its least period.

    With a ``twist`` the orbit is first sought among those that have that pattern of phase shifts. ``keep_phase`` is
    for a guess so good that no event can slip past its start.
    """
    if twist is not None:
        twisted = solved(Shooting.of(system, state, period, twist).clear_of_events())
        state = twisted.state
        period = twisted.period
    problem = Shooting.of(system, state, period)
    if not keep_phase:
        problem = problem.clear_of_events()
    orbit = solved(problem).orbit
    repeats = repetitions(orbit)
    return orbit if repeats == 1 else polish(system, orbit.state, orbit.path.duration / repeats)


def solved(problem: Shooting) -> Shooting:
    """A problem of one segment at its solution, which is cut into more if it is too unstable for one."""
    guess = problem.period
    if problem.cuts.twist is None and problem.amplification > LARGEST_MONODROMY:
        is_close = largest(problem.residual) < NEARLY_CLOSED * problem.scale
        problem = problem.cut_at(even_cuts(problem.orbit.path, 0.0)) if is_close else problem
    problem = newton(problem, setbacks=SETBACKS, admissible=lambda trial: guess / 2 < trial.period < 2 * guess)
    if not largest(problem.phase_direction) * problem.period > STILL * problem.scale:
        raise NoOrbitError("The orbit has shrunk to an equilibrium.")
    if largest(problem.residual) > SAME_STATE * problem.scale:
        raise NoOrbitError("The trajectory is too unstable for its orbit to be resolved.")
    return problem


def repetitions(orbit: Orbit, same: float = SAME_STATE) -> int:
    """How many times a closed trajectory goes round its orbit, taking states within the share ``same`` as equal."""
    path = orbit.path
    events = path.events
    divisors = list(range(MOST_REPETITIONS, 1, -1))
    if events:
        kinds = list(zip(events.faces.tolist(), events.clusters.tolist(), strict=True))
        if kinds.count(kinds[0]) == 1:
            return 1
        common = math.gcd(*Counter(kinds).values())
        divisors = [k for k in range(common, 1, -1) if common % k == 0]
    if not divisors:
        return 1
    gaps = abs((orbit(path.duration / np.array(divisors)) - orbit.state) / orbit.system.units).max(axis=(1, 2))
    tolerance = same * orbit.system.scale(orbit.state)
    return next((k for k, gap in zip(divisors, gaps, strict=True) if gap <= tolerance), 1)
