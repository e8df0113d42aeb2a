"""A periodic orbit or an equilibrium, with its stability."""

import functools
import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..base.arrays import Complexes, Floats, Indices, equal_rows, finite_array
from ..base.notebook import html_facts
from ..engines.exact import Itinerary, flow
from ..engines.variational import log_determinant, monodromy
from ..kernels.measures import entry_units
from ..system.cluster_system import ClusterSystem, TransverseBlock
from .floquet import UNRESOLVED, Floquet, deflate, from_logarithms, log_eigenvalues

# States of polished orbits that agree to this share of their size are the same.
SAME_STATE = 1e-7
# Variables whose sizes differ by less than this factor are measured in the same unit.
COMPARABLE = 10
# A multiplier this near the unit circle, beyond the error that the trivial one reveals, may lie on either side of it.
MARGINAL = 1e-9


@dataclass(frozen=True)
class Event:
    """One cluster's switch of region or reset, with its state just before."""

    time: float
    cluster: int
    kind: Literal["switch", "reset"]
    state: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Orbit:
    """A periodic orbit of least period ``period``, or an equilibrium if that is None.

    ``state`` has a row for each cluster and lies between events. Call the orbit to get its state at any times.
    """

    period: float | None
    _path: Itinerary
    _monodromy: Floats = field(default_factory=lambda: np.empty((0, 0)))

    def __repr__(self) -> str:
        what = "equilibrium" if self.period is None else f"period {self.period:.10g}"
        return f"Orbit({what}, {self.system.shape[0]} clusters, {'stable' if self.stable else 'not stable'})"

    def _repr_html_(self) -> str:
        multipliers = ", ".join(f"{value:.6g}" for value in self.multipliers[:12]) + ", ..." * (self.state.size > 12)
        facts = {"Multipliers": multipliers, "Exponent": self.exponent, "Events": len(self._path.times)}
        return html_facts(self, facts)

    def __call__(self, times: Any) -> Floats:
        """The state at ``times``, as an array of shape ``times.shape + (M, m)``."""
        times = finite_array(times, "The times")
        if self.period is None or not times.size:
            return np.broadcast_to(self.state, times.shape + self.state.shape).copy()
        phases, places = np.unique(times % self.period, return_inverse=True)
        return np.array(flow(self.system, self.state, phases[-1], times=phases).samples[places.reshape(times.shape)])

    @property
    def system(self) -> ClusterSystem:
        """The equations that the orbit solves."""
        return self._path.system

    @property
    def state(self) -> Floats:
        """The state at time zero, M x m."""
        return self._path.start

    @property
    def events(self) -> tuple[Event, ...]:
        """The events of one period, in order."""
        path = self._path
        return tuple(
            Event(float(time), int(cluster), "reset" if reset else "switch", tuple(state.tolist()))
            for time, cluster, reset, state in zip(
                path.times, path.nodes, path.are_resets, path.event_states, strict=True
            )
        )

    @property
    def spikes(self) -> Indices:
        """The number of resets of each cluster in one period."""
        return np.bincount(self._path.nodes[self._path.are_resets], minlength=len(self.state))

    @property
    def multipliers(self) -> Complexes:
        """The multipliers within the synchrony subspace. A periodic orbit's trivial one comes first."""
        trivial = [] if self.period is None else [self._split[0][0]]
        return np.concatenate([trivial, self.nontrivial.multipliers]).astype(np.complex128)

    @functools.cached_property
    def nontrivial(self) -> Floquet:
        """The multipliers within the synchrony subspace, without the one along the orbit."""
        if self.period is None:
            return self._at_rest(None)
        logarithms = log_eigenvalues(self._split[1], 0.0)
        lost = logarithms.real < math.log(UNRESOLVED * abs(self._balanced).max())
        if lost.sum() == 1:
            rest = log_determinant(self._path) - logarithms[~lost].sum()
            logarithms[lost] = complex(rest.real, math.pi * (math.cos(rest.imag) < 0))
        return from_logarithms(logarithms, self.period, len(self.state))

    @property
    def exponent(self) -> float:
        """The largest real part of a nontrivial Floquet exponent, or minus infinity if there is none."""
        return float(self.nontrivial.exponents.real.max(initial=-math.inf))

    @property
    def trivial_error(self) -> float:
        """How far the monodromy is from leaving the direction of motion unchanged. It gauges the multipliers' error."""
        if self.period is None:
            return 0.0
        image = self._split[0]
        return math.hypot(image[0] - 1, *image[1:])

    @property
    def stable(self) -> bool:
        """Whether perturbations within the synchrony subspace decay. A marginal multiplier is not stable."""
        return self._decays(self.nontrivial.radius)

    def transverse(self, block: TransverseBlock) -> Floquet:
        """The multipliers of one transverse block."""
        self.system._require_block(block)
        if self.period is None:
            return self._at_rest(block)
        return from_logarithms(log_eigenvalues(*monodromy(self._path, block)), self.period, block.size, block.copies)

    @property
    def _margin(self) -> float:
        return MARGINAL + 100 * self.trivial_error

    def _decays(self, multiplier: complex) -> bool:
        """Whether a multiplier of this orbit is inside the unit circle by more than its error."""
        return abs(multiplier) < 1 - self._margin

    def _is_marginal(self, multiplier: complex) -> bool:
        """Whether it is on the circle to within its error."""
        return abs(abs(multiplier) - 1) <= self._margin

    @property
    def _attracts(self) -> bool:
        """Whether a trajectory can stay near, as it can if the orbit is stable or marginal."""
        return self.nontrivial.radius < 1 + self._margin

    @property
    def _tolerance(self) -> float:
        return SAME_STATE * self.system._scale(self.state)

    @functools.cached_property
    def _velocity(self) -> Floats:
        return self.system._velocity(self.state, self._path.start_regions)

    @functools.cached_property
    def _split(self) -> tuple[Floats, Floats]:
        return deflate(self._balanced, self._velocity.ravel() / self._units)

    @functools.cached_property
    def _units(self) -> Floats:
        """A unit, at most 1, for each entry of the state, so that a variable far smaller than the others counts too."""
        least = self.system.node._tables.units / COMPARABLE**2
        events = self._path.event_states.copy()
        return entry_units(self.state.copy(), events, self._velocity, self.system._rate(), least, COMPARABLE)

    @functools.cached_property
    def _balanced(self) -> Floats:
        """The monodromy in those units."""
        return self._monodromy * (self._units / self._units[:, None])

    def _at_rest(self, block: TransverseBlock | None) -> Floquet:
        regions = self._path.start_regions[block.clusters if block else slice(None)]
        jacobian = self.system._jacobian(regions, block._links if block else None)
        eigenvalues = np.linalg.eigvals(jacobian).astype(np.complex128)
        return from_logarithms(eigenvalues, 1.0, len(regions), block.copies if block else 1)

    def _mean_squares(self) -> Floats:
        """Each cluster's mean squared length over a period, by two-point Gauss quadrature between events."""
        path = self._path
        cuts = np.sort(np.concatenate([path.times, np.linspace(0, path.duration, 25)]))
        widths = np.diff(cuts)
        times = (cuts[:-1, None] + widths[:, None] * (0.5 + np.array([-0.5, 0.5]) / math.sqrt(3))).ravel()
        squares = (flow(self.system, self.state, path.duration, times=times).samples ** 2).sum(axis=2)
        return np.asarray(widths.repeat(2) @ squares / (2 * path.duration))

    def _coincident(self) -> Indices:
        """Colour the clusters so that those that move as one match."""
        return equal_rows(self.state, self._tolerance)

    def _alignments(self, other: "Orbit") -> list[float]:
        """The times at which ``other`` may be in this orbit's first state, up to a renumbering of the clusters."""
        if self.period is None or other.period is None:
            return [0.0] * (self.period == other.period)
        if not math.isclose(self.period, other.period, rel_tol=SAME_STATE):
            return []
        mine, theirs = self._path, other._path
        if not len(mine.log) or not len(theirs.log):
            return [0.0]
        alike = (theirs.faces == mine.faces[0]) & (
            abs(theirs.event_states - mine.event_states[0]).max(axis=1) <= 10 * self._tolerance
        )
        return sorted(((theirs.times[alike] - mine.times[0]) % self.period).tolist())

    def _same_as(self, other: "Orbit") -> bool:
        """Whether two orbits of one system differ only in phase."""
        times = self._alignments(other)
        return bool(times) and bool((abs(other(times) - self.state).max(axis=(1, 2)) <= 10 * self._tolerance).any())
