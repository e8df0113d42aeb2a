"""Finding the state that a network settles in, by breaking unstable clusters and merging those that come together.

A direct simulation cannot do this, because nodes that have met to within rounding never part again.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

import symmetry
from dynamics import Lyapunov
from dynamics.interface import Floats, Indices, Progress, equal_rows

from ...core.reduction import Reduction
from .judging import MOST_WORK, Judgement, Setting, judge

# Clusters have come together if they stay within this share of the state's size, or this many times the accuracy.
MERGING, MERGING_ACCURACIES = 3e-4, 5.0
# Clusters that are within this many times that distance may be on their way, so their run goes on.
APPROACHING = 100.0
# A cluster is broken by a displacement this many times as large.
KICK = 10.0
# Nodes whose displacements differ by less than this are moved alike.
SAME_DISPLACEMENT = 1e-9
# Clusters that have merged this many times, only to break again, come and go. They are then left apart.
MOST_MERGERS = 2
# The state is judged again at most this many times, and after the first few only while this much work is unspent.
# Effort scales both.
MOST_ROUNDS, FEWEST_ROUNDS = 12, 2
SETTLING_WORK = MOST_WORK


@dataclass(frozen=True, eq=False)
class Settlement:
    """The last state's ``colouring``, each node's ``rows``, and the nodes whose clusters were not shown to hold."""

    colouring: Indices
    rows: Floats
    doubtful: Indices
    is_final: bool


def settle(
    judgement: Judgement, setting: Setting, generator: np.random.Generator, progress: Progress | None
) -> Settlement:
    """Break, merge and judge again, until nothing changes or the budget is spent."""
    mergers: Counter[bytes] = Counter()
    rounds = 0
    work = 0.0
    while True:
        is_last = rounds >= FEWEST_ROUNDS and (
            rounds >= MOST_ROUNDS * setting.effort or work > SETTLING_WORK * setting.effort
        )
        old = judgement.reduced.state
        # What merges in the last round would never be judged.
        colours = old.colouring if is_last else _merged(judgement, mergers)
        state, rows = _broken(judgement, colours, generator)
        is_worth_waiting = not rounds and _may_merge(judgement)
        if (state == old and not is_worth_waiting) or is_last:
            return Settlement(state.colouring, rows, _doubtful(judgement), is_final=state == old)
        reduced = Reduction(state)
        try:
            judgement = judge(reduced, reduced.means(rows), setting, generator, progress, is_enough=_is_enough)
        except symmetry.LimitError:
            return Settlement(state.colouring, rows, np.arange(len(rows)), is_final=False)
        rounds += 1
        work += judgement.run.work


def _grows(exponent: Lyapunov, time: float) -> bool:
    """Whether to break a block's clusters. One that more likely grows than not is tried, since it can merge again."""
    return exponent.exponent > max(exponent.error, 1 / time)


def _is_enough(judgement: Judgement) -> bool:
    """Whether a run has shown that something breaks, or else all that a longer one could."""
    if any(exponent.verdict == "unstable" for exponent in judgement.exponents):
        return True
    return judgement.is_decided and not _may_merge(judgement)


def _nearness(judgement: Judgement) -> float:
    """The distance, in units, within which clusters have come together."""
    share = max(MERGING, MERGING_ACCURACIES * judgement.run.engine.accuracy)
    return share * judgement.system.scale(judgement.run.state)


def _together(judgement: Judgement, distance: float) -> "symmetry.ClusterState":
    """The coarsest state that joins only clusters that stayed within a distance at the end of a run."""
    histories = (judgement.run.recent / judgement.system.units).swapaxes(0, 1)
    return judgement.reduced.merged(equal_rows(histories, distance)).state


def _may_merge(judgement: Judgement) -> bool:
    """Whether some clusters are near each other, though they have not come together."""
    nearness = _nearness(judgement)
    return _together(judgement, APPROACHING * nearness) != _together(judgement, nearness)


def _merged(judgement: Judgement, mergers: Counter[bytes]) -> Indices:
    """A colour for each node, shared by the clusters that stayed together to the end of a run. Counts the mergers."""
    state = judgement.reduced.state
    together = _together(judgement, _nearness(judgement))
    colours = together.colouring.copy()
    parts = np.bincount(colours[judgement.reduced.leaders])
    for cluster in np.flatnonzero(parts > 1):
        nodes = np.flatnonzero(together.colouring == cluster)
        mergers[nodes.tobytes()] += 1
        if mergers[nodes.tobytes()] > MOST_MERGERS:
            colours[nodes] = len(colours) + state.colouring[nodes]
    return colours


def _broken(
    judgement: Judgement, colours: Indices, generator: np.random.Generator
) -> tuple["symmetry.ClusterState", Floats]:
    """Displace the nodes along the growing blocks. Gives the state that is left of some colours, and its rows."""
    state = judgement.reduced.state
    system = judgement.system
    pairs = zip(judgement.breaking.parts, judgement.exponents, strict=True)
    growing = [part for part, exponent in pairs if _grows(exponent, judgement.run.time)]
    displacement = judgement.breaking.displacement(growing, generator)
    directions = generator.choice([-1, 1], system.shape[1]) * system.units * system.active(system.parallel)
    kick = KICK * _nearness(judgement) * displacement[:, None] * directions[state.colouring]
    kept = equal_rows(np.column_stack([colours, displacement]), SAME_DISPLACEMENT)
    return symmetry.coarsest_refinement(state.network, kept), judgement.run.state[state.colouring] + kick


def _doubtful(judgement: Judgement) -> Indices:
    """The nodes of the clusters that were not shown to hold."""
    state = judgement.reduced.state
    verdicts = judgement.breaking.by_cluster(judgement.exponents)
    clusters = np.flatnonzero(state.sizes > 1)[[verdict != "stable" for verdict in verdicts]]
    return np.flatnonzero(np.isin(state.colouring, clusters))
