"""Locating and classifying the bifurcations within one step of a branch."""

import cmath
import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.errors import NoOrbitError
from ..solvers.problem import REPEATED
from ..solvers.settling import FAILURES
from ..system.cluster_system import is_strength
from .arclength import ArcPoint, Step
from .curve import Guess, SpecialPoint
from .points import PARALLEL, Point

# A growth rate is brought this near to neutral by solving, and interpolation does the rest. The second distance is
# for a root at which Newton's matrix may be singular.
NEUTRAL, NEARLY_NEUTRAL = 3e-8, 2e-7
# Grazings are located to this share of the parameter's range, and bifurcations within ten times it coincide.
PRECISION = 5e-10
# Two points this close in s are one.
SAME_PLACE = 1e-12
# A break within a step of this length is taken to be real.
SHORT_STEP = 1e-5
# A branch point is read from solutions at this distance on either side, where Newton's matrix is well conditioned.
STAND_OFF = 3e-4
# Beside a multiplier of e to this power, those near the unit circle are lost in rounding.
DROWNING = 25
# A multiplier that may have passed right through the unit circle is pursued if at most this many are unstable.
FEW_UNSTABLE = 2


def special_points(step: Step) -> list[tuple[float, SpecialPoint]]:
    """Every bifurcation in a step, each with its distance s, in order. Those that coincide are merged."""
    found = [*_crossings(step), *_grazings(step)]
    merged: list[tuple[float, SpecialPoint]] = []
    for s, special in sorted(found, key=lambda pair: pair[0]):
        twins = [place for place, (_, other) in enumerate(merged) if _coincide(special, other, step.first.point)]
        if not twins:
            merged.append((s, special))
            continue
        s, other = merged[twins[0]]
        if not set(special.blocks) <= set(other.blocks):
            both = replace(other, blocks=other.blocks + special.blocks, vectors=other.vectors + special.vectors)
            merged[twins[0]] = s, both
    return merged


def _coincide(one: SpecialPoint, other: SpecialPoint, point: Point) -> bool:
    if one.kind != other.kind or (PARALLEL in one.blocks) != (PARALLEL in other.blocks):
        return False
    if abs(one.orbit.parameter - other.orbit.parameter) > 10 * PRECISION * point.systems.span:
        return False
    same_period = math.isclose(one.orbit.period or 0, other.orbit.period or 0, rel_tol=1e-6)
    return same_period and math.isclose(one.frequency, other.frequency, rel_tol=1e-6)


def _crossings(step: Step) -> Iterator[tuple[float, SpecialPoint]]:
    """The k-th largest growth rate in a block is continuous, so each change in the count of positive ones is a root."""
    for block in step.first.point.block_indices:
        if not _is_resolved(step.first.point, block) or not _is_resolved(step.last.point, block):
            continue
        for first, last in itertools.pairwise(_separated(step, step.first, step.last, block)):
            rank, end = sorted(each.point.unstable_count(block) for each in (first, last))
            while rank < end:
                s, special = _crossing(step, first, last, block, rank)
                yield s, special
                rank += max(1, len(special.vectors[0])) * (2 if special.kind in ("torus", "hopf") else 1)


def _is_resolved(point: Point, block: int) -> bool:
    """Whether the checks support a count of a block's unstable directions."""
    if point.spectrum(block).outcome == "undecided":
        return False
    return point.period is None or not any(rate.real > DROWNING for rate in point.rates(block)[:1])


def _separated(step: Step, first: ArcPoint, last: ArcPoint, block: int) -> list[ArcPoint]:
    """Points from one to another, between which no multiplier enters the unit circle and leaves on the other side.

    Such a passage keeps the count of unstable multipliers, but changes the signs of det(M - 1) and det(M + 1).
    """
    change = abs(first.point.unstable_count(block) - last.point.unstable_count(block))
    signs = zip(_signs(first.point, block), _signs(last.point, block), strict=True)
    if sum(before != after for before, after in signs) <= change or last.s - first.s < SAME_PLACE:
        return [first, last]
    if min(first.point.unstable_total, last.point.unstable_total) > FEW_UNSTABLE:
        return [first, last]
    middle = step.at((first.s + last.s) / 2)
    return _separated(step, first, middle, block)[:-1] + _separated(step, middle, last, block)


def _signs(point: Point, block: int) -> tuple[int, int]:
    """The parities of the numbers of real multipliers above 1, and below -1."""
    kinds = [point.problem.kind(rate) for rate in point.rates(block)[: point.unstable_count(block)]]
    return kinds.count("tangent") % 2, kinds.count("period-doubling") % 2


def _crossing(step: Step, first: ArcPoint, last: ArcPoint, block: int, rank: int) -> tuple[float, SpecialPoint]:
    """The bifurcation between two points at which one growth rate is neutral, with its distance s."""
    nearest, s = _root(step, first, last, block, rank)
    special = _classified(nearest.point, step.predicted(s), block, rank)
    if special.kind == "grazing":
        _doubt(step)
    if block != PARALLEL or special.kind != "tangent":
        return s, special
    if step.first.slope[-1] * step.last.slope[-1] < 0:
        if abs(nearest.slope[-1]) > 0.02 * abs(step.first.slope[-1] - step.last.slope[-1]):
            _doubt(step)
        return s, replace(special, role="fold")
    if special.orbit.parameter == 0:
        return s, special
    try:
        beside = _standing_off(step, s)
    except FAILURES:
        return s, special
    if _turns_back([step.first, *beside, step.last]):
        _doubt(step)  # Its ends head the same way, so it has turned twice, as it does at a fold and then a junction.
    with suppress(NoOrbitError):
        s, vector = _branch_point(beside)
        special = replace(special, orbit=Guess.of(nearest.point, vector))
    return s, special


def _turns_back(points: list[ArcPoint]) -> bool:
    """Whether the parameter both rises and falls along some points."""
    changes = np.diff([each.point.vector[-1] for each in sorted(points, key=lambda each: each.s)])
    return bool(changes.min() < -PRECISION and changes.max() > PRECISION)


def _root(step: Step, first: ArcPoint, last: ArcPoint, block: int, rank: int) -> tuple[ArcPoint, float]:
    """Brent's method on a growth rate. Returns the solved point nearest to the root, and the root's distance s."""
    from scipy.optimize import brentq  # It is slow to import, and a search locates nothing.

    def excess(each: ArcPoint) -> float:
        return math.tanh(each.point.rates(block)[rank].real)

    known = {each.s: each for each in step.solved if first.s <= each.s <= last.s}
    steepness = min(1.0, abs(excess(last) - excess(first)) / (last.s - first.s))

    def is_root(each: ArcPoint) -> bool:
        near = NEARLY_NEUTRAL if each.point.isolation < REPEATED else NEUTRAL
        return abs(excess(each)) < max(near * steepness, 1e-12)

    def excess_at(s: float) -> float:
        if s not in known:
            known[s] = step.at(s)
        return 0.0 if is_root(known[s]) else excess(known[s])

    brackets = [(a, b) for a, b in itertools.pairwise(known) if excess_at(a) * excess_at(b) <= 0]
    if brackets:
        with suppress(*FAILURES):
            brentq(excess_at, *brackets[0], xtol=SAME_PLACE, maxiter=50, disp=False)
    best, second = sorted(known.values(), key=lambda each: abs(excess(each)))[:2]
    if abs(excess(best)) > NEARLY_NEUTRAL:
        ordered = sorted(known.values(), key=lambda each: each.s)
        pairs = [(a, b) for a, b in itertools.pairwise(ordered) if excess(a) * excess(b) <= 0]
        best, second = sorted(pairs[0] if pairs else (best, second), key=lambda each: abs(excess(each)))
    share = excess(best) / (excess(best) - excess(second) or 1.0)
    return best, best.s + min(max(share, -1), 1) * (second.s - best.s)


def _standing_off(step: Step, rough: float) -> list[ArcPoint]:
    """Two solutions on each side of a branch point, which keep clear of it."""
    clear = Step(step.first, step.last)
    return [clear.at(rough + STAND_OFF * offset, STAND_OFF) for offset in (-2, -1, 1, 2)]


def _branch_point(points: list[ArcPoint]) -> tuple[float, Floats]:
    """Locate a branch point again, by interpolating between the solutions that stand off from it."""
    excesses = np.array([min(each.point.rates(PARALLEL), key=abs).real for each in points])
    if abs(np.sign(np.diff(excesses)).sum()) < 3 or excesses[1] * excesses[2] > 0:
        raise NoOrbitError("Other bifurcations lie too close.")
    values = np.array([[each.s, *each.point.vector] for each in points])
    at_root = np.linalg.solve(np.vander(excesses / excesses[-1]), values)[-1]
    return float(at_root[0]), at_root[1:]


def _classified(point: Point, vector: Floats, block: int, rank: int) -> SpecialPoint:
    """The bifurcation at a vector, as a solved point that is very near it shows it."""
    rate = point.rates(block)[rank]
    unstable = point.unstable_total
    if abs(rate.real) > REPEATED:
        # The multiplier leaps over the circle, as it can only where the orbit meets a plane in a new way.
        no_vectors = np.empty((0, 0), complex)
        return SpecialPoint(Guess.of(point), "grazing", "crossing", (block,), 0j, (no_vectors,), unstable)
    rate = complex(rate.real, abs(rate.imag))
    kind = point.problem.kind(rate)
    place = Guess.of(point, vector)
    if is_strength(point.systems.name) and kind == "tangent" and abs(vector[-1]) < 20 * PRECISION:
        place = replace(place, parameter=0.0)  # Uncoupled, the phase of every node is neutral.
    angle = abs(cmath.phase(point.spectrum(block).multiplier(rank)))
    multiplier = {"tangent": 1 + 0j, "period-doubling": -1 + 0j}.get(kind, complex(math.cos(angle), math.sin(angle)))
    frequency = abs(point.spectrum(block).logarithms[rank].imag) if kind == "hopf" else 0.0
    vectors = _critical_vectors(point, block, rate)
    return SpecialPoint(place, kind, "crossing", (block,), multiplier, (vectors,), unstable, point.growth, frequency)


def _critical_vectors(point: Point, block: int, rate: complex) -> Complexes:
    """A basis, as rows, of the eigenvectors of a neutral growth rate."""
    _, singular, rows = np.linalg.svd(point.problem.critical_matrix(point.systems.block(block), rate))
    repeats = sum(abs(complex(other.real, abs(other.imag)) - rate) < REPEATED for other in point.rates(block))
    if point.problem.kind(rate) in ("torus", "hopf"):
        repeats //= 2
    nullity = np.count_nonzero(singular < REPEATED * max(singular[0], 1))
    count = max(1, min(repeats, int(nullity)))
    return np.asarray(rows[-count:].conj(), dtype=np.complex128)


def _grazings(step: Step) -> Iterator[tuple[float, SpecialPoint]]:
    """Each place at which a cluster gains or loses events."""
    before = step.first
    while before.point.problem.signature != step.last.point.problem.signature:
        after = step.last
        try:
            before, after = _first_grazing(step, before)
        except FAILURES:
            _doubt(step)
        jump = step.first.arclength.length(after.point.vector - before.point.vector)
        if jump > 10 * (after.s - before.s) + SHORT_STEP:
            _doubt(step)
        middle = (before.point.vector + after.point.vector) / 2
        yield after.s, SpecialPoint(Guess.of(after.point, middle), "grazing", "crossing")
        before = after


def _first_grazing(step: Step, before: ArcPoint) -> tuple[ArcPoint, ArcPoint]:
    """Close in on the first change of events after a point: by secants where they can be had, and else by halves."""
    signature = before.point.problem.signature
    after = next(each for each in step.solved if each.s > before.s and each.point.problem.signature != signature)
    before = step.solved[step.solved.index(after) - 1]
    speed = max(abs(step.first.slope[-1]), abs(step.last.slope[-1]), PRECISION)
    precision = PRECISION / speed
    for attempt in itertools.count():
        if after.s - before.s <= 2 * precision:
            break
        s = _secant_probe(step, before, after, precision) if attempt < 12 else None
        middle = step.at((before.s + after.s) / 2 if s is None else s)
        if middle.point.problem.signature == signature:
            before = middle
        else:
            after = middle
    return before, after


def _secant_probe(step: Step, before: ArcPoint, after: ArcPoint, precision: float) -> float | None:
    """Where to solve next, judging by two points on the side that has the extra events, if they point to a place.

    It is a little short of that place, so as to stay on their side, until a last probe just beyond it will do.
    """
    near = max(before, after, key=lambda each: sum(each.point.problem.signature))
    outward = -1 if near is before else 1
    place = step.solved.index(near) + outward
    if not 0 <= place < len(step.solved) or step.solved[place].point.problem.signature != near.point.problem.signature:
        return None
    far = step.solved[place]
    near_distance = near.point.problem.grazing_distance
    far_distance = far.point.problem.grazing_distance
    if near_distance is None or far_distance is None or far_distance <= near_distance:
        return None
    remaining = abs(far.s - near.s) * near_distance / (far_distance - near_distance)
    advance = 2 * remaining + precision / 10 if remaining < precision / 2 else 0.995 * remaining
    s = near.s - outward * advance
    return s if before.s < s < after.s else None


def _doubt(step: Step) -> None:
    """Refuse a step within which the branch seems to break, since it has probably leapt to a neighbouring one."""
    if step.width > SHORT_STEP:
        raise NoOrbitError("The step is not along one smooth branch.")
