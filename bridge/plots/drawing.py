"""Drawing a chart with Matplotlib."""

from functools import singledispatch
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Circle, Rectangle

from .canvas import axes, legend
from .charts import marks
from .lettering import verbatim
from .palette import GREY, INK, PALE

_SHADES = LinearSegmentedColormap.from_list("signed", marks.SHADES)


def draw_chart(chart: marks.Chart, ax: Axes | None) -> Axes:
    """Draw on the given axes, or on a new figure."""
    ax = axes(ax)
    artists = {id(mark): draw_mark(mark, ax) for mark in chart.marks}
    ax.set(xlim=chart.x_limits, xlabel=chart.x_label, ylabel=chart.y_label)
    if chart.y_limits is not None:
        ax.set_ylim(chart.y_limits)
    if chart.is_to_scale:
        ax.set_aspect("equal")
    if chart.title:
        ax.set_title(chart.title, fontsize="medium")
    if chart.frame == "none":
        ax.set_axis_off()
    if chart.frame == "box":
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color=PALE)
    legend(ax, [artists[id(mark)] for mark in chart.legend])
    if chart.key:
        handles = [draw_mark(mark, ax) for mark in chart.key]
        ax.legend(
            handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, fontsize="small"
        )
    return ax


@singledispatch
def draw_mark(mark: marks.Mark, ax: Axes) -> Any:
    """Draw one mark. If it can have a label, return what a legend shows for it."""
    raise NotImplementedError(type(mark))


@draw_mark.register
def _curve(mark: marks.Curve, ax: Axes) -> Artist:
    return ax.plot(mark.x, mark.y, color=mark.colour, lw=mark.width, label=verbatim(mark.label))[0]


@draw_mark.register
def _points(mark: marks.Points, ax: Axes) -> Artist:
    style: dict[str, Any] = {"mfc": "none", "mew": 1.4} if mark.is_hollow else {}
    return ax.plot(mark.x, mark.y, mark.shape, color=mark.colour, ms=mark.size, label=verbatim(mark.label), **style)[0]


@draw_mark.register
def _band(mark: marks.Band, ax: Axes) -> Artist:
    return ax.fill_between(mark.x, mark.low, mark.high, color=mark.colour, label=verbatim(mark.label))


@draw_mark.register
def _nodes(mark: marks.Nodes, ax: Axes) -> None:
    x, y = mark.places.T
    ax.scatter(x, y, s=mark.area, c=mark.fills, marker=mark.shape, edgecolors=INK, lw=marks.OUTLINE, zorder=2)


@draw_mark.register
def _edges(mark: marks.Edges, ax: Axes) -> None:
    lines = LineCollection(list(mark.ends), colors=mark.colour, linewidths=mark.widths, linestyles=_dashes(mark))
    ax.add_collection(lines).set_zorder(1)


@draw_mark.register
def _arcs(mark: marks.Arcs, ax: Axes) -> None:
    style = {
        "arrowstyle": "-|>" if mark.have_heads else "-",
        "connectionstyle": f"arc3,rad={mark.bend}",
        "color": mark.edges.colour,
        "shrinkA": mark.gap,
        "shrinkB": mark.gap,
    }
    for (tail, head), width, dash in zip(mark.edges.ends, mark.edges.widths, _dashes(mark.edges), strict=True):
        ax.annotate("", head, tail, arrowprops=style | {"lw": width, "ls": dash}, zorder=1)


def _dashes(edges: marks.Edges) -> list[Any]:
    return ["--" if is_dashed else "-" for is_dashed in edges.are_dashed]


@draw_mark.register
def _text(mark: marks.Text, ax: Axes) -> None:
    words = verbatim(mark.words)
    style: dict[str, Any] = {"ha": "center", "fontsize": mark.size, "color": mark.colour, "zorder": 3}
    if mark.drop:
        ax.annotate(words, (mark.x, mark.y), (0, -mark.drop), textcoords="offset points", va="top", **style)
    else:
        ax.text(mark.x, mark.y, words, va="center_baseline", **style)


@draw_mark.register
def _shades(mark: marks.Shades, ax: Axes) -> None:
    ax.imshow(mark.values, cmap=_SHADES, vmin=-1, vmax=1)


@draw_mark.register
def _stripes(mark: marks.Stripes, ax: Axes) -> None:
    edge = len(mark.colours) - 0.5
    ax.imshow(mark.colours, extent=(-0.5, edge, edge, -0.5), interpolation="nearest")


@draw_mark.register
def _square(mark: marks.Square, ax: Axes) -> None:
    square = Rectangle((mark.corner, mark.corner), mark.side, mark.side, fill=False, color=mark.colour, lw=mark.width)
    ax.add_patch(square).set(clip_on=False, zorder=3)


@draw_mark.register
def _unit_disc(mark: marks.UnitDisc, ax: Axes) -> None:
    ax.add_patch(Circle((0, 0), 1, facecolor=mark.fill, edgecolor=GREY, lw=0.8, alpha=0.6))
