"""The master stability function as JSON and as text."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ..base.wording import intervals_text, number_text
from .orbits import pairs

if TYPE_CHECKING:
    from dynamics.interface import Intervals

    from ..results.synchrony import MasterStability


def msf_document(result: "MasterStability") -> dict[str, Any]:
    optional = {
        "errors": None if result.errors is None else result.errors.tolist(),
        "stable_interval_errors": result.stable_interval_errors,
        "sigma_intervals": result.sigma_intervals,
        "sigma_interval_errors": result.sigma_interval_errors,
        "sigma_range": result.sigma_range,
        "eigenvalues": None if result.eigenvalues is None else pairs(result.eigenvalues),
    }
    return {
        "coupling": result.coupling,
        "period": None if result.orbit is None else result.orbit.period,
        "real": result.real.tolist(),
        "imag": result.imag.tolist(),
        "values": result.values.tolist(),
        "stable_intervals": result.stable_intervals,
        "notes": list(result.notes),
        **{key: value for key, value in optional.items() if value is not None},
    }


def value_header(result: "MasterStability") -> list[str]:
    return ["Re beta", "Im beta", "Exponent", *([] if result.errors is None else ["Error"])]


def value_rows(result: "MasterStability") -> Iterator[list[str]]:
    size = float(abs(result.values).max())
    for row, imag in enumerate(result.imag):
        for column, real in enumerate(result.real):
            value = result.values[row, column]
            place = [f"{real:.6g}", f"{imag:.6g}"]
            if result.errors is None:
                yield [*place, number_text(value, 10, size=size)]
            else:
                yield [*place, f"{value:.5g}", f"{result.errors[row, column]:.1g}"]


def verdict_lines(result: "MasterStability") -> Iterator[str]:
    """Where the function is negative, and where the network synchronises."""
    betas = float(result.real.min()), float(result.real.max())
    if betas[0] == betas[1]:
        return
    yield f"Stable for real beta: {_stable_text(result.stable_intervals, result.stable_interval_errors, betas)}"
    if result.sigma_intervals is not None and result.sigma_range is not None:
        stable = _stable_text(result.sigma_intervals, result.sigma_interval_errors, result.sigma_range)
        yield f"Synchrony is stable for sigma: {stable}"
        yield f"Sigma was searched from {intervals_text([result.sigma_range])}"


def _stable_text(intervals: "Intervals", errors: "Intervals | None", searched: tuple[float, float]) -> str:
    """An end that is only that of the search says so, since the interval may well go on."""
    if not intervals:
        return "nowhere in the range searched"

    def end_text(end: float, error: float) -> str:
        if any(math.isclose(end, limit, rel_tol=1e-9) for limit in searched):
            return f"{end:.10g} (where the search ended)"
        return f"{end:.5g} +- {error:.1g}" if error else f"{end:.10g}"

    every_error = errors or [(0.0, 0.0)] * len(intervals)
    return ", ".join(" to ".join(map(end_text, *both)) for both in zip(intervals, every_error, strict=True))
