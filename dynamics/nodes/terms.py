"""Expressions as graphs of terms, in which equal parts are one object."""

import math
import threading
import weakref
from collections.abc import Callable, Container, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

# Leaves that change with time: a node's own variable, a quantity of the node at the other end of an arc, the sum that
# arrives through an input, and a place in an engine's memory. The other leaves are "number" and "parameter".
VARYING_LEAVES = ("variable", "sent", "input", "register")
# Each of these is 1 where its argument is positive, and else 0. The field is continuous across a kink and may jump
# across a switch, so crossing either is an event. A step only chooses between two ways to work out one function.
FLAGS = ("kink", "switch", "step")


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """An operation on some arguments, or a leaf with a ``label``. Make terms with this module's functions.

    ``reads`` has the kinds of varying leaf within the term, so it is empty for a constant.
    """

    operation: str
    arguments: tuple["Term", ...]
    label: Any
    reads: frozenset[str]

    def __add__(self, other: "Term") -> "Term":
        if self is ZERO or other is ZERO:
            return other if self is ZERO else self
        return number(self.label + other.label) if _are_numbers(self, other) else _term("add", self, other)

    def __neg__(self) -> "Term":
        if self.operation == "negate":
            return self.arguments[0]
        return number(-self.label) if _are_numbers(self) else _term("negate", self)

    def __sub__(self, other: "Term") -> "Term":
        return self + -other

    def __mul__(self, other: "Term") -> "Term":
        if self is ZERO or other is ZERO:
            return ZERO
        if self is ONE or other is ONE:
            return other if self is ONE else self
        return number(self.label * other.label) if _are_numbers(self, other) else _term("multiply", self, other)

    def __truediv__(self, other: "Term") -> "Term":
        if other is ZERO:
            return _term("divide", self, other)
        if self is ZERO or other is ONE:
            return self
        return number(self.label / other.label) if _are_numbers(self, other) else _term("divide", self, other)


_KNOWN: weakref.WeakValueDictionary[Hashable, Term] = weakref.WeakValueDictionary()
_KNOWN_LOCK = threading.Lock()


def _term(operation: str, *arguments: Term, label: Hashable = None) -> Term:
    own = [operation] if operation in VARYING_LEAVES else []
    reads = frozenset(own).union(*(argument.reads for argument in arguments))
    # A key that held the arguments themselves would keep them alive.
    key = (operation, label, *map(id, arguments))
    with _KNOWN_LOCK:
        return _KNOWN.setdefault(key, Term(operation, arguments, label, reads))


def _are_numbers(*terms: Term) -> bool:
    return all(term.operation == "number" for term in terms)


def leaf(kind: str, label: Hashable) -> Term:
    """A parameter, or one of `VARYING_LEAVES`."""
    return _term(kind, label=label)


def number(value: float) -> Term:
    """A number as a term."""
    return _term("number", label=float(value) + 0.0)


ZERO = number(0)
ONE = number(1)
HALF = number(0.5)
# The field where no region holds.
UNDEFINED = number(math.nan)
# A whole power up to this is worked out by multiplying, which holds for a base of any sign.
HIGHEST_WHOLE_POWER = 1024


def total(terms: Iterable[Term]) -> Term:
    """The sum of some terms."""
    return sum(terms, ZERO)


def call(function: str, *arguments: Term) -> Term:
    """One of `functions.FUNCTIONS`, or one of `FLAGS`."""
    if function in FLAGS and _are_numbers(*arguments):
        return ONE if arguments[0].label > 0 else ZERO
    return _term(function, *arguments)


def select(flag: Term, if_set: Term, if_clear: Term) -> Term:
    """One of two terms, by a flag. The other may be undefined."""
    if flag is ONE or if_set is if_clear:
        return if_set
    return if_clear if flag is ZERO else _term("select", flag, if_set, if_clear)


def is_whole(exponent: float) -> bool:
    """Whether a power is worked out by multiplying."""
    return abs(exponent) <= HIGHEST_WHOLE_POWER and exponent == math.floor(exponent)


def power(base: Term, exponent: Term) -> Term:
    """``base ** exponent``."""
    if exponent.reads:
        return call("exp", exponent * call("log", base))
    if not (base.reads and _are_numbers(exponent) and is_whole(exponent.label)):
        return _term("power", base, exponent)
    if exponent.label < 0:
        return ONE / power(base, -exponent)
    if exponent is ZERO:
        return ONE
    root = power(base, number(exponent.label // 2))
    return root * root * base if exponent.label % 2 else root * root


_CONSTRUCTORS: dict[str, Callable[..., Term]] = {
    "add": Term.__add__,
    "negate": Term.__neg__,
    "multiply": Term.__mul__,
    "divide": Term.__truediv__,
    "select": select,
    "power": power,
}


def with_arguments(term: Term, arguments: Iterable[Term]) -> Term:
    """The same operation on other arguments."""
    arguments = tuple(arguments)
    if arguments == term.arguments:
        return term
    if term.operation in _CONSTRUCTORS:
        return _CONSTRUCTORS[term.operation](*arguments)
    return call(term.operation, *arguments)


def parts(roots: Iterable[Term], known: Container[Term] = ()) -> list[Term]:
    """Every term within some roots, each after its arguments. The search stops short of terms that are ``known``."""
    found: dict[Term, None] = {}
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        term, is_ready = stack.pop()
        if is_ready:
            found[term] = None
        elif term not in found and term not in known:
            stack.append((term, True))
            stack.extend((argument, False) for argument in reversed(term.arguments))
    return list(found)


def parts_of_kind(roots: Iterable[Term], *operations: str) -> list[Term]:
    """The `parts` that are one of some operations."""
    return [term for term in parts(roots) if term.operation in operations]


def substitute(roots: Iterable[Term], replacements: Mapping[Term, Term]) -> list[Term]:
    """Some terms, with some of their parts replaced."""
    roots = list(roots)
    new = dict(replacements)
    for term in parts(roots, new):
        new[term] = with_arguments(term, (new[argument] for argument in term.arguments))
    return [new[root] for root in roots]


def rewrite(roots: Iterable[Term], rule: Callable[[Term], Term]) -> list[Term]:
    """Some terms, with a rule applied to every part from the leaves up."""
    roots = list(roots)
    new: dict[Term, Term] = {}
    for term in parts(roots):
        new[term] = rule(with_arguments(term, (new[argument] for argument in term.arguments)))
    return [new[root] for root in roots]
