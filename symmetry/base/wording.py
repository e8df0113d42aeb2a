"""Phrases that notes, errors and tables share."""

from collections.abc import Iterable
from itertools import islice

_LONGEST_EXCERPT = 60
_LONGEST_LIST = 8


def counted(number: int, noun: str) -> str:
    """Return a count with its noun.

    >>> counted(1, "node"), counted(4941, "node")
    ('1 node', '4,941 nodes')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(text: object) -> str:
    """Quote a piece of the input, cut to a readable length."""
    flat = " ".join(str(text)[: 2 * _LONGEST_EXCERPT].split())
    return f'"{flat}"' if len(flat) <= _LONGEST_EXCERPT else f'"{flat[:_LONGEST_EXCERPT]}..."'


def listed(items: Iterable[object]) -> str:
    """Join the first few items with commas."""
    first = [str(item) for item in islice(items, _LONGEST_LIST + 1)]
    return ", ".join(first[:_LONGEST_LIST]) + (", ..." if len(first) > _LONGEST_LIST else "")
