"""The block pattern of a transform."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Rectangle

import symmetry
from symmetry.interface import counted

from .canvas import axes, tally
from .palette import CLUSTERS, GREY, INK, PALE

_MOST_ROWS, _MOST_WRITTEN = 200, 10
_SHADES = LinearSegmentedColormap.from_list("signed", [CLUSTERS[1], "#FFFFFF", CLUSTERS[4]])


def blocks(transform: "symmetry.Transform", *, ax: Axes | None = None) -> Axes:
    """Draw the coupling matrix in the new coordinates. The parallel block is first, in a heavier frame.

    Past 200 nodes, show how many transverse blocks there are of each size instead.
    """
    ax, state, sizes = axes(ax), transform.state, transform.transverse_sizes
    ax.set_title(f"The parallel block and {counted(len(sizes), 'transverse block')}", size="medium")
    if len(state.network) > _MOST_ROWS:
        tally(ax, Counter(sizes), "block")
        return ax
    matrix = (transform.Q @ state.network.matrix @ transform.Q.T).toarray()
    scaled = matrix / (np.abs(matrix).max() or 1)
    present = np.abs(scaled) > 1e-9
    ax.imshow(np.sign(scaled) * (0.3 + 0.7 * np.abs(scaled)) * present, cmap=_SHADES, vmin=-1, vmax=1)
    if len(matrix) <= _MOST_WRITTEN:
        for row, column in np.argwhere(present):
            ax.text(column, row, f"{matrix[row, column]:.3g}", ha="center", va="center", size=min(10, 65 / len(matrix)))
    corner = -0.5
    for number, size in enumerate([state.cluster_count, *sizes]):
        colour, width = (GREY, 0.8) if number else (INK, 1.6)
        ax.add_patch(
            Rectangle((corner, corner), size, size, fill=False, color=colour, lw=width, clip_on=False, zorder=3)
        )
        corner += size
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set(visible=True, color=PALE)
    return ax
