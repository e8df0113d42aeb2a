"""The lattice of a catalogue."""

from collections.abc import Sequence
from itertools import islice

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

import symmetry
from bridge.documents.catalogues import total_text

from .arrangement import arrange
from .canvas import axes
from .lettering import literal
from .palette import GREY, lettering_on, state_colour

_USUAL_STATES = 40
_MOST_STATES = 150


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
