"""Where a branch that has been followed suggests looking for others."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dynamics.interface import ORDERS, Guess, RegularPoint, SpecialPoint, detuning, is_strength, typical_period

from ...core.reduction import Reduction
from .branch_switching import BranchSwitching, merged_at, period_born
from .tasks import Task, Traced
from .units import Polish, SearchBeyond, SearchNear, SearchResonance, Unit

# A branch is started at a bifurcation with at most this many other unstable directions: of a cycle, and of an
# equilibrium, which has them in pairs if it is a focus...
MOST_UNSTABLE, MOST_UNSTABLE_AT_REST = 1, 4
# ...with no multiplier of a cycle above this...
LARGEST_MULTIPLIER = 1e4
# ...with a period of at most this many of the nodes' own, since longer ones are stable only in slivers...
LONGEST_BORN = 10
# ...and at most this many bifurcations away from an orbit that a search found.
MOST_GENERATIONS = 3
# The branch that another runs into is sought this far from there, as a share of the range, and what a border
# collision gives birth to at the second distance.
ASIDE, PAST_COLLISION = 1e-4, 5e-3
# Subharmonics are sought at this many points of a branch, the nearest to each resonance.
RESONANT_POINTS = 2

Suggestions = Iterator[tuple[Reduction, Unit]]


def is_worth_switching(traced: Traced, special: SpecialPoint) -> bool:
    """Whether a branch that leaves a bifurcation has a fair chance of being stable somewhere."""
    if traced.task.generation >= MOST_GENERATIONS:
        return False
    if not traced.curve.is_periodic:
        return special.unstable <= MOST_UNSTABLE_AT_REST
    if is_long(traced.task, period_born(special), LONGEST_BORN):
        return False
    return special.unstable <= MOST_UNSTABLE and special.growth <= math.log(LARGEST_MULTIPLIER)


def is_long(task: Task, period: float | None, multiple: float) -> bool:
    """Whether a period is more than a multiple of the nodes' own."""
    return period is not None and period > multiple * typical_period(task.systems.system)


def is_uncoupled(task: Task, special: SpecialPoint) -> bool:
    """Whether a bifurcation is only that of free phases, at sigma = 0."""
    return special.orbit.period is not None and is_strength(task.setting.name) and special.orbit.parameter == 0


def neighbours(traced: Traced, searched: Sequence[Reduction]) -> Suggestions:
    """Units that look beyond the branch's ends and stable intervals, past its collisions and round its resonances."""
    task = traced.task
    for special in traced.leads:
        if is_uncoupled(task, special):
            yield from _across_zero(traced, special)
            continue
        yield from _at_junction(task, special)
        if not traced.curve.is_periodic and special.kind == "grazing" and not special.unstable:
            yield from _past_collision(task, special.orbit, searched)
    if traced.curve.is_periodic and not task.generation:
        yield from _at_resonances(traced)
    yield from _beyond_stability(traced, searched)


def _across_zero(traced: Traced, special: SpecialPoint) -> Suggestions:
    """A locked pattern of phases persists on the other side of sigma = 0, with its stability reversed."""
    if special.role != "end":
        return
    items = traced.curve.items if traced.curve.items[0] is special else traced.curve.items[::-1]
    orbits = [item.orbit for item in items if isinstance(item, RegularPoint)]
    clear = [orbit for orbit in orbits if abs(orbit.parameter) > 3 * ASIDE * traced.task.systems.span]
    near = clear[0] if clear else orbits[-1]
    yield traced.task.reduced, Polish(Guess(-near.parameter, near.period, near.state))


def _at_junction(task: Task, special: SpecialPoint) -> Suggestions:
    """The more symmetric branch, or the equilibria, that a branch runs into."""
    at = special.orbit
    merged = merged_at(task, special)
    if special.role == "junction" or (special.kind == "tangent" and merged is not task.reduced):
        rows = task.reduced.within(merged, at.state)
        period = at.period if special.kind == "tangent" else None
        for side in (-ASIDE, ASIDE):
            yield merged, Polish(Guess(at.parameter + side * task.systems.span, period, rows))


def _past_collision(task: Task, at: Guess, searched: Sequence[Reduction]) -> Suggestions:
    """Both sides, in the equilibrium's own state and in the finest that is searched within it."""
    for reduced in dict.fromkeys([task.reduced, _finest(task, searched)]):
        rows = task.reduced.spread_to(reduced, at.state)
        for side in (-PAST_COLLISION, PAST_COLLISION):
            yield reduced, SearchNear(Guess(at.parameter + side * task.systems.span, None, rows))


def _beyond_stability(traced: Traced, searched: Sequence[Reduction]) -> Suggestions:
    """The ends of wide stable intervals that no other branch leaves from, in the finest state that is searched."""
    task = traced.task
    finest = _finest(task, searched)
    stable = [item.orbit for item in traced.curve.items if isinstance(item, RegularPoint) and item.outcome == "stable"]
    accounted_for = {special.orbit.parameter for special in traced.leads if _has_successor(task, special)}
    for low, high in traced.wide_intervals:
        for end, heading in (low, -1), (high, 1):
            if end in accounted_for:
                continue
            last = stable[np.argmin([abs(orbit.parameter - end) for orbit in stable])]
            yield finest, SearchBeyond(Guess(end, None, task.reduced.spread_to(finest, last.state)), heading)


def _has_successor(task: Task, special: SpecialPoint) -> bool:
    return BranchSwitching.gives_birth(special) or special.role == "junction" or is_uncoupled(task, special)


def _finest(task: Task, searched: Sequence[Reduction]) -> Reduction:
    """The finest state that is searched within a task's own."""
    return next((each for each in reversed(searched) if each.state.refines(task.reduced.state)), task.reduced)


def _at_resonances(traced: Traced) -> Suggestions:
    points = [item for item in traced.curve.items if isinstance(item, RegularPoint) and item.leading.imag]
    for order in ORDERS:
        angles = {point: detuning(point.leading, order) for point in points}
        for point in sorted(points, key=angles.__getitem__)[:RESONANT_POINTS]:
            if math.isfinite(angles[point]):
                yield traced.task.reduced, SearchResonance(point.orbit, order)
