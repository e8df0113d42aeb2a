"""Newton's method for a periodic orbit, with the exact monodromy."""

import math

import numpy as np

from ..base.arrays import Floats
from ..base.errors import NoOrbitError
from ..engines.choice import flow
from ..engines.contract import Path
from ..solutions.comparing import SAME_STATE
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem

# An orbit closes to this share of its size times the monodromy's norm, which is the rounding of the flow...
CLOSED = 3e-15
# ...or to this share, if Newton's method has stopped gaining on the rounding of a long or stiff orbit.
NEARLY_CLOSED = 1e-11
# A monodromy larger than this turns the rounding of the start into a visible error at the end.
MOST_UNSTABLE = 1e9
# A direction in which the equations change by less than this share belongs to a family of orbits.
NEUTRAL = 1e-11
# An orbit that moves by less than this share of its size in a period is an equilibrium.
STILL = 1e-6
# One period takes at most this many multiplications for each variable, unless its events are running away.
MOST_WORK = 1e8
MOST_ITERATIONS = 20
# A closed trajectory with no events is tested for going round its orbit up to this many times.
MOST_REPETITIONS = 24


def _shoot(system: ClusterSystem, state: Floats, period: float) -> Orbit:
    """Follow a guess for its period, moving its phase clear of events if need be. The result need not close."""
    path = flow(system, state, period, most_work=MOST_WORK * state.size)
    if not path.is_quiet():
        path = flow(system, flow(system, state, path.quiet_time()).end, period, most_work=MOST_WORK * state.size)
    return linearise(path)


def linearise(path: Path) -> Orbit:
    """A path as a trial orbit, with its monodromy."""
    trial = Orbit(float(path.duration), path)
    if not abs(trial.periodic.balanced).max() < MOST_UNSTABLE:
        raise NoOrbitError("The trajectory is too unstable for its orbit to be resolved.")
    if not path.system.norm(trial.linearisation.velocity) * path.duration > STILL * path.system.scale(path.start):
        raise NoOrbitError("The orbit has shrunk to an equilibrium.")
    return trial


def closing_error(trial: Orbit) -> float:
    """How far a trial is from closing, in units of what rounding alone would give."""
    gap = float(abs((trial.path.end - trial.state).ravel() / trial.periodic.units).max())
    return gap / (trial.system.scale(trial.state) * max(1.0, float(abs(trial.periodic.balanced).max())))


def has_converged(error: float, previous: float) -> bool:
    """Whether Newton's method is done, given its last two closing errors."""
    return error <= CLOSED or previous / 4 < error <= NEARLY_CLOSED


def _newton_system(trial: Orbit) -> tuple[Floats, Floats]:
    """Newton's matrix and right-hand side, in the trial's units.

    The unknowns are the change in the state and the relative change in the period times the state's size. The last
    equation keeps the change at right angles to the motion.
    """
    path, n = trial.path, trial.state.size
    matrix, target = np.zeros((n + 1, n + 1)), np.zeros(n + 1)
    matrix[:n, :n] = trial.periodic.balanced - np.eye(n)
    motion = trial.linearisation.velocity.ravel() / trial.periodic.units
    speed, scale = math.sqrt(motion @ motion), trial.system.scale(trial.state)
    matrix[:n, n] = trial.periodic.balanced @ motion * (path.duration / scale)
    matrix[n, :n] = motion / speed
    target[:n] = (path.start - path.end).ravel() / trial.periodic.units
    return matrix, target


def polish(system: ClusterSystem, state: Floats, period: float, *, keep_phase: bool = False) -> Orbit:
    """The periodic orbit that Newton's method reaches from a guess, at its least period.

    ``keep_phase`` is for a guess so good that no event can slip past its start.
    """
    guess, previous, setbacks = period, math.inf, 0
    for _ in range(MOST_ITERATIONS):
        trial = linearise(flow(system, state, period)) if keep_phase else _shoot(system, state, period)
        matrix, target = _newton_system(trial)
        error = closing_error(trial)
        if has_converged(error, previous):
            repeats = repetitions(trial)
            return trial if repeats == 1 else polish(system, trial.state, period / repeats)
        setbacks += error > 0.9 * previous
        change = np.linalg.lstsq(matrix, target, rcond=NEUTRAL)[0]
        scale = system.scale(trial.state)
        change /= max(1.0, abs(change[:-1]).max() / (0.3 * scale), abs(change[-1]) / (0.15 * scale))
        state, period = (
            trial.state + (change[:-1] * trial.periodic.units).reshape(state.shape),
            period * (1 + change[-1] / scale),
        )
        previous = error
        if setbacks > 3 or not guess / 2 < period < 2 * guess:
            break
    raise NoOrbitError("Newton's method did not converge to a periodic orbit.")


def repetitions(orbit: Orbit, same: float = SAME_STATE) -> int:
    """How many times a closed trajectory goes round its orbit, taking states within the share ``same`` as equal."""
    path = orbit.path
    events = path.events
    divisors = list(range(MOST_REPETITIONS, 1, -1))
    if events:
        common = int(np.gcd.reduce(np.bincount(events.faces * len(path.start) + events.clusters)))
        divisors = [k for k in range(common, 1, -1) if common % k == 0]
    if not divisors:
        return 1
    gaps = abs((orbit(path.duration / np.array(divisors)) - orbit.state) / orbit.system.units).max(axis=(1, 2))
    tolerance = same * orbit.system.scale(orbit.state)
    return next((k for k, gap in zip(divisors, gaps, strict=True) if gap <= tolerance), 1)
