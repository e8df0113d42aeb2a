"""Locating and classifying the bifurcations within one step of a branch."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.errors import NoOrbitError
from ..solutions.linearisation import monodromy
from ..solvers.settling import FAILURES
from .chart import Stop, along, between, cubic
from .curve import Guess, Kind, Mark
from .points import PARALLEL, Point

# A multiplier is brought this near the unit circle by solving, and interpolation does the rest. The second distance
# is for a root at which Newton's matrix may be singular.
ON_CIRCLE, NEAR_CIRCLE = 1e-10, 2e-7
# Bifurcations are located to this share of the parameter's range, or to this value if the range is longer than 1.
PRECISION = 5e-10
# Multipliers that agree to this much are one repeated multiplier.
REPEATED = 1e-5
# A break within a step of this length is taken to be real.
SHORT_STEP = 1e-5
# A branch point is read from orbits at this distance on either side, where Newton's matrix is well conditioned.
BERTH = 3e-4


def precision(point: Point) -> float:
    return PRECISION * min(point.family.span, 1.0)


def _guess(stop: Stop, vector: Floats | None = None) -> Guess:
    return Guess.of(stop.point.vector if vector is None else vector, stop.point.orbit.state.shape)


def marks_within(first: Stop, last: Stop) -> list[tuple[float, Mark]]:
    """Every bifurcation between two stops, each with its distance, in order. Those that coincide are merged."""
    found = [*_crossings(first, last), *_grazings(first, last)]
    merged: list[tuple[float, Mark]] = []
    for s, mark in sorted(found, key=lambda pair: pair[0]):
        twin = next((k for k, (_, other) in enumerate(merged) if _coincide(mark, other, first.point)), None)
        if twin is None:
            merged.append((s, mark))
        elif not set(mark.blocks) <= set(merged[twin][1].blocks):
            s, other = merged[twin]
            merged[twin] = s, replace(other, blocks=other.blocks + mark.blocks, vectors=other.vectors + mark.vectors)
    return merged


def _coincide(one: Mark, other: Mark, point: Point) -> bool:
    alike = one.kind == other.kind and (PARALLEL in one.blocks) == (PARALLEL in other.blocks)
    close = abs(one.orbit.parameter - other.orbit.parameter) <= 10 * precision(point)
    return alike and close and math.isclose(one.orbit.period, other.orbit.period, rel_tol=1e-6)


def _crossings(first: Stop, last: Stop) -> Iterator[tuple[float, Mark]]:
    """The k-th largest modulus in a block is continuous, so each change in the count outside the circle is a root."""
    for block in first.point.block_indices:
        rank, end = sorted(stop.point.unstable_count(block) for stop in (first, last))
        while rank < end:
            nearest, s, vector = _root(first, last, block, rank)
            mark = _classify(nearest, vector, block, rank)
            turns = block == PARALLEL and mark.kind == "tangent" and first.slope[-1] * last.slope[-1] < 0
            level = abs(nearest.slope[-1]) < 0.02 * abs(first.slope[-1] - last.slope[-1])
            if mark.kind == "grazing" or (turns and not level):
                _doubt(first, last)
            if block == PARALLEL and mark.kind == "tangent" and not turns:
                with suppress(*FAILURES):
                    s, vector = _branch_point(first, last, s)
                    mark = replace(mark, orbit=_guess(nearest, vector)) if mark.orbit.parameter else mark
            yield s, replace(mark, role="fold") if turns else mark
            rank += max(1, len(mark.vectors[0])) * (1 + (mark.kind == "torus"))


def _root(first: Stop, last: Stop, block: int, rank: int) -> tuple[Stop, float, Floats]:
    """Regula falsi with the Illinois rule. Returns the nearest stop, and the distance and coordinates of the root."""

    def excess(stop: Stop) -> float:
        return math.tanh(stop.point.floquet(block).exponents[rank].real * stop.point.period)

    inside, outside = sorted((first, last), key=excess)
    seen, low, high, side = [inside, outside], min(excess(inside), 0.0), excess(outside), 0
    with suppress(*FAILURES):
        while len(seen) < 40 and abs(outside.s - inside.s) > 1e-12:
            nearest = min(seen, key=lambda stop: abs(excess(stop)))
            slope = (excess(outside) - excess(inside)) / abs(outside.s - inside.s)
            near = NEAR_CIRCLE if nearest.point.isolation < REPEATED else ON_CIRCLE
            if abs(excess(nearest)) < max(near * min(1.0, slope), 1e-12):
                break
            seen.append(between(inside, outside, low / (low - high) if low else 0.5))
            if excess(seen[-1]) > 0:
                outside, high, low, side = seen[-1], excess(seen[-1]), low / (1 + (side > 0)), 1
            else:
                inside, low, high, side = seen[-1], excess(seen[-1]), high / (1 + (side < 0)), -1
    best, second = sorted(seen, key=lambda stop: abs(excess(stop)))[:2]
    if abs(excess(best)) > NEAR_CIRCLE:
        best, second = sorted((inside, outside), key=lambda stop: abs(excess(stop)))
    share = float(np.clip(excess(best) / (excess(best) - excess(second) or 1.0), -1, 1))
    change = share * (second.s - best.s)
    return best, best.s + change, best.point.vector + change * best.slope


def _at(s: float, one: Stop, other: Stop) -> Stop:
    """The stop at a distance between two others, or a little beyond them."""
    return one.chart.correct(along(cubic(one, other), (s - one.s) / (other.s - one.s)), BERTH + other.s - one.s)


def _branch_point(first: Stop, last: Stop, rough: float) -> tuple[float, Floats]:
    """Locate a branch point again, by interpolating between stops that keep clear of it."""
    offsets = np.array([-2.0, -1, 1, 2])
    stops = [_at(rough + BERTH * offset, first, last) for offset in offsets]
    excesses = [min(stop.point.orbit.linearisation.parallel.multipliers - 1, key=abs).real for stop in stops]
    if abs(np.sign(np.diff(excesses)).sum()) < 3 or excesses[1] * excesses[2] > 0:
        raise NoOrbitError("Other bifurcations lie too close.")
    offset = float(np.linalg.solve(np.vander(np.divide(excesses, excesses[-1])), offsets)[-1])
    return rough + BERTH * offset, along(cubic(stops[1], stops[2]), (offset + 1) / 2)


def _classify(stop: Stop, vector: Floats, block: int, rank: int) -> Mark:
    point = stop.point
    multiplier = complex(point.floquet(block).multipliers[rank])
    unstable = int(np.count_nonzero(abs(point.multipliers) > 1 + 10 * REPEATED))
    if point.family.name == "sigma" and abs(vector[-1]) < 20 * precision(point) and abs(multiplier - 1) < REPEATED:
        vector = np.append(vector[:-1], 0.0)  # Uncoupled, the phase of every node is neutral.
    if abs(abs(multiplier) - 1) > REPEATED:
        # The multiplier leaps over the circle, as it can only where the orbit meets a plane in a new way.
        return Mark(_guess(stop), "grazing", "crossing", (block,), 0j, (np.empty((0, 0), complex),), unstable)
    kind: Kind = "torus" if abs(multiplier.imag) > REPEATED else "tangent" if multiplier.real > 0 else "period-doubling"
    multiplier = complex(multiplier.real, abs(multiplier.imag) * (kind == "torus"))
    vectors = _critical_vectors(point, block, multiplier)
    return Mark(_guess(stop, vector), kind, "crossing", (block,), multiplier / abs(multiplier), (vectors,), unstable)


def _critical_vectors(point: Point, block: int, multiplier: complex) -> Complexes:
    """A basis, as rows, of a multiplier's eigenvectors. A parallel one is at right angles to the motion."""
    orbit = point.orbit
    if block == PARALLEL:
        motion = orbit.linearisation.velocity.ravel() / np.linalg.norm(orbit.linearisation.velocity)
        across = np.eye(len(motion)) - np.outer(motion, motion)
        matrix = across @ orbit.periodic.monodromy @ across
    else:
        matrix, growth = monodromy(orbit.path, point.family.blocks[block])
        units = np.tile(orbit.system.units, point.family.blocks[block].size)
        matrix = matrix * math.exp(min(growth, 300)) * (units[:, None] / units)
    shift = multiplier if multiplier.imag else multiplier.real
    _, singular, rows = np.linalg.svd(matrix - shift * np.eye(len(matrix)))
    repeats = np.count_nonzero(abs(point.floquet(block).multipliers - multiplier) < REPEATED)
    count = max(1, min(int(repeats), int(np.count_nonzero(singular < REPEATED * max(singular[0], 1)))))
    return np.asarray(rows[-count:].conj(), dtype=np.complex128)


def _grazings(first: Stop, last: Stop) -> Iterator[tuple[float, Mark]]:
    """Bisect to each place at which a cluster gains or loses events."""
    before = first
    while before.point.event_counts != last.point.event_counts:
        after = last
        try:
            before, after = _bisect(cubic(first, last), first, before, last)
        except FAILURES:
            _doubt(first, last)
        if first.chart.length(after.point.vector - before.point.vector) > 10 * (after.s - before.s) + SHORT_STEP:
            _doubt(first, last)
        yield after.s, Mark(_guess(after, (before.point.vector + after.point.vector) / 2), "grazing", "crossing")
        before = after


def _bisect(arc: Floats, first: Stop, before: Stop, last: Stop) -> tuple[Stop, Stop]:
    """Close in on the first change of events after ``before``, along the cubic from ``first`` to ``last``."""
    width, after = last.s - first.s, last
    speed = max(abs(first.slope[-1]), abs(last.slope[-1]))
    while (after.s - before.s) * speed > 2 * precision(first.point):
        low, high = (before.s - first.s) / width, (after.s - first.s) / width
        # The cubic's error at the ends of the bracket predicts its error between them.
        error = before.point.vector - along(arc, low) + after.point.vector - along(arc, high)
        middle = first.chart.correct(along(arc, (low + high) / 2) + error / 2, width)
        before, after = (middle, after) if middle.point.event_counts == before.point.event_counts else (before, middle)
    return before, after


def _doubt(first: Stop, last: Stop) -> None:
    """Refuse a step within which the branch seems to break, since it has probably leapt to a neighbouring one."""
    if last.s - first.s > SHORT_STEP:
        raise NoOrbitError("The step is not along one smooth branch.")


def is_junction(first: Stop, last: Stop) -> bool:
    """Whether the parameter turns back although no parallel multiplier passes 1, as at the tip of a pitchfork."""

    def parity(stop: Stop) -> int:
        multipliers = stop.point.orbit.linearisation.parallel.multipliers
        return int(np.count_nonzero((multipliers.imag == 0) & (multipliers.real > 1))) % 2

    return bool(first.slope[-1] * last.slope[-1] < 0) and parity(first) == parity(last)


def junction(first: Stop, last: Stop) -> tuple[Stop | None, Floats, Mark]:
    """The tip of a pitchfork, with a stop just short of it (if there is room) and a cubic that leads to it.

    Close in from both sides, and extrapolate along one arm, until the estimate settles or rounding would spoil it.
    """
    before, after, berth, previous = first, last, max((last.s - first.s) / 12, BERTH), math.inf
    while True:
        before, after = (_at(_tip(before, after) + offset, before, after) for offset in (-berth, berth))
        if not is_junction(before, after) or abs(before.slope[-2] + after.slope[-2]) > abs(before.slope[-2]) + 1e-7:
            raise NoOrbitError("A fold and a branch point lie too close together to tell apart.")
        if berth <= BERTH:
            earlier = first.chart.correct(before.point.vector - berth * before.slope, berth)
            share = (_tip(before, after) - earlier.s) / (before.s - earlier.s)
            arc = cubic(earlier, before) * share ** np.arange(4)[:, None]
            tip = _guess(before, along(arc, 1))
            if (
                abs(tip.parameter - previous) < precision(first.point)
                or before.point.isolation < REPEATED
                or berth < 1e-6
            ):
                return (
                    before if before.s > first.s else None,
                    arc,
                    Mark(tip, "tangent", "junction", (PARALLEL,), 1 + 0j),
                )
            previous = tip.parameter
        berth = max(berth / 6, BERTH) if berth > BERTH else berth / 3


def _tip(one: Stop, other: Stop) -> float:
    """The arms are images of each other, so the tip, be it round or a corner, lies midway between equal parameters."""
    offset = (other.point.parameter - one.point.parameter) / (other.slope[-1] - one.slope[-1])
    return float(np.clip((one.s + other.s) / 2 - offset, one.s, other.s))
