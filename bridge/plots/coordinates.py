"""The block pattern of a transform."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.patches import Rectangle

import symmetry
from dynamics.interface import Floats
from symmetry.interface import counted

from .canvas import axes, tally
from .palette import CLUSTERS, GREY, INK, PALE, layer_colour
from .wiring import draw_key

_MOST_ROWS = 200
_MOST_WRITTEN = 10
_ROUNDING = 1e-9  # of the largest entry: above any transform's residual
_SHADES = LinearSegmentedColormap.from_list("signed", [CLUSTERS[1], "#FFFFFF", CLUSTERS[4]])


def blocks(transform: "symmetry.Transform", *, ax: Axes | None = None) -> Axes:
    """Draw the coupling matrix in the new coordinates. The parallel block is first, in a heavier frame.

    With several layers, each entry has a stripe for each. Past 200 nodes, show how many transverse blocks there are
    of each size instead.
    """
    ax = axes(ax)
    state = transform.state
    sizes = transform.transverse_sizes
    ax.set_title(f"The parallel block and {counted(len(sizes), 'transverse block')}", size="medium")
    if len(state.network) > _MOST_ROWS:
        tally(ax, Counter(sizes), "block")
        return ax
    layers = state.network.layers
    matrices = [(transform.Q @ layer.matrix @ transform.Q.T).toarray() for layer in layers.values()]
    if len(matrices) == 1:
        _draw_entries(ax, matrices[0])
    else:
        _draw_layers(ax, matrices)
        draw_key(ax, (), list(layers))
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


def _depths(matrix: Floats) -> Floats:
    """How strongly to shade each entry, from 0 to 1. Even a weak one shows, but rounding does not."""
    scaled = np.abs(matrix) / (np.abs(matrix).max() or 1)
    return np.where(scaled > _ROUNDING, 0.3 + 0.7 * scaled, 0.0)


def _draw_entries(ax: Axes, matrix: Floats) -> None:
    depths = _depths(matrix)
    ax.imshow(np.sign(matrix) * depths, cmap=_SHADES, vmin=-1, vmax=1)
    if len(matrix) <= _MOST_WRITTEN:
        for row, column in np.argwhere(depths):
            entry = f"{matrix[row, column]:.3g}"
            ax.text(column, row, entry, ha="center", va="center", size=min(10, 65 / len(matrix)))


def _draw_layers(ax: Axes, matrices: list[Floats]) -> None:
    """Divide each entry into a stripe for each layer, in that layer's colour."""
    size = len(matrices[0])
    stripes = np.zeros((size, size, len(matrices), 4))
    for place, matrix in enumerate(matrices):
        stripes[:, :, place] = to_rgba(layer_colour(place))
        stripes[:, :, place, 3] = _depths(matrix)
    edge = size - 0.5
    ax.imshow(stripes.reshape(size, -1, 4), extent=(-0.5, edge, edge, -0.5), interpolation="nearest")
