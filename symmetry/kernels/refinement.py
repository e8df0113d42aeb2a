"""Hopcroft's refinement of a partition, until some matrices map the span of its cells into itself."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints
from .compiled import entry, inner
from .records import Index, Rows

FIRST, SIZE, MARKED, WAITING = range(4)  # the columns of the table of cells
CELL, PLACE = range(2)  # the columns of the table of nodes
WIDEST, POOLED = range(2)  # the columns of the table of each cell's slack
UNTOUCHED, TOUCHED, ALONE = range(3)  # by the present splitter; a node that is alone in its cell is passed over
_PIECE = 16  # so few nodes are sorted quickest by insertion


class _Partition(NamedTuple):
    """The nodes stand in ``order``, each cell in one run. The marked nodes of a cell stand at the end of its run."""

    order: Index
    nodes: Index
    cells: Index


class _Input(NamedTuple):
    """What the ``touched`` nodes get from one cell: a ``total``, give or take ``slack`` if that is not empty."""

    touched: Index
    status: NDArray[np.uint8]
    total: Floats
    slack: Floats


class _Scratch(NamedTuple):
    """Room for the ``stack`` of splitters, the cells that one has ``broken``, their ``pools`` of slack, and sorting."""

    stack: Index
    broken: Index
    pools: Floats
    keys: Floats
    members: Index


def refine_cells(transposes: Rows, colouring: Ints, tolerance: float, lenient: bool) -> Ints:
    """Return the cell of each node. ``transposes`` holds the transposed matrices, one beneath another.

    If ``lenient``, the totals of mates are all taken to be as uncertain as the most uncertain of them.
    """
    size = len(colouring)
    nodes = np.empty((size, 2), np.int32)
    nodes[:, CELL] = colouring
    partition = _Partition(np.empty(size, np.int32), nodes, np.zeros((size, 4), np.int32))
    slack = np.zeros(size if tolerance > 0 else 0)
    received = _Input(np.empty(size, np.int32), np.zeros(size, np.uint8), np.zeros(size), slack)
    pools = np.zeros((size if lenient else 0, 2))
    stack, broken = np.empty((2, size), np.int32)
    scratch = _Scratch(stack, broken, pools, np.empty((2, size)), np.empty((2, size), np.int32))
    _refine(transposes, partition, received, scratch, tolerance)
    return nodes[:, CELL].astype(np.int64)


@entry
def _refine(transposes: Rows, partition: _Partition, received: _Input, scratch: _Scratch, tolerance: float) -> None:
    size = len(partition.order)
    cells = partition.cells
    stack, broken, pools, keys, members = scratch
    count = _lay_out(partition)
    for cell in range(count):
        stack[cell] = cell
        cells[cell, WAITING] = 1
    height = count
    while height > 0 and count < size:
        height -= 1
        splitter = stack[height]
        cells[splitter, WAITING] = 0
        first = cells[splitter, FIRST]
        sources = partition.order[first : first + cells[splitter, SIZE]]  # the same set even if the splitter is split
        for offset in range(0, len(transposes.starts) - 1, size):
            touched = _add_up(transposes, offset, sources, received, tolerance)
            if len(pools):
                _pool_slack(partition, received, touched, pools)
            for k in range(_mark(partition, received, touched, broken)):
                before = count
                if cells[broken[k], MARKED] > 1:
                    _sort_marked(partition, received.total, broken[k], keys, members)
                count = _split(partition, received, broken[k], count)
                height = _push_parts(partition, received, broken[k], before, count, stack, height)


@inner
def _lay_out(partition: _Partition) -> int:
    """Fill in a partition of which only each node's cell is known. Return the number of cells."""
    order, nodes, cells = partition
    for node in range(len(order)):
        cells[nodes[node, CELL], SIZE] += 1
    count = 0
    end = 0
    while end < len(order):
        end += cells[count, SIZE]
        cells[count, FIRST] = end
        count += 1
    for node in range(len(order) - 1, -1, -1):
        cell = nodes[node, CELL]
        cells[cell, FIRST] -= 1
        order[cells[cell, FIRST]] = node
        nodes[node, PLACE] = cells[cell, FIRST]
    return count


@inner
def _add_up(transposes: Rows, offset: int, sources: Index, received: _Input, tolerance: float) -> int:
    """Sum what each node gets from the sources, in the matrix that starts at a row. Return how many get any."""
    touched, status, total, slack = received
    count = 0
    for source in sources:
        for arc in range(transposes.starts[offset + source], transposes.starts[offset + source + 1]):
            node = transposes.columns[arc]
            if status[node] == ALONE:
                continue
            if status[node] == UNTOUCHED:
                status[node] = TOUCHED
                touched[count] = node
                count += 1
                total[node] = 0.0
                if tolerance > 0:
                    slack[node] = 0.0
            total[node] += transposes.values[arc]
            if tolerance > 0:
                slack[node] += tolerance * abs(transposes.values[arc])
    return count


@inner
def _pool_slack(partition: _Partition, received: _Input, touched: int, pools: Floats) -> None:
    """Give the totals of mates one slack. It ends in a gap, so that no two equal totals fall on different sides."""
    nodes = received.touched[:touched]
    cell_of = partition.nodes[:, CELL]
    for node in nodes:
        pool = pools[cell_of[node]]
        pool[WIDEST] = pool[POOLED] = max(pool[WIDEST], received.slack[node])
    has_grown = True
    while has_grown:
        has_grown = False
        for node in nodes:
            pool = pools[cell_of[node]]
            if pool[POOLED] < abs(received.total[node]) <= pool[POOLED] + 2 * pool[WIDEST]:
                pool[POOLED] = abs(received.total[node])
                has_grown = True
    for node in nodes:
        received.slack[node] = pools[cell_of[node], POOLED]
        pools[cell_of[node], WIDEST] = 0.0


@inner
def _mark(partition: _Partition, received: _Input, touched: int, broken: Index) -> int:
    """Move the nodes whose total is not zero to the ends of their cells. List those cells, and return how many."""
    order, nodes, cells = partition
    count = 0
    for node in received.touched[:touched]:
        received.status[node] = UNTOUCHED
        if len(received.slack) and abs(received.total[node]) <= received.slack[node]:
            continue
        cell = nodes[node, CELL]
        if cells[cell, MARKED] == 0:
            broken[count] = cell
            count += 1
        cells[cell, MARKED] += 1
        place = cells[cell, FIRST] + cells[cell, SIZE] - cells[cell, MARKED]
        displaced = order[place]
        order[nodes[node, PLACE]] = displaced
        nodes[displaced, PLACE] = nodes[node, PLACE]
        order[place] = node
        nodes[node, PLACE] = place
    return count


@inner
def _sort_marked(partition: _Partition, total: Floats, cell: int, keys: Floats, members: Index) -> None:
    """Sort the marked nodes of a cell by their totals: short pieces by insertion, then by merges from row to row."""
    order, nodes, cells = partition
    count = cells[cell, MARKED]
    start = cells[cell, FIRST] + cells[cell, SIZE] - count
    is_sorted = True
    for k in range(count):
        key = total[order[start + k]]
        is_sorted &= k == 0 or keys[0, k - 1] <= key
        place = k
        while place % _PIECE and key < keys[0, place - 1]:
            keys[0, place] = keys[0, place - 1]
            members[0, place] = members[0, place - 1]
            place -= 1
        keys[0, place] = key
        members[0, place] = order[start + k]
    if is_sorted:
        return
    row = 0
    width = min(count, _PIECE)
    while width < count:
        _merge_pieces(keys[row, :count], members[row], keys[1 - row], members[1 - row], width)
        row = 1 - row
        width *= 2
    for k in range(count):
        order[start + k] = members[row, k]
        nodes[members[row, k], PLACE] = start + k


@inner
def _merge_pieces(keys: Floats, members: Index, new_keys: Floats, new_members: Index, width: int) -> None:
    """Merge sorted pieces of a given width in pairs. Each member goes with its key."""
    for start in range(0, len(keys), 2 * width):
        middle = min(start + width, len(keys))
        end = min(middle + width, len(keys))
        left = start
        right = middle
        for place in range(start, end):
            if left < middle and right < end:
                is_right = keys[np.uint32(right)] < keys[np.uint32(left)]  # unsigned, to index faster
            else:
                is_right = left == middle
            source = np.uint32(right if is_right else left)
            new_keys[np.uint32(place)] = keys[source]
            new_members[np.uint32(place)] = members[source]
            right += is_right
            left += not is_right


@inner
def _split(partition: _Partition, received: _Input, cell: int, count: int) -> int:
    """Cut new cells off the sorted, marked end of a cell, one for each total. Return the new number of cells."""
    order, nodes, cells = partition
    total = received.total
    end = cells[cell, FIRST] + cells[cell, SIZE]
    start = end - cells[cell, MARKED]
    cells[cell, MARKED] = 0
    for place in range(end - 1, max(start - 1, cells[cell, FIRST]), -1):
        below = order[place - 1]
        above = order[place]
        slack = received.slack[above] + received.slack[below] if len(received.slack) else 0.0
        if place == start or total[above] - total[below] > slack:
            cells[count, FIRST] = place
            cells[count, SIZE] = end - place
            cells[cell, SIZE] -= end - place
            for moved in range(place, end):
                nodes[order[moved], CELL] = count
            count += 1
            end = place
    return count


@inner
def _push_parts(
    partition: _Partition, received: _Input, cell: int, first_new: int, count: int, stack: Index, height: int
) -> int:
    """Make splitters of the parts of a cell: all but the largest, or but the one that is waiting. Return the height."""
    cells = partition.cells
    spared = cell
    if not cells[cell, WAITING]:
        for part in range(first_new, count):
            if cells[part, SIZE] > cells[spared, SIZE]:
                spared = part
    for k in range(first_new - 1, count):
        part = cell if k < first_new else k
        if cells[part, SIZE] == 1:
            received.status[partition.order[cells[part, FIRST]]] = ALONE
        if part != spared:
            stack[height] = part
            cells[part, WAITING] = 1
            height += 1
    return height
