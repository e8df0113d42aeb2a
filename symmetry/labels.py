"""Node labels as JSON can hold them."""

from collections.abc import Iterable


def plain(labels: Iterable[object]) -> list[int | str]:
    """Keep whole numbers, and give anything else as its text."""
    return [label if type(label) is int else str(label) for label in labels]
