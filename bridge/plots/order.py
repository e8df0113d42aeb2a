"""The lattice of a catalogue."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from operator import attrgetter
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

import symmetry
from bridge.documents.catalogues import total_text

from .canvas import axes, literal
from .palette import GREY, lettering_on, state_colour

_USUAL_STATES = 40
_MOST_STATES = 150
_MOST_IN_A_ROW = 12
_CLEARANCE = 0.03  # of the picture's width, between an edge and a state that it passes


@dataclass(frozen=True)
class Arrangement:
    """Where each label stands: x from 0 to 1, and a row from the top. ``rows`` has each row's number of clusters."""

    places: dict[str, tuple[float, int]]
    rows: list[int]
    edges: list[tuple[str, str]]

    def is_blocked(self, finer: str, coarser: str) -> bool:
        """Whether a straight edge would run through another state, and so has to bend."""
        x0, low = self.places[finer]
        x1, high = self.places[coarser]
        between = ((x, row) for x, row in self.places.values() if high < row < low)
        slope = (x1 - x0) / (high - low)
        return any(abs(x0 + slope * (row - low) - x) < _CLEARANCE for x, row in between)


def arrange(catalogue: "symmetry.Catalogue", states: Sequence["symmetry.ClusterState"]) -> Arrangement:
    """Put coarse states at the top, and each state under the mean of those above it."""
    edges = catalogue.lattice(states)
    places: dict[str, tuple[float, int]] = {}
    rows: list[int] = []
    cluster_count = attrgetter("cluster_count")
    for count, level in groupby(sorted(states, key=cluster_count), cluster_count):
        pull = {
            str(state.label): fmean([places[high][0] for low, high in edges if low == state.label] or [0.5])
            for state in level
        }
        labels = sorted(pull, key=pull.__getitem__)
        for start in range(0, len(labels), _MOST_IN_A_ROW):
            row = labels[start : start + _MOST_IN_A_ROW]
            places |= {label: ((place + 0.5) / len(row), len(rows)) for place, label in enumerate(row)}
            rows.append(count)
    return Arrangement(places, rows, edges)


def join(ax: Axes, finer: tuple[float, float], coarser: tuple[float, float], *, bend: float) -> None:
    """Draw the line between two neighbours in a lattice."""
    style = f"arc3,rad={bend}"
    ax.add_patch(FancyArrowPatch(finer, coarser, arrowstyle="-", connectionstyle=style, color=GREY, lw=0.8, zorder=1))


def lattice(
    catalogue: "symmetry.Catalogue", states: Sequence["symmetry.ClusterState"] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the lattice among ``states``, by default the 40 coarsest. A line joins each to those just above it."""
    ax = axes(ax)
    shown = list(islice(catalogue, _USUAL_STATES) if states is None else states[:_MOST_STATES])
    layout = arrange(catalogue, shown)
    for finer, coarser in layout.edges:
        join(ax, layout.places[finer], layout.places[coarser], bend=0.25 * layout.is_blocked(finer, coarser))
    for label, (x, row) in layout.places.items():
        colour = state_colour(label)
        box = {"boxstyle": "round,pad=0.35", "facecolor": colour, "edgecolor": "white"}
        size = 11 if len(shown) <= 15 else 7.5
        ax.text(x, row, literal(label, 7), ha="center", va="center", color=lettering_on(colour), bbox=box, size=size)
    ax.set_yticks(range(len(layout.rows)), [f"{count:,}" for count in layout.rows])
    ax.set(xlim=(-0.03, 1.03), ylim=(len(layout.rows) - 0.5, -0.5), xticks=[], ylabel="clusters")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    total = total_text(catalogue)
    whole = catalogue.complete and len(shown) == catalogue.class_count
    ax.set_title(f"All {total} classes of states" if whole else f"{len(shown)} of {total} classes", fontsize="medium")
    return ax
