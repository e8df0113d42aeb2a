"""An orbit of a network with all its multipliers."""

import functools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, overload

import symmetry
from dynamics.base.arrays import Complexes, Floats
from dynamics.nodes.node import Node
from dynamics.solutions.floquet import Floquet
from dynamics.solutions.orbit import Orbit
from dynamics.solvers.equilibria import equilibrium_near
from dynamics.solvers.shooting import polish
from symmetry.interface import html_table

from ..core.reduction import Reduction
from ..core.shifts import PhaseShift, phase_shift
from ..documents.orbits import MULTIPLIER_HEADER, VERDICT_HEADER, multiplier_rows, verdict_row


@dataclass(frozen=True, eq=False)
class Verdict:
    """A periodic orbit of a network, or an equilibrium if ``period`` is None, with its stability.

    ``cluster_state`` holds the orbit's true clusters, and ``orbit`` has a row for each of them. ``transverse`` has the
    multipliers of each distinct transverse block. Call the verdict to get every node's state at any times.
    """

    cluster_state: "symmetry.ClusterState"
    orbit: Orbit
    transverse: tuple[Floquet, ...]

    def __repr__(self) -> str:
        what = "equilibrium" if self.period is None else f"period {self.period:.10g}"
        return f"Verdict({self.cluster_state!r}, {what}, {self.outcome})"

    def _repr_html_(self) -> str:
        return html_table(self, MULTIPLIER_HEADER, multiplier_rows(self))

    def __call__(self, times: Any) -> Floats:
        """The state at ``times``, as an array of shape ``times.shape + (N, m)``."""
        return self.orbit(times)[..., self.cluster_state.colouring, :]

    @property
    def label(self) -> str | None:
        """The state's label in the catalogue, or None if the search of the catalogue did not reach it."""
        return self.cluster_state.label

    @property
    def clusters(self) -> tuple[tuple[Hashable, ...], ...]:
        """The clusters of two or more nodes, by label."""
        return self.cluster_state.clusters

    @property
    def node(self) -> Node:
        return self.orbit.system.node

    @property
    def sigma(self) -> float:
        return self.orbit.system.sigma

    @property
    def period(self) -> float | None:
        return self.orbit.period

    @property
    def state(self) -> Floats:
        """Every node's state at time zero, N x m."""
        return self.orbit.state[self.cluster_state.colouring]

    @property
    def parallel(self) -> Complexes:
        """The multipliers within the synchrony subspace, the trivial one first."""
        return self.orbit.multipliers

    @property
    def trivial_error(self) -> float:
        """How far the trivial multiplier and its eigenvector are from exact, which gauges the error of the others."""
        return self.orbit.trivial_error

    @functools.cached_property
    def leading(self) -> complex:
        """The nontrivial multiplier of largest modulus, or 0 if there is none."""
        largest = max((self.orbit.nontrivial, *self.transverse), key=lambda block: block.radius)
        return complex(largest.multipliers[0]) if largest.radius else 0j

    @property
    def stable(self) -> bool:
        """Whether every nontrivial multiplier is inside the unit circle by more than its error."""
        return self.orbit._decays(self.leading)

    @property
    def marginal(self) -> bool:
        """Whether the leading multiplier is on the unit circle to within its error."""
        return self.orbit._is_marginal(self.leading)

    @property
    def outcome(self) -> str:
        """The word ``stable``, ``marginal`` or ``unstable``."""
        return "stable" if self.stable else "marginal" if self.marginal else "unstable"

    @functools.cached_property
    def symmetry(self) -> PhaseShift:
        """The permutations that act on the orbit as shifts in time."""
        return phase_shift(self.cluster_state, self.orbit)


@dataclass(frozen=True, eq=False)
class Verdicts(Sequence[Verdict]):
    """The orbits that `stability` found, stable ones first.

    A search lists its periodic ``orbits`` apart from its ``equilibria``, and the sequence is of the former. ``notes``
    say what became of starts that reached neither, and ``complete`` is False if any state or start was left out.
    """

    orbits: tuple[Verdict, ...]
    equilibria: tuple[Verdict, ...] = ()
    notes: tuple[str, ...] = ()
    complete: bool = True

    def __repr__(self) -> str:
        stable = sum(verdict.stable for verdict in self.orbits)
        return f"Verdicts({len(self)} orbits, {stable} stable; {len(self.equilibria)} equilibria)"

    def _repr_html_(self) -> str:
        return html_table(self, VERDICT_HEADER, map(verdict_row, (*self.orbits, *self.equilibria)))

    def __len__(self) -> int:
        return len(self.orbits)

    @overload
    def __getitem__(self, index: int) -> Verdict: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Verdict, ...]: ...
    def __getitem__(self, index: int | slice) -> Verdict | tuple[Verdict, ...]:
        return self.orbits[index]


def true_clusters(reduced: Reduction, orbit: Orbit) -> tuple[Reduction, Orbit]:
    """The coarsest state that holds an orbit, with the orbit polished again in that state."""
    coarser = reduced.merged(orbit._coincident())
    if coarser.state == reduced.state:
        return reduced, orbit
    system, rows = coarser.system(orbit.system.node, orbit.system.sigma), reduced.within(coarser, orbit.state)
    if orbit.period is not None:
        return coarser, polish(system, rows, orbit.period, keep_phase=True)
    rest = equilibrium_near(system, rows, 1e-3)
    return (reduced, orbit) if rest is None else (coarser, rest)


def judge(reduced: Reduction, orbit: Orbit) -> Verdict:
    """Add the transverse multipliers to an orbit of a state's quotient."""
    return Verdict(reduced.state, orbit, tuple(orbit.transverse(block) for block in reduced.blocks))
