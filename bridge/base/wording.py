"""Numbers and labels as tables show them."""

from collections.abc import Iterable, Sequence


def complex_text(number: complex) -> str:
    return f"{number.real:.6g}{number.imag:+.6g}i" if number.imag else f"{number.real:.6g}"


def label_text(label: str | None) -> str:
    return "-" if label is None else label if len(label) <= 16 else label[:13] + "..."


def intervals_text(intervals: Iterable[Sequence[float]]) -> str:
    return ", ".join(f"{low:.10g} to {high:.10g}" for low, high in intervals) or "nowhere"
