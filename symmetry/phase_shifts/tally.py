"""Counts of classes of patterns, in a form that sums, products and wreath products can be taken of."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..base.bigint import product
from ..base.budget import Budget
from ..classes.multisets import multiset_table


@dataclass(frozen=True)
class Tally:
    """Classes of pairs of a state and an automorphism of its quotient. The identity counts, though it is no pattern.

    ``lifted`` of them come from symmetries. In ``uniform[n]`` of them every cycle has length n, so that ``uniform[1]``
    counts the states. If some were left out, ``complete`` is false.
    """

    total: int
    lifted: int
    uniform: Mapping[int, int]
    complete: bool = True

    def __add__(self, other: "Tally") -> "Tally":
        uniform = Counter(self.uniform) + Counter(other.uniform)
        return Tally(self.total + other.total, self.lifted + other.lifted, uniform, self.complete and other.complete)

    @property
    def patterns(self) -> int:
        """The number of classes with a shift."""
        return self.total - self.uniform.get(1, 0)


NOTHING = Tally(0, 0, {})
IDENTITY = Tally(1, 1, {1: 1})


def product_tally(factors: Iterable[Tally]) -> Tally:
    """One class of each factor. There must be at least one."""
    tallies = list(factors)
    lengths = set.intersection(*(set(tally.uniform) for tally in tallies))
    return Tally(
        total=product(tally.total for tally in tallies),
        lifted=product(tally.lifted for tally in tallies),
        uniform={length: product(tally.uniform[length] for tally in tallies) for length in lengths},
        complete=all(tally.complete for tally in tallies),
    )


def wreath_tally(base: Tally, copies: int, budget: Budget, *, merging: bool) -> Tally:
    """The classes on equal copies, each of whose own classes is lifted.

    The copies fall into cycles, and going once round a cycle acts on a copy as one class of ``base``. With ``merging``,
    each place in a cycle holds any number of synchronised copies, the same all the way round.
    """

    def multisets(classes_by_length: Mapping[int, int]) -> int:
        unit = math.gcd(*classes_by_length)
        if copies % unit:
            return 0
        cycles = np.zeros(copies // unit + 1, object)
        for length, classes in classes_by_length.items():
            step = length // unit
            cycles[step :: step if merging else len(cycles)] += classes
        return int(multiset_table(cycles, budget)[-1])

    by_full_length: dict[int, dict[int, int]] = {}
    for inner, classes in base.uniform.items():
        for length in range(1, copies + 1):
            by_full_length.setdefault(length * inner, {})[length] = classes
    total = multisets(dict.fromkeys(range(1, copies + 1), base.total))
    uniform = {full: found for full, cycles in by_full_length.items() if (found := multisets(cycles))}
    return Tally(total, total, uniform, base.complete)
