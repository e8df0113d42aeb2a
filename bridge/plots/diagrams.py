"""Pictures of scans."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..base.errors import UsageError
from ..results.scans import Bifurcation, Branch, BranchPoint, Diagram, StabilityMap
from .canvas import axes, legend
from .lettering import literal, symbol
from .palette import GREY, INK, state_colour

Item = BranchPoint | Bifurcation
_MARKERS = {"tangent": "o", "period-doubling": "s", "torus": "D", "grazing": "^", "hopf": "h"}
_CYCLE_WIDTH, _REST_WIDTH = 2.4, 1.2  # of stable lines, in points
_BAR_SPACING = 0.015  # as a share of the height
_MOST_IN_A_LEGEND = 12
_PIXELS, _STRIPE = 1000, 14  # the side of a map's image, and the width of a diagonal stripe in it
_WIDEST_LINEAR = 20  # the ratio of the greatest height to the least


def diagram(result: Diagram, *, measure: Literal["period", "norm"] = "period", ax: Axes | None = None) -> Axes:
    """Draw each branch in its state's colour, solid where it is stable and dotted where not.

    The height is the period, or the root mean square of the network's state over it. The view fits the stable
    parts, and the bifurcations at their ends are marked. Equilibria have thinner lines. They have no period, so that
    picture shows the stable ones as bars along its foot, and a diagram with no cycle always shows the norm.
    """
    if measure not in ("period", "norm"):
        raise UsageError(f'The measure is "period" or "norm", not {measure!r}.')
    ax = axes(ax)
    measure = measure if result.branches else "norm"
    drawn = [*result.branches, *(result.equilibria if measure == "norm" else ())]
    stable: list[Item] = []
    types: set[str] = set()
    for branch in drawn:
        colour = state_colour(branch.label)
        for piece in _unstable_pieces(branch):
            ax.plot(*_coordinates(piece, measure), ":", color=colour, lw=0.9, alpha=0.75, zorder=1)
        for stretch in branch.stretches:
            width = _CYCLE_WIDTH if branch.is_periodic else _REST_WIDTH
            ax.plot(*_coordinates(stretch.items, measure), color=colour, lw=width, zorder=2)
            stable += stretch.items
            for end in (stretch.items[0], stretch.items[-1]):
                if isinstance(end, Bifurcation):
                    marker = _MARKERS[end.type]
                    ax.plot(*_coordinates([end], measure), marker, color=colour, mfc="white", ms=4.5, zorder=3)
                    types.add(end.type)
    if measure == "period":
        _draw_resting_bars(ax, result)
    if stable:
        _, heights = _coordinates(stable, measure)
        _fit(ax, min(heights), max(heights))
    ax.set(xlim=result.range, xlabel=symbol(result.parameter), ylabel=measure)
    legend(ax, _diagram_key(result, types))
    return ax


def _unstable_pieces(branch: Branch) -> Iterator[list[Item]]:
    """The runs of a branch between its stable stretches."""
    stable = {step for stretch in branch.stretches for step in pairwise(stretch.items)}
    for is_stable, run in groupby(pairwise(branch.items), stable.__contains__):
        if not is_stable:
            steps = list(run)
            yield [steps[0][0], *(end for _, end in steps)]


def _coordinates(items: Sequence[Item], measure: str) -> tuple[list[float], list[float]]:
    return [item.parameter for item in items], [getattr(item, measure) for item in items]


def _draw_resting_bars(ax: Axes, result: Diagram) -> None:
    for row, (name, intervals) in enumerate(list(result.stable_equilibria.items())[:_MOST_IN_A_LEGEND]):
        height = _BAR_SPACING * (row + 1)
        for interval in intervals:
            ax.plot(
                interval, [height] * 2, color=state_colour(name), lw=_REST_WIDTH, transform=ax.get_xaxis_transform()
            )


def _fit(ax: Axes, low: float, high: float) -> None:
    """Show a range of heights with some room, on a logarithmic scale if a branch runs off towards infinity."""
    if high > _WIDEST_LINEAR * low > 0:
        ax.set(yscale="log", ylim=(low / 1.5, high * 1.5))
    else:
        room = max(0.25 * (high - low), 0.05 * high) or 1.0
        ax.set_ylim(max(0, low - room), high + room)


def _diagram_key(result: Diagram, types: Iterable[str]) -> list[Any]:
    ranked = sorted((*result.branches, *result.equilibria), key=lambda branch: not branch.stable_intervals)
    named = list({branch.name: branch.label for branch in ranked}.items())[:_MOST_IN_A_LEGEND]
    return [
        *(Line2D([], [], color=state_colour(label), lw=2.4, label=literal(name, 14)) for name, label in sorted(named)),
        Line2D([], [], color=GREY, ls=":", label="unstable"),
        *([Line2D([], [], color=GREY, lw=_REST_WIDTH, label="equilibrium")] if result.stable_equilibria else []),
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
