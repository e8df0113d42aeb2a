"""An orbit of a network with all its multipliers."""

import functools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import symmetry
from dynamics import Floquet, Orbit
from dynamics.interface import (
    Complexes,
    Floats,
    coincident_clusters,
    equilibrium_near,
    overall_outcome,
    polish,
    transient_growth,
)
from symmetry.interface import clusters_text, html_table

from ..base.wording import complex_text, label_text, number_text
from ..core.reduction import Clusters, Reduction
from ..core.shifts import PhaseShift, pattern_label, phase_shift, shift_text

VERDICT_HEADER = ("State", "Clusters", "Period", "Verdict", "Leading multiplier", "Modulus", "Phase shift")
MULTIPLIER_HEADER = ("Block", "Clusters", "Size", "Copies", "Multipliers")
_MOST_BLOCKS, _MOST_MULTIPLIERS = 10, 16
# Transient growth is noted from the first factor on, and followed up to the second, past which rounding spoils it.
_NOTABLE_GROWTH, _HUGE_GROWTH = 1e3, 1e10
# It takes a dense monodromy, so it is sought only in blocks of up to this many rows.
_LARGEST_WATCHED = 200


@dataclass(frozen=True, eq=False, repr=False)
class BlockMultipliers(Floquet):
    """The multipliers of a transverse block, with the ``clusters`` that it breaks, by node labels."""

    clusters: Clusters = field(kw_only=True)


@dataclass(frozen=True, eq=False)
class Verdict:
    """A periodic orbit of a network, or an equilibrium if ``period`` is None, with its stability.

    ``cluster_state`` holds the orbit's true clusters, and ``orbit`` has a row for each of them. ``transverse`` has the
    multipliers of each distinct transverse block. Call the verdict to get every node's state at any times.
    """

    cluster_state: "symmetry.ClusterState"
    orbit: Orbit
    transverse: tuple[BlockMultipliers, ...]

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
    def node(self) -> Any:
        """The node, or the dict of nodes by type."""
        return self.orbit.system.node

    @property
    def sigma(self) -> Any:
        """The coupling strength, or a dict of each layer's."""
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
        return self.outcome == "stable"

    @property
    def marginal(self) -> bool:
        """Whether the leading multiplier is on the unit circle to within its error, and that error is small."""
        return self.outcome == "marginal"

    @property
    def outcome(self) -> str:
        """The word ``stable``, ``marginal`` or ``unstable``, or ``undecided`` if the checks support none of them."""
        return overall_outcome(block.outcome for block in (self.orbit.nontrivial, *self.transverse))

    @property
    def doubt(self) -> str | None:
        """Why the outcome is ``undecided``, if it is."""
        if self.outcome != "undecided":
            return None
        return next(block.doubt for block in (self.orbit.nontrivial, *self.transverse) if block.doubt)

    @functools.cached_property
    def symmetry(self) -> PhaseShift:
        """The permutations that act on the orbit as shifts in time."""
        return phase_shift(self.cluster_state, self.orbit)

    @functools.cached_property
    def pattern(self) -> str | None:
        """The label of the orbit's pattern of phase shifts in `symmetry.patterns`, or None if it has none."""
        return pattern_label(self.cluster_state, self.orbit)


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


def verdict_row(verdict: Verdict) -> tuple[str, ...]:
    """A line of the table headed by `VERDICT_HEADER`."""
    return (
        label_text(verdict.label),
        clusters_text(verdict.clusters),
        "equilibrium" if verdict.period is None else number_text(verdict.period, 10),
        verdict.outcome,
        complex_text(verdict.leading),
        f"{abs(verdict.leading):.6g}",
        shift_text(verdict.symmetry, verdict.pattern),
    )


def multiplier_rows(verdict: Verdict) -> Iterator[tuple[object, ...]]:
    """The lines under `MULTIPLIER_HEADER`: the parallel block, then the least stable of the transverse ones."""

    def text(values: Iterable[complex]) -> str:
        texts = [complex_text(value) for value in values]
        return ", ".join(texts[:_MOST_MULTIPLIERS]) + ", ..." * (len(texts) > _MOST_MULTIPLIERS)

    yield "parallel", "", verdict.cluster_state.cluster_count, 1, text(verdict.parallel)
    for block in sorted(verdict.transverse, key=lambda block: -block.radius)[:_MOST_BLOCKS]:
        yield "transverse", clusters_text(block.clusters), block.size, block.copies, text(block.multipliers)
    if len(verdict.transverse) > _MOST_BLOCKS:
        yield f"{len(verdict.transverse) - _MOST_BLOCKS:,} more", "", "", "", ""


def cautions(verdict: Verdict, reduced: Reduction) -> list[str]:
    """What a reader must know before relying on a verdict: why there is none, or that stability is fragile."""
    name = "the equilibrium" if verdict.period is None else f"the orbit of period {verdict.period:.6g}"
    if verdict.doubt:
        return [f"There is no verdict on {name}, because {verdict.doubt}."]
    if not verdict.stable or verdict.period is None:
        return []
    directed = [block for block in reduced.blocks if block.size <= _LARGEST_WATCHED and block.is_directed]
    growth = max((transient_growth(verdict.orbit.path, block, up_to=_HUGE_GROWTH) for block in directed), default=1)
    if growth < _NOTABLE_GROWTH:
        return []
    factor = f"more than {_HUGE_GROWTH:.0e}" if growth >= 0.99 * _HUGE_GROWTH else f"about {growth:.0e}"
    return [
        f"Although {name} is stable, its transient growth is large: a perturbation can grow by a factor of {factor} "
        "as it travels downstream, before it decays. A little noise may break the clusters."
    ]


def true_clusters(reduced: Reduction, orbit: Orbit) -> tuple[Reduction, Orbit]:
    """The coarsest state that holds an orbit, with the orbit polished again in that state."""
    coarser = reduced.merged(coincident_clusters(orbit))
    if coarser.state == reduced.state:
        return reduced, orbit
    system = coarser.system(orbit.system.node, orbit.system.sigma)
    rows = reduced.within(coarser, orbit.state)
    if orbit.period is not None:
        return coarser, polish(system, rows, orbit.period, keep_phase=True)
    rest = equilibrium_near(system, rows, 1e-3)
    return (reduced, orbit) if rest is None else (coarser, rest)


def judge(reduced: Reduction, orbit: Orbit) -> Verdict:
    """Add the transverse multipliers to an orbit of a state's quotient."""
    transverse = (
        BlockMultipliers(**vars(orbit.transverse(block)), clusters=reduced.clusters_of(block))
        for block in reduced.blocks
    )
    return Verdict(reduced.state, orbit, tuple(transverse))
