"""Putting the outcomes of a sweep's units together."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

import symmetry
from symmetry.interface import clusters_text, counted, listed

from ...core.reduction import Reduction
from ...results.exponents import named_exponents
from ...results.sweeps import Settled, SweepFailure, SweepPoint, SweepRun, consensus
from .settling import Settlement
from .units import Outcome

_MOST_NAMED = 3

# The outcomes of each start, at each value of the parameter.
Outcomes = Sequence[tuple[float, Sequence[Outcome]]]


def point_of(reduced: Reduction, value: float, outcomes: Sequence[Outcome]) -> SweepPoint:
    runs = tuple(_run(reduced, outcome) for outcome in outcomes)
    finished = [run for run in runs if run.state is not None]
    first = (finished or runs)[0]
    fields = {field.name: getattr(first, field.name) for field in dataclasses.fields(SweepRun)}
    disagreements = [*_disagreements(reduced.state, finished)]
    if 0 < len(finished) < len(runs):
        disagreements.append(f"{len(runs) - len(finished)} of the {len(runs)} runs failed.")
    return SweepPoint(**fields, parameter=value, runs=runs, disagreements=tuple(disagreements))


def failures_of(outcomes: Outcomes) -> tuple[SweepFailure, ...]:
    return tuple(
        SweepFailure(value, start, outcome.failure)
        for value, each in outcomes
        for start, outcome in enumerate(each)
        if outcome.failure is not None
    )


def shortfalls(name: str, outcomes: Outcomes) -> list[str]:
    """A sentence on each way in which the sweep is not complete."""
    places: dict[str, dict[float, None]] = {}
    for value, each in outcomes:
        for outcome in each:
            for sentence in _shortfalls(outcome):
                places.setdefault(sentence, {})[value] = None
    return [f"At {name} = {listed(f'{value:g}' for value in values)} {sentence}" for sentence, values in places.items()]


def _shortfalls(outcome: Outcome) -> Iterator[str]:
    if outcome.failure is not None:
        yield "a run failed."
    if outcome.findings is not None and outcome.findings.is_cut_short:
        yield "the budget was spent with some exponents undecided. More effort runs for longer."
    if outcome.settlement is not None and not outcome.settlement.is_final:
        yield "the network was still settling when a limit was reached, so a few more clusters may break or merge."


def _run(reduced: Reduction, outcome: Outcome) -> SweepRun:
    findings = outcome.findings
    if findings is None:
        return SweepRun(verdicts=tuple("undecided" for _ in reduced.state.clusters))
    settlement = outcome.settlement
    return SweepRun(
        motion=findings.motion.kind,
        parallel=findings.motion.largest,
        time=findings.time,
        transverse=named_exponents(reduced, findings.exponents),
        verdicts=findings.verdicts,
        settled=None if settlement is None else _settled(reduced.state.network, settlement),
        state=findings.rows if settlement is None else settlement.rows,
    )


def _settled(network: "symmetry.Network", settlement: Settlement) -> Settled:
    state = symmetry.coarsest_refinement(network, settlement.colouring)
    is_doubtful = np.isin(np.flatnonzero(state.sizes > 1), state.colouring[settlement.doubtful])
    undecided = tuple(cluster for cluster, doubt in zip(state.clusters, is_doubtful, strict=True) if doubt)
    return Settled(state, undecided, settlement.is_final)


def _disagreements(state: "symmetry.ClusterState", runs: Sequence[SweepRun]) -> Iterator[str]:
    if len(runs) < 2:
        return
    motions = Counter(run.motion for run in runs if run.motion != "unknown")
    if len(motions) > 1:
        yield f"The motion is {listed(f'{kind} in ' + counted(count, 'run') for kind, count in motions.items())}."
    columns = zip(state.clusters, *(run.verdicts for run in runs), strict=True)
    disputed = [cluster for cluster, *verdicts in columns if consensus(set(verdicts)) == "disputed"]
    if disputed:
        yield f"These clusters hold in some runs and break in others: {clusters_text(disputed, 60)}."
    ends = _distinct(run.settled.cluster_state for run in runs if run.settled is not None)
    if len(ends) > 1:
        names = " or ".join(clusters_text(end.clusters, 60) for end in ends[:_MOST_NAMED])
        yield f"The runs settle in {len(ends)} different states, such as {names}."


def _distinct(states: Iterable["symmetry.ClusterState"]) -> list["symmetry.ClusterState"]:
    """One of each kind of state. Those that take as many nodes from each orbit into each cluster count as one."""
    kinds: dict[object, symmetry.ClusterState] = {}
    for state in states:
        orbits = symmetry.automorphisms(state.network).colouring
        members: dict[int, list[int]] = {}
        for cluster, orbit in zip(state.colouring.tolist(), orbits.tolist(), strict=True):
            members.setdefault(cluster, []).append(orbit)
        kinds.setdefault(tuple(sorted(tuple(sorted(each)) for each in members.values())), state)
    return list(kinds.values())
