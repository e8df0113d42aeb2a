"""The arcs among some of a graph's nodes."""

import numpy as np

from ..base.arrays import Ints
from .compiled import entry
from .records import Index, Rows


def arcs_among(arcs: Rows, nodes: Ints) -> tuple[Ints, Ints, Ints]:
    """The row, column and colour of each such arc, with nodes named by their places in ``nodes``."""
    names = np.full(len(arcs.starts) - 1, -1, np.int32)
    names[nodes] = np.arange(len(nodes))
    room = 1 + (arcs.starts[nodes + 1] - arcs.starts[nodes]).sum()
    rows, columns, colours = np.empty((3, room), np.int64)
    count = _list_arcs(arcs, nodes, names, rows, columns, colours)
    return rows[:count], columns[:count], colours[:count]


@entry
def _list_arcs(arcs: Rows, nodes: Ints, names: Index, rows: Ints, columns: Ints, colours: Ints) -> int:
    count = 0
    for name in range(len(nodes)):
        for arc in range(arcs.starts[nodes[name]], arcs.starts[nodes[name] + 1]):
            rows[count] = name
            columns[count] = names[arcs.columns[arc]]
            colours[count] = arcs.values[arc]
            count += columns[count] >= 0  # or else the next arc takes this place
    return count
