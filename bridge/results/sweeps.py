"""What `sweep` returns."""

import functools
import itertools
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

import symmetry
from dynamics import Lyapunov
from dynamics.interface import ExponentVerdict, Floats, MotionKind
from symmetry.interface import counted

from ..core.reduction import Clusters
from .exponents import BlockExponent


@dataclass(frozen=True, eq=False)
class Settled:
    """The state that is left once every unstable cluster has broken, and those that came together have merged.

    ``undecided`` lists those of its clusters that were not shown to hold. ``is_final`` is False if the state was still
    changing when the budget was spent.
    """

    cluster_state: "symmetry.ClusterState"
    undecided: Clusters
    is_final: bool

    def __repr__(self) -> str:
        return f"Settled({self.cluster_state!r})"

    @property
    def clusters(self) -> Clusters:
        """The clusters of two or more nodes, by label."""
        return self.cluster_state.clusters

    @property
    def label(self) -> str | None:
        """The state's label in the catalogue, or None if the search of the catalogue did not reach it."""
        return self.cluster_state.label


@dataclass(frozen=True, eq=False, kw_only=True)
class SweepRun:
    """What became of one start.

    ``motion`` is that of the chosen state, and ``parallel`` its largest exponent within the synchrony subspace.
    ``transverse`` has each distinct block's exponent over a run of length ``time``, and ``verdicts`` has one for each
    of the state's ``clusters``. ``state`` is every node's state at the end of the last run, N x m. A run that failed
    has no ``state``.
    """

    motion: MotionKind = "unknown"
    parallel: Lyapunov | None = None
    time: float = 0.0
    transverse: tuple[BlockExponent, ...] = ()
    verdicts: tuple[ExponentVerdict, ...]
    settled: Settled | None = None
    state: Floats | None = None

    def __repr__(self) -> str:
        counts = Counter(self.verdicts)
        return f"{type(self).__name__}({self.motion}, {counts['stable']} of {counts.total()} clusters hold)"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SweepPoint(SweepRun):
    """One value of the parameter. It has the fields of its first run that did not fail, and ``runs`` has them all.

    ``disagreements`` has a sentence for each way in which the runs differ.
    """

    parameter: float
    runs: tuple[SweepRun, ...]
    disagreements: tuple[str, ...]

    @functools.cached_property
    def consensus(self) -> tuple[str, ...]:
        """For each cluster, the verdict of all the runs: ``disputed`` if it holds in one and breaks in another."""
        finished = [run.verdicts for run in self.runs if run.state is not None] or [self.verdicts]
        return tuple(consensus(set(verdicts)) for verdicts in zip(*finished, strict=True))


def consensus(verdicts: set[ExponentVerdict]) -> str:
    """What some runs say of one cluster together. It holds only if it does in all."""
    if "unstable" in verdicts:
        return "disputed" if "stable" in verdicts else "unstable"
    return "undecided" if "undecided" in verdicts else "stable"


@dataclass(frozen=True)
class ClusterRange:
    """A cluster's ``nodes``, with its verdict at each point and the ranges of values at which it holds in every run."""

    nodes: tuple[Hashable, ...]
    verdicts: tuple[str, ...]
    stable_intervals: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class SweepFailure:
    """Why the start with the number ``start`` gave no answer at a value of the parameter."""

    parameter: float
    start: int
    reason: str


@dataclass(frozen=True, eq=False)
class Sweep:
    """Which clusters of ``cluster_state`` hold at each value of the parameter that is named ``parameter``.

    ``sigma`` has the strengths that were not varied, if any. ``complete`` is False if a run failed, or a budget was
    spent before the answer was known. The ``notes`` then say where.
    """

    cluster_state: "symmetry.ClusterState"
    node: Any
    sigma: Any
    parameter: str
    points: tuple[SweepPoint, ...]
    failures: tuple[SweepFailure, ...]
    notes: tuple[str, ...]
    complete: bool

    def __repr__(self) -> str:
        values = f"{counted(len(self.points), 'value')} of {self.parameter}"
        return f"Sweep({self.network.name!r}, {counted(len(self.clusters), 'cluster')}, {values})"

    @property
    def network(self) -> "symmetry.Network":
        return self.cluster_state.network

    @property
    def values(self) -> Floats:
        """The parameter at each point."""
        return np.array([point.parameter for point in self.points])

    @functools.cached_property
    def clusters(self) -> tuple[ClusterRange, ...]:
        """Where each cluster of two or more nodes holds. An interval's ends are values that were tried."""
        columns = zip(*(point.consensus for point in self.points), strict=True)
        return tuple(
            ClusterRange(nodes, verdicts, self._intervals(verdicts))
            for nodes, verdicts in zip(self.cluster_state.clusters, columns, strict=True)
        )

    def _intervals(self, verdicts: tuple[str, ...]) -> tuple[tuple[float, float], ...]:
        intervals = []
        for verdict, group in itertools.groupby(zip(verdicts, self.points, strict=True), key=lambda pair: pair[0]):
            if verdict == "stable":
                values = [point.parameter for _, point in group]
                intervals.append((values[0], values[-1]))
        return tuple(intervals)
