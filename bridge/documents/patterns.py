"""Patterns of phase shifts as a JSON document and as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from symmetry import interface
from symmetry.interface import decimal, plain, short

from ..base.wording import label_text
from .catalogues import state_text

if TYPE_CHECKING:
    from symmetry import Pattern, Patterns

PATTERN_COUNT_HEADER = ("Classes", "Lifted", "Hidden", "Multirhythms")
PATTERN_HEADER = ("Pattern", "State", "Clusters", "Cycles", "Lag", "Kind", "Conjugates")


def patterns_document(patterns: "Patterns", listed: Sequence["Pattern"]) -> dict[str, Any]:
    """The counts, with some of the patterns."""
    return {
        "complete": patterns.complete,
        "notes": list(patterns.notes),
        "counts": {name: decimal(count) for name, count in asdict(patterns.counts).items()},
        "patterns": [pattern_record(pattern) for pattern in listed],
    }


def pattern_record(pattern: "Pattern") -> dict[str, Any]:
    """A pattern as JSON holds it."""
    return {
        "label": pattern.label,
        "state": pattern.state.label,
        "kind": pattern.state.kind,
        "clusters": [plain(cluster) for cluster in pattern.clusters],
        "cycles": [[plain(cluster) for cluster in cycle] for cycle in pattern.cycles],
        "order": pattern.order,
        "lifted": pattern.lifted,
        "multirhythm": pattern.multirhythm,
        "can_be_isolated": pattern.can_be_isolated,
        "conjugates": decimal(pattern.conjugates),
    }


def pattern_count_row(patterns: "Patterns") -> list[str]:
    """The row under `PATTERN_COUNT_HEADER`."""
    bound = "" if patterns.complete else "at least "
    return [bound + short(count) for count in asdict(patterns.counts).values()]


def pattern_rows(listed: Sequence["Pattern"]) -> Iterator[tuple[str, ...]]:
    """Yield the rows under `PATTERN_HEADER`."""
    for pattern in listed:
        kind = "lifted" if pattern.lifted else "hidden"
        yield (
            label_text(pattern.label),
            label_text(pattern.state.label),
            state_text(pattern.state),
            interface.cycles_text(pattern),
            f"T/{short(pattern.order)}",
            f"{kind} multirhythm" if pattern.multirhythm else kind,
            short(pattern.conjugates),
        )
