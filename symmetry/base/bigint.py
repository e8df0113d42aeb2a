"""Integers far longer than the interpreter will print, or multiply quickly one by one."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

_SAFE_DIGITS = 600  # below the lowest limit that a user can set, 640


def product(factors: Iterable[int]) -> int:
    """Multiply in pairs, so that long numbers meet only near the end."""
    level = [factor**power for factor, power in Counter(factors).items()]
    while len(level) > 1:
        level = [math.prod(level[start : start + 2]) for start in range(0, len(level), 2)]
    return level[0] if level else 1


def factorial_product(powers: Sequence[int]) -> int:
    """The product of n! raised to ``powers[n]``.

    >>> factorial_product([0, 0, 3, 2])
    288
    """
    factors = [math.factorial(number) ** power for number, power in enumerate(powers) if power]
    twos = [(factor & -factor).bit_length() - 1 for factor in factors]
    return product(map(int.__rshift__, factors, twos)) << sum(twos)


def decimal(number: int) -> str:
    """Return every digit of a non-negative integer, even past the 4,300 at which ``str`` refuses.

    >>> len(decimal(10**5000))
    5001
    """
    half = int(number.bit_length() * math.log10(2)) // 2
    if 2 * half < _SAFE_DIGITS:
        return str(number)
    high, low = divmod(number, 10**half)
    return decimal(high) + decimal(low).zfill(half)


def parse_decimal(digits: str) -> int:
    """Read a string of decimal digits of any length."""
    if len(digits) < _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return int(parse_decimal(digits[:-half]) * 10**half + parse_decimal(digits[-half:]))


def short(number: int) -> str:
    """Return a count as a person would read it: in full while it is short, else its first seven digits.

    >>> short(4466), short(2**200)
    ('4,466', '1.606938e60')
    """
    if number < 10**15:
        return f"{number:,}"
    dropped = max(0, int(number.bit_length() * math.log10(2)) - 15)
    leading = str(number // 10**dropped)
    return f"{leading[0]}.{leading[1:7]}e{len(leading) - 1 + dropped}"
