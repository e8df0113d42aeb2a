"""Turning the curves that a plan has traced into the branches that users see."""

import math

import symmetry
from dynamics import DynamicsError
from dynamics.interface import ENDINGS, PARALLEL, Floats, Mark, Sample, mean_squares

from ...core.shifts import phase_shift
from ...results.scans import Bifurcation, Branch, BranchPoint
from .junctions import sharpened
from .plan import Plan, Traced, closed


def branches_of(plan: Plan) -> tuple[list[Branch], list[str]]:
    """The branches, coarse states first, with a note if a scan of one state met others."""
    traced, within, notes = list(plan.branches()), plan.setting.within, []
    own = [each for each in traced if within is None or each.task.reduced.state == within]
    if traced and not own:
        notes.append("No branch has just the given clusters. Those listed belong to coarser states.")
    branches = [_branch(sharpened(each, traced)) for each in own or traced]
    branches.sort(key=lambda b: (b.cluster_state.cluster_count, b.name, not b.stable_intervals, b.stable_intervals))
    return branches, notes


def _branch(traced: Traced) -> Branch:
    state, items, endings = traced.task.reduced.state, traced.curve.items, traced.curve.endings
    if items[0].orbit.parameter > items[-1].orbit.parameter:
        items, endings = items[::-1], (endings[1], endings[0])
    points: list[BranchPoint] = []
    bifurcations = []
    for item in items:
        at = item.orbit
        if isinstance(item, Sample):
            norm = math.sqrt(state.sizes @ item.squares)
            points.append(BranchPoint(at.parameter, at.period, norm, at.state, state, item.stable, item.leading))
        else:
            bifurcations.append(_bifurcation(traced, item, len(points)))
    return Branch(
        cluster_state=state,
        label=state.label,
        points=tuple(points),
        bifurcations=tuple(bifurcations),
        stable_intervals=tuple(traced.curve.stable_intervals()),
        endings=(ENDINGS[endings[0]], ENDINGS[endings[1]]),
        symmetry=phase_shift(state, traced.task.orbit),
    )


def _bifurcation(traced: Traced, mark: Mark, position: int) -> Bifurcation:
    reduced, at = traced.task.reduced, mark.orbit
    copies = [1 if block == PARALLEL else reduced.blocks[block].copies for block in mark.blocks]
    repeats = [len(vectors) for vectors in mark.vectors] or [1] * len(copies)
    blocks = tuple(sorted(block for block in mark.blocks if block != PARALLEL))
    return Bifurcation(
        at.parameter,
        at.period,
        math.sqrt(reduced.state.sizes @ _squares_at(traced, mark)),
        at.state,
        reduced.state,
        type=mark.kind,
        transverse=bool(blocks),
        blocks=blocks,
        multiplier=None if mark.kind == "grazing" else mark.multiplier,
        multiplicity=sum(a * b for a, b in zip(copies, repeats, strict=True)),
        leads_to=_labels(traced.leads[mark]),
        position=position,
    )


def _squares_at(traced: Traced, mark: Mark) -> Floats:
    """At the very end of a branch the orbit may not exist, and the nearest point stands in for it."""
    try:
        return mean_squares(closed(traced.task.family, mark.orbit))
    except DynamicsError:
        place = traced.curve.items.index(mark)
        near = [(abs(k - place), item) for k, item in enumerate(traced.curve.items) if isinstance(item, Sample)]
        return min(near, key=lambda pair: pair[0])[1].squares


def _labels(states: list["symmetry.ClusterState"]) -> tuple[str, ...]:
    return tuple(label for _, label in sorted({(state.cluster_count, state.label) for state in states if state.label}))
