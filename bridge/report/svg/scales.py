"""From a chart's coordinates to the page."""

import math
from dataclasses import dataclass

import numpy as np

from dynamics.interface import Floats

from ...plots.charts.marks import Band, Chart, Curve, Limits, Points

_MARGIN = 0.05  # of the range of the values, left above and below them
_CONSTANT = 1e-9  # of the largest value: a smaller range is rounding
_STEPS = 1, 2, 2.5, 5, 10  # between ticks, times a power of ten
_MOST_STEPS = 8


@dataclass(frozen=True)
class View:
    """The rectangle of the page that shows the given limits."""

    x_limits: Limits
    y_limits: Limits
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def place(self, x: Floats | float, y: Floats | float) -> Floats:
        """Where points fall on the page, with the two coordinates on a new last axis."""
        across = self.left + self.width * _share(x, self.x_limits)
        down = self.bottom - self.height * _share(y, self.y_limits)
        return np.stack([across, down], axis=-1)


def _share(value: Floats | float, limits: Limits) -> Floats:
    return np.asarray((value - limits[0]) / (limits[1] - limits[0]))


def y_limits(chart: Chart) -> Limits:
    """A chart's own limits, or else some that hold its values."""
    if chart.y_limits is not None:
        return chart.y_limits
    lines = [mark.y for mark in chart.marks if isinstance(mark, Curve | Points)]
    bands = [side for mark in chart.marks if isinstance(mark, Band) for side in (mark.low, mark.high)]
    values = np.concatenate([*lines, *bands])
    largest = np.abs(values).max()
    spread = np.ptp(values)
    margin = _MARGIN * (spread if spread > _CONSTANT * largest else largest or 1)
    return values.min() - margin, values.max() + margin


def ticks(limits: Limits) -> dict[float, str]:
    """Round numbers within some limits, each with its text."""
    low, high = limits
    least = (high - low) / _MOST_STEPS
    power = 10.0 ** math.floor(math.log10(least))
    step = next(size * power for size in _STEPS if size * power >= least)
    digits = max(6, 3 + math.ceil(math.log10(max(abs(low), abs(high)) / step)))
    values = (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return {value: f"{value:.{digits}g}".replace("-", "\N{MINUS SIGN}") for value in values}
