"""Patterns of phase shifts, as charts of when each cluster repeats the first of its cycle."""

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np
from matplotlib.axes import Axes

import symmetry
from symmetry.interface import clusters_text, short

from .canvas import axes, grid
from .lettering import literal
from .palette import GREY, PALE, cluster_colour

_MOST_CHARTS = 12
_MOST_ROWS = 16  # clusters in a chart
_MOST_MARKS = 60  # in one row; a cluster that repeats more often is drawn as a line
_MARGINS = 0.27, 0.14, 0.04, 0.18  # left, bottom, right and top of a chart, as shares of its place in the grid


def patterns(source: "symmetry.Pattern | Iterable[symmetry.Pattern]", *, ax: Axes | None = None) -> Axes:
    """Draw a chart for a pattern, or for each of the first 12. It has a row for each cluster, across one period.

    A mark shows when the cluster does what the first of its cycle does at time 0. Each cycle has a colour, and clusters
    that are not shifted are grey. The phase between different cycles is free, so it means nothing here.
    """
    ax = axes(ax)
    shown = [source] if isinstance(source, symmetry.Pattern) else list(islice(source, _MOST_CHARTS))
    if len(shown) == 1:
        _chart(ax, shown[0], font_size=10)
        return ax
    ax.set_axis_off()
    if not shown:
        ax.text(0.5, 0.5, "No pattern of phase shifts was found.", ha="center", va="center")
        return ax
    for pattern, inset in zip(shown, grid(ax, len(shown), _MARGINS), strict=True):
        _chart(inset, pattern, font_size=10 - math.sqrt(len(shown)))
    return ax


def _chart(ax: Axes, pattern: "symmetry.Pattern", font_size: float) -> None:
    longest_first = sorted(pattern.cycles, key=len, reverse=True)
    rows = ((number, cycle, step) for number, cycle in enumerate(longest_first) for step in range(len(cycle)))
    names = []
    for row, (number, cycle, step) in enumerate(islice(rows, _MOST_ROWS)):
        colour = cluster_colour(number) if len(cycle) > 1 else GREY
        ax.axhline(row, color=PALE, lw=0.6, zorder=0)
        if pattern.order // len(cycle) <= _MOST_MARKS:
            times = np.array([lag / pattern.order for lag in range(step, pattern.order, len(cycle))])
            ax.plot(times, np.full(len(times), row), "o", color=colour, markersize=0.6 * font_size)
        else:
            ax.plot([0, 1], [row, row], color=colour, lw=0.4 * font_size)
        names.append(literal(clusters_text([cycle[step]]), 9))
    kind = "" if pattern.lifted else ", hidden"
    left_out = f", {len(names)} of {pattern.state.cluster_count:,}" * (len(names) < pattern.state.cluster_count)
    title = f"{literal(pattern.label or 'pattern', 12)}: T/{short(pattern.order)}{kind}{left_out}"
    ax.set_title(title, fontsize=font_size + 1, pad=3)
    ax.set_yticks(range(len(names)), names)
    ax.set_xticks([0, 0.5, 1], ["0", "T/2", "T"])
    ax.set(xlim=(-0.07, 1.03), ylim=(len(names) - 0.5, -0.5))
    ax.tick_params(labelsize=font_size * min(1, 10 / len(names)), length=2)
