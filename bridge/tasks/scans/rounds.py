"""Searching in rounds, each at new values of the parameter, until they stop finding branches that matter."""

import math
from collections.abc import Callable, Mapping

from dynamics.interface import Twist, is_strength

from ...core.reduction import Reduction
from .plan import Plan
from .units import Search, SearchAtRest, SearchLocked

# A search within a scan gets this share of the starts of one that stands alone, since a branch need be met only once.
SEARCH_SHARE = 0.05
# There are twice as many rounds as led up to the last new stable interval, and they have at least this many starts
# for each stable interval, but there are never more than the second number.
STARTS_PER_INTERVAL, MOST_ROUNDS = 28, 24
# Coupling is taken to be weak this far from zero, as a share of the range. Searches there take at most the second
# share of the budget.
WEAK, WEAK_SHARE = 0.01, 0.15
# A stable interval narrower than this share of the range does not prolong the search.
NARROW = 0.01
# Patterns are sought at one value in this many, and equilibria at one in the second number.
PATTERN_STRIDE, REST_STRIDE = 3, 3
# Each round moves its values by this share of their spacing, which keeps any number of rounds evenly spread.
GOLDEN = (math.sqrt(5) - 1) / 2
# The first round's share, which avoids the round numbers at which a model may be degenerate.
FIRST_OFFSET = 0.5**1.1


def search_in_rounds(
    plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], stations: int, seed: int, run: Callable[[int], None]
) -> int:
    """Add a round of searches at ``stations`` values, ``run`` the plan, and so on. Returns the number of rounds."""
    _add_weak_coupling(plan, twists, seed)
    earlier_starts = plan.ledger.starts
    fruitful = 1
    for number in range(1, MOST_ROUNDS + 1):
        known = _stable_count(plan)
        _add_round(plan, twists, stations, seed, number - 1)
        run(number)
        if _stable_count(plan) > known:
            fruitful = number
        enough = plan.setting.effort * STARTS_PER_INTERVAL * _stable_count(plan)
        if not plan.ledger.can_search or (number >= 2 * fruitful and plan.ledger.starts - earlier_starts >= enough):
            break
    return number


def _add_weak_coupling(plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], seed: int) -> None:
    """Search on each side of sigma = 0, or at the end of the range that is nearest to it."""
    setting = plan.setting
    if not is_strength(setting.name):
        return
    offset = WEAK * (setting.high - setting.low)
    values = {min(max(value, setting.low + offset), setting.high - offset) for value in (-offset, offset)}
    most_work = WEAK_SHARE * plan.ledger.budget / (len(values) * len(plan.states))
    for side, value in enumerate(sorted(values)):
        for reduced in plan.states:
            plan.add(reduced, SearchLocked(value, setting.effort, (seed, side), twists[reduced], most_work))


def _add_round(
    plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], stations: int, seed: int, number: int
) -> None:
    setting = plan.setting
    offset = (FIRST_OFFSET + number * GOLDEN) % 1
    for station in _spread(stations):
        value = setting.low + (setting.high - setting.low) * (station + offset) / stations
        stream = seed, number, station
        for reduced in plan.states:
            own = twists[reduced] if (station + number) % PATTERN_STRIDE == 0 else ()
            plan.add(reduced, Search(value, SEARCH_SHARE * setting.effort, stream, own, is_repeat=number > 0))
            if number == 0 and station % REST_STRIDE == 1:
                plan.add(reduced, SearchAtRest(value, setting.effort, stream))


def _spread(count: int) -> list[int]:
    """The numbers below a count, in an order whose every beginning is spread over them all."""
    return sorted(range(count), key=lambda number: number * GOLDEN % 1)


def _stable_count(plan: Plan) -> int:
    """The number of stable intervals that are wide enough for a search to have a fair chance of meeting them."""
    curves = (traced.curve for alike in plan.traced.values() for traced in alike)
    least = NARROW * (plan.setting.high - plan.setting.low)
    return sum(high - low > least for curve in curves for low, high in curve.stable_intervals())
