"""The lattices of the independent parts of a catalogue."""

from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import symmetry
from symmetry.interface import short

from .canvas import axes, grid, legend
from .order import join
from .palette import STATES, lettering_on

_MOST_PARTS = 12
_KIND_COLOURS = {"symmetry": STATES[0], "laplacian": STATES[3], "balanced": STATES[7]}
_MARGINS = 0.08, 0.03, 0.08, 0.22  # left, bottom, right and top of a lattice, as shares of its place in the grid


def parts(catalogue: "symmetry.Catalogue", *, ax: Axes | None = None) -> Axes:
    """Draw the lattice of each of the first 12 parts, as far as its 12 coarsest states, coloured by kind."""
    ax = axes(ax)
    ax.set_axis_off()
    shown = catalogue.parts[:_MOST_PARTS]
    if not shown:
        ax.text(0.5, 0.5, "No nodes can part from a cluster.", ha="center", va="center")
    for number, (part, inset) in enumerate(zip(shown, grid(ax, len(shown), _MARGINS), strict=True), 1):
        _lattice(inset, part)
        title = f"{number}: {part.copies:,} \N{MULTIPLICATION SIGN} {part.size:,} nodes"
        inset.set_title(f"{title}\n{short(part.class_count)} classes each", fontsize=7.5, pad=2)
    kinds = {state.kind for part in shown for state in part.states}
    keys = {kind: colour for kind, colour in _KIND_COLOURS.items() if kind in kinds}
    legend(ax, [Line2D([], [], marker="o", ls="", color=colour, label=kind) for kind, colour in keys.items()])
    return ax


def _lattice(ax: Axes, part: "symmetry.Part") -> None:
    """The states are numbered from 1, with those of fewest clusters at the top."""
    rows = [list(row) for _, row in groupby(part.states, lambda state: state.cluster_count)]
    places = [((place + 0.5) / len(row), height) for height, row in enumerate(rows) for place in range(len(row))]
    for finer, coarser in part.lattice:
        skips_a_row = places[finer][1] > places[coarser][1] + 1
        join(ax, places[finer], places[coarser], bend=0.4 * skips_a_row)
    for number, (state, (x, y)) in enumerate(zip(part.states, places, strict=True), 1):
        colour = _KIND_COLOURS[state.kind]
        ax.plot(x, y, "o", color=colour, markersize=9)
        ax.text(x, y, str(number), ha="center", va="center_baseline", color=lettering_on(colour), size=5.5)
    ax.set(xlim=(-0.05, 1.05), ylim=(len(rows) - 0.5, -0.5))
    ax.set_axis_off()
