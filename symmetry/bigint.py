"""Integers of any length as text, without touching the interpreter's limit on digits."""

import math

_SAFE_DIGITS = 600  # below the lowest limit that a user can set, 640


def decimal(number: int) -> str:
    """Return every digit of a non-negative integer.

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
    """Return a count as a person would read it: in full while it is short, else to seven figures.

    >>> short(4466), short(2**200)
    ('4,466', '1.606938e60')
    """
    if number < 10**15:
        return f"{number:,}"
    dropped = max(0, int(number.bit_length() * math.log10(2)) - 15)
    mantissa, exponent = f"{number // 10**dropped:.6e}".split("e")
    return f"{mantissa}e{int(exponent) + dropped}"
