"""Figures, axes and text as all the pictures use them."""

import io
import math
import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from symmetry.interface import atomic_write

from .charts.marks import LONE_SIZE, PANEL_SIZE
from .palette import GREY

_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MOST_BARS = 12


def axes(ax: Axes | None) -> Axes:
    """The given axes, or those of a new pyplot figure, with only two spines."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=LONE_SIZE, layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def figure_of(*panels: Callable[[Axes], Any]) -> Figure:
    """Draw panels side by side, on a figure that needs no screen."""
    size = LONE_SIZE if len(panels) == 1 else (PANEL_SIZE[0] * len(panels), PANEL_SIZE[1])
    figure = Figure(figsize=size, layout="constrained")
    for place, panel in enumerate(panels, 1):
        panel(figure.add_subplot(1, len(panels), place))
    return figure


def grid(ax: Axes, count: int, margins: tuple[float, float, float, float]) -> list[Axes]:
    """Small axes in rows within one. The margins, left, bottom, right and top, are shares of the room for each."""
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns) if count else 0
    left, bottom, right, top = margins
    insets = []
    for place in range(count):
        row, column = divmod(place, columns)
        corner = (column + left) / columns, (rows - 1 - row + bottom) / rows
        insets.append(axes(ax.inset_axes((*corner, (1 - left - right) / columns, (1 - bottom - top) / rows))))
    return insets


def rendered(figure: Figure, form: str, dpi: int = 150) -> bytes:
    """A figure as the bytes of a file, which are the same on every run."""
    buffer = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "clustersync"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a label in a script that the font lacks
        figure.savefig(buffer, format=form, dpi=dpi, metadata=_UNDATED.get(form))
    return buffer.getvalue()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure, whole or not at all, in the format of its suffix."""
    with atomic_write(path) as file:
        file.write(rendered(figure, Path(path).suffix[1:].lower()))


def legend(ax: Axes, handles: list[Any] | None = None) -> None:
    """Put a small legend beside the axes, where it hides nothing."""
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    if handles:
        ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def tally(ax: Axes, counts: Mapping[int, int], what: str, colour: str = GREY) -> None:
    """Show how many things there are of each size: the summary that stands in for a picture too large to read."""
    sizes = sorted(counts)
    if len(sizes) <= _MOST_BARS:
        bars = ax.bar([f"{size:,}" for size in sizes], [counts[size] for size in sizes], color=colour, width=0.6)
        ax.bar_label(bars, fmt="{:,.0f}", fontsize="small")
        ax.set_xlim(-0.6, max(len(sizes), 5) - 0.4)
    else:
        ax.plot(sizes, [counts[size] for size in sizes], "o", color=colour, markersize=4)
        ax.set_xscale("log")
    if max(counts.values(), default=0) > 20:
        ax.set_yscale("log")
        ax.set_ylim(0.7, 2.5 * max(counts.values()))
    else:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.tick_params(axis="y", which="minor", labelleft=False)
    ax.set(xlabel=f"size of {what}", ylabel=f"number of {what}s")
