"""The scales of a nonlinear node, by the fit of `scales` applied to the terms of its equations.

The size of a product is the product of the sizes, and the argument of a function such as exp or sin is of size 1.
"""

import math
from collections.abc import Mapping

import numpy as np

from ..base.arrays import Floats
from .calculus import LinearForms, derivatives
from .equations import Equations
from .evaluation import Constants
from .probing import Probe
from .scales import COMMON_RATE, Fit, Scales, linear_rates
from .terms import FLAGS, ONE, Term, leaf, parts, parts_of_kind, substitute

# A binary logarithm, as the coefficient of each of the fit's unknowns, with the constant under `KNOWN`.
Size = dict[int, float]
KNOWN = -1
# The node's rates are taken at its start, and this many units to either side of it in each variable.
ASIDE = 0.25
# A start says more of a nonlinear node than one of its many terms does.
START_WEIGHT = 2.0
# The terms within a model's functions and products make at most this many statements, which keeps the fit quick.
MOST_INNER_STATEMENTS = 400


def nonlinear_scales(equations: Equations, values: Mapping[str, float], start: Floats | None) -> Scales:
    """The sizes and rates that the model's own numbers suggest."""
    units = _units(equations, values, start)
    if equations.is_map:
        return Scales(units, 1.0, 1.0)
    probe = Probe(equations, values, units / 2 if start is None else start, units)
    points = _points(probe)
    matrices = _jacobians(probe, list(equations.field), list(equations.leaves), points) * (units / units[:, None])
    matrices = matrices[np.isfinite(matrices).all(axis=(1, 2))]
    if matrices.any():
        return Scales(units, *linear_rates(matrices))
    speeds = abs(probe.at(equations.field, points) / units)
    speed = float(speeds[np.isfinite(speeds)].max(initial=0)) or 1.0
    return Scales(units, speed, speed)


def coupling_gain(probe: Probe) -> float:
    """How fast a unit of coupling changes the node: the size of the field's derivative by a sender's state."""
    # Some inputs are flat between equal nodes, as the cube of a difference is. Coupling still acts through those.
    return _gain_at(probe, _points(probe)) or _gain_at(probe, probe.scattered(0)) or 1.0


def _gain_at(probe: Probe, points: Floats) -> float:
    equations = probe.equations
    own_offers = equations.own_offers
    matrices = _jacobians(probe, substitute(equations.output, own_offers), list(equations.leaves), points)
    for name, pairwise in equations.inputs.items():
        effect = _jacobians(probe, list(equations.field), [leaf("input", name)], points)
        for sent in parts_of_kind([pairwise], "sent"):
            slope = probe.at(substitute(derivatives([pairwise], sent), own_offers), points)
            gradient = _jacobians(probe, [own_offers[sent]], list(equations.leaves), points)
            matrices = abs(matrices) + abs(effect * slope[:, None] * gradient)
    sums = abs(matrices) @ probe.units / probe.units
    return float(sums[np.isfinite(sums)].max(initial=0))


def _points(probe: Probe) -> Floats:
    offsets = ASIDE * np.diag(probe.units)
    return np.vstack([probe.centre, probe.centre + offsets, probe.centre - offsets])


def _jacobians(probe: Probe, terms: list[Term], leaves: list[Term], points: Floats) -> Floats:
    return np.stack([probe.at(derivatives(terms, by), points) for by in leaves], axis=-1)


def _units(equations: Equations, values: Mapping[str, float], start: Floats | None) -> Floats:
    m = len(equations.variables)
    fit = Fit(m)
    sizes = _Sizes(fit, equations, values)
    common_rate = fit.unknown()
    for a in range(m):
        rate: Size = {}
        if not equations.is_map:
            unknown = fit.unknown()
            fit.state({unknown: 1, common_rate: -1}, 0.0, COMMON_RATE)
            rate = {unknown: 1}
        for piece in equations.pieces:
            sizes.balance(piece.field[a], {a: 1, **rate}, 1 / len(equations.pieces))
    for piece in equations.pieces:
        for condition in piece.conditions:
            sizes.balance(condition.margin, {fit.unknown(): 1}, 2 / len(equations.pieces))
    for jump in equations.jumps:
        sizes.balance(jump.threshold, {fit.unknown(): 1}, 2.0)
        for a in range(m):
            sizes.balance(jump.target[a], {a: 1})
    own_offers = equations.own_offers
    for pairwise in substitute(equations.inputs.values(), own_offers):
        sizes.balance(pairwise, {fit.unknown(): 1}, COMMON_RATE)
    gain = fit.unknown()
    for a, row in enumerate(substitute(equations.output, own_offers)):
        sizes.balance(row, {a: 1, gain: 1}, COMMON_RATE)
    if start is not None:
        for a in np.flatnonzero(start).tolist():
            fit.state({a: 1}, math.log2(abs(start[a])), START_WEIGHT)
    return fit.units()


class _Sizes:
    """States to a fit what each term says of the sizes."""

    def __init__(self, fit: Fit, equations: Equations, values: Mapping[str, float]) -> None:
        self._fit = fit
        self._values = values
        self._forms = LinearForms()
        self._known: dict[Term, Size] = {ONE: {}, **{variable: {a: 1} for a, variable in enumerate(equations.leaves)}}
        self._sums: dict[Term, Size] = {}
        self._room = MOST_INNER_STATEMENTS

    def balance(self, term: Term, size: Size, weight: float = 1.0) -> None:
        """State that each part of a sum has a given size."""
        for part in parts([term], self._known):
            if part.reads and self._forms(part) == {part: ONE}:
                self._known[part] = self._of_operation(part)
        for addend in self._addends(term):
            self._equate(addend, size, weight)

    def _addends(self, term: Term) -> list[Size]:
        form = self._forms(term)
        factors = Constants(form.values()).at(self._values).tolist()
        return [
            _combined(self._known[part], {KNOWN: math.log2(abs(factor))})
            for part, factor in zip(form, factors, strict=True)
            if factor
        ]

    def _equate(self, first: Size, second: Size, weight: float) -> None:
        difference = _combined(first, second, -1)
        known = difference.pop(KNOWN, 0.0)
        self._fit.state(difference, -known, weight)

    def _of_alike(self, addends: list[Size]) -> Size:
        if len(addends) == 1 or len(addends) > self._room:
            return addends[0]
        self._room -= len(addends)
        size = {self._fit.unknown(): 1.0}
        for addend in addends:
            self._equate(addend, size, 1.0)
        return size

    def _of(self, term: Term) -> Size:
        if term not in self._sums:
            self._sums[term] = self._of_alike(self._addends(term))
        return self._sums[term]

    def _of_operation(self, term: Term) -> Size:
        match term.operation, term.arguments:
            case "multiply", (left, right):
                return _combined(self._of(left), self._of(right))
            case "divide", (left, right):
                return _combined(self._of(left), self._of(right), -1)
            case "sqrt", (base,):
                return _combined({}, self._of(base), 0.5)
            case "power", (base, exponent):
                return _combined({}, self._of(base), float(Constants([exponent]).at(self._values)[0]))
            case "select", (_, left, right):
                return self._of_alike(self._addends(left) + self._addends(right))
            case operation, (guard,) if operation in FLAGS:
                self._of(guard)
                return {}
            case _, (argument,):
                if self._room > 0:
                    self._equate(self._of(argument), {}, 1.0)
                    self._room -= 1
                return {}
        return {self._fit.unknown(): 1}


def _combined(first: Size, second: Size, factor: float = 1.0) -> Size:
    return {key: first.get(key, 0.0) + factor * second.get(key, 0.0) for key in first | second}
