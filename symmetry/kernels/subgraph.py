"""The arcs among some of a graph's nodes."""

import numpy as np

from ..base.arrays import Ints
from .compiled import kernel
from .records import Rows


@kernel
def arcs_among(arcs: Rows, nodes: Ints) -> tuple[Ints, Ints, Ints]:
    """The row, column and colour of each such arc, with nodes named by their places in ``nodes``."""
    names = np.full(len(arcs.starts) - 1, -1, np.int32)
    room = 1
    for name, node in enumerate(nodes):
        names[node] = name
        room += arcs.starts[node + 1] - arcs.starts[node]
    rows = np.empty(room, np.int64)
    columns = np.empty(room, np.int64)
    colours = np.empty(room, np.int64)
    count = 0
    for name, node in enumerate(nodes):
        for entry in range(arcs.starts[node], arcs.starts[node + 1]):
            rows[count] = name
            columns[count] = names[arcs.columns[entry]]
            colours[count] = arcs.values[entry]
            count += columns[count] >= 0  # or else the next arc takes this place
    return rows[:count], columns[:count], colours[:count]
