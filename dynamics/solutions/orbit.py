"""A periodic orbit or an equilibrium, with its stability."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..base.arrays import Complexes, Floats, Indices, finite_array, read_only
from ..base.caching import cached_property
from ..base.notebook import html_facts
from ..engines.contract import Path
from ..system.blocks import TransverseBlock
from ..system.cluster_system import ClusterSystem
from .floquet import Floquet
from .linearisation import AtRest, Linearisation, Periodic

# A notebook shows this many multipliers.
MOST_SHOWN = 12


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
    _path: Path

    def __repr__(self) -> str:
        what = "equilibrium" if self.period is None else f"period {self.period:.10g}"
        return f"Orbit({what}, {self.system.shape[0]} clusters, {'stable' if self.stable else 'not stable'})"

    def _repr_html_(self) -> str:
        multipliers = [f"{value:.6g}" for value in self.multipliers[:MOST_SHOWN]]
        if self.state.size > MOST_SHOWN:
            multipliers.append("...")
        facts = {"Multipliers": ", ".join(multipliers), "Exponent": self.exponent, "Events": len(self._path.events)}
        return html_facts(self, facts)

    def __call__(self, times: Any) -> Floats:
        """The state at ``times``, as an array of shape ``times.shape + (M, m)``."""
        times = finite_array(times, "The times")
        if self.period is None or not times.size:
            return np.broadcast_to(self.state, times.shape + self.state.shape).copy()
        phases, places = np.unique(times % self.period, return_inverse=True)
        samples = self._path.engine.flow(self.state, phases[-1], times=phases).samples
        return np.array(samples[places.reshape(times.shape)])

    @property
    def system(self) -> ClusterSystem:
        """The equations that the orbit solves."""
        return self._path.system

    @cached_property
    def state(self) -> Floats:
        """The state at time zero, M x m."""
        return read_only(self._path.start.view())

    @property
    def events(self) -> tuple[Event, ...]:
        """The events of one period, in order."""
        events = self._path.events
        columns = events.times.tolist(), events.clusters.tolist(), events.are_resets, events.states.tolist()
        return tuple(
            Event(time, cluster, "reset" if is_reset else "switch", tuple(state))
            for time, cluster, is_reset, state in zip(*columns, strict=True)
        )

    @property
    def spikes(self) -> Indices:
        """The number of resets of each cluster in one period."""
        events = self._path.events
        return np.bincount(events.clusters[events.are_resets], minlength=len(self.state))

    @property
    def multipliers(self) -> Complexes:
        """The multipliers within the synchrony subspace. A periodic orbit's trivial one comes first."""
        trivial = [] if self.period is None else [self.periodic.trivial_multiplier]
        return np.concatenate([trivial, self.nontrivial.multipliers]).astype(np.complex128)

    @cached_property
    def nontrivial(self) -> Floquet:
        """The multipliers within the synchrony subspace, without the one along the orbit."""
        return self.linearisation.resolved.floquet(self.period or 1.0, len(self.state), 1)

    @property
    def exponent(self) -> float:
        """The largest real part of a nontrivial Floquet exponent, or minus infinity if there is none."""
        return float(self.nontrivial.exponents.real.max(initial=-math.inf))

    @property
    def trivial_error(self) -> float:
        """How far the monodromy is from leaving the direction of motion unchanged. It gauges the multipliers' error."""
        return self.linearisation.trivial_error

    @property
    def stable(self) -> bool:
        """Whether perturbations within the synchrony subspace decay. A marginal multiplier is not stable."""
        return self.linearisation.parallel.outcome == "stable"

    def transverse(self, block: TransverseBlock) -> Floquet:
        """The multipliers of one transverse block."""
        self.system.require_linearisable(block)
        return self.linearisation.transverse(block).floquet(self.period or 1.0, block.size, block.copies)

    @property
    def path(self) -> Path:
        """Internal. One period, or no time at all for an equilibrium."""
        return self._path

    def state_at(self, time: float) -> Floats:
        """Internal. The state at one time, which is had more quickly than by calling the orbit."""
        return self.state if self.period is None else self._path.engine.flow(self._path.start, time % self.period).end

    @cached_property
    def linearisation(self) -> Linearisation:
        """Internal. The source of the multipliers."""
        return AtRest(self._path) if self.period is None else Periodic(self._path)

    @property
    def periodic(self) -> Periodic:
        """Internal. The `linearisation` of an orbit that is known to be periodic."""
        linearisation = self.linearisation
        assert isinstance(linearisation, Periodic)
        return linearisation
