"""Numbers and labels as tables show them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Numbers of these sizes read well with a fixed number of decimals.
_PLAIN_SIZES = 1e-2, 1e6


def number_text(number: float, decimals: int, *, size: float | None = None) -> str:
    """A number to some decimals, or to as many digits if it, or a quantity's typical ``size``, is tiny or huge."""
    low, high = _PLAIN_SIZES
    size = abs(number) if size is None else size
    if low <= size < high or not size:
        return f"{round(number, decimals) + 0:.{decimals}f}"
    is_rounding = abs(number) < size * 10.0 ** -(decimals + 3)
    return f"{0.0 if is_rounding else number:.{decimals}e}"


def complex_text(number: complex) -> str:
    return f"{number.real:.6g}{number.imag:+.6g}i" if number.imag else f"{number.real:.6g}"


def label_text(label: str | None) -> str:
    return "-" if label is None else label if len(label) <= 16 else label[:13] + "..."


def intervals_text(intervals: Iterable[Sequence[float]]) -> str:
    return ", ".join(f"{low:.10g} to {high:.10g}" for low, high in intervals) or "nowhere"


def model_name(node: Any) -> str:
    """The name of a node, or the names of the nodes in a dict by type."""
    nodes = node.values() if isinstance(node, Mapping) else [node]
    return " and ".join(dict.fromkeys(each.name for each in nodes))


def sigma_text(sigma: float | Mapping[str, float]) -> str:
    """``sigma = 0.1``, or ``sigma.gap = 0.1, sigma.synapse = 0.2``."""
    if isinstance(sigma, Mapping):
        return ", ".join(f"sigma.{layer} = {value:g}" for layer, value in sigma.items())
    return f"sigma = {sigma:g}"
