"""Division, in which two forms that are common in models are made safe."""

import math
from functools import reduce

from .calculus import LinearForms
from .terms import ONE, Term, call, number

# Two sums are multiples of each other if their coefficients are in one ratio but for the rounding of decimals.
SAME_RATIO = 1e-13


def quotient(numerator: Term, denominator: Term) -> Term:
    """``numerator / denominator``.

    ``1/(1 + exp(u))`` cannot overflow however steep it is, and ``u/(exp(u) - 1)`` has its limit where u is zero.
    """
    constant, factors = _factors(denominator)
    for index, factor in enumerate(factors):
        safe = _safe_quotient(numerator, factor)
        if safe is not None:
            return safe / reduce(Term.__mul__, factors[:index] + factors[index + 1 :], constant)
    return numerator / denominator


def _safe_quotient(numerator: Term, divisor: Term) -> Term | None:
    if divisor.operation != "add":
        return None
    constant, rest = sorted(divisor.arguments, key=lambda term: bool(term.reads))
    if constant is ONE and rest.operation == "exp":
        return numerator * call("logistic", -rest.arguments[0])
    exponential = -rest if constant is ONE else rest
    if constant not in (ONE, -ONE) or exponential.operation != "exp":
        return None
    (exponent,) = exponential.arguments
    remainder = _cancelled(numerator, exponent)
    return None if remainder is None else -constant * remainder / call("exprel", exponent)


def _cancelled(product: Term, divisor: Term) -> Term | None:
    """``product / divisor``, if what varies in the divisor is a factor of the product."""
    constant, wanted = _factors(divisor)
    remainder, factors = _factors(product)
    for index, factor in enumerate(factors if len(wanted) == 1 else ()):
        ratio = _ratio(factor, wanted[0])
        if ratio is not None:
            return reduce(Term.__mul__, factors[:index] + factors[index + 1 :], ratio * remainder / constant)
    return None


def _ratio(first: Term, second: Term) -> Term | None:
    """The number by which one sum is a multiple of another, if there is one."""
    forms = LinearForms()
    if forms(first) == forms(second):
        return ONE
    if forms(first) == forms(-second):
        return -ONE
    if forms(first).keys() != forms(second).keys():
        return None
    pairs = [(factor, forms(second)[part]) for part, factor in forms(first).items()]
    if any(factor.operation != "number" for pair in pairs for factor in pair):
        return None
    ratios = [above.label / below.label for above, below in pairs]
    is_constant = bool(ratios) and all(math.isclose(ratio, ratios[0], rel_tol=SAME_RATIO) for ratio in ratios)
    return number(ratios[0]) if is_constant else None


def _factors(term: Term) -> tuple[Term, list[Term]]:
    """A product as a constant and some factors that vary."""
    match term.operation, term.arguments:
        case _ if not term.reads:
            return term, []
        case "negate", (inner,):
            constant, factors = _factors(inner)
            return -constant, factors
        case "divide", (inner, divisor) if not divisor.reads:
            constant, factors = _factors(inner)
            return constant / divisor, factors
        case "multiply", (left, right) if left is not right:
            left_constant, left_factors = _factors(left)
            right_constant, right_factors = _factors(right)
            return left_constant * right_constant, left_factors + right_factors
    return ONE, [term]
