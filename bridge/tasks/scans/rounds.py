"""Searching in rounds, each at new values of the parameter, until they stop finding branches that matter."""

import math
from collections.abc import Callable, Mapping

from dynamics.interface import ACCOUNTED_FOR, Twist, is_strength, mixture_count

from ...core.reduction import Reduction
from .plan import Plan
from .units import Search, SearchAgain, SearchAtRest, SearchLocked, SearchLong

# A search within a scan gets this share of the starts of one that stands alone, since a branch need be met only once.
SEARCH_SHARE = 0.05
# The rounds have at least this many starts between them.
FEWEST_STARTS = 100
# Some diagrams are likely to have branches that only chance can find. Each stable interval that a round adds earns the
# first number of rounds. The second is earned by each further way to share the nodes' attractors among the clusters,
# and by each loose end of a branch. Nodes with resets lock in many orders of firing, which earns the third.
ROUNDS_PER_FIND, ROUNDS_PER_SIGN, ROUNDS_FOR_RESETS = 8, 3, 24
MOST_ROUNDS = 48
# Up to this many rounds are run together, so that workers seldom wait for one another.
LONGEST_BATCH = 4
# After the first round, a unit has the searches of one state at this many values.
TOGETHER = 8
# Coupling is taken to be weak this far from zero, as a share of the range. Searches there take at most the second
# share of the budget.
WEAK, WEAK_SHARE = 0.01, 0.15
# A scan that needs more than one round searches there again, with this multiple of the starts.
WEAK_AGAIN = 3
# Patterns are sought at one value in this many.
PATTERN_STRIDE = 3
# Equilibria are sought at this many values.
REST_VALUES = 3
# Each round moves its values by this share of their spacing, which keeps any number of rounds evenly spread.
GOLDEN = (math.sqrt(5) - 1) / 2
# The first round's share, which avoids the round numbers at which a model may be degenerate.
FIRST_OFFSET = 0.5**1.1


def search_in_rounds(
    plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], stations: int, seed: int, run: Callable[[int], None]
) -> int:
    """Add rounds of searches at ``stations`` values, ``run`` the plan, and so on. Returns the number of rounds.

    Round 0 has the searches that leave little to chance. If it gives no cycle, those of round 1 are no lucky finds.
    """
    effort = plan.setting.effort
    _add_weak_coupling(plan, twists, (seed, 0), effort)
    _add_rests(plan, seed)
    run(0)
    has_cycles = any(traced.curve.is_periodic for alike in plan.traced.values() for traced in alike)
    enough_starts = plan.ledger.starts + effort * FEWEST_STARTS
    at_first = _rounds_for_nodes(plan)
    done = fruitful = lucky = 0
    batch = 1
    while batch:
        if done == 1:
            earlier_starts = plan.ledger.starts
            _add_weak_coupling(plan, twists, (seed, 1), WEAK_AGAIN * effort)
            run(done)
            enough_starts += plan.ledger.starts - earlier_starts
        known = _stable_count(plan)
        for number in range(done, done + batch):
            _add_round(plan, twists, stations, seed, number)
        done += batch
        run(done)
        if finds := _stable_count(plan) - known:
            fruitful = done
            lucky += finds if has_cycles or done > 1 else 0
        earned = at_first + ROUNDS_PER_FIND * lucky + ROUNDS_PER_SIGN * _loose_end_count(plan)
        needed = max(2 * fruitful, math.ceil(min(effort, 1) * earned), done + (plan.ledger.starts < enough_starts))
        batch = min(needed, MOST_ROUNDS, done + LONGEST_BATCH) - done if plan.ledger.can_search else 0
    return done


def _add_weak_coupling(
    plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], stream: tuple[int, int], effort: float
) -> None:
    """Search on each side of sigma = 0, or at the end of the range that is nearest to it."""
    setting = plan.setting
    if not is_strength(setting.name):
        return
    offset = WEAK * (setting.high - setting.low)
    values = {min(max(value, setting.low + offset), setting.high - offset) for value in (-offset, offset)}
    first, *others = sorted(values)
    most_work = WEAK_SHARE * plan.ledger.budget / len(plan.states)
    for reduced in plan.states:
        plan.add(reduced, SearchLocked(first, effort, stream, twists[reduced], most_work, tuple(others)))


def _add_rests(plan: Plan, seed: int) -> None:
    setting = plan.setting
    for station in range(REST_VALUES):
        value = setting.low + (setting.high - setting.low) * (station + FIRST_OFFSET) / REST_VALUES
        for reduced in plan.states:
            plan.add(reduced, SearchAtRest(value, setting.effort, (seed, station)))


def _add_round(
    plan: Plan, twists: Mapping[Reduction, tuple[Twist, ...]], stations: int, seed: int, number: int
) -> None:
    setting = plan.setting
    offset = (FIRST_OFFSET + number * GOLDEN) % 1
    searches: dict[Reduction, list[Search]] = {reduced: [] for reduced in plan.states}
    for station in _spread(stations):
        value = setting.low + (setting.high - setting.low) * (station + offset) / stations
        for reduced in plan.states:
            own = twists[reduced] if (station + number) % PATTERN_STRIDE == 0 else ()
            searches[reduced].append(Search(value, SEARCH_SHARE * setting.effort, (seed, number, station), own))
    for first in range(0, stations, TOGETHER if number else 1):
        for reduced, planned in searches.items():
            if number:
                plan.add(reduced, _again(planned[first : first + TOGETHER], twists[reduced], setting.effort))
            else:
                plan.add(reduced, planned[first])


def _again(searches: list[Search], twists: tuple[Twist, ...], effort: float) -> SearchAgain:
    """The searches of a later round. At each of their values the patterns are also sought with long periods."""
    long = [SearchLong(each.parameter, effort, (*each.stream, 1), twists) for each in searches if twists]
    return SearchAgain((*searches, *long))


def _spread(count: int) -> list[int]:
    """The numbers below a count, in an order whose every beginning is spread over them all."""
    return sorted(range(count), key=lambda number: number * GOLDEN % 1)


def _rounds_for_nodes(plan: Plan) -> int:
    """The rounds that the nodes earn, by their attractors and their resets, in the finest state."""
    finest = plan.setting.system(max(plan.states, key=lambda reduced: reduced.state.cluster_count))
    has_resets = finest.shape[0] > 1 and any(node.equations.jumps for node in finest.population.own_nodes)
    return min(ROUNDS_PER_SIGN * (mixture_count(finest) - 1) + ROUNDS_FOR_RESETS * has_resets, MOST_ROUNDS)


def _loose_end_count(plan: Plan) -> int:
    """The number of ends of branches beyond which there may be others that nothing leads to."""
    endings = (ending for alike in plan.traced.values() for traced in alike for ending in traced.curve.endings)
    return sum(ending not in ACCOUNTED_FOR for ending in endings)


def _stable_count(plan: Plan) -> int:
    """The number of wide stable intervals. One that is found again, on an image of its branch, counts once."""
    span = plan.setting.high - plan.setting.low
    intervals = (each for alike in plan.traced.values() for traced in alike for each in traced.wide_intervals)
    return len({(round(low / span, 4), round(high / span, 4)) for low, high in intervals})
