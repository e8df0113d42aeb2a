"""Counting the ways to group labelled parts of several sorts into blocks."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from ..base.budget import Budget
from . import counting
from .multisets import Content, subtract, up_to

_LONGEST_TRIANGLE = 3000  # past this, each Bell number is found sooner on its own


class SetPartitions:
    """Counts with the help of Touchard polynomials, whose values it keeps."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._values: dict[Fraction, tuple[list[int], np.ndarray]] = {}
        self._bell: dict[int, int] = {}

    def count(self, stock: Content, weights: Mapping[Content, Fraction]) -> int:
        """The number of ways, if a block of content v can be made in ``sum_N weights[N] prod_i N[i]^v[i]`` ways.

        The exponential generating function is a product over the vectors N. ``table`` holds it, times ``stock``!.

        >>> SetPartitions(Budget(60)).count((2, 3), {(1, 1): Fraction(1)})
        52
        """
        *others, last = sorted(weights, key=lambda ways: (math.prod(_reach(stock, ways)), ways))
        table = np.full((1,) * len(stock), math.prod(map(math.factorial, stock)), object)
        for ways in others:
            shape = np.maximum(table.shape, _reach(stock, ways))
            grown = np.zeros(shape, object)
            for content in np.ndindex(_reach(stock, ways)):
                self._budget.check()
                shifted = grown[
                    tuple(slice(used, used + length) for used, length in zip(content, table.shape, strict=True))
                ]
                earlier = table[up_to(tuple(length - 1 for length in shifted.shape))]
                shifted += earlier // _factorial(content) * self._groupings(content, ways, weights[ways])
            table = grown
        total = 0
        for used in np.argwhere(table).tolist():
            self._budget.check()
            content = subtract(stock, tuple(used))
            total += table[tuple(used)] // _factorial(content) * self._groupings(content, last, weights[last])
        return int(total)

    def _groupings(self, content: Content, ways: Content, weight: Fraction) -> int:
        """The number of ways to put a content into blocks that all belong to one vector."""
        choices = math.prod(each**have for each, have in zip(ways, content, strict=True))
        return choices and int(choices * self._touchard(weight, sum(content)) // weight.denominator ** sum(content))

    def _touchard(self, weight: Fraction, size: int) -> int:
        """The sum over the partitions of a set of ``weight`` to the number of blocks, times its denominator^size."""
        if weight == 1 and size > _LONGEST_TRIANGLE:
            if size not in self._bell:
                found = counting.bell(size, self._budget)
                self._budget.check()
                self._bell[size] = found
            return self._bell[size]
        values, row = self._values.get(weight) or ([1], np.ones(1, object))
        while len(values) <= size:  # Aitken's triangle
            self._budget.check()
            first = np.array([weight.numerator * row[-1]], object)
            row = np.concatenate([first, row if weight.denominator == 1 else row * weight.denominator]).cumsum()
            values = [*values, row[0]]
            self._values[weight] = values, row
        return values[size]


def _reach(stock: Content, ways: Content) -> Content:
    """The shape of a table of the contents that a vector's blocks can have."""
    return tuple(have + 1 if each else 1 for have, each in zip(stock, ways, strict=True))


def _factorial(content: Content) -> int:
    return math.prod(map(math.factorial, content))
