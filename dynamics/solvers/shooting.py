"""A periodic orbit as a `Problem`: shooting, in one segment or several, and perhaps with a twist."""

import bisect
import itertools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..base.arrays import Complexes, Floats, Indices, identity
from ..base.caching import cached_property
from ..base.errors import NoOrbitError
from ..engines.choice import engine_for
from ..engines.contract import Engine, Path
from ..kernels.measures import largest
from ..solutions.floquet import Spectrum
from ..solutions.linearisation import Periodic
from ..solutions.orbit import Orbit
from ..solutions.segmented import SegmentedOrbit
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .problem import REPEATED, Kind, Phases, Problem

# An orbit that moves by less than this share of its size in a period is an equilibrium.
STILL = 1e-6
# One period takes at most this many multiplications for each variable, unless its events are running away.
MOST_WORK = 1e8
# One step of Newton's method changes the state by at most this share of its size, and the period by half as much.
LONGEST_CHANGE = 0.3
# An orbit with a multiplier above the first number is cut into segments that each stretch by about the second.
VERY_UNSTABLE, SEGMENT_GROWTH = 1e3, 50.0
MOST_SEGMENTS = 12
# The growth rate that stands for a multiplier of zero.
LEAST_RATE = -1e4
# Segments begin at some of this many evenly spaced times, and at least this share of the mean wait from any event.
CANDIDATE_CUTS, CLEAR_OF_EVENTS = 96, 0.15

_ZERO = np.zeros(1)
_ONE = np.ones(1)


@dataclass(frozen=True, eq=False)
class Twist:
    """A permutation g of the clusters, of ``order`` n, such that cluster g(c) repeats cluster c a time T/n later."""

    permutation: Indices
    order: int


@dataclass(frozen=True, eq=False)
class Cuts:
    """The ``shares`` of the time that a problem's segments take, and its twist if it has one.

    With the ends of the segments laid side by side, ``joins`` has the place of the one that each unknown must equal.
    """

    shares: tuple[float, ...]
    twist: Twist | None
    joins: Indices

    @classmethod
    def of(cls, shape: tuple[int, int], shares: tuple[float, ...], twist: Twist | None) -> "Cuts":
        places = np.arange(len(shares) * shape[0] * shape[1]).reshape(-1, *shape)
        last = places[-1] if twist is None else places[-1, twist.permutation]
        return cls(shares, twist, np.concatenate([last.ravel(), places[:-1].ravel(), [places.size]]))


class Shooting(Problem):
    """Solves ``flow(x, T) = x``, or with a twist ``flow(x, T/n)[g] = x``, with the exact monodromy.

    The time is cut into segments, and each must end where the next begins. The unknowns are the first state of each
    segment, and then the logarithm of the whole period T. Posing the problem follows its ``segments``, so it may raise
    the `DynamicsError` that says why they cannot be followed.
    """

    def __init__(self, engine: Engine, unknowns: Floats, cuts: Cuts) -> None:
        super().__init__(engine, unknowns)
        log_period = unknowns.item(-1)
        if not abs(log_period) < 500 or self.scale == math.inf:
            raise NoOrbitError("Newton's method ran away.")
        self.cuts = cuts
        self.period = math.exp(log_period)
        self._span = self.period if cuts.twist is None else self.period / cuts.twist.order
        states = unknowns[:-1].reshape(len(cuts.shares), -1, len(self.system.units)) * self.system.units
        self.segments: list[Path] = []
        for place, share in enumerate(cuts.shares):
            self.segments.append(engine.flow(states[place], share * self._span, most_work=MOST_WORK * self.size))

    @classmethod
    def of(cls, system: ClusterSystem, state: Floats, period: float, twist: Twist | None = None) -> Self:
        """The problem in one segment, at a guess in the model's own variables."""
        unknowns = np.concatenate([state.ravel() / system.flat_units, [math.log(period)]])
        return cls(engine_for(system), unknowns, Cuts.of(system.shape, (1.0,), twist))

    def at(self, unknowns: Floats, system: ClusterSystem) -> Self:
        return type(self)(self.engine_of(system), unknowns, self.cuts)

    def log_period_of(self, unknowns: Floats) -> float:
        return unknowns.item(len(self.unknowns) - 1)

    def corrected(self, change: Floats) -> Self:
        """A damped step, after which the phase is moved clear of events if need be."""
        length = max(largest(change[:-1]) / self.scale, 2 * abs(change.item(-1)))
        if length > LONGEST_CHANGE:
            change = change * (LONGEST_CHANGE / length)
        return self.at(self.unknowns + change, self.system).clear_of_events()

    def clear_of_events(self) -> Self:
        """The problem with its start in the longest wait between events, unless it is clear of them already."""
        path = self.segments[0]
        if len(self.segments) > 1 or path.is_quiet():
            return self
        return self.cut_at([path.quiet_time() / path.duration])

    @property
    def amplification(self) -> float:
        return max(largest(self.segments[0].tangent_flow.ravel()), 1.0)

    @cached_property
    def residual(self) -> Floats:
        ends = [segment.last for segment in self.segments]
        return np.concatenate([*ends, self.unknowns[-1:]]).take(self.cuts.joins) - self.unknowns

    @cached_property
    def jacobian(self) -> Floats:
        n = self.size
        count = len(self.unknowns)
        of_ends = np.zeros((count, count))
        for place, segment in enumerate(self.segments):
            rows = slice(place * n, (place + 1) * n)
            of_ends[rows, rows] = segment.tangent_flow
            of_ends[rows, -1] = segment.tangent_flow.dot(segment.motion * segment.duration)
        of_ends[-1, -1] = 1
        matrix = of_ends.take(self.cuts.joins, axis=0) - identity(count)
        matrix[-1, :n] = self._section()
        return matrix

    def _section(self) -> Floats:
        """The unit normal of the plane across the motion of the first state."""
        motion = self.segments[0].motion
        speed = math.sqrt(motion.dot(motion))
        if not speed * self.period > STILL * self.scale:
            raise NoOrbitError("The orbit has shrunk to an equilibrium.")
        return motion / speed

    @cached_property
    def orbit(self) -> Orbit:
        if len(self.segments) == 1 and self.cuts.twist is None:
            return Orbit(self.period, self.segments[0])
        path = self.engine.flow(self.state, self.period, most_work=MOST_WORK * self.size)
        if self.cuts.twist is not None:
            return Orbit(self.period, path)
        return SegmentedOrbit(self.period, path, tuple(self.segments))

    @cached_property
    def weights(self) -> Floats:
        """Each cluster counts relative to its own size, and each variable relative to its size on this orbit."""
        first = self.orbit.periodic if len(self.segments) == 1 else Periodic(self.segments[0])
        each = first.weights / math.sqrt(self.system.shape[0] * len(self.segments))
        return np.concatenate([*[each] * len(self.segments), _ONE])

    def growth_rates(self, spectrum: Spectrum) -> list[complex]:
        return [each if each.real > LEAST_RATE else complex(LEAST_RATE, each.imag) for each in spectrum.logarithms]

    def kind(self, rate: complex) -> Kind:
        if abs(rate.imag) < REPEATED:
            return "tangent"
        return "period-doubling" if abs(rate.imag) > math.pi - REPEATED else "torus"

    def critical_matrix(self, block: TransverseBlock, rate: complex) -> Floats | Complexes:
        """The monodromy less the multiplier. In the parallel block the direction of motion is projected out."""
        matrix, growth = self.orbit.path.block_flow(block)
        matrix *= math.exp(min(growth, 300))
        unchanged = identity(len(matrix))
        if block is self.system.parallel:
            motion = self.segments[0].motion
            across = unchanged - np.outer(motion, motion) / (motion @ motion)
            matrix = across @ matrix @ across
        multiplier = complex(np.exp(rate))
        return matrix - (multiplier if self.kind(rate) == "torus" else multiplier.real) * unchanged

    @cached_property
    def signature(self) -> tuple[int, ...]:
        """The number of events of each cluster."""
        counts = self.segments[0].event_counts
        for segment in self.segments[1:]:
            counts = counts + segment.event_counts
        return tuple(counts.tolist())

    @cached_property
    def phase_direction(self) -> Floats:
        return np.concatenate([*(segment.motion for segment in self.segments), _ZERO])

    @property
    def grazing_distance(self) -> float | None:
        """The square of the shortest time between two events of one cluster, as a share of the period."""
        events = self.orbit.path.events
        order = np.argsort(events.clusters, kind="stable")
        waits = np.diff(events.times[order])[np.diff(events.clusters[order]) == 0]
        return float(waits.min() / self.period) ** 2 if len(waits) else None

    def better_cuts(self) -> Phases | None:
        """One cut that is clear of events, and for a very unstable orbit more, between which it stretches alike."""
        path = self.orbit.path
        if self.cuts.twist is not None:
            return None
        if self.orbit.linearisation.parallel.radius > VERY_UNSTABLE:
            return None if self._is_well_cut() else even_cuts(path, path.quiet_time())
        if len(self.segments) == 1 and path.is_quiet():
            return None
        return [path.quiet_time() / self.period]

    def cut_at(self, phases: Phases) -> Self:
        """The phases increase, and span less than a period. With a twist they are shares of T/n, and below 1."""
        beginnings = [0.0, *itertools.accumulate(self.cuts.shares[:-1])]
        states = []
        for phase in phases:
            place = bisect.bisect(beginnings, phase % 1) - 1
            time = (phase % 1 - beginnings[place]) * self._span
            states.append(self.engine.flow(self.segments[place].start, time).last)
        cuts = self.cuts
        if len(phases) > 1 or len(cuts.shares) > 1:
            shares = np.diff(phases, append=phases[0] + 1).tolist() if len(phases) > 1 else [1.0]
            cuts = Cuts.of(self.system.shape, tuple(shares), cuts.twist)
        return type(self)(self.engine, np.concatenate([*states, self.unknowns[-1:]]), cuts)

    def _is_well_cut(self) -> bool:
        """Whether no segment stretches too much, and none begins or ends too near an event."""
        if max(largest(segment.tangent_flow.ravel()) for segment in self.segments) > VERY_UNSTABLE:
            return False
        paths = [segment for segment in self.segments if segment.events]
        waits = [min(path.events.times[0], path.duration - path.events.times[-1]) for path in paths]
        return all(wait * sum(self.signature) > CLEAR_OF_EVENTS / 2 * self.period for wait in waits)


def even_cuts(path: Path, first_time: float) -> Phases:
    """Phases from ``first_time`` on, clear of events, between which a closed path stretches by `SEGMENT_GROWTH`."""
    marks = np.linspace(0, path.duration, CANDIDATE_CUTS + 1)
    growths = path.engine.growths(path, path.system.parallel, marks, np.eye(path.start.size))
    growths[0] -= math.log(path.start.size)
    stretch = np.cumsum(np.maximum(growths, 0))[:-1]
    times = marks[1:-1]
    if path.events:
        distances = abs(times[:, None] - path.events.times).min(axis=1)
        is_clear = distances >= CLEAR_OF_EVENTS * path.duration / len(path.events)
        stretch = stretch[is_clear]
        times = times[is_clear]
    step = max(math.log(SEGMENT_GROWTH), stretch.max(initial=0) / (MOST_SEGMENTS - 1))
    chosen = times[np.diff(stretch // step, prepend=0) > 0]
    later = (chosen - first_time) / path.duration % 1
    is_apart = abs(later - 0.5) < 0.5 - 0.5 / CANDIDATE_CUTS
    return sorted((np.append(later[is_apart], 0.0) + first_time / path.duration).tolist())
