"""The block pattern of a transform."""

from collections import Counter

from matplotlib.axes import Axes

import symmetry

from .canvas import axes, tally
from .charts.blocks import MOST_ROWS, blocks_chart, blocks_title
from .drawing import draw_chart


def blocks(transform: "symmetry.Transform", *, ax: Axes | None = None) -> Axes:
    """Draw the coupling matrix in the new coordinates. The parallel block is first, in a heavier frame.

    With several layers, each entry has a stripe for each. Past 200 nodes, show how many transverse blocks there are
    of each size instead.
    """
    if len(transform.state.network) <= MOST_ROWS:
        return draw_chart(blocks_chart(transform), ax)
    ax = axes(ax)
    ax.set_title(blocks_title(transform), size="medium")
    tally(ax, Counter(transform.transverse_sizes), "block")
    return ax
