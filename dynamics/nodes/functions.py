"""The functions that an expression may call, each with its value and its derivative."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..base.arrays import Floats
from .terms import HALF, ONE, ZERO, Term, call, number, select, total


@dataclass(frozen=True)
class Function:
    """A smooth function of one argument u. ``slope`` gives its derivative from u and from the function's own value."""

    of_number: Callable[[float], float]
    of_array: Callable[[Floats], Floats]
    slope: Callable[[Term, Term], Term]


def _logistic(u: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-u)))


def _exprel(u: Floats) -> Floats:
    return np.where(u == 0, 1.0, np.expm1(u) / u)


FUNCTIONS = {
    "sqrt": Function(math.sqrt, np.sqrt, lambda _, value: HALF / value),
    "exp": Function(math.exp, np.exp, lambda _, value: value),
    "log": Function(math.log, np.log, lambda u, _: ONE / u),
    "sin": Function(math.sin, np.sin, lambda u, _: call("cos", u)),
    "cos": Function(math.cos, np.cos, lambda u, _: -call("sin", u)),
    "tan": Function(math.tan, np.tan, lambda _, value: ONE + value * value),
    "atan": Function(math.atan, np.arctan, lambda u, _: ONE / (ONE + u * u)),
    "sinh": Function(math.sinh, np.sinh, lambda u, _: call("cosh", u)),
    "cosh": Function(math.cosh, np.cosh, lambda u, _: call("sinh", u)),
    "tanh": Function(math.tanh, np.tanh, lambda _, value: ONE - value * value),
    "logistic": Function(lambda u: (1 + math.tanh(u / 2)) / 2, _logistic, lambda _, value: value - value * value),
    "exprel": Function(lambda u: math.expm1(u) / u if u else 1.0, _exprel, lambda u, value: value + (ONE - value) / u),
}
# Terms of the series of sinh(z)/z in z squared. They are exact to rounding as far as one step can take the argument
# of exprel from where the series was chosen.
SINH_TERMS = 12


def _flag(guard: Term) -> Term:
    return call("kink" if guard.reads else "step", guard)


def absolute(u: Term) -> Term:
    """``abs(u)``."""
    return select(_flag(u), u, -u)


def maximum(*terms: Term) -> Term:
    """The largest of some terms."""
    return reduce(lambda first, second: select(_flag(first - second), first, second), terms)


def minimum(*terms: Term) -> Term:
    """The least of some terms."""
    return reduce(lambda first, second: select(_flag(first - second), second, first), terms)


def modulo(u: Term, modulus: Term) -> Term:
    """The remainder of u, with the sign of the modulus."""
    return u - modulus * call("floor", u / modulus)


def expanded_exprel(u: Term) -> Term:
    """``(exp(u) - 1)/u`` in a form that keeps its derivatives exact: near zero, ``exp(u/2) sinh(u/2)/(u/2)``."""
    root = call("exp", HALF * u)
    square = u * u
    fourth = square * square
    powers = [ONE, square, fourth, fourth * square]
    series = ZERO
    for low in reversed(range(0, SINH_TERMS, len(powers))):
        group = (number(0.25**k / math.factorial(2 * k + 1)) * term for k, term in enumerate(powers, low))
        series = series * (fourth * fourth) + total(group)
    is_far = call("step", square - ONE)
    return select(is_far, (root * root - ONE) / select(is_far, u, ONE), root * series)
