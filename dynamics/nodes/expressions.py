"""Reading the text of an expression as a term.

The text is parsed to a syntax tree and only the forms below are accepted. Nothing is handed to ``eval``.
"""

import ast
import functools
import itertools
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..base.arrays import finite_number
from ..base.errors import ModelError
from . import functions
from .division import quotient
from .terms import Term, call, number, power

T = TypeVar("T")

# The most characters of one expression, and the most brackets and calls that may lie within one another.
LONGEST = 2000
DEEPEST = 100

_OF_ONE: dict[str, Callable[[Term], Term]] = {
    "abs": functions.absolute,
    **{name: functools.partial(call, name) for name in functions.FUNCTIONS},
}
_OF_SEVERAL = {"min": functions.minimum, "max": functions.maximum}
_CALLS = (*_OF_SEVERAL, *_OF_ONE, "mod")
_OPERATORS: dict[type[ast.operator], Callable[[Term, Term], Term]] = {
    ast.Add: Term.__add__,
    ast.Sub: Term.__sub__,
    ast.Mult: Term.__mul__,
    ast.Div: quotient,
    ast.Pow: power,
}


class Inequality(NamedTuple):
    """``larger > smaller``."""

    larger: Term
    smaller: Term

    @property
    def margin(self) -> Term:
        """What is positive where the inequality holds."""
        return self.larger - self.smaller


class _Unusable(Exception):
    """Why an expression is refused."""


@dataclass(frozen=True, eq=False)
class Parser:
    """Turns text into terms, given the term for each name that it may use. Only a map may use ``mod``."""

    names: Mapping[str, Term]
    is_map: bool = False

    def term(self, entry: Any) -> Term:
        """Read a number or an expression such as ``"(v - a) / C"``."""
        if not isinstance(entry, str):
            return number(finite_number(entry, "An entry that is not an expression"))
        return _read(entry, self._term)

    def constant(self, entry: Any) -> Term:
        """Read an entry that may use the parameters only."""
        term = self.term(entry)
        if term.reads:
            raise ModelError(f'The matrix entry "{entry}" may use the parameters but not the variables.')
        return term

    def condition(self, text: Any) -> list[Inequality]:
        """Read inequalities such as ``"a < v < b and w > 0"``."""
        if not isinstance(text, str):
            raise ModelError(f'A condition must be text such as "v < 0", not {text!r}.')
        return _read(text, self._inequalities)

    def _inequalities(self, tree: ast.expr) -> list[Inequality]:
        if isinstance(tree, ast.BoolOp) and isinstance(tree.op, ast.And):
            return [inequality for part in tree.values for inequality in self._inequalities(part)]
        if not isinstance(tree, ast.Compare) or not all(
            isinstance(sign, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for sign in tree.ops
        ):
            raise _Unusable('a condition is made of inequalities, joined by "and"')
        sides = itertools.pairwise(self._term(side) for side in (tree.left, *tree.comparators))
        found = [
            Inequality(left, right) if isinstance(sign, ast.Gt | ast.GtE) else Inequality(right, left)
            for sign, (left, right) in zip(tree.ops, sides, strict=True)
        ]
        if any("input" in inequality.margin.reads for inequality in found):
            raise _Unusable("a condition cannot use an input; write a kink of an input with abs, min or max")
        if not all(inequality.margin.reads for inequality in found):
            raise _Unusable("each inequality must involve a variable")
        return found

    def _term(self, tree: ast.expr) -> Term:
        match tree:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return _finite(value)
            case ast.Name(id=name):
                return self._name(name)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self._term(operand)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._term(operand)
            case ast.BinOp():
                return self._arithmetic(tree)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _CALLS:
                return self._call(name, [self._term(argument) for argument in arguments])
        raise _Unusable(f"only numbers, names, + - * / ** and the functions {', '.join(_CALLS)} are allowed")

    def _name(self, name: str) -> Term:
        if name in self.names:
            return self.names[name]
        if name == "pi":
            return number(math.pi)
        if name.endswith(("_i", "_j")) and name[:-2] in self.names:
            raise _Unusable(f'"{name}" can stand only in an input, for a variable or a definition in the variables')
        raise _Unusable(f'"{name}" is not among the names that it may use ({", ".join(self.names)})')

    def _arithmetic(self, tree: ast.expr) -> Term:
        """Read a chain such as ``a + b - c`` in a loop, since a long one is a deep tree."""
        chain = []
        while isinstance(tree, ast.BinOp):
            chain.append(tree)
            tree = tree.left
        result = self._term(tree)
        for link in reversed(chain):
            if type(link.op) not in _OPERATORS:
                raise _Unusable("the operators are + - * / and ** for a power")
            result = _OPERATORS[type(link.op)](result, self._term(link.right))
        return result

    def _call(self, name: str, arguments: list[Term]) -> Term:
        if name in _OF_ONE and len(arguments) == 1:
            return _OF_ONE[name](arguments[0])
        if name in _OF_SEVERAL and len(arguments) > 1:
            return _OF_SEVERAL[name](*arguments)
        if name != "mod" or len(arguments) != 2:
            raise _Unusable(f"{name} cannot be worked out from {len(arguments)} argument{'s' * (len(arguments) != 1)}")
        if not self.is_map and any(argument.reads for argument in arguments):
            raise _Unusable("only a map may take mod of a variable; in continuous time, wrap it with a reset")
        return functions.modulo(*arguments)


def _finite(value: float) -> Term:
    try:
        return number(finite_number(value, "A number"))
    except ModelError:
        raise _Unusable("it holds a number that is too large") from None


def _nesting(text: str) -> int:
    return max(itertools.accumulate((character == "(") - (character == ")") for character in text), default=0)


def _read(text: str, reader: Callable[[ast.expr], T]) -> T:
    try:
        if len(text) > LONGEST:
            raise _Unusable(f"it is longer than {LONGEST} characters; name its parts under [define]")
        if _nesting(text) > DEEPEST:
            raise _Unusable(f"a well-formed expression has brackets nested at most {DEEPEST} deep")
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.split()), mode="eval").body
        return reader(tree)
    except _Unusable as error:
        reason = str(error)
    except (RecursionError, MemoryError):
        reason = "its operations are nested too deeply"
    except (SyntaxError, ValueError):
        reason = "it is not well-formed arithmetic"
    raise ModelError(f'Cannot use the expression "{text[:80]}": {reason}.')
