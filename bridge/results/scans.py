"""What a scan returns."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

import symmetry
from dynamics.interface import Floats, Kind, Model, Outcome, Strength
from symmetry.interface import clusters_text

from ..core.reduction import reduction
from ..core.shifts import PhaseShift

Interval = tuple[float, float]
# Intervals whose ends are within this share of the range meet at one bifurcation.
TOUCHING = 2e-8


@dataclass(frozen=True, eq=False)
class _OnBranch:
    """An orbit at one value of the parameter, or an equilibrium if ``period`` is None.

    ``norm`` is the root mean square length of the whole network's state.
    """

    parameter: float
    period: float | None
    norm: float
    _rows: Floats = field(repr=False)
    _cluster_state: "symmetry.ClusterState" = field(repr=False)

    @property
    def rows(self) -> Floats:
        """Internal. The state with a row for each cluster."""
        return self._rows

    @property
    def state(self) -> Floats:
        """Every node's state at one instant, N x m. With the period it is a start for `stability`."""
        return self._rows[self._cluster_state.colouring]


@dataclass(frozen=True, eq=False)
class BranchPoint(_OnBranch):
    """A point of a branch, with its ``outcome`` and its ``leading`` multiplier as a `Verdict` has them."""

    outcome: Outcome
    leading: complex

    @property
    def stable(self) -> bool:
        return self.outcome == "stable"


@dataclass(frozen=True, eq=False)
class Bifurcation(_OnBranch):
    """A change along a branch, which comes just before ``points[position]``.

    ``blocks`` are the critical transverse blocks, as indices into those of `symmetry.block_diagonalise`, and
    ``multiplicity`` counts the multipliers, with copies, that equal the critical ``multiplier``. A grazing has none.
    ``leads_to`` has the labels of the states that branch off here, or that this branch runs into. At a Hopf point
    ``frequency`` is the angular frequency of the cycles that are born.
    """

    type: Kind
    transverse: bool
    blocks: tuple[int, ...]
    multiplier: complex | None
    multiplicity: int
    leads_to: tuple[str, ...]
    position: int = field(repr=False)
    frequency: float | None = None

    @property
    def clusters(self) -> tuple[tuple[Hashable, ...], ...]:
        """The clusters that the critical multiplier breaks. There are none unless it is transverse."""
        reduced = reduction(self._cluster_state)
        broken = (reduced.clusters_of(reduced.blocks[block]) for block in self.blocks)
        return tuple(dict.fromkeys(cluster for clusters in broken for cluster in clusters))


@dataclass(frozen=True, eq=False)
class Stretch:
    """A run of stable points of a branch, in order, with the bifurcations at its ends and any grazings within it."""

    interval: Interval
    items: tuple[BranchPoint | Bifurcation, ...]

    @property
    def points(self) -> list[BranchPoint]:
        return [item for item in self.items if isinstance(item, BranchPoint)]


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of periodic orbits, or of equilibria, with the same clusters.

    ``endings`` say why it stops before its first point and after its last. ``pattern`` is the label of its pattern of
    phase shifts, if it has one.
    """

    cluster_state: "symmetry.ClusterState"
    label: str | None
    points: tuple[BranchPoint, ...]
    bifurcations: tuple[Bifurcation, ...]
    stable_intervals: tuple[Interval, ...]
    endings: tuple[str, str]
    symmetry: PhaseShift
    pattern: str | None = None

    def __repr__(self) -> str:
        stable = ", ".join(f"{low:.6g} to {high:.6g}" for low, high in self.stable_intervals) or "nowhere"
        return f"Branch({self.name}, {len(self.points)} points, {len(self.bifurcations)} bifurcations, stable {stable})"

    @property
    def clusters(self) -> tuple[tuple[Hashable, ...], ...]:
        """The clusters of two or more nodes, by label."""
        return self.cluster_state.clusters

    @property
    def name(self) -> str:
        """The label, or the clusters as text if the catalogue did not reach them."""
        return self.label or clusters_text(self.clusters, 200)

    @property
    def is_periodic(self) -> bool:
        """Internal. Whether the points are cycles rather than equilibria."""
        return self.points[0].period is not None

    @property
    def items(self) -> list[BranchPoint | Bifurcation]:
        """Internal. The points and bifurcations in order along the branch."""
        items: list[BranchPoint | Bifurcation] = [*self.points]
        for bifurcation in reversed(self.bifurcations):
            items.insert(bifurcation.position, bifurcation)
        return items

    @property
    def stretches(self) -> list[Stretch]:
        """Internal. Each run of stable points with its interval. Two share one where a closed branch was cut open."""
        return [Stretch(self._interval_of(run), tuple(run)) for run in _stable_runs(self.items)]

    def _interval_of(self, run: list[BranchPoint | Bifurcation]) -> Interval:
        """Stretches can overlap in the parameter, so of the intervals that hold a run, its own fits it best."""
        low = min(item.parameter for item in run)
        high = max(item.parameter for item in run)

        def misfit(interval: Interval) -> tuple[bool, float]:
            return interval[0] > low or interval[1] < high, abs(interval[0] - low) + abs(interval[1] - high)

        return min(self.stable_intervals, key=misfit)


def _stable_runs(items: Sequence[BranchPoint | Bifurcation]) -> Iterator[list[BranchPoint | Bifurcation]]:
    """Cut a branch at each point that is not stable, and at each bifurcation but a grazing, which both sides keep."""
    runs: list[list[BranchPoint | Bifurcation]] = [[]]
    for item in items:
        if isinstance(item, BranchPoint) and not item.stable:
            runs.append([])
            continue
        runs[-1].append(item)
        if isinstance(item, Bifurcation) and item.type != "grazing":
            runs.append([item])
    return (run for run in runs if any(isinstance(item, BranchPoint) for item in run))


@dataclass(frozen=True)
class Failure:
    """A piece of a scan that gave nothing, with the parameters at which it ran and the reason."""

    label: str | None
    parameters: Mapping[str, float]
    reason: str


@dataclass(frozen=True)
class Searched:
    """How much a scan searched: its ``states`` and ``patterns``, from so many ``starts`` at so many ``values``.

    ``unswitched`` counts the bifurcations at which no branch was started, and ``unfinished`` the ends of branches
    beyond which they may go on.
    """

    states: int
    patterns: int
    rounds: int
    values: int
    starts: int
    checked_against_msf: bool
    unswitched: int
    unfinished: int


@dataclass(frozen=True, eq=False)
class _Scan:
    """What a diagram and a map share. ``sigma`` has the strengths that were not varied, or is None.

    ``complete`` is False if a limit kept a state or a branch from being followed, and ``notes`` then say which. Even a
    complete scan can miss a branch, and ``searched`` says how hard it looked. It is None in files of version 1.
    """

    network: "symmetry.Network"
    node: Model
    sigma: Strength | None
    failures: tuple[Failure, ...]
    notes: tuple[str, ...]
    complete: bool
    searched: Searched | None


@dataclass(frozen=True, eq=False)
class Diagram(_Scan):
    """The branches found as the named ``parameter`` runs over ``range``, one from each class of conjugates.

    ``branches`` are those of periodic orbits, and ``equilibria`` the others.
    """

    parameter: str
    range: Interval
    branches: tuple[Branch, ...]
    equilibria: tuple[Branch, ...]

    def __repr__(self) -> str:
        low, high = self.range
        stable = ", ".join(self.stable_intervals) or "none"
        return f"Diagram({self.parameter} from {low:g} to {high:g}, {len(self.branches)} branches, stable: {stable})"

    @property
    def stable_intervals(self) -> dict[str, list[Interval]]:
        """For each state that is ever stable, where at least one of its periodic orbits is."""
        return self._by_state(self.branches)

    @property
    def stable_equilibria(self) -> dict[str, list[Interval]]:
        """The same for its equilibria."""
        return self._by_state(self.equilibria)

    def _by_state(self, branches: Sequence[Branch]) -> dict[str, list[Interval]]:
        intervals: dict[str, list[Interval]] = {}
        for branch in branches:
            intervals.setdefault(branch.name, []).extend(branch.stable_intervals)
        touching = TOUCHING * (self.range[1] - self.range[0])
        return {name: _union(each, touching) for name, each in intervals.items() if each}


@dataclass(frozen=True, eq=False)
class StabilityMap(_Scan):
    """Which states have a stable periodic orbit on a grid of two parameters.

    ``stable[label][i, j]`` is for the i-th value of the first of ``axes`` and the j-th of the second. Only states that
    are stable somewhere are listed, and ``states`` has one of each.
    """

    axes: Mapping[str, Floats]
    stable: Mapping[str, NDArray[np.bool_]]
    states: Mapping[str, "symmetry.ClusterState"]

    def __repr__(self) -> str:
        grid = " by ".join(f"{len(values)} of {name}" for name, values in self.axes.items())
        return f"StabilityMap({grid}, stable: {', '.join(self.stable) or 'none'})"


def _union(intervals: Iterable[Interval], touching: float) -> list[Interval]:
    """Join intervals that overlap. Those that only meet stay apart, since no orbit is stable where they do."""
    joined: list[Interval] = []
    for low, high in sorted(intervals):
        if joined and low < joined[-1][1] - touching:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined
