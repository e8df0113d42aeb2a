"""Turning the curves that a plan has traced into the branches that users see."""

import math

import symmetry
from dynamics import DynamicsError
from dynamics.interface import ENDINGS, PARALLEL, Floats, RegularPoint, SpecialPoint, mean_squares

from ...core.shifts import pattern_label, phase_shift
from ...results.scans import Bifurcation, Branch, BranchPoint
from .junctions import sharpened
from .plan import Plan
from .tasks import Traced, closed


def branches_of(plan: Plan) -> tuple[list[Branch], list[str]]:
    """The branches of cycles and of equilibria, coarse states first, with a note if a scan of one state met others."""
    traced = list(plan.branches())
    within = plan.setting.within
    listed = []
    notes = []
    for is_periodic in (True, False):
        alike = [each for each in traced if each.curve.is_periodic == is_periodic]
        own = [each for each in alike if within is None or each.task.reduced.state == within]
        if is_periodic and alike and not own:
            notes.append("No branch has just the given clusters. Those listed belong to coarser states.")
        listed += (own or alike) if is_periodic else alike
    branches = [_branch(sharpened(each, traced)) for each in listed]
    branches.sort(key=lambda b: (b.cluster_state.cluster_count, b.name, not b.stable_intervals, b.stable_intervals))
    return branches, notes


def _branch(traced: Traced) -> Branch:
    state = traced.task.reduced.state
    items = traced.curve.items
    first, last = traced.curve.endings
    endings = ENDINGS[first], ENDINGS[last]
    if items[0].orbit.parameter > items[-1].orbit.parameter:
        items = items[::-1]
        endings = ENDINGS[last], ENDINGS[first]
    points: list[BranchPoint] = []
    bifurcations = []
    for item in items:
        if isinstance(item, RegularPoint):
            at = item.orbit
            norm = math.sqrt(state.sizes @ item.squares)
            points.append(BranchPoint(at.parameter, at.period, norm, at.state, state, item.outcome, item.leading))
        else:
            bifurcations.append(_bifurcation(traced, item, len(points)))
    return Branch(
        cluster_state=state,
        label=state.label,
        points=tuple(points),
        bifurcations=tuple(bifurcations),
        stable_intervals=tuple(traced.curve.stable_intervals()),
        endings=endings,
        symmetry=phase_shift(state, traced.task.orbit),
        pattern=pattern_label(state, traced.task.orbit),
    )


def _bifurcation(traced: Traced, special: SpecialPoint, position: int) -> Bifurcation:
    reduced = traced.task.reduced
    at = special.orbit
    copies = [1 if block == PARALLEL else reduced.blocks[block].copies for block in special.blocks]
    repeats = [len(vectors) for vectors in special.vectors] or [1] * len(copies)
    blocks = tuple(sorted(block for block in special.blocks if block != PARALLEL))
    frequency = 2 * math.pi / at.period if at.period else special.frequency
    return Bifurcation(
        at.parameter,
        at.period,
        math.sqrt(reduced.state.sizes @ _squares_at(traced, special)),
        at.state,
        reduced.state,
        type=special.kind,
        transverse=bool(blocks),
        blocks=blocks,
        multiplier=None if special.kind == "grazing" else special.multiplier,
        multiplicity=sum(a * b for a, b in zip(copies, repeats, strict=True)),
        leads_to=_labels(traced.leads[special]),
        position=position,
        frequency=frequency if special.kind == "hopf" else None,
    )


def _squares_at(traced: Traced, special: SpecialPoint) -> Floats:
    """At the very end of a branch the orbit may not exist, and the nearest point stands in for it."""
    try:
        return mean_squares(closed(traced.task.systems, special.orbit))
    except DynamicsError:
        place = traced.curve.items.index(special)
        near = [(abs(k - place), item) for k, item in enumerate(traced.curve.items) if isinstance(item, RegularPoint)]
        return min(near, key=lambda pair: pair[0])[1].squares


def _labels(states: list["symmetry.ClusterState"]) -> tuple[str, ...]:
    return tuple(label for _, label in sorted({(state.cluster_count, state.label) for state in states if state.label}))
