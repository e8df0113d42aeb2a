"""Hopcroft's refinement of a partition, until a matrix maps the span of its cells into itself.

The nodes stand in ``order``, each cell in one run. ``place`` is the inverse of ``order``.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from .compiled import kernel

Index = NDArray[np.int32]
FIRST, SIZE, MARKED, WAITING = range(4)  # the columns of the table of cells
CELL, PLACE = range(2)  # the columns of the table of nodes


@kernel
def _lay_out(colouring: Index, order: Index, nodes: Index, cells: Index) -> None:
    for colour in colouring:
        cells[colour, SIZE] += 1
    end = 0
    for cell in range(len(cells)):
        end += cells[cell, SIZE]
        cells[cell, FIRST] = end
    for node in range(len(colouring) - 1, -1, -1):
        cell = colouring[node]
        cells[cell, FIRST] -= 1
        order[cells[cell, FIRST]] = node
        nodes[node, CELL] = cell
        nodes[node, PLACE] = cells[cell, FIRST]


@kernel
def _sort_run(order: Index, nodes: Index, total: Floats, start: int, end: int) -> None:
    """Sort a run of ``order`` by the nodes' totals."""
    keys = np.empty(end - start)
    members = np.empty(end - start, np.int32)
    for k in range(end - start):
        members[k] = order[start + k]
        keys[k] = total[members[k]]
    ranking = np.argsort(keys)
    for k in range(end - start):
        order[start + k] = members[ranking[k]]
        nodes[order[start + k], PLACE] = start + k


@kernel
def _split(cell: int, count: int, order: Index, nodes: Index, cells: Index, total: Floats, slack: Floats) -> int:
    """Cut new cells off the marked end of a cell, one for each total. Return the new number of cells."""
    end = cells[cell, FIRST] + cells[cell, SIZE]
    start = end - cells[cell, MARKED]
    cells[cell, MARKED] = 0
    for k in range(start + 1, end):
        if total[order[k]] < total[order[k - 1]]:
            _sort_run(order, nodes, total, start, end)
            break
    for k in range(end - 1, max(start - 1, cells[cell, FIRST]), -1):
        below, above = order[k - 1], order[k]
        if k == start or total[above] - total[below] > (slack[above] + slack[below] if len(slack) else 0.0):
            cells[count, FIRST] = k
            cells[count, SIZE] = end - k
            cells[cell, SIZE] -= end - k
            for moved in range(k, end):
                nodes[order[moved], CELL] = count
            count += 1
            end = k
    return count


@kernel
def refine_cells(
    starts: Index, targets: Index, weights: Floats, colouring: Index, count: int, tolerance: float
) -> NDArray[Any]:
    """Return the cell of each node. Node u adds ``weights[k]`` to ``targets[k]`` for k in its run of ``starts``."""
    n = len(colouring)
    order, nodes, cells = np.empty(n, np.int32), np.empty((n, 2), np.int32), np.zeros((n, 4), np.int32)
    _lay_out(colouring, order, nodes, cells)
    stack, touched, broken = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    total, slack = np.zeros(n), np.zeros(n if tolerance > 0 else 0)
    status = np.zeros(n, np.uint8)  # 1 touched by this splitter, 2 alone in its cell for good
    for cell in range(count):
        stack[cell] = cell
        cells[cell, WAITING] = 1
    height = count
    while height > 0 and count < n:
        height -= 1
        splitter = stack[height]
        cells[splitter, WAITING] = 0
        touched_count = broken_count = 0
        for source in order[cells[splitter, FIRST] : cells[splitter, FIRST] + cells[splitter, SIZE]]:
            for k in range(starts[source], starts[source + 1]):
                node = targets[k]
                if status[node] == 2:
                    continue
                if status[node] == 0:
                    status[node], total[node] = 1, 0.0
                    touched[touched_count] = node
                    touched_count += 1
                    if tolerance > 0:
                        slack[node] = 0.0
                total[node] += weights[k]
                if tolerance > 0:
                    slack[node] += tolerance * abs(weights[k])
        for node in touched[:touched_count]:
            status[node] = 0
            if tolerance > 0 and abs(total[node]) <= slack[node]:
                continue
            cell = nodes[node, CELL]
            if cells[cell, MARKED] == 0:
                broken[broken_count] = cell
                broken_count += 1
            cells[cell, MARKED] += 1
            place = cells[cell, FIRST] + cells[cell, SIZE] - cells[cell, MARKED]
            other = order[place]
            order[nodes[node, PLACE]], nodes[other, PLACE] = other, nodes[node, PLACE]
            order[place], nodes[node, PLACE] = node, place
        for cell in broken[:broken_count]:
            before, count = count, _split(cell, count, order, nodes, cells, total, slack)
            largest = cell
            for part in range(before, count):
                if cells[part, SIZE] > cells[largest, SIZE] and not cells[cell, WAITING]:
                    largest = part
            for k in range(before - 1, count):
                part = cell if k < before else k
                if cells[part, SIZE] == 1:
                    status[order[cells[part, FIRST]]] = 2
                if part != largest:
                    stack[height], cells[part, WAITING] = part, 1
                    height += 1
    return nodes[:, CELL].astype(np.int64)
