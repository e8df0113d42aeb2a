"""Following a branch of periodic orbits or of equilibria both ways, through folds and changes of event order."""

import itertools
import math
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import DynamicsError, NoOrbitError
from ..solutions.comparing import SAME_STATE, alignments
from ..solutions.grazing import TOUCHING
from ..solutions.norms import mean_squares
from ..solvers.settling import FAILURES
from ..solvers.shooting import VERY_UNSTABLE
from . import collisions
from .arclength import STEP_TOLERANCE, Arclength, ArcPoint, Step
from .cubics import along, shares_at
from .curve import Curve, Guess, Item, RegularPoint, SpecialPoint, outline
from .endings import (
    GRAZING,
    ISOLATED,
    MOST_STEPS,
    MOST_UNSTABLE_STEPS,
    Ending,
    PastPoint,
    is_grazing,
    is_lost,
    reached,
    stalled,
)
from .junctions import is_junction, junction
from .locating import special_points
from .points import PARALLEL, ParametrisedSystem, Point
from .steps import advance, longest_step, strain
from .windows import Trend, may_hide_window

# Steps are lengths along the branch. One that needs a shorter step has ended.
FIRST_STEP, SHORTEST_STEP = 0.07, 2e-10
# So has a branch along which this many steps add up to less than this, since rounding then steers it.
CRAWL_STEPS, CRAWL_LENGTH = 60, 0.005
# Each step aims at a strain of 1, and is taken again if it passes the first number. The next may be this much longer.
MOST_STRAIN, MOST_GROWTH = 2.5, 3.0
# A branch that only leads to guesses is solved to this share of its size, for at most so many steps.
ROUGH_TOLERANCE, MOST_ROUGH_STEPS = 1e-4, 30
# A branch is watched for passing again through its point after the first number of steps, and then after every second
# number of them. A loop takes more steps than the third.
FIRST_CHECKPOINT, CHECKPOINT, SHORTEST_LOOP = 25, 100, 10
# A step this short is not searched for a window of the other verdict.
NARROWEST_WINDOW = 1e-4
# Two bifurcations have a point between them if they are further apart than this.
APART = 1e-10
# A point within this share of the range from the bifurcation that ends its branch says nothing more than that does.
AT_THE_END = 1e-8
# A step costs about as much as following the orbit for this many periods, and one more for each variable.
STEP_PERIODS = 6
# However small the system, a step takes as long as this many multiplications.
STEP_OVERHEAD = 1e6


def trace(
    systems: ParametrisedSystem,
    seed: Guess,
    *,
    locate: bool = True,
    waypoints: Sequence[float] = (),
    most_work: float = math.inf,
) -> Curve:
    """The branch through an orbit or an equilibrium. Without ``locate`` it has only rough cubics, which is quicker.

    It has a point at each of the ``waypoints`` that it passes. Each direction may take half of ``most_work``.
    """
    orbit = seed.polished(systems)
    start = Guess(seed.parameter, orbit.period, orbit.state).posed(systems)
    if start.isolation < ISOLATED / 100:
        raise NoOrbitError("The orbit is one of a continuous family, so it lies on no one branch.")
    if (cuts := start.problem.better_cuts()) is not None:
        start = start.cut_at(cuts)
    arclength = Arclength(start)
    stops = (systems.low, systems.high, *waypoints)
    onward = _HalfBranch(start, locate, stops, most_work / 2)
    backward = _HalfBranch(start, locate, stops, most_work / 2)
    last = onward.follow(arclength)
    first = "closed" if last == "closed" else backward.follow(Arclength(start, -arclength.direction))
    items = (*backward.items[::-1], _regular(start), *onward.items)
    cubics = np.array(backward.cubics + onward.cubics).reshape(-1, 4, start.problem.size + 2)
    return Curve(items, (first, last), cubics, onward.work + backward.work)


def _is_very_unstable(point: Point) -> bool:
    return point.period is not None and point.spectrum(PARALLEL).radius > VERY_UNSTABLE


def _regular(point: Point) -> RegularPoint:
    return RegularPoint(Guess.of(point), point.leading, point.outcome, mean_squares(point.problem.orbit))


@dataclass
class _HalfBranch:
    """One direction of a branch, which gathers its items and cubics as it is followed."""

    start: Point
    locate: bool
    waypoints: tuple[float, ...]
    most_work: float
    work: float = 0.0
    items: list[Item] = field(default_factory=list)
    cubics: list[Floats] = field(default_factory=list)
    history: list[PastPoint] = field(default_factory=list)
    length: float = FIRST_STEP
    bend: Floats | None = None
    trend: Trend | None = None
    heading: float = 0.0
    ceiling: float = math.inf
    checkpoint: Point | None = None

    def follow(self, arclength: Arclength) -> str:
        """Take steps until the branch ends, and return the key of the reason in `endings.ENDINGS`."""
        self.heading = arclength.direction[-1]
        self.history.append(PastPoint.of(self.start))
        failure = DynamicsError()
        unstable_steps = 0
        recent = deque([math.inf], maxlen=CRAWL_STEPS)
        for _ in range(MOST_STEPS if self.locate else MOST_ROUGH_STEPS):
            if ending := reached(arclength, self.history):
                return self._end(ending)
            problem = arclength.anchor.problem
            self.work += (STEP_PERIODS + problem.size) * problem.orbit.path.work + STEP_OVERHEAD
            if self.work > self.most_work:
                return "work"
            unstable_steps = unstable_steps + 1 if _is_very_unstable(arclength.anchor) else 0
            if unstable_steps > MOST_UNSTABLE_STEPS:
                is_touching = is_grazing(problem.orbit, GRAZING)
                return self._end(stalled(arclength, self.history, failure)) if is_touching else "wandering"
            self.length = min(self.length, longest_step(arclength, self.history[-1].radius, is_rough=not self.locate))
            recent.append(self.length)
            if self.length < SHORTEST_STEP or sum(recent) < CRAWL_LENGTH:
                return self._end(stalled(arclength, self.history, failure))
            try:
                result = self._step(arclength)
            except DynamicsError as error:
                failure = error
                self._shorten(self.length, 3)
                continue
            if isinstance(result, Ending):
                return self._end(result)
            arclength = result
        return "steps"

    def _step(self, arclength: Arclength) -> Arclength | Ending:
        """Try one step. The result is where to take the next from, which is here again if this one was too long."""
        border = collisions.distance_to_border(arclength, self.length + 2 * collisions.BESIDE)
        if border < 3 * collisions.BESIDE:
            return self._cross_border(arclength, border)
        length = self.length if math.isinf(border) else min(self.length, collisions.step_short_of(border))
        found = advance(arclength, length, self.bend, self.waypoints, self._tolerance(arclength.anchor))
        if self.locate and found.point.outcome not in ("stable", "unstable"):
            found = advance(arclength, length, self.bend, self.waypoints, 0.0)  # The tolerance may cause the doubt.
        excess = strain(arclength, found, watch_rates=self.locate)
        if excess > MOST_STRAIN:
            self._shorten(found.s, min(0.75 * excess, 4))
            return arclength
        if is_lost(found.point):
            return Ending("unstable")
        if is_junction(arclength.origin, found):
            return self._join(arclength.origin, found)
        step = Step(arclength.origin, found)
        trend = Trend(step)
        if self.locate and step.width > NARROWEST_WINDOW and may_hide_window(step, self.trend, trend):
            self._shorten(found.s, 2)
            return arclength
        if self.cubics and (closing := _passage(step, self.start)) is not None:
            self._record(Step(step.first, closing))
            return Ending("closed" if closing.slope[-1] * self.heading > 0 else "retraced")
        if self._is_in_loop(step):
            return Ending("retraced")
        following = found.anchored()
        self._record(step)
        self.trend = trend
        is_same_problem = following.anchor is found.point
        self.bend = (6 * step.cubic[3] + 2 * step.cubic[2]) / step.width**2 if is_same_problem else None
        self.length = min(self.ceiling, self.length / max(excess, 1 / MOST_GROWTH))
        self.ceiling *= 2
        return following

    def _shorten(self, failed: float, factor: float) -> None:
        """Try a shorter step, and grow back to the length that failed only by degrees."""
        self.length = failed / factor
        self.ceiling = failed / 2

    def _tolerance(self, anchor: Point) -> float:
        """A very unstable orbit is solved to rounding, so that its first state leads back to it."""
        if _is_very_unstable(anchor):
            return 0.0
        return STEP_TOLERANCE if self.locate else ROUGH_TOLERANCE

    def _end(self, ending: Ending) -> str:
        """Add the last bifurcation, in place of the points that crept up to it, which are all but degenerate."""
        if ending.special is not None:
            while len(self.items) > 1 and self._is_needless(self.items[-2], self.items[-1], ending.special):
                self.items.pop()
            self.items.append(ending.special)
        return ending.key

    def _is_needless(self, before: Item, item: Item, end: SpecialPoint) -> bool:
        if not isinstance(before, RegularPoint) or not isinstance(item, RegularPoint) or before.outcome != item.outcome:
            return False
        return abs(item.orbit.parameter - end.orbit.parameter) < AT_THE_END * self.start.systems.span

    def _record(self, step: Step) -> None:
        """Add a step, with a point between each two changes of stability so that every stretch has a verdict."""
        specials = special_points(step) if self.locate else []
        found: list[tuple[float, Item]] = [*specials]
        for low, high in itertools.pairwise(s for s, special in specials if special.blocks):
            if high - low > APART:
                with suppress(*FAILURES):
                    middle = step.at((low + high) / 2)
                    found.append((middle.s, _regular(middle.point)))
        self.items += [item for _, item in sorted(found, key=lambda pair: pair[0])]
        self.cubics.append(outline(step.first.point, step.cubic))
        self._add_point(step.last.point)

    def _add_point(self, point: Point) -> None:
        """List a point, unless it grazes a plane so closely that it has no multipliers."""
        self.history.append(PastPoint.of(point))
        if self.locate and (point.period is None or not is_grazing(point.problem.orbit, 10 * TOUCHING)):
            self.items.append(_regular(point))

    def _join(self, first: ArcPoint, last: ArcPoint) -> Ending:
        before, cubic, tip = junction(first, last)
        if before.s > first.s:
            self._record(Step(first, before))
        self.cubics.append(outline(first.point, cubic))
        return Ending("junction", tip)

    def _cross_border(self, arclength: Arclength, border: float) -> Arclength | Ending:
        special = collisions.collision(arclength, border)
        try:
            following = collisions.beyond(arclength, border)
        except DynamicsError:
            return Ending("collision", replace(special, role="end"))
        turns_back = following.direction[-1] * arclength.direction[-1] < 0
        unstable = min(special.unstable, following.anchor.unstable_total)
        self.items.append(replace(special, role="fold" if turns_back else "crossing", unstable=unstable))
        self._add_point(following.anchor)
        self.bend = None
        self.trend = None
        return following

    def _is_in_loop(self, step: Step) -> bool:
        """Whether the branch goes round a loop that its start is not on, as it can after passing a branch point."""
        age = (len(self.cubics) - FIRST_CHECKPOINT) % CHECKPOINT
        if age == 0:
            self.checkpoint = step.last.point
        return self.checkpoint is not None and age > SHORTEST_LOOP and _passage(step, self.checkpoint) is not None


def _passage(step: Step, point: Point) -> ArcPoint | None:
    """Where within a step the branch passes through an earlier point, or through an image of it."""
    if (step.first.point.parameter - point.parameter) * (step.last.point.parameter - point.parameter) > 0:
        return None
    for share in shares_at(step.cubic, point.vector[-1]):
        guess = replace(Guess.of(step.first.point, along(step.cubic, share)), parameter=point.parameter)
        if share > 0 and _is_image(point, guess):
            return step.at(step.first.s + share * step.width)
    return None


def _is_image(point: Point, guess: Guess) -> bool:
    """Whether a guess leads to a point's solution, up to a renumbering of the clusters."""
    if not math.isclose(guess.period or 0, point.period or 0, rel_tol=1e-3):
        return False
    orbit = Guess.of(point).polished(point.systems)
    other = guess.polished(point.systems)
    if orbit.period is not None:
        return bool(alignments(orbit, other))
    difference = np.sort(orbit.state, axis=0) - np.sort(other.state, axis=0)
    return orbit.system.norm(difference) <= SAME_STATE * point.problem.scale
