"""Pictures of scans."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..base.errors import UsageError
from ..results.scans import Bifurcation, Branch, BranchPoint, Diagram, StabilityMap
from .canvas import axes, legend, literal, symbol
from .palette import GREY, INK, state_colour

Item = BranchPoint | Bifurcation
_MARKERS = {"tangent": "o", "period-doubling": "s", "torus": "D", "grazing": "^"}
_MOST_IN_A_LEGEND = 12
_PIXELS, _STRIPE = 1000, 14  # the side of a map's image, and the width of a diagonal stripe in it
_WIDEST_LINEAR = 20  # the ratio of the greatest height to the least


def diagram(result: Diagram, *, measure: Literal["period", "norm"] = "period", ax: Axes | None = None) -> Axes:
    """Draw each branch in its state's colour, solid where it is stable and dotted where not.

    The height is the period, or the root mean square of the network's state over it. The view fits the stable
    parts, and the bifurcations at their ends are marked.
    """
    if measure not in ("period", "norm"):
        raise UsageError(f'The measure is "period" or "norm", not {measure!r}.')
    ax, stable_heights, types = axes(ax), [], set()
    for branch in result.branches:
        colour = state_colour(branch.label)
        for stable, items in _pieces(branch):
            x, y = [item.parameter for item in items], [getattr(item, measure) for item in items]
            if not stable:
                ax.plot(x, y, ":", color=colour, lw=0.9, alpha=0.75, zorder=1)
                continue
            ax.plot(x, y, color=colour, lw=2.4, zorder=2)
            stable_heights += y
            for end in (0, -1):
                if isinstance(item := items[end], Bifurcation):
                    ax.plot(x[end], y[end], _MARKERS[item.type], color=colour, mfc="white", ms=4.5, zorder=3)
                    types.add(item.type)
    if stable_heights:
        _fit(ax, min(stable_heights), max(stable_heights))
    ax.set(xlim=result.range, xlabel=symbol(result.parameter), ylabel=measure)
    legend(ax, _diagram_key(result, types))
    return ax


def _fit(ax: Axes, low: float, high: float) -> None:
    """Show a range of heights with some room, on a logarithmic scale if a branch runs off towards infinity."""
    if high > _WIDEST_LINEAR * low > 0:
        ax.set(yscale="log", ylim=(low / 1.5, high * 1.5))
    else:
        room = max(0.25 * (high - low), 0.05 * high)
        ax.set_ylim(max(0, low - room), high + room)


def _pieces(branch: Branch) -> Iterator[tuple[bool, list[Item]]]:
    """The runs of a branch that are stable or not throughout. Each goes right up to the bifurcations at its ends."""
    keyed: list[tuple[float, Item]] = [(item.position - 0.5, item) for item in branch.bifurcations]
    items = [item for _, item in sorted([*keyed, *enumerate(branch.points)], key=lambda entry: entry[0])]

    def is_stable(step: int) -> bool:
        points = [item for item in items[step : step + 2] if isinstance(item, BranchPoint)]
        middle = (items[step].parameter + items[step + 1].parameter) / 2
        within = any(low <= middle <= high for low, high in branch.stable_intervals)
        return within and (any(point.stable for point in points) or not points)

    for stable, run in groupby(range(len(items) - 1), is_stable):
        steps = list(run)
        yield stable, items[steps[0] : steps[-1] + 2]


def _diagram_key(result: Diagram, types: Iterable[str]) -> list[Any]:
    ranked = sorted(result.branches, key=lambda branch: not branch.stable_intervals)
    named = list({branch.name: branch.label for branch in ranked}.items())[:_MOST_IN_A_LEGEND]
    return [
        *(Line2D([], [], color=state_colour(label), lw=2.4, label=literal(name, 14)) for name, label in sorted(named)),
        Line2D([], [], color=GREY, ls=":", label="unstable"),
        *(
            Line2D([], [], color=INK, ls="", marker=_MARKERS[kind], mfc="white", ms=4.5, label=kind)
            for kind in sorted(types)
        ),
    ]


def stability_map(result: StabilityMap, *, ax: Axes | None = None) -> Axes:
    """Colour each cell of a map by the state that is stable there. It is striped if several are, and white if none."""
    ax = axes(ax)
    (x_name, x), (y_name, y) = result.axes.items()
    colours = {name: state_colour(name) for name in result.stable}
    across, up = np.meshgrid(np.arange(_PIXELS), np.arange(_PIXELS))
    cells = across * len(x) // _PIXELS, up * len(y) // _PIXELS
    turn = (across + up) // _STRIPE % np.maximum(sum(stable[cells] for stable in result.stable.values()), 1)
    picture = np.ones((_PIXELS, _PIXELS, 3))
    for name, stable in result.stable.items():
        picture[stable[cells] & (turn == 0)] = to_rgb(colours[name])
        turn -= stable[cells]
    ax.imshow(picture, origin="lower", extent=(*_outer_edges(x), *_outer_edges(y)), aspect="auto")
    ax.set(xlabel=symbol(x_name), ylabel=symbol(y_name))
    key = [Patch(color=colour, label=literal(name, 14)) for name, colour in sorted(colours.items())]
    legend(ax, [*key[:_MOST_IN_A_LEGEND], Patch(facecolor="white", edgecolor=GREY, label="none")])
    return ax


def _outer_edges(values: Any) -> tuple[float, float]:
    half = (values[-1] - values[0]) / (len(values) - 1) / 2 if len(values) > 1 else 0.5
    return values[0] - half, values[-1] + half
