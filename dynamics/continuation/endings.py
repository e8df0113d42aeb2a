"""Telling when a branch has ended, and why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import AccumulationError, DynamicsError, ModelError, SlidingError
from ..engines.choice import engine_for
from ..kernels.measures import largest
from ..solutions.orbit import Orbit
from ..system.cluster_system import is_strength
from .arclength import Arclength
from .curve import Guess, Role, SpecialPoint
from .points import PARALLEL, Point

# A solution with a parallel growth rate this near zero is not isolated as far as Newton's method can tell.
ISOLATED = 2e-6
# A branch that stalls with a rate this near zero has all but reached a point at which it is exactly zero.
NEARLY_SINGULAR = 1e-4
# One state no longer stands for an orbit once its rounding has grown to this share of its size within a period...
LOST = 1e-5
# ...as it soon does past this parallel multiplier.
TOO_UNSTABLE = 1e10
# A solution this many times the size of the model's constants hardly feels them, and is on its way to infinity.
LARGEST_SIZE = 1e4
# A branch ends when its period has grown by this factor.
LONGEST_PERIOD = 50
# A branch that stalls this near a tangency with a plane, as a share of its size, ends by grazing.
GRAZING = 1e-5
# A cycle whose radius has shrunk to this share of its size has all but become an equilibrium.
SHRUNK = 2e-3
# The most steps that are tried in each direction, and in a row along a very unstable stretch.
MOST_STEPS, MOST_UNSTABLE_STEPS = 1500, 80

ENDINGS = {
    "range": "it reached the end of the range",
    "uncoupled": "it reached sigma = 0, where the phases of the clusters are free",
    "junction": "it met a branch of greater symmetry or of half its period",
    "closed": "it closed on itself",
    "retraced": "it came back to itself, or to an image of itself",
    "grazing": "the orbit grazes a plane at which the field or the state jumps",
    "collision": "the equilibrium meets a plane, and no one branch goes on beyond it",
    "unbounded": "the orbit grows without bound",
    "period": "the period grows without bound",
    "equilibrium": "the orbit shrinks to an equilibrium",
    "centre": "the orbit no longer meets a plane, so it is one of a family round a centre",
    "unstable": "the orbit is so unstable that the rounding of one state hides it",
    "sliding": "the orbit starts sliding along a plane",
    "spikes": "spikes or switches come ever faster",
    "model": "the model is not valid beyond this value",
    "stalled": "Newton's method could not follow it further",
    "steps": f"it took more than {MOST_STEPS} steps",
    "wandering": f"it stayed very unstable for {MOST_UNSTABLE_STEPS} steps",
    "work": "it used up its share of the work",
}
# The endings beyond which the branch may well go on.
UNFINISHED = ("stalled", "steps", "wandering", "work")
# The endings that no other branch lies beyond, or from which the way to it is known.
ACCOUNTED_FOR = ("range", "uncoupled", "junction", "closed", "unbounded", "equilibrium", "collision", "model")


@dataclass(frozen=True)
class Ending:
    """A key of `ENDINGS`, with the bifurcation at which the branch ends if there is one."""

    key: str
    special: SpecialPoint | None = None


@dataclass(frozen=True)
class PastPoint:
    """What is remembered of a point of the branch. ``radius`` is infinite unless the point is a small cycle."""

    parameter: float
    period: float
    size: float
    isolation: float
    radius: float

    @classmethod
    def of(cls, point: Point) -> "PastPoint":
        return cls(point.parameter, point.period or 0.0, point.problem.scale, point.isolation, _radius(point))


def _radius(point: Point) -> float:
    """The root mean square distance of a small cycle from its centre, as a share of its size, in its widest cluster."""
    problem = point.problem
    motion = problem.phase_direction
    if motion is None or point.period is None or largest(motion) * point.period > problem.scale:
        return math.inf
    samples = problem.orbit(np.linspace(0, point.period, 24, endpoint=False)) / problem.system.units
    radius = math.sqrt(samples.var(axis=0).sum(axis=1).max()) / problem.scale
    return radius if radius < 0.1 else math.inf


def nears_uncoupled(arclength: Arclength) -> bool:
    """Whether sigma is heading for zero with a parallel multiplier heading for 1, which a step must not pass."""
    point = arclength.anchor
    return bool(point.parameter * arclength.direction[-1] < 0) and _is_weakly_locked(point)


def _is_weakly_locked(point: Point) -> bool:
    """Whether a parallel multiplier is near 1, as weak coupling would leave it."""
    systems = point.systems
    if not is_strength(systems.name):
        return False
    if point.period is None or systems.system.shape[0] == 1 or point.isolation >= 0.3:
        return False
    coupling = (point.problem.orbit.path.engine.rate() - engine_for(systems.at(0.0)).rate()) * point.period
    if point.isolation < NEARLY_SINGULAR and coupling > 0.1:
        return False  # Too strongly coupled for that to be why the multiplier is near 1.
    return point.isolation < 1e3 * coupling


def reached(arclength: Arclength, history: Sequence[PastPoint]) -> Ending | None:
    """The end, if the anchor is one, of a branch that has come by the points of ``history``, the anchor included."""
    point = arclength.anchor
    systems = point.systems
    start = history[0]
    if point.isolation < _neutral_near_zero(abs(point.vector[-1])):
        # Where a phase is all but free the tangent may point either way, so the last step counts too.
        came_nearer = len(history) > 1 and abs(point.parameter) < abs(history[-2].parameter)
        if nears_uncoupled(arclength) or (came_nearer and _is_weakly_locked(point)):
            return _at_limit("uncoupled", point, 0.0)
    if point.parameter >= systems.high if arclength.direction[-1] > 0 else point.parameter <= systems.low:
        return Ending("range")
    if point.problem.scale > max(LARGEST_SIZE, 30 * start.size):
        return _unbounded(arclength)
    if point.period is None:
        return None
    if point.period > LONGEST_PERIOD * start.period:
        return Ending("period")
    if history[-1].radius < min(SHRUNK, start.radius / 2) and history[-1].radius < history[-2].radius < math.inf:
        return _shrunk(point, history[-2], history[-1])
    return None


def _neutral_near_zero(distance: float) -> float:
    """The growth rate below which a phase counts as free, at this share of the range from sigma = 0."""
    if distance < 1e-3:
        return 10 * NEARLY_SINGULAR if distance < 1e-4 else NEARLY_SINGULAR
    return 10 * ISOLATED if distance < 1e-2 else ISOLATED


def is_lost(point: Point) -> bool:
    """Whether an orbit is so unstable that its first state and period would not lead back to it."""
    orbit = point.problem.orbit
    if point.period is None:
        return False
    miss = orbit.system.norm(orbit.path.end - orbit.path.start)
    return point.spectrum(PARALLEL).radius > TOO_UNSTABLE or miss > LOST * point.problem.scale


def stalled(arclength: Arclength, history: Sequence[PastPoint], failure: DynamicsError) -> Ending:
    """Why no step succeeds from the anchor, given the last way in which one failed."""
    point = arclength.anchor
    heading = arclength.direction[-1]
    if nears_uncoupled(arclength) and abs(point.vector[-1]) < (1e-2 if point.isolation < 1e-3 else 1e-3):
        return _at_limit("uncoupled", point, 0.0)
    try:
        point.systems.checked_at(point.parameter + math.copysign(1e-5, heading) * point.systems.span)
    except ModelError:
        return Ending("model")
    if point.period is not None and (ending := _stalled_cycle(arclength, history, failure)):
        return ending
    earlier = next((past for past in reversed(history) if past.isolation > 4 * point.isolation), None)
    if earlier and point.isolation < NEARLY_SINGULAR:
        # Where clusters' events merge the flow is only once differentiable, and a pitchfork has a corner for a tip.
        slope = (point.parameter - earlier.parameter) / (point.isolation - earlier.isolation)
        return _at_limit("junction", point, point.parameter - slope * point.isolation, "junction")
    return Ending("spikes" if isinstance(failure, AccumulationError) else "stalled")


def _stalled_cycle(arclength: Arclength, history: Sequence[PastPoint], failure: DynamicsError) -> Ending | None:
    point = arclength.anchor
    orbit = point.problem.orbit
    if history[-1].radius < SHRUNK:
        return Ending("equilibrium")
    has_lengthened = any(orbit.path.duration > 2 * past.period for past in history)
    if has_lengthened and point.problem.log_period_of(arclength.direction) > 100 * abs(arclength.direction[-1]):
        return Ending("period")
    grazing = SpecialPoint(Guess.of(point), "grazing", "end")
    if isinstance(failure, SlidingError):
        return Ending("sliding", grazing)
    if is_grazing(orbit, GRAZING):
        return Ending("grazing", grazing)
    if point.isolation < 10 * NEARLY_SINGULAR and is_grazing(orbit, GRAZING, abrupt_only=False):
        return Ending("centre", grazing)
    return None


def is_grazing(orbit: Orbit, within: float, *, abrupt_only: bool = True) -> bool:
    """Whether a cycle comes within a share of its size of touching a switching surface."""
    return orbit.path.engine.clearance(orbit.path, within, abrupt_only=abrupt_only) < within


def _shrunk(point: Point, earlier: PastPoint, last: PastPoint) -> Ending:
    """The radius falls as a square root of the parameter at a Hopf point, and linearly at a border collision."""
    is_hopf = last.isolation / earlier.isolation < last.radius / earlier.radius
    power = 2 if is_hopf else 1
    share = last.radius**power / (earlier.radius**power - last.radius**power)
    parameter = last.parameter + share * (last.parameter - earlier.parameter)
    period = last.period + share * (last.period - earlier.period)
    centre = point.problem.orbit(np.linspace(0, last.period, 24, endpoint=False)).mean(axis=0)
    place = Guess(parameter, period, centre)
    if is_hopf:
        return Ending("equilibrium", SpecialPoint(place, "hopf", "junction", (PARALLEL,), 1 + 0j))
    return Ending("equilibrium", SpecialPoint(place, "grazing", "junction"))


def _unbounded(arclength: Arclength) -> Ending:
    """The parameter differs from its limit by a constant over the size, and the radial growth rate tends to zero."""
    point = arclength.anchor
    systems = point.systems
    size = point.problem.size
    outward = arclength.in_section(point.vector)[:size]
    remaining = arclength.direction[-1] * (outward @ outward) / (outward @ arclength.direction[:size])
    limit = point.parameter + remaining * systems.span
    if abs(remaining) < 0.02 and systems.low < limit < systems.high and point.isolation < 0.01:
        return _at_limit("unbounded", point, limit)
    return Ending("unbounded")


def _at_limit(key: str, point: Point, parameter: float, role: Role = "end") -> Ending:
    """End at a value of the parameter, just beyond the last point, at which a parallel growth rate is zero."""
    limit = Guess(float(parameter), point.period, point.problem.state)
    return Ending(key, SpecialPoint(limit, "tangent", role, (PARALLEL,), 1 + 0j))
