"""Working out the values of terms."""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import ModelError
from .functions import FUNCTIONS
from .terms import FLAGS, UNDEFINED, Term, parts

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "negate": operator.neg,
    "multiply": operator.mul,
    "divide": operator.truediv,
    **dict.fromkeys(FLAGS, lambda guard: 1.0 * (guard > 0)),
}
_ON_NUMBERS: dict[str, Callable[..., Any]] = {
    **_ARITHMETIC,
    **{name: function.of_number for name, function in FUNCTIONS.items()},
    "power": math.pow,
    "floor": math.floor,
    "select": lambda flag, if_set, if_clear: if_set if flag else if_clear,
}
_ON_ARRAYS: dict[str, Callable[..., Any]] = {
    **_ARITHMETIC,
    **{name: function.of_array for name, function in FUNCTIONS.items()},
    "power": np.power,
    "floor": np.floor,
    "select": np.where,
}


class Constants:
    """Some terms in the parameters alone, ready to be worked out at many values of those."""

    def __init__(self, terms: Iterable[Term]) -> None:
        terms = list(terms)
        order = sorted(parts(terms), key=lambda term: bool(term.arguments))
        places = {term: place for place, term in enumerate(order)}
        self._leaves = [(term.operation == "parameter", term.label) for term in order if not term.arguments]
        self._steps = [
            (_ON_NUMBERS[term.operation], [places[argument] for argument in term.arguments])
            for term in order[len(self._leaves) :]
        ]
        self._wanted = np.array([places[term] for term in terms], dtype=np.int64)
        self._is_defined = np.array([term is not UNDEFINED for term in terms], dtype=np.bool_)

    def at(self, values: Mapping[Any, float]) -> Floats:
        """The value of each term, given that of each parameter by its label."""
        known = [values[label] if is_parameter else label for is_parameter, label in self._leaves]
        try:
            for function, places in self._steps:
                known.append(function(*[known[place] for place in places]))
            results = np.array(known, dtype=np.float64)[self._wanted]
            if not np.isfinite(results).all(where=self._is_defined):
                raise OverflowError("a result is not finite")
        except (ArithmeticError, ValueError) as error:
            given = ", ".join(f"{_name(label)} = {value:g}" for label, value in values.items())
            raise ModelError(
                f"The model's entries cannot be worked out{' at ' if given else ''}{given}: {error}."
            ) from None
        return results


def _name(label: Hashable) -> Hashable:
    """A system labels each parameter with its owner first."""
    return label[-1] if isinstance(label, tuple) else label


def evaluate(roots: Iterable[Term], given: Mapping[Term, Any]) -> Floats:
    """The values of some terms along a last axis, given arrays for their leaves. What is undefined is NaN."""
    roots = list(roots)
    known = {term: np.asarray(value, dtype=np.float64) for term, value in given.items()}
    shape = np.broadcast_shapes(*(value.shape for value in known.values()))
    with np.errstate(all="ignore"):
        for term in parts(roots, known):
            if term.operation == "number":
                known[term] = np.asarray(term.label)
            else:
                known[term] = _ON_ARRAYS[term.operation](*(known[argument] for argument in term.arguments))
    results = np.empty((*shape, len(roots)))
    for column, root in enumerate(roots):
        results[..., column] = known[root]
    return results
