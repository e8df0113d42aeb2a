"""A periodic orbit as a `Problem`: shooting, in one segment or several, and perhaps with a twist."""

import functools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..base.arrays import Complexes, Floats, Indices
from ..base.caching import cached_property
from ..base.errors import NoOrbitError
from ..engines.choice import engine_for
from ..engines.contract import Path
from ..solutions.floquet import Floquet
from ..solutions.linearisation import monodromy
from ..solutions.orbit import Orbit
from ..solutions.segmented import SegmentedOrbit
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .problem import REPEATED, Kind, Problem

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


@dataclass(frozen=True, eq=False)
class Twist:
    """A permutation g of the clusters, of ``order`` n, such that cluster g(c) repeats cluster c a time T/n later."""

    permutation: Indices
    order: int


class Shooting(Problem):
    """Solves ``flow(x, T) = x``, or with a twist ``flow(x, T/n)[g] = x``, with the exact monodromy.

    The time is cut into segments that take the given ``shares`` of it, and each must end where the next begins. The
    unknowns are the first state of each segment, and then the logarithm of the whole period T.
    """

    def __init__(
        self, system: ClusterSystem, unknowns: Floats, shares: tuple[float, ...] = (1.0,), twist: Twist | None = None
    ) -> None:
        super().__init__(system, unknowns)
        if not abs(unknowns[-1]) < 500 or not math.isfinite(self.scale):
            raise NoOrbitError("Newton's method ran away.")
        self.shares = shares
        self.twist = twist
        self.period = math.exp(unknowns[-1])

    @classmethod
    def of(cls, system: ClusterSystem, state: Floats, period: float, twist: Twist | None = None) -> Self:
        """The problem in one segment, at a guess in the model's own variables."""
        return cls(system, np.append(state / system.units, math.log(period)), twist=twist)

    def at(self, unknowns: Floats, system: ClusterSystem) -> Self:
        return type(self)(system, unknowns, self.shares, self.twist)

    def log_period_of(self, unknowns: Floats) -> float:
        return float(unknowns[len(self.unknowns) - 1])

    def corrected(self, change: Floats) -> Self:
        """A damped step, after which the phase is moved clear of events if need be."""
        length = max(abs(change[:-1]).max() / self.scale, 2 * abs(change[-1]))
        damping = max(1.0, length / LONGEST_CHANGE)
        return self.at(self.unknowns + change / damping, self.system).clear_of_events()

    def clear_of_events(self) -> Self:
        """The problem with its start in the longest wait between events, unless it is clear of them already."""
        path = self.segments[0].path
        if len(self.shares) > 1 or path.is_quiet():
            return self
        return self.cut_at(np.array([path.quiet_time() / path.duration]))

    @cached_property
    def segments(self) -> list[Orbit]:
        """The trajectory of each segment, as an orbit that need not close."""
        engine = engine_for(self.system)
        segments = []
        for place, share in enumerate(self.shares):
            start = self.state_of(self.unknowns[place * self.size :])
            duration = share * self._span
            segments.append(Orbit(duration, engine.flow(start, duration, most_work=MOST_WORK * self.size)))
        return segments

    @cached_property
    def residual(self) -> Floats:
        n = self.size
        residual = np.zeros(len(self.unknowns))
        for place, segment in enumerate(self.segments):
            following = self._following(place)
            end = self._untwisted(place, (segment.path.end / self.system.units).ravel())
            residual[place * n : (place + 1) * n] = end - self.unknowns[following]
        return residual

    @cached_property
    def jacobian(self) -> Floats:
        n = self.size
        matrix = np.zeros((len(self.unknowns), len(self.unknowns)))
        for place, segment in enumerate(self.segments):
            rows = slice(place * n, (place + 1) * n)
            tangent_flow = self._untwisted(place, segment.periodic.tangent_flow)
            matrix[rows, rows] = tangent_flow
            matrix[rows, self._following(place)] -= _identity(n)
            matrix[rows, -1] = tangent_flow @ self._motions[place] * segment.path.duration
        motion = self._motions[0]
        speed = math.sqrt(motion @ motion)
        if not speed * self.period > STILL * self.scale:
            raise NoOrbitError("The orbit has shrunk to an equilibrium.")
        matrix[-1, :n] = motion / speed
        return matrix

    @cached_property
    def orbit(self) -> Orbit:
        if len(self.shares) == 1 and self.twist is None:
            return self.segments[0]
        path = self.segments[0].path.engine.flow(self.state, self.period, most_work=MOST_WORK * self.size)
        if self.twist is not None:
            return Orbit(self.period, path)
        return SegmentedOrbit(self.period, path, tuple(self.segments))

    @cached_property
    def weights(self) -> Floats:
        """Each cluster counts relative to its own size, and each variable relative to its size on this orbit."""
        first = self.segments[0]
        count, m = self.system.shape
        units = first.periodic.units[:m]
        events = first.path.events
        sizes = np.maximum(abs(first.path.start / units).max(axis=1), 1.0)
        np.maximum.at(sizes, events.clusters, abs(events.states / units).max(axis=1))
        each = (self.system.units / units) / (sizes[:, None] * math.sqrt(count * len(self.shares)))
        return np.concatenate([*[each.ravel()] * len(self.shares), [1.0]])

    def growth_rates(self, floquet: Floquet) -> Complexes:
        parts = floquet.exponents.view(float) * self.period
        return np.asarray(np.maximum(parts, LEAST_RATE).view(complex))

    def kind(self, rate: complex) -> Kind:
        if abs(rate.imag) < REPEATED:
            return "tangent"
        return "period-doubling" if abs(rate.imag) > math.pi - REPEATED else "torus"

    def critical_matrix(self, block: TransverseBlock, rate: complex) -> Floats | Complexes:
        """The monodromy less the multiplier. In the parallel block the direction of motion is projected out."""
        matrix, growth = monodromy(self.orbit.path, block)
        matrix *= math.exp(min(growth, 300))
        identity = _identity(len(matrix))
        if block is self.system.parallel:
            motion = self._motions[0]
            across = identity - np.outer(motion, motion) / (motion @ motion)
            matrix = across @ matrix @ across
        multiplier = complex(np.exp(rate))
        return matrix - (multiplier if self.kind(rate) == "torus" else multiplier.real) * identity

    @cached_property
    def signature(self) -> tuple[int, ...]:
        """The number of events of each cluster."""
        clusters = np.concatenate([segment.path.events.clusters for segment in self.segments])
        return tuple(np.bincount(clusters, minlength=self.system.shape[0]).tolist())

    @cached_property
    def phase_direction(self) -> Floats:
        return np.concatenate([*self._motions, [0.0]])

    @property
    def grazing_distance(self) -> float | None:
        """The square of the shortest time between two events of one cluster, as a share of the period."""
        events = self.orbit.path.events
        order = np.argsort(events.clusters, kind="stable")
        waits = np.diff(events.times[order])[np.diff(events.clusters[order]) == 0]
        return float(waits.min() / self.period) ** 2 if len(waits) else None

    def better_cuts(self) -> Floats | None:
        """One cut that is clear of events, and for a very unstable orbit more, between which it stretches alike."""
        path = self.orbit.path
        if self.twist is not None:
            return None
        if self.orbit.linearisation.parallel.radius > VERY_UNSTABLE:
            return None if self._is_well_cut() else even_cuts(path, path.quiet_time())
        if len(self.shares) == 1 and path.is_quiet():
            return None
        return np.array([path.quiet_time() / self.period])

    def cut_at(self, phases: Floats) -> Self:
        """The phases increase, and span less than a period. With a twist they are shares of T/n, and below 1."""
        beginnings = np.cumsum([0.0, *self.shares[:-1]])
        states = []
        for phase in (phases % 1).tolist():
            place = int(np.searchsorted(beginnings, phase, side="right")) - 1
            path = self.segments[place].path
            states.append(path.engine.flow(path.start, (phase - beginnings[place]) * self._span).end)
        unknowns = np.append(np.array(states) / self.system.units, self.unknowns[-1])
        shares = np.diff(phases, append=phases[0] + 1).tolist() if len(phases) > 1 else [1.0]
        return type(self)(self.system, unknowns, tuple(shares), self.twist)

    def _is_well_cut(self) -> bool:
        """Whether no segment stretches too much, and none begins or ends too near an event."""
        if max(abs(segment.periodic.tangent_flow).max() for segment in self.segments) > VERY_UNSTABLE:
            return False
        paths = [segment.path for segment in self.segments if segment.path.events]
        waits = [min(path.events.times[0], path.duration - path.events.times[-1]) for path in paths]
        return all(wait * sum(self.signature) > CLEAR_OF_EVENTS / 2 * self.period for wait in waits)

    @property
    def _span(self) -> float:
        """The time that the segments cover between them."""
        return self.period if self.twist is None else self.period / self.twist.order

    @cached_property
    def _motions(self) -> list[Floats]:
        """The velocity, in units, at the start of each segment."""
        return [(segment.linearisation.velocity / self.system.units).ravel() for segment in self.segments]

    def _following(self, place: int) -> slice:
        """The unknowns at which a segment must end."""
        first = (place + 1) % len(self.shares) * self.size
        return slice(first, first + self.size)

    def _untwisted(self, place: int, rows: Floats) -> Floats:
        """Rows for the end of a segment, in the order of the state that it must equal."""
        if self.twist is None or place < len(self.shares) - 1:
            return rows
        by_cluster = rows.reshape(self.system.shape[0], -1)
        return by_cluster[self.twist.permutation].reshape(rows.shape)


def even_cuts(path: Path, first_time: float) -> Floats:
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
    return np.sort(np.append(later[is_apart], 0.0) + first_time / path.duration)


@functools.lru_cache(maxsize=16)
def _identity(size: int) -> Floats:
    return np.eye(size)
