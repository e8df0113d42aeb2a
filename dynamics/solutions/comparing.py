"""Telling whether two clusters, or two orbits, are the same."""

import math
import operator

import numpy as np

from ..base.arrays import Floats, Indices, equal_rows
from ..kernels.measures import largest
from .norms import mean_squares
from .orbit import Orbit

# States of polished orbits that agree to this share of their size are the same.
SAME_STATE = 1e-7
# An orbit with no events is sampled this often to find where it passes a point, and each pass is refined so many times.
SAMPLES, REFINEMENTS = 256, 30
# The share of a period over which a difference gives the velocity.
INSTANT = 1e-7
# Along a family of orbits that differ only in relative phases, each cluster's mean square keeps to this share.
SAME_SIZE = 1e-3


def same_rows(orbit: Orbit, rows: Floats, same: float = SAME_STATE) -> Indices:
    """Colour some rows of states so that those which agree to a share of the orbit's size match."""
    system = orbit.system
    return equal_rows(rows / system.units, same * system.scale(orbit.state))


def same_state(orbit: Orbit, state: Floats) -> bool:
    """Whether a state is the orbit's first."""
    return orbit.system.norm(state - orbit.state) <= SAME_STATE * orbit.system.scale(orbit.state)


def coincident_clusters(orbit: Orbit, same: float = SAME_STATE) -> Indices:
    """Colour the clusters so that those of one type that move as one match."""
    if _differ_in_first_variable(orbit, same):
        return np.arange(orbit.system.shape[0])
    colours = same_rows(orbit, orbit.state, same)
    return equal_rows(np.column_stack([colours, orbit.system.types]).astype(float), 0.0)


def has_distinct_clusters(orbit: Orbit, same: float = SAME_STATE) -> bool:
    """Whether no two clusters move as one."""
    return _differ_in_first_variable(orbit, same) or coincident_clusters(orbit, same).max() == len(orbit.state) - 1


def _differ_in_first_variable(orbit: Orbit, same: float) -> bool:
    """A quick test that nearly always settles whether the clusters differ."""
    state = orbit.path.start.ravel() / orbit.system.flat_units
    first = sorted(state[:: orbit.system.shape[1]].tolist())
    return min(map(operator.sub, first[1:], first), default=math.inf) > 2 * same * max(largest(state), 1.0)


def alignments(orbit: Orbit, other: Orbit) -> list[float]:
    """The times at which ``other`` may be in the first state of ``orbit``, up to a renumbering of the clusters."""
    if orbit.period is None or other.period is None:
        return [0.0] if orbit.period == other.period else []
    if not math.isclose(orbit.period, other.period, rel_tol=SAME_STATE):
        return []
    mine = orbit.path.events
    theirs = other.path.events
    if not mine or not theirs:
        return _passages(orbit, other)
    gaps = (theirs.states - mine.states[0]) / orbit.system.units
    tolerance = _tolerance(orbit)
    first_face = mine.faces.item(0)
    alike = [k for k, face in enumerate(theirs.faces.tolist()) if face == first_face and largest(gaps[k]) <= tolerance]
    return sorted((theirs.times.item(k) - mine.times.item(0)) % orbit.period for k in alike)


def shift_count(orbit: Orbit) -> int:
    """The number of shifts in time, short of a whole period, that only renumber the clusters."""
    times = [time for time in alignments(orbit, orbit) if INSTANT < time / orbit.path.duration < 1 - INSTANT]
    if not times:
        return 0
    rows = np.sort(orbit.state, axis=0)
    return sum(orbit.system.norm(np.sort(orbit.state_at(time), axis=0) - rows) <= _tolerance(orbit) for time in times)


def same_orbit(orbit: Orbit, other: Orbit) -> bool:
    """Whether two orbits of one system differ only in phase."""
    states = map(other.state_at, alignments(orbit, other))
    return any(orbit.system.norm(state - orbit.state) <= _tolerance(orbit) for state in states)


def same_family(orbit: Orbit, other: Orbit) -> bool:
    """Whether two periodic orbits lie on one continuous family, along which only the clusters' relative phases vary."""
    if orbit.period is None or other.period is None or orbit.state.shape != other.state.shape:
        return False
    if not math.isclose(orbit.period, other.period, rel_tol=SAME_STATE):
        return False
    if orbit.periodic.is_isolated or other.periodic.is_isolated:
        return False
    return np.allclose(np.sort(mean_squares(orbit)), np.sort(mean_squares(other)), rtol=SAME_SIZE, atol=0)


def _tolerance(orbit: Orbit) -> float:
    return 10 * SAME_STATE * orbit.system.scale(orbit.state)


def _passages(orbit: Orbit, other: Orbit) -> list[float]:
    """The times at which some cluster of ``other`` is where the fastest cluster of ``orbit`` starts.

    They are among the crossings of the plane across that cluster's motion, which Newton's method finds all at once.
    """
    units = orbit.system.units
    period = other.path.duration
    motion = orbit.path.motion.reshape(orbit.system.shape)
    fastest = int(np.argmax(abs(motion).max(axis=1)))
    normal = motion[fastest]
    point = orbit.state[fastest] / units

    # The grid is shifted so that no simple fraction of the period falls on it.
    grid = (np.arange(SAMPLES + 1) + 1 / math.pi) * period / SAMPLES
    offsets = other(grid) / units - point
    heights = offsets @ normal
    strides = abs(np.diff(offsets, axis=0)).max(axis=2)
    is_near = abs(offsets[:-1]).max(axis=2) <= 3 * strides
    steps, clusters = np.nonzero((heights[:-1] < 0) & (heights[1:] >= 0) & is_near)
    if not len(steps):
        return []

    low = grid[steps]
    high = grid[steps + 1]
    times = (low + high) / 2
    each = np.arange(len(steps))
    for _ in range(REFINEMENTS):
        here, soon = other([times, times + INSTANT * period])[:, each, clusters] / units - point
        height = here @ normal
        change = INSTANT * period * height / np.maximum((soon - here) @ normal, 1e-300)
        if (abs(change) < 1e-12 * period).all():
            break
        low = np.where(height < 0, times, low)
        high = np.where(height < 0, high, times)
        is_bracketed = (low <= times - change) & (times - change <= high)
        times = np.where(is_bracketed, times - change, (low + high) / 2)
    return sorted((times[abs(here).max(axis=1) <= _tolerance(orbit)] % period).tolist())
