"""What a scan returns."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

import symmetry
from dynamics import Node
from dynamics.interface import Floats, Kind
from symmetry.interface import clusters_text

from ..core.shifts import PhaseShift

Interval = tuple[float, float]
# Intervals whose ends are this close meet at one bifurcation.
TOUCHING = 1e-8


@dataclass(frozen=True, eq=False)
class _OnBranch:
    """An orbit at one value of the parameter. ``norm`` is the root mean square length of the whole network's state."""

    parameter: float
    period: float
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
    """A periodic orbit on a branch, with its nontrivial multiplier of largest modulus."""

    stable: bool
    leading: complex


@dataclass(frozen=True, eq=False)
class Bifurcation(_OnBranch):
    """A change along a branch, which comes just before ``points[position]``.

    ``blocks`` are the critical transverse blocks, as indices into those of `symmetry.block_diagonalise`, and
    ``multiplicity`` counts the multipliers, with copies, that equal the critical ``multiplier``. A grazing has none.
    ``leads_to`` has the labels of the states that branch off here, or that this branch runs into.
    """

    type: Kind
    transverse: bool
    blocks: tuple[int, ...]
    multiplier: complex | None
    multiplicity: int
    leads_to: tuple[str, ...]
    position: int = field(repr=False)


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of periodic orbits with the same clusters. ``endings`` say why it stops before its first point and after
    its last."""

    cluster_state: "symmetry.ClusterState"
    label: str | None
    points: tuple[BranchPoint, ...]
    bifurcations: tuple[Bifurcation, ...]
    stable_intervals: tuple[Interval, ...]
    endings: tuple[str, str]
    symmetry: PhaseShift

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


@dataclass(frozen=True)
class Failure:
    """A piece of a scan that gave nothing, with the parameters at which it ran and the reason."""

    label: str | None
    parameters: Mapping[str, float]
    reason: str


@dataclass(frozen=True, eq=False)
class _Scan:
    """What a diagram and a map share. ``sigma`` is None if it was varied.

    ``complete`` is False if a limit kept a state or a branch from being followed, and ``notes`` then say which.
    """

    network: "symmetry.Network"
    node: Node
    sigma: float | None
    failures: tuple[Failure, ...]
    notes: tuple[str, ...]
    complete: bool


@dataclass(frozen=True, eq=False)
class Diagram(_Scan):
    """The branches found as the named ``parameter`` runs over ``range``, one from each class of conjugates."""

    parameter: str
    range: Interval
    branches: tuple[Branch, ...]

    def __repr__(self) -> str:
        low, high = self.range
        stable = ", ".join(self.stable_intervals) or "none"
        return f"Diagram({self.parameter} from {low:g} to {high:g}, {len(self.branches)} branches, stable: {stable})"

    @property
    def stable_intervals(self) -> dict[str, list[Interval]]:
        """For each state that is ever stable, where at least one of its orbits is."""
        names = dict.fromkeys(branch.name for branch in self.branches if branch.stable_intervals)
        return {
            name: _union(each for branch in self.branches if branch.name == name for each in branch.stable_intervals)
            for name in names
        }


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


def _union(intervals: Iterable[Interval]) -> list[Interval]:
    """Join intervals that overlap. Those that only meet stay apart, since no orbit is stable where they do."""
    joined: list[Interval] = []
    for low, high in sorted(intervals):
        if joined and low < joined[-1][1] - TOUCHING:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined
