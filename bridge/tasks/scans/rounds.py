"""Searching in rounds, each at new values of the parameter, until they stop finding branches that matter."""

import math
from collections.abc import Callable, Mapping

from dynamics.interface import Twist

from ...core.reduction import Reduction
from .plan import Plan
from .units import Search, SearchAtRest

# A search within a scan gets this share of the starts of one that stands alone, since a branch need be met only once.
SEARCH_SHARE = 0.05
# Rounds end when this many in a row, at least, have given no new stable branch...
QUIET_ROUNDS = 1
# ...or as many as this multiple of those that led up to the last one that did, and in any case after the last number.
PATIENCE, MOST_ROUNDS = 2, 16
# Patterns are sought at one value in this many, and equilibria at one in the second number.
PATTERN_STRIDE, REST_STRIDE = 2, 4
# Each round moves its values by this share of their spacing, which keeps any number of rounds evenly spread.
GOLDEN = (math.sqrt(5) - 1) / 2
# The first round's share, which avoids the round numbers at which a model may be degenerate.
FIRST_OFFSET = 0.5**1.1


def search_in_rounds(
    plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], stations: int, seed: int, run: Callable[[int], None]
) -> int:
    """Add a round of searches at ``stations`` values, ``run`` the plan, and so on. Returns the number of rounds."""
    fruitful = 0
    done = 0
    while done < min(MOST_ROUNDS, max(1 + QUIET_ROUNDS, fruitful + PATIENCE * (fruitful - 1))):
        known = _stable_count(plan)
        _add_round(plan, twists, stations, seed, done)
        done += 1
        run(done)
        if _stable_count(plan) > known:
            fruitful = done
        if not plan.ledger.can_search:
            break
    return done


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
    return sum(bool(traced.curve.stable_intervals()) for alike in plan.traced.values() for traced in alike)
