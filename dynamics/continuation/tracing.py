"""Following a branch of periodic orbits both ways, through folds and changes of event order."""

import itertools
import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from ..base.errors import DynamicsError, NoOrbitError
from ..solutions.comparing import SAME_STATE, alignments, coincident_clusters
from ..solutions.norms import mean_squares
from ..solvers.settling import FAILURES
from ..solvers.shooting import polish, repetitions
from .chart import Chart, Stop, along, between, cubic, shares_at
from .curve import Curve, Guess, Mark, Sample
from .endings import ISOLATED, MOST_STEPS, Ending, Footprint, nears_uncoupled, reached, stalled
from .locating import is_junction, junction, marks_within
from .points import Family, Point

# Steps are lengths in a chart. A branch that needs a shorter one has ended.
FIRST_STEP, LONGEST_STEP, SHORTEST_STEP = 0.01, 0.15, 2e-10
# So has a branch along which this many steps add up to less than this, since rounding then steers it.
CRAWL_STEPS, CRAWL_LENGTH = 150, 0.02
# A step covers at most this share of the parameter's range.
LONGEST_STRIDE = 1 / 40
# The tangent may turn by this angle in a step, unless the step is so short that the branch must have a corner.
SHARPEST_TURN, CORNER = 0.35, 1e-6
# A multiplier near the unit circle may move this far in a step, or further if the verdict is far from changing.
MULTIPLIER_STEP = 0.03
# With a multiplier this near 1 an orbit is blurred by rounding, and clusters that agree to this share are one.
BLURRED = 1e-5


def trace(family: Family, seed: Guess, *, locate: bool = True) -> Curve:
    """The branch through an orbit. Without ``locate`` it has points but no bifurcations, which is quicker."""
    start = Point(family, polish(family.checked_at(seed.parameter), seed.state, seed.period), seed.parameter)
    if not start.orbit.path.events and start.orbit.system.population.tables:
        raise NoOrbitError("The orbit meets no plane, so it is one of a family round a centre.")
    if start.isolation < ISOLATED / 100:
        raise NoOrbitError("The orbit is one of a continuous family, so it lies on no one branch.")
    chart = Chart(start)
    onward, backward = _Walk(start, locate), _Walk(start, locate)
    last = onward.follow(chart)
    first = "closed" if last == "closed" else backward.follow(Chart(start, -chart.direction))
    items = (*backward.items[::-1], _sample(start), *onward.items)
    arcs = np.array(backward.arcs + onward.arcs).reshape(-1, 4, len(start.vector))
    return Curve(items, (first, last), arcs)


def _sample(point: Point) -> Sample:
    marginal = point.outcome == "marginal"
    orbit = Guess(point.parameter, point.period, point.orbit.state)
    return Sample(orbit, point.leading, point.stable, marginal, mean_squares(point.orbit))


@dataclass
class _Walk:
    """One direction of a branch, gathering its items, its cubics, and a footprint of each point."""

    start: Point
    locate: bool
    items: list[Sample | Mark] = field(default_factory=list)
    arcs: list[Floats] = field(default_factory=list)
    trail: list[Footprint] = field(default_factory=list)

    def follow(self, chart: Chart) -> str:
        """Walk until the branch ends, and return the key of the reason in `endings.ENDINGS`."""
        step, failure, recent = FIRST_STEP, DynamicsError(), deque([math.inf], maxlen=CRAWL_STEPS)
        heading = chart.direction[-1]
        for _ in range(MOST_STEPS):
            if ending := reached(chart, self.start):
                return self._end(ending)
            step = min(step, _longest_step(chart))
            recent.append(step)
            if step < SHORTEST_STEP or sum(recent) < CRAWL_LENGTH:
                return self._end(stalled(chart, self.trail, failure))
            try:
                stop = _advance(chart, step)
                strain = _strain(chart, stop, careful=self.locate)
                if strain > 2:
                    step /= min(strain, 4)
                    continue
                if is_junction(chart.origin, stop):
                    return self._join(chart.origin, stop)
                if closing := self._closing(chart.origin, stop):
                    self._record(chart.origin, closing)
                    return "closed" if closing.slope[-1] * heading > 0 else "retraced"
                following = stop.next_chart()
                self._record(chart.origin, stop)
                chart, step = following, step / max(strain, 0.5)
            except DynamicsError as error:
                step, failure = step / 3, error
        return "steps"

    def _end(self, ending: Ending) -> str:
        self.items += [ending.mark] if ending.mark else []
        return ending.key

    def _record(self, first: Stop, last: Stop) -> None:
        """Add a step, with a point between each two changes of stability so that every stretch has a verdict."""
        marks = marks_within(first, last) if self.locate else []
        found: list[tuple[float, Sample | Mark]] = [*marks]
        for low, high in itertools.pairwise(s for s, mark in marks if mark.blocks):
            if high - low > 1e-8:
                with suppress(*FAILURES):
                    middle = between(first, last, ((low + high) / 2 - first.s) / (last.s - first.s))
                    found.append((middle.s, _sample(middle.point)))
        self.items += [item for _, item in sorted(found, key=lambda pair: pair[0])] + [_sample(last.point)]
        self.arcs.append(cubic(first, last))
        self.trail.append(Footprint(first.point.parameter, first.point.period, first.point.isolation))

    def _join(self, first: Stop, last: Stop) -> str:
        before, arc, mark = junction(first, last)
        if before is not None:
            self._record(first, before)
        self.items.append(mark)
        self.arcs.append(arc)
        return "junction"

    def _closing(self, first: Stop, last: Stop) -> Stop | None:
        """The stop within this step at which the branch is back at its start, or at an image of it."""
        start = self.start
        if not self.arcs or (first.point.parameter - start.parameter) * (last.point.parameter - start.parameter) > 0:
            return None
        arc = cubic(first, last)
        for share in shares_at(arc, start.parameter):
            guess = Guess.of(along(arc, share), start.orbit.state.shape)
            if math.isclose(guess.period, start.period, rel_tol=1e-4):
                orbit = polish(start.orbit.system, guess.state, guess.period)
                if alignments(start.orbit, orbit):
                    return between(first, last, share)
        return None


def _longest_step(chart: Chart) -> float:
    point = chart.anchor
    stride = LONGEST_STRIDE * point.family.span
    if nears_uncoupled(chart):
        stride = min(stride, 0.8 * abs(point.parameter))
    return min(LONGEST_STEP, stride / max(abs(float(chart.direction[-1])), 1e-300))


def _advance(chart: Chart, step: float) -> Stop:
    """Take a step, or as much of it as stays in the range, and refuse an orbit that belongs to another branch."""
    anchor, family = chart.anchor, chart.anchor.family
    aim = anchor.parameter + step * chart.direction[-1]
    edge = min(max(aim, family.low), family.high)
    stop = chart.step(step) if edge == aim else _at_edge(chart, edge)
    if not family.low <= stop.point.parameter <= family.high:
        stop = _at_edge(chart, min(max(stop.point.parameter, family.low), family.high))
    family.checked_at(stop.point.parameter)
    orbit = stop.point.orbit
    same = BLURRED if stop.point.isolation < BLURRED else SAME_STATE
    merged = coincident_clusters(orbit, same).max() < len(orbit.state) - 1
    if merged or (not orbit.path.events and orbit.system.population.tables) or repetitions(orbit, same) > 1:
        raise NoOrbitError("The step reached another branch.")
    return stop


def _at_edge(chart: Chart, edge: float) -> Stop:
    """The orbit at exactly an end of the range."""
    distance = (edge - chart.anchor.parameter) / chart.direction[-1]
    guess = np.append((chart.anchor.vector + distance * chart.direction)[:-1], edge)
    fixed = Chart(chart.anchor, np.eye(len(guess))[-1])
    vector = fixed.correct(guess, abs(distance) + CORNER).point.vector
    return Stop(chart, chart.anchor.family.trial(np.append(vector[:-1], edge)))


def _strain(chart: Chart, stop: Stop, *, careful: bool) -> float:
    """How much too long the step was, judged by the turn of the tangent and the movement of the multipliers."""
    if stop.s < CORNER:
        return 0.0
    turn = math.acos(min(1.0, 1 / chart.length(stop.slope))) / (SHARPEST_TURN / 2)
    before, after = chart.anchor, stop.point
    if not careful or stop.s < 100 * CORNER or not len(before.multipliers):
        return turn
    sizes = [np.clip(abs(point.multipliers), 0.5, 2) for point in (before, after)]
    moved = float(abs(np.log(sizes[1] / sizes[0])).max())
    # A multiplier that is leaving the circle may hide another that is entering it, so their places count as well.
    for block in before.block_indices:
        if before.floquet(block).radius > 0.8:
            old, new = before.floquet(block).multipliers, after.floquet(block).multipliers
            near = old[abs(abs(old) - 1) < 0.2]
            moved = max(moved, float(abs(near[:, None] - new).min(axis=1).max(initial=0)) / 2)
    distance = min(abs(math.log(max(abs(point.leading), 1e-9))) for point in (before, after))
    return max(turn, moved / max(MULTIPLIER_STEP, 0.5 * distance))
