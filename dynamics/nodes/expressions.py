"""Reading affine expressions in a node's variables, whose coefficients are arithmetic in its parameters.

The text is parsed to a syntax tree and only the forms below are accepted. Nothing is handed to ``eval``.
"""

import ast
import functools
import itertools
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..base.arrays import finite_number
from ..base.errors import ModelError

Coefficient = Callable[[Mapping[str, float]], float]
# The coefficient of each variable that appears, by its index. The constant term follows the last variable.
Affine = dict[int, Coefficient]

LONGEST = 2000
FUNCTIONS: dict[str, Callable[..., float]] = {
    "abs": abs, "min": min, "max": max, "sqrt": math.sqrt, "exp": math.exp, "log": math.log,
    "sin": math.sin, "cos": math.cos, "tan": math.tan, "tanh": math.tanh,
}  # fmt: skip


class _Unusable(Exception):
    """Why an expression is refused."""


def _number(value: float) -> Coefficient:
    return lambda _: value


def _apply(function: Callable[..., float], *arguments: Coefficient) -> Coefficient:
    return lambda values: function(*[argument(values) for argument in arguments])


def _sum(left: Affine, right: Affine) -> Affine:
    return left | right | {index: _apply(operator.add, left[index], right[index]) for index in left if index in right}


def negative(form: Affine) -> Affine:
    """The form with its sign changed."""
    return {index: _apply(operator.neg, coefficient) for index, coefficient in form.items()}


@dataclass(frozen=True)
class Parser:
    """Turns text into affine forms, given the names that it may use."""

    variables: tuple[str, ...]
    parameters: tuple[str, ...]

    def affine(self, entry: Any) -> Affine:
        """Read a number or an expression such as ``"(v - a) / C"``."""
        if not isinstance(entry, str):
            return {len(self.variables): _number(finite_number(entry, "An entry that is not an expression"))}
        return _read(self, entry, condition=False)[0]

    def constant(self, entry: Any) -> Coefficient:
        """Read an entry that may use the parameters only."""
        form = self.affine(entry)
        if set(form) != {len(self.variables)}:
            raise ModelError(f'The matrix entry "{entry}" may use the parameters but not the variables.')
        return form[len(self.variables)]

    def condition(self, text: Any) -> list[Affine]:
        """Read inequalities such as ``"a < v < b and w > 0"``, as forms that are positive where they hold."""
        if not isinstance(text, str):
            raise ModelError(f'A condition must be text such as "v < 0", not {text!r}.')
        return _read(self, text, condition=True)

    def _inequalities(self, tree: ast.expr) -> list[Affine]:
        if isinstance(tree, ast.BoolOp) and isinstance(tree.op, ast.And):
            return [form for part in tree.values for form in self._inequalities(part)]
        if not isinstance(tree, ast.Compare) or not all(
            isinstance(sign, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for sign in tree.ops
        ):
            raise _Unusable('a condition is made of inequalities, joined by "and"')
        sides = itertools.pairwise(self._form(side) for side in (tree.left, *tree.comparators))
        forms = [
            _sum(left, negative(right)) if isinstance(sign, ast.Gt | ast.GtE) else _sum(right, negative(left))
            for sign, (left, right) in zip(tree.ops, sides, strict=True)
        ]
        if any(set(form) == {len(self.variables)} for form in forms):
            raise _Unusable("each inequality must involve a variable")
        return forms

    def _form(self, tree: ast.expr) -> Affine:
        one = len(self.variables)
        match tree:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return {one: _number(float(value))}
            case ast.Name(id=name):
                return self._name(name)
            case ast.UnaryOp(op=ast.UAdd() | ast.USub() as sign, operand=operand):
                return self._form(operand) if isinstance(sign, ast.UAdd) else negative(self._form(operand))
            case ast.BinOp(left=left, op=sign, right=right):
                return self._binary(self._form(left), sign, self._form(right))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in FUNCTIONS:
                return {one: _apply(FUNCTIONS[name], *(self._fixed(self._form(part)) for part in arguments))}
        raise _Unusable(f"only numbers, names, + - * / ** and the functions {', '.join(FUNCTIONS)} are allowed")

    def _name(self, name: str) -> Affine:
        if name in self.variables:
            return {self.variables.index(name): _number(1.0)}
        if name in self.parameters:
            return {len(self.variables): operator.itemgetter(name)}
        if name == "pi":
            return {len(self.variables): _number(math.pi)}
        known = ", ".join(self.variables + self.parameters)
        raise _Unusable(f'"{name}" is not among the variables and parameters ({known})')

    def _binary(self, left: Affine, sign: ast.operator, right: Affine) -> Affine:
        if isinstance(sign, ast.Add | ast.Sub):
            return _sum(left, right if isinstance(sign, ast.Add) else negative(right))
        if isinstance(sign, ast.Pow):
            return {len(self.variables): _apply(math.pow, self._fixed(left), self._fixed(right))}
        if not isinstance(sign, ast.Mult | ast.Div):
            raise _Unusable("the operators are + - * / and ** for a power")
        if isinstance(sign, ast.Mult) and set(left) == {len(self.variables)}:
            left, right = right, left
        function = operator.mul if isinstance(sign, ast.Mult) else operator.truediv
        return {index: _apply(function, coefficient, self._fixed(right)) for index, coefficient in left.items()}

    def _fixed(self, form: Affine) -> Coefficient:
        if set(form) != {len(self.variables)}:
            raise _Unusable("it must be linear in the variables; write each linear piece as a region of its own")
        return form[len(self.variables)]


@functools.lru_cache(maxsize=4096)
def _read(parser: Parser, text: str, *, condition: bool) -> list[Affine]:
    try:
        if len(text) > LONGEST:
            raise _Unusable(f"it is longer than {LONGEST} characters")
        tree = ast.parse(" ".join(text.split()), mode="eval").body
        return parser._inequalities(tree) if condition else [parser._form(tree)]
    except _Unusable as error:
        reason = str(error)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        reason = "it is not well-formed arithmetic"
    raise ModelError(f'Cannot use the expression "{text[:80]}": {reason}.')
