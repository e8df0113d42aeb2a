"""Integers far longer than the interpreter will print, or multiply quickly one by one."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

_SAFE_DIGITS = 600  # below the lowest limit that a user can set, 640
_LEAST_BITS_CONVOLVED = 20_000
_MOST_BITS_CONVOLVED = 2**25  # so the sums stay below 2^38, and their rounding below 0.01


def product(factors: Iterable[int]) -> int:
    """The product of integers that are not negative."""
    return _product_of_powers(Counter(factors))


def factorial_product(powers: Sequence[int]) -> int:
    """The product of n! raised to ``powers[n]``.

    >>> factorial_product([0, 0, 3, 2])
    288
    """
    odd_parts: Counter[int] = Counter()
    twos = 0
    for number, power in enumerate(powers):
        if power:
            own_twos = number - number.bit_count()  # by Legendre's formula
            odd_parts[math.factorial(number) >> own_twos] += power
            twos += own_twos * power
    return _product_of_powers(odd_parts) << twos


def _product_of_powers(powers: Mapping[int, int]) -> int:
    """Square once for each bit of the powers. Multiply in pairs, so that long numbers meet only near the end."""
    result = 1
    for bit in reversed(range(max(powers.values(), default=0).bit_length())):
        level = [factor for factor, power in powers.items() if power >> bit & 1]
        while len(level) > 1:
            odd_one = level[-1:] if len(level) % 2 else []
            level = [*map(_multiply, level[::2], level[1::2]), *odd_one]
        result = _multiply(_multiply(result, result), math.prod(level))
    return result


def _multiply(first: int, second: int) -> int:
    """Multiply long numbers by convolving their bytes, which beats Python's own method.

    >>> _multiply(7**30_000, 255**9000) == 7**30_000 * 255**9000
    True
    """
    bits = first.bit_length(), second.bit_length()
    if min(bits) < _LEAST_BITS_CONVOLVED or max(bits) > _MOST_BITS_CONVOLVED:
        return first * second
    import numpy as np
    from scipy import fft

    length = fft.next_fast_len(sum(bits) // 8 + 2, real=True)
    digits = (number.to_bytes(length, "little") for number in (first, second))
    spectra = [fft.rfft(np.frombuffer(each, np.uint8)) for each in digits]
    sums = np.rint(fft.irfft(spectra[0] * spectra[1], length)).astype("<u8")
    # Sums that lie eight bytes apart do not overlap, so they can be read as one number.
    numbers = (int.from_bytes(sums[shift::8].tobytes(), "little") for shift in range(8))
    return sum(number << (8 * shift) for shift, number in enumerate(numbers))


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
