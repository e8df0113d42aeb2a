"""What a method of advancing a system must supply."""

import math
import operator
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats, Indices, Progress, identity, point_text
from ..base.caching import cached_property
from ..base.errors import AccumulationError, DivergenceError, SizeError, SlidingError
from ..system.blocks import Bundle, TransverseBlock
from ..system.cluster_system import LARGEST_BLOCK, ClusterSystem

NO_TIMES = np.empty(0)
# A state that has grown to this many times its first size, or the model's, is taken to grow for ever.
UNBOUNDED = 1e9
# One node's events accumulate when they keep coming within this share of the node's fastest time scale.
SHORTEST_GAP = 1e-3


@dataclass(eq=False)
class Events:
    """The switches and resets along a path, in order of time. There may be none.

    ``faces`` numbers the boundary that each cluster met, and ``states`` has that cluster's row just before.
    """

    times: Floats
    clusters: Indices
    faces: Indices
    are_resets: Flags
    states: Floats

    def __len__(self) -> int:
        return len(self.times)


@dataclass(eq=False, repr=False)
class Path:
    """A stretch of trajectory from time zero. An engine may extend it with what its own tangent flow needs.

    ``samples`` has shape (times, M, m). ``work`` counts multiplications, which makes a budget that is the same on
    every machine. A path is never changed, though for speed it is not frozen.
    """

    engine: "Engine"
    start: Floats
    duration: float
    end: Floats
    events: Events
    samples: Floats
    work: float

    @property
    def system(self) -> ClusterSystem:
        return self.engine.system

    @cached_property
    def last(self) -> Floats:
        """The end, as a vector in units."""
        return (self.end / self.system.units).ravel()

    @cached_property
    def motion(self) -> Floats:
        """The velocity at the start, as a vector in units."""
        return (self.engine.velocity(self.start) / self.system.units).ravel()

    @cached_property
    def tangent_flow(self) -> Floats:
        """The derivative of the end by the start, in units."""
        matrix, growth = self.block_flow(self.system.parallel)
        matrix *= math.exp(min(growth, 200))
        return matrix

    def block_flow(self, block: TransverseBlock, marks: Floats | None = None) -> tuple[Floats, float]:
        """A block's tangent flow over the path, or between two marks, in units: a factor of size 1 and a logarithm."""
        n = block.size * self.start.shape[1]
        if n > LARGEST_BLOCK:
            raise SizeError(
                f"A transverse block has {n:,} variables, but multipliers are found for at most {LARGEST_BLOCK:,}."
            )
        matrix = identity(n).copy()
        marks = np.array([0.0, self.duration]) if marks is None else marks
        return matrix, self.engine.growths(self, block, marks, matrix).item()

    @property
    def event_counts(self) -> Indices:
        """How many switches and resets each cluster had."""
        return np.bincount(self.events.clusters, minlength=len(self.start))

    def every_event(self) -> Events:
        """The ``events``. An engine for large systems may keep only the resets there, and find the rest when asked."""
        return self.events

    def quiet_time(self) -> float:
        """The middle of the longest wait between events, counting the wait from the last round to the first."""
        if not self.events:
            return 0.0
        times: list[float] = self.events.times.tolist()
        return middle_of_longest_wait([*times, times[0] + self.duration]) % self.duration

    def is_quiet(self) -> bool:
        """Whether both ends lie well clear of events, so that the end state is a smooth function of the start."""
        times = self.events.times
        if not len(times):
            return True
        return bool(min(times.item(0), self.duration - times.item(-1)) >= 0.25 * self.duration / len(times))


@dataclass(frozen=True, eq=False, repr=False)
class Stretch:
    """What `Engine.carry` keeps of a run that is cut into equal intervals.

    ``growths[k, i]`` is the logarithm of the factor by which block k's perturbation grew in interval i. ``samples``
    has the state at the end of each interval.
    """

    samples: Floats
    growths: Floats
    event_count: int
    work: float

    @property
    def end(self) -> Floats:
        return np.array(self.samples[-1])


class Engine(ABC):
    """Advances one system, and gives its velocity and the tangent flow of any block.

    States are in the model's own variables, with a row for each cluster. Perturbations and Jacobians are in the
    system's `units`, with the m variables of each row of a block side by side. The parallel block is
    ``system.parallel``. An engine is made for every trial of Newton's method, so making one must cost next to nothing.

    A new kind of model needs a subclass, listed in `choice.ENGINES`, that supplies:

    1. `suits`: whether it is the engine for a system, at an accuracy.
    2. `rate`: how fast things can change.
    3. `flow`: the path from a state, with its events if it has any.
    4. `velocity` and 5. `jacobian`: the field at a state, and its derivative in a block.
    6. `growths`: the tangent flow along one of its own paths, saltation included.
    7. `log_determinant`: that of the parallel tangent flow.

    It may also supply a faster `carry`, and if its model has switching surfaces, `clearance`, `depth` and
    `regions`.
    ``accuracy`` is the relative error that the user will accept, and 0 asks for a result that is exact to rounding.
    """

    def __init__(self, system: ClusterSystem, accuracy: float = 0.0) -> None:
        self.system = system
        self.accuracy = accuracy

    @classmethod
    @abstractmethod
    def suits(cls, system: ClusterSystem, accuracy: float) -> bool:
        """Whether this engine should advance the system."""

    @abstractmethod
    def rate(self, block: TransverseBlock | None = None) -> float:
        """The size of the Jacobian of a block, or by default of the quotient."""

    @abstractmethod
    def flow(
        self,
        start: Floats,
        duration: float,
        *,
        times: Floats = NO_TIMES,
        most_work: float = math.inf,
        progress: Progress | None = None,
    ) -> Path:
        """Follow the system from ``start``, sampling at the increasing ``times``, which lie within the duration.

        Raises the `DynamicsError` that says why it cannot, which is a `SizeError` once the work passes ``most_work``.
        """

    @abstractmethod
    def velocity(self, state: Floats) -> Floats:
        """The field of every cluster, coupling included."""

    @abstractmethod
    def jacobian(self, state: Floats, block: TransverseBlock) -> Floats:
        """The dense Jacobian of a block at a state."""

    @abstractmethod
    def growths(self, path: Path, block: TransverseBlock, marks: Floats, vectors: Floats) -> Floats:
        """Carry the columns of ``vectors`` in place through the times ``marks``, rescaling them together at each.

        Returns the logarithm of the factor taken out in each interval. The first mark may be later than zero.
        """

    @abstractmethod
    def log_determinant(self, path: Path) -> complex:
        """The logarithm of the parallel monodromy's determinant, by Liouville's formula, so without cancellation."""

    def clearance(self, path: Path, within: float, *, abrupt_only: bool = True) -> float:
        """How near a path comes to touching a surface, as a share of its size, or infinity if not ``within`` that.

        A surface is abrupt if the state or the field jumps across it.
        """
        return math.inf

    def depth(self, state: Floats) -> float:
        """How far, in units, the state is from the nearest switching surface. It is negative beyond a threshold."""
        return math.inf

    def regions(self, state: Floats) -> Indices:
        """A number for each cluster, of which some change when a switching surface is crossed."""
        return np.zeros(len(state), dtype=np.int64)

    def carry(self, start: Floats, duration: float, intervals: int, bundle: Bundle, vector: Floats) -> Stretch:
        """Follow the system together with one perturbation in each block of a bundle, which may be empty.

        ``vector`` has shape (rows of the bundle, m) and is changed in place. Each block's part of it ends with a
        1-norm of 1, and should begin so.
        """
        marks = np.linspace(0, duration, intervals + 1)
        path = self.flow(start, duration, times=marks[1:])
        growths = np.empty((len(bundle.blocks), intervals))
        for k, block in enumerate(bundle.blocks):
            part = vector[bundle.bounds[k] : bundle.bounds[k + 1]]
            growths[k] = self.growths(path, block, marks, part.reshape(-1, 1))
        return Stretch(path.samples, growths, len(path.events), path.work)


def middle_of_longest_wait(times: list[float]) -> float:
    """The time that is furthest from some increasing times, and between two of them."""
    waits: list[float] = list(map(operator.sub, times[1:], times))
    longest = waits.index(max(waits))
    return times[longest] + waits[longest] / 2


def divergence(state: Floats, time: float) -> DivergenceError:
    """The refusal of a state that has passed `UNBOUNDED`."""
    return DivergenceError(f"The state grows without bound: it is of size {abs(state).max():.3g} at time {time:.6g}.")


def accumulation(time: float, *, of_spikes: bool) -> AccumulationError:
    """The refusal of events that keep coming within `SHORTEST_GAP`."""
    events = "Spikes" if of_spikes else "Switches"
    return AccumulationError(f"{events} come ever faster, and the run cannot pass time {time:.6g}.")


def sliding(system: ClusterSystem, point: Floats, time: float) -> SlidingError:
    """The refusal of a cluster that is caught on a switching surface at ``point``."""
    place = point_text(system.population.variables, point)
    return SlidingError(
        f"The trajectory starts sliding along a switching plane at time {time:.6g}, where {place}: the fields on both "
        "sides point into the plane. Sliding motion is not supported."
    )
