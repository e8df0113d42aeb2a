"""Giving a branch that ends on another the exact place of their meeting.

Along the branch that ends there, the place can only be extrapolated, since Newton's matrix is singular at the tip. On
the more symmetric branch the same point is an ordinary root of a multiplier.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dynamics.interface import PARALLEL, Mark, Sample

from .plan import Traced

# An extrapolated tip lies within the first share of the range, and the second of the period, from the true one.
NEAR_TIP, NEAR_PERIOD = 1e-4, 2e-3


def sharpened(traced: Traced, others: Sequence[Traced]) -> Traced:
    """The branch, with each of its junctions moved to the bifurcation of the branch that it meets, if that is known."""
    moved: dict[Mark | Sample, Mark] = {}
    for mark in traced.leads:
        if mark.role == "junction" and (found := list(_meetings(traced, mark, others))):
            parameter, period = min(found, key=lambda place: abs(place[0] - mark.orbit.parameter))
            moved[mark] = replace(mark, orbit=replace(mark.orbit, parameter=parameter, period=period))
    curve = replace(traced.curve, items=tuple(moved.get(item, item) for item in traced.curve.items))
    return Traced(traced.task, curve, {moved.get(mark, mark): leads for mark, leads in traced.leads.items()})


def _meetings(traced: Traced, tip: Mark, others: Sequence[Traced]) -> Iterator[tuple[float, float]]:
    """The parameter and period at each bifurcation near a tip from which a branch in this state can leave."""
    state, at = traced.task.reduced.state, tip.orbit
    for other in others:
        for mark, leads in other.leads.items():
            if mark.role != "crossing" or mark.kind not in ("tangent", "period-doubling"):
                continue
            period = mark.orbit.period * (2 if mark.kind == "period-doubling" else 1)
            near = abs(mark.orbit.parameter - at.parameter) < NEAR_TIP * traced.task.family.span
            if near and math.isclose(period, at.period, rel_tol=NEAR_PERIOD):
                onward = [other.task.reduced.state] if PARALLEL in mark.blocks else leads
                if state.label is not None and state.label in {each.label for each in onward}:
                    yield mark.orbit.parameter, period
