"""Checks on the simple arguments of public functions."""

import sys
from collections.abc import Collection
from numbers import Integral

from .errors import InputError
from .wording import listed


def whole_number(value: object, name: str, least: int = 0) -> int:
    """Return a Python or NumPy integer as an ``int``, and refuse anything else."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"The {name} must be a whole number from {least} up, not {value!r}.")
    return int(value)


def optional_limit(limit: object) -> int | None:
    """Return a limit on a number of items, of any size, in the form that ``islice`` takes."""
    return None if limit is None else min(whole_number(limit, "limit"), sys.maxsize)


def check_choice(value: object, name: str, choices: Collection[str]) -> None:
    """Refuse a word that is not among the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r}. Choose from {listed(choices)}.")
