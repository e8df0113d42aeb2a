"""Locating and classifying the bifurcations within one step of a branch."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Complexes, Floats
from ..errors import NoOrbitError
from ..orbits.settling import FAILURES
from ..variational import monodromy
from .chart import Stop, along, between, cubic
from .curve import Guess, Kind, Mark
from .points import PARALLEL, Point

# A multiplier is brought this near the unit circle by solving. Interpolation then squares the error, and keeps clear of
# the branch point, at which Newton's matrix is singular.
NEAR_CIRCLE = 2e-7
# Bifurcations are located to this share of the parameter's range, or to this value if the range is longer than 1.
PRECISION = 5e-10
# Multipliers that agree to this much are one repeated multiplier.
REPEATED = 1e-5
# A junction is read from orbits at this distance on either side of it, where Newton's matrix is still well conditioned.
JUNCTION_BERTH = 1e-3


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
            yield s, replace(mark, role="fold") if turns else mark
            rank += max(1, len(mark.vectors[0])) * (1 + (mark.kind == "torus"))


def _root(first: Stop, last: Stop, block: int, rank: int) -> tuple[Stop, float, Floats]:
    """Regula falsi with the Illinois rule. Returns the nearest stop, and the distance and coordinates of the root."""

    def excess(stop: Stop) -> float:
        return math.tanh(stop.point.floquet(block).exponents[rank].real * stop.point.period)

    inside, outside = sorted((first, last), key=excess)
    seen, low, high, side = [inside, outside], min(excess(inside), 0.0), excess(outside), 0
    with suppress(*FAILURES):
        while len(seen) < 60 and abs(outside.s - inside.s) > 1e-12:
            nearest = min(seen, key=lambda stop: abs(excess(stop)))
            slope = (excess(outside) - excess(inside)) / abs(outside.s - inside.s)
            if abs(excess(nearest)) < NEAR_CIRCLE * min(1.0, max(slope, 1e-4)):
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


def _classify(stop: Stop, vector: Floats, block: int, rank: int) -> Mark:
    point = stop.point
    multiplier = complex(point.floquet(block).multipliers[rank])
    unstable = int(np.count_nonzero(abs(point.multipliers) > 1 + 10 * REPEATED))
    if point.family.name == "sigma" and abs(vector[-1]) < precision(point):
        vector = np.append(vector[:-1], 0.0)
    if abs(abs(multiplier) - 1) > 1e-3:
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
        motion = orbit._velocity.ravel() / np.linalg.norm(orbit._velocity)
        across = np.eye(len(motion)) - np.outer(motion, motion)
        matrix = across @ orbit._monodromy @ across
    else:
        matrix, growth = monodromy(orbit._path, point.family.blocks[block])
        matrix = matrix * math.exp(min(growth, 300))
    shift = multiplier if multiplier.imag else multiplier.real
    _, singular, rows = np.linalg.svd(matrix - shift * np.eye(len(matrix)))
    repeats = np.count_nonzero(abs(point.floquet(block).multipliers - multiplier) < REPEATED)
    count = max(1, min(repeats, np.count_nonzero(singular < REPEATED * max(singular[0], 1))))
    return np.asarray(rows[-count:].conj(), dtype=np.complex128)


def _grazings(first: Stop, last: Stop) -> Iterator[tuple[float, Mark]]:
    """Bisect to each place at which a cluster gains or loses events."""
    if first.point.event_counts == last.point.event_counts:
        return
    arc, width, start = cubic(first, last), abs(last.s - first.s), (0.0, first)
    speed = max(abs(first.slope[-1]), abs(last.slope[-1])) * width
    with suppress(*FAILURES):
        while start[1].point.event_counts != last.point.event_counts:
            (low, before), (high, after) = start, (1.0, last)
            while (high - low) * speed > 2 * precision(first.point):
                middle = (low + high) / 2
                # The cubic's error at the ends of the bracket predicts its error between them.
                error = before.point.vector - along(arc, low) + after.point.vector - along(arc, high)
                stop = first.chart.correct(along(arc, middle) + error / 2, width)
                if stop.point.event_counts == before.point.event_counts:
                    low, before = middle, stop
                else:
                    high, after = middle, stop
            yield after.s, Mark(_guess(after, (before.point.vector + after.point.vector) / 2), "grazing", "crossing")
            start = high, after


def is_junction(first: Stop, last: Stop) -> bool:
    """Whether the parameter turns back although no parallel multiplier passes 1, as at the tip of a pitchfork."""

    def parity(stop: Stop) -> int:
        multipliers = stop.point.orbit.nontrivial.multipliers
        return int(np.count_nonzero((multipliers.imag == 0) & (multipliers.real > 1))) % 2

    return bool(first.slope[-1] * last.slope[-1] < 0) and parity(first) == parity(last)


def junction(first: Stop, last: Stop) -> tuple[Stop | None, Floats, Mark]:
    """The tip of a pitchfork, with a stop just short of it (if there is room) and a cubic that leads to it."""

    def tip(one: Stop, other: Stop) -> float:
        return float(one.s + (other.s - one.s) * one.slope[-1] / (one.slope[-1] - other.slope[-1]))

    before, after = first, last
    while (berth := max((after.s - before.s) / 12, JUNCTION_BERTH)) < (after.s - before.s) / 2.5:
        shares = [(tip(before, after) + offset - before.s) / (after.s - before.s) for offset in (-berth, berth)]
        before, after = (between(before, after, share) for share in shares)
    share = (tip(before, after) - before.s) / (after.s - before.s)
    # The two arms are images of each other, so the period turns back with the parameter.
    turning = (1 - share) * before.slope[-2] + share * after.slope[-2]
    if not 0 <= share <= 1 or abs(turning) > 0.02 * max(abs(first.slope[-2]), abs(last.slope[-2])) + 1e-7:
        raise NoOrbitError("A fold and a branch point lie too close together to tell apart.")
    mark = Mark(_guess(before, along(cubic(before, after), share)), "tangent", "junction", (PARALLEL,), 1 + 0j)
    arc = cubic(before, after) * share ** np.arange(4)[:, None]
    return before if before.s > first.s else None, arc, mark
