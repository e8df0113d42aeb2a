"""Telling when a branch has ended, and why."""

from dataclasses import dataclass

import numpy as np

from ..base.errors import AccumulationError, DynamicsError, ModelError, SlidingError
from ..engines.choice import engine_for
from ..system.cluster_system import is_strength
from .chart import Chart
from .curve import Guess, Mark, Role
from .points import PARALLEL, Point

# An orbit with a multiplier this near 1 is not isolated as far as Newton's method can tell.
ISOLATED = 2e-6
# A branch that stalls with a multiplier this near 1 has all but reached a point at which it is exactly 1.
NEARLY_SINGULAR = 1e-4
# Past this parallel multiplier single shooting needs tiny steps, and the orbit has no bearing on what is seen.
TOO_UNSTABLE = 1e4
# An orbit this many times the size of the model's constants hardly feels them, and is on its way to infinity.
LARGEST_SIZE = 3e4
# A branch ends when its period has grown by this factor.
LONGEST_PERIOD = 50
# A branch that stalls this near a tangency with a plane, as a share of its size, ends by grazing.
GRAZING = 1e-5
MOST_STEPS = 1500

ENDINGS = {
    "range": "it reached the end of the range",
    "uncoupled": "it reached sigma = 0, where the phases of the clusters are free",
    "junction": "it met a branch of greater symmetry or of half its period",
    "closed": "it closed on itself",
    "retraced": "it turned back along an image of itself",
    "grazing": "the orbit grazes a plane at which the field or the state jumps",
    "unbounded": "the orbit grows without bound",
    "period": "the period grows without bound",
    "equilibrium": "the orbit shrinks to an equilibrium",
    "centre": "the orbit no longer meets a plane, so it is one of a family round a centre",
    "unstable": f"a parallel multiplier passed {TOO_UNSTABLE:g}",
    "sliding": "the orbit starts sliding along a plane",
    "spikes": "spikes or switches come ever faster",
    "model": "the model is not valid beyond this value",
    "stalled": "Newton's method could not follow it further",
    "steps": f"it took more than {MOST_STEPS} steps",
}


@dataclass(frozen=True)
class Ending:
    """A key of `ENDINGS`, with the bifurcation at which the branch ends if there is one."""

    key: str
    mark: Mark | None = None


@dataclass(frozen=True)
class Footprint:
    """What is remembered of an earlier point of the walk."""

    parameter: float
    period: float
    isolation: float


def nears_uncoupled(chart: Chart) -> bool:
    """Whether sigma is heading for zero with a parallel multiplier heading for 1, which a step must not pass."""
    point = chart.anchor
    if not is_strength(point.family.name) or point.parameter * chart.direction[-1] >= 0 or len(point.orbit.state) == 1:
        return False
    uncoupled = engine_for(point.family.at(0.0))
    coupled = (point.orbit.path.engine.rate() - uncoupled.rate()) * point.period
    if point.isolation < NEARLY_SINGULAR and coupled > 0.1:
        return False  # Too strongly coupled for that to be why the multiplier is near 1.
    return point.isolation < min(0.3, 1e3 * coupled)


def reached(chart: Chart, start: Point) -> Ending | None:
    """The end, if the chart's anchor is one, of a walk from ``start``."""
    point, family, orbit = chart.anchor, chart.anchor.family, chart.anchor.orbit
    enough = NEARLY_SINGULAR if abs(point.parameter) < 1e-4 * family.span else ISOLATED
    if nears_uncoupled(chart) and point.isolation < enough:
        return _at_limit("uncoupled", point, 0.0)
    if point.parameter >= family.high if chart.direction[-1] > 0 else point.parameter <= family.low:
        return Ending("range")
    if orbit.system.norm(orbit.state) > max(LARGEST_SIZE, 30 * orbit.system.norm(start.orbit.state)):
        return _unbounded(chart)
    if point.period > LONGEST_PERIOD * start.period:
        return Ending("period")
    if (
        orbit.linearisation.parallel.radius > TOO_UNSTABLE
        and orbit.path.engine.clearance(orbit.path, GRAZING) >= GRAZING
    ):
        return Ending("unstable")
    return None


def stalled(chart: Chart, trail: list[Footprint], failure: DynamicsError) -> Ending:
    """Why no step succeeds from the chart's anchor, given the last way in which one failed."""
    point, orbit = chart.anchor, chart.anchor.orbit
    heading, scale = chart.direction[-1] / point.family.span, orbit.system.scale(orbit.state)
    if nears_uncoupled(chart) and abs(point.parameter) < 1e-3 * point.family.span:
        return _at_limit("uncoupled", point, 0.0)
    try:
        point.family.checked_at(point.parameter + 1e-5 * np.sign(heading) * point.family.span)
    except ModelError:
        return Ending("model")
    if orbit.system.norm(np.ptp(orbit(np.linspace(0, point.period, 50)), axis=0)) < 1e-3 * scale:
        return Ending("equilibrium")
    if any(point.period > 2 * past.period for past in trail) and chart.direction[-2] > 100 * abs(heading):
        return Ending("period")
    grazing = Mark(Guess(point.parameter, point.period, orbit.state), "grazing", "end")
    if isinstance(failure, SlidingError):
        return Ending("sliding", grazing)
    if orbit.path.engine.clearance(orbit.path, GRAZING) < GRAZING:
        return Ending("grazing", grazing)
    touching = orbit.path.engine.clearance(orbit.path, GRAZING, abrupt_only=False) < GRAZING
    if touching and point.isolation < 10 * NEARLY_SINGULAR:
        return Ending("centre", grazing)
    earlier = next((past for past in reversed(trail) if past.isolation > 4 * point.isolation), None)
    if earlier and point.isolation < NEARLY_SINGULAR:
        # Where clusters' events merge the flow is only once differentiable, and a pitchfork has a corner for a tip.
        slope = (point.parameter - earlier.parameter) / (point.isolation - earlier.isolation)
        return _at_limit("junction", point, point.parameter - slope * point.isolation, "junction")
    return Ending("spikes" if isinstance(failure, AccumulationError) else "stalled")


def _unbounded(chart: Chart) -> Ending:
    """The parameter differs from its limit by a constant over the size, and the radial multiplier tends to 1."""
    point, family = chart.anchor, chart.anchor.family
    outward = chart.in_section(point.vector)[:-2]
    limit = point.parameter + chart.direction[-1] * (outward @ outward) / (outward @ chart.direction[:-2])
    near = abs(limit - point.parameter) < 0.02 * family.span and family.low < limit < family.high
    return _at_limit("unbounded", point, limit) if near and point.isolation < 0.01 else Ending("unbounded")


def _at_limit(key: str, point: Point, parameter: float, role: Role = "end") -> Ending:
    """End at a value of the parameter, just beyond the last point, at which a parallel multiplier is 1."""
    limit = Guess(float(parameter), point.period, point.orbit.state)
    return Ending(key, Mark(limit, "tangent", role, (PARALLEL,), 1 + 0j))
