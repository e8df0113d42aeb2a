"""The chart of a transform's block pattern."""

import numpy as np

import symmetry
from dynamics.interface import Floats
from symmetry.interface import counted

from ..palette import GREY, INK, channels, layer_colour
from .marks import Chart, Mark, Shades, Square, Stripes, Text
from .network import layer_key

MOST_ROWS = 200
_MOST_WRITTEN = 10
_ROUNDING = 1e-9  # of the largest entry: above any transform's residual


def blocks_title(transform: "symmetry.Transform") -> str:
    """What stands over any picture of a transform."""
    return f"The parallel block and {counted(len(transform.transverse_sizes), 'transverse block')}"


def blocks_chart(transform: "symmetry.Transform") -> Chart:
    """The coupling matrix in the new coordinates, with each block framed. It has at most `MOST_ROWS` rows."""
    state = transform.state
    layers = state.network.layers
    matrices = [(transform.Q @ layer.matrix @ transform.Q.T).toarray() for layer in layers.values()]
    marks = _entries(matrices[0]) if len(matrices) == 1 else _stripes(matrices)
    corner = -0.5
    for number, size in enumerate([state.cluster_count, *transform.transverse_sizes]):
        colour, width = (GREY, 0.8) if number else (INK, 1.6)
        marks.append(Square(corner, size, colour, width))
        corner += size
    edge = len(state.network) - 0.5
    title = blocks_title(transform)
    key = layer_key(list(layers))
    return Chart(marks, (-0.5, edge), (edge, -0.5), frame="box", is_to_scale=True, title=title, key=key)


def _depths(matrix: Floats) -> Floats:
    """How strongly to shade each entry, from 0 to 1. Even a weak one shows, but rounding does not."""
    scaled = np.abs(matrix) / (np.abs(matrix).max() or 1)
    return np.where(scaled > _ROUNDING, 0.3 + 0.7 * scaled, 0.0)


def _entries(matrix: Floats) -> list[Mark]:
    depths = _depths(matrix)
    marks: list[Mark] = [Shades(np.sign(matrix) * depths)]
    if len(matrix) <= _MOST_WRITTEN:
        size = min(10, 65 / len(matrix))
        marks += [Text(column, row, f"{matrix[row, column]:.3g}", size) for row, column in np.argwhere(depths)]
    return marks


def _stripes(matrices: list[Floats]) -> list[Mark]:
    """Divide each entry into a stripe for each layer, in that layer's colour."""
    size = len(matrices[0])
    stripes = np.zeros((size, size, len(matrices), 4))
    for place, matrix in enumerate(matrices):
        stripes[:, :, place, :3] = channels(layer_colour(place))
        stripes[:, :, place, 3] = _depths(matrix)
    return [Stripes(stripes.reshape(size, -1, 4))]
