"""Noticing that a growth rate may have crossed zero and come back within one step.

If it did so in one bend, then its tangent at one of the step's ends reaches zero by the middle of the step.
"""

from ..base.caching import cached_property
from ..solvers.problem import REPEATED
from ..solvers.settling import FAILURES
from .arclength import Step
from .points import Point

# A growth rate is watched once it is this near to zero.
WATCHED = 0.5
# Its slope is a difference over this share of a step.
DIFFERENCE = 3e-3


class Trend:
    """How the growth rates that decide the verdict are changing at the end of a step."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._point = step.last.point

    def reaches_zero(self, distance: float) -> bool:
        """Whether the tangent of one of them has clearly passed zero at a distance further on, or back if negative."""
        for rate, slope in self._tangents:
            extrapolated = rate + slope * distance
            if extrapolated * rate < 0 and abs(extrapolated) > REPEATED:
                return True
        return False

    @cached_property
    def _tangents(self) -> list[tuple[float, float]]:
        """The real part of each watched rate, with its derivative by s."""
        watched = _watched(self._point)
        if not watched:
            return []
        difference = DIFFERENCE * self._step.width
        tangents = []
        try:
            before = self._point.at(self._step.predicted(self._step.last.s - difference))
            for block, rank in watched:
                rate = self._point.rates(block)[rank].real
                tangents.append((rate, (rate - before.rates(block)[rank].real) / difference))
        except FAILURES:
            return []
        return tangents if before.problem.signature == self._point.problem.signature else []


def may_hide_window(step: Step, at_first: Trend | None, at_last: Trend) -> bool:
    """Whether a step with the same verdict at both ends may have the other verdict between them."""
    if step.first.point.outcome != step.last.point.outcome:
        return False
    half = step.width / 2
    return at_last.reaches_zero(-half) or (at_first is not None and at_first.reaches_zero(half))


def _watched(point: Point) -> list[tuple[int, int]]:
    """Blocks and ranks. Any growth rate can make a stable point unstable, but only the largest can make one stable."""
    if abs(point.growth) > WATCHED or point.outcome not in ("stable", "unstable"):
        return []
    rates = {(block, rank): rate.real for block in point.block_indices for rank, rate in enumerate(point.rates(block))}
    if point.outcome == "unstable":
        return [max(rates, key=rates.__getitem__)]
    return [place for place, rate in rates.items() if rate > -WATCHED]
