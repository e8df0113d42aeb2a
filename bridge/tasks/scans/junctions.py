"""Giving a branch that ends on another the exact place of their meeting.

Along the branch that ends there, the place can only be extrapolated, since Newton's matrix is singular at the tip. On
the more symmetric branch the same point is an ordinary root of a growth rate.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dynamics.interface import PARALLEL, Guess, RegularPoint, SpecialPoint

from .branch_switching import BranchSwitching, period_born
from .tasks import Traced

# An extrapolated tip lies within the first share of the range, and the second of the period, from the true one.
NEAR_TIP, NEAR_PERIOD = 1e-4, 2e-3


def sharpened(traced: Traced, others: Sequence[Traced]) -> Traced:
    """The branch, with each of its junctions moved to the bifurcation of the branch that it meets, if that is known."""
    moved: dict[SpecialPoint | RegularPoint, SpecialPoint] = {}
    for tip in traced.leads:
        places = list(_meetings(traced, tip, others)) if tip.role == "junction" else []
        if places:
            nearest = min(places, key=lambda place: abs(place.parameter - tip.orbit.parameter))
            moved[tip] = replace(tip, orbit=nearest)
    curve = replace(traced.curve, items=tuple(moved.get(item, item) for item in traced.curve.items))
    return Traced(traced.task, curve, {moved.get(special, special): leads for special, leads in traced.leads.items()})


def _meetings(traced: Traced, tip: SpecialPoint, others: Sequence[Traced]) -> Iterator[Guess]:
    """The tip as it would be at each bifurcation near it from which a branch in this state can leave."""
    label = traced.task.reduced.state.label
    at = tip.orbit
    for other in others:
        for special, leads in other.leads.items():
            if abs(special.orbit.parameter - at.parameter) > NEAR_TIP * traced.task.systems.span:
                continue
            period = period_born(special)
            if not BranchSwitching.gives_birth(special):
                continue
            if not math.isclose(period or 0, at.period or 0, rel_tol=NEAR_PERIOD):
                continue
            onward = [other.task.reduced.state] if PARALLEL in special.blocks else leads
            if label is not None and label in {state.label for state in onward}:
                yield Guess(special.orbit.parameter, period, at.state)
