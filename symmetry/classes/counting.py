"""The sums that count the states of a wreath product. One that runs out of time returns a lower bound."""

import math
from collections.abc import Callable, Sequence
from itertools import count

from ..base.budget import Budget


def multiset_series(kinds: int, total: int, budget: Budget) -> list[int]:
    """The coefficients of ``prod_b (1 - x^b)^-kinds`` up to x^total, or as far as the time allows.

    The product is a power of Euler's, which has few terms, and Miller's recurrence raises a series to a power.

    >>> multiset_series(1, 6, Budget(60))
    [1, 1, 2, 3, 5, 7, 11]
    """
    pentagonal = []
    for j in range(1, math.isqrt(total) + 1):
        pentagonal += [(j * (3 * j + side) // 2, (-1) ** j) for side in (-1, 1)]
    series = [1]
    with budget.spending():
        for n in range(1, total + 1):
            budget.check()
            terms = (sign * ((1 - kinds) * step - n) * series[n - step] for step, sign in pentagonal if step <= n)
            series.append(sum(terms) // n)
    return series


def bell(n: int, budget: Budget) -> int:
    """The number of partitions of n things, by Dobinski's sum of k^n / k! over the sum of 1 / k!.

    >>> bell(5, Budget(60))
    52
    """
    # Both sums are kept times k!.
    powers = 0
    ones = 1
    odd_powers: dict[int, int] = {}
    with budget.spending():
        for k in count(1):
            budget.check()
            twos = (k & -k).bit_length() - 1
            if k % 2:
                odd_powers[k] = k**n
            term = odd_powers[k >> twos] << twos * n
            powers = powers * k + term
            ones = ones * k + 1
            if k > n and term << 8 < ones:  # what is left of both sums cannot move the rounding
                return (2 * powers + ones) // (2 * ones)
    return 1


def weighted_partitions(n: int, weight: Callable[[int], int], power: int, budget: Budget) -> int:
    """Sum over the partitions of n things: the product of the blocks' weights, times a power of the multinomial."""
    weights = [0]
    sums = [1]
    above = [1]
    with budget.spending():
        for size in range(1, n + 1):
            budget.check()
            weights.append(weight(size))
            row = [1, *map(int.__add__, above, above[1:]), 1]
            blocks = range(1, size + 1)
            sums.append(sum(above[b - 1] * row[b] ** power * weights[b] * sums[size - b] for b in blocks))
            above = row
    return sums[-1]


def multiset_count(kinds: int, size: int) -> int:
    """The number of multisets of a size."""
    return math.comb(kinds + size - 1, size) if size else 1


def multiset_rank(descending: Sequence[int]) -> int:
    """The place of a multiset among those of its size, whatever the number of kinds."""
    return sum(multiset_count(kind, len(descending) - place) for place, kind in enumerate(descending))


def multiset_unrank(rank: int, kinds: int, size: int) -> list[int]:
    """The inverse of `multiset_rank`."""
    descending = []
    for left in range(size, 0, -1):
        low = rank if left == 1 else 0
        high = low + 1 if left == 1 else kinds
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if multiset_count(middle, left) <= rank else (low, middle)
        rank = rank - multiset_count(low, left)
        kinds = low + 1
        descending.append(low)
    return descending
