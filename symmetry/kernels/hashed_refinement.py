"""Colour refinement of a large graph by hashing, which reads memory in order where Hopcroft's method leaps about.

A node's colour is a word that sums up its surroundings. The trees that hang on the graph are summed up from their
leaves in one pass, and coloured from their roots in another, so that only the 2-core needs rounds.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Ints
from .compiled import kernel
from .hashing import mixed, number_words
from .records import Index, Rows

_DENSE_ROUND = 0.5  # of the arcs: a round with changes along more is quicker to gather than to scatter
_MOST_PASSES = 12  # over all arcs; by then Hopcroft's method would have finished


class _Trees(NamedTuple):
    """The nodes outside the 2-core, leaves first, each with its parent and the word of all that hangs from it."""

    nodes: Index
    parents: Index
    words: Ints


class _Cells(NamedTuple):
    """Each node's word and cell, and the size of each cell."""

    words: Ints
    cell: Index
    sizes: Index


class _News(NamedTuple):
    """By how much each node's word changed in the last round, and the sum of such changes among its neighbours."""

    sent: Ints
    received: Ints


@kernel
def hashed_colours(codes: Rows, colouring: Ints, seed: int) -> tuple[Ints, bool]:
    """Return a word for each node, and whether those are the coarsest equitable colouring or only on the way to it.

    ``codes`` has a symmetric pattern, no diagonal, and a positive integer for each kind of arc.
    """
    words = np.empty(len(colouring), np.int64)
    for node, colour in enumerate(colouring):
        degree = codes.starts[node + 1] - codes.starts[node]
        words[node] = mixed(mixed(colour + (seed << 32)) + degree) | 1
    trees = _peel(codes, words)
    is_stable = _refine_core(codes, words)
    for k in range(len(trees.nodes) - 1, -1, -1):
        words[trees.nodes[k]] = mixed(words[trees.parents[k]] + trees.words[k])
    return words, is_stable


@kernel
def _peel(codes: Rows, words: Ints) -> _Trees:
    """Take off all leaves, again and again. Add each one's word to its parent's, and set its own to 0.

    The centre of a tree stays, be it a node or an edge.
    """
    starts, columns, values = codes
    size = len(words)
    degree = np.empty(size, np.int32)
    leaf_in_round = np.zeros(size, np.int32)
    queue = np.empty(size, np.int32)
    end = 0
    for node in range(size):
        degree[node] = starts[node + 1] - starts[node]
        if degree[node] == 1:
            leaf_in_round[node] = 1
            queue[end] = node
            end += 1
    trees = _Trees(np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int64))
    count = 0
    head = 0
    while head < end:
        leaf = queue[head]
        head += 1
        if degree[leaf] == 0:
            continue
        entry = starts[leaf]
        while degree[columns[entry]] == 0:
            entry += 1
        parent = columns[entry]
        if leaf_in_round[parent] == leaf_in_round[leaf]:
            continue
        trees.nodes[count] = leaf
        trees.parents[count] = parent
        trees.words[count] = mixed(mixed(words[leaf]) + int(values[entry]))
        words[parent] += 2 * trees.words[count]  # which keeps it odd, and so not 0
        count += 1
        words[leaf] = degree[leaf] = 0
        degree[parent] -= 1
        if degree[parent] == 1:
            leaf_in_round[parent] = leaf_in_round[leaf] + 1
            queue[end] = parent
            end += 1
    return _Trees(trees.nodes[:count], trees.parents[:count], trees.words[:count])


@kernel
def _refine_core(codes: Rows, words: Ints) -> bool:
    """Give new words to the parts of cells that split, round after round. Return whether it came to an end.

    Nodes whose word is 0 take no part.
    """
    size = len(words)
    active = np.empty(size, np.int32)
    count = 0
    for node in range(size):
        if words[node]:
            words[node] = mixed(words[node])
            active[count] = node
            count += 1
    active = active[:count]
    news = _News(words.copy(), np.zeros(size, np.int64))
    cells = _Cells(words, np.zeros(size, np.int32), np.zeros(2 * size + 2, np.int32))
    cells.sizes[0] = size + 1  # a cell that every node leaves at the first news
    cell_count = 1
    changed = active.copy()
    arc_count = len(codes.columns)
    work_left = _MOST_PASSES * (arc_count + size)
    while len(changed) and work_left > 0:
        outward = _arc_count(codes.starts, changed)
        if outward > _DENSE_ROUND * arc_count:
            active = _with_mates(active, cells)
            arc_count = _arc_count(codes.starts, active)
            reached = _gather(codes, active, news)
        else:
            reached = _with_mates(_scatter(codes, changed, outward, news), cells)
        for sender in changed:
            news.sent[sender] = 0
        work_left -= min(outward, arc_count) + 1
        changed, cell_count = _split_cells(reached, news, cells, cell_count)
    return len(changed) == 0


@kernel
def _gather(codes: Rows, nodes: Index, news: _News) -> Index:
    """Add up the changes next to some nodes, and return those nodes."""
    starts, columns, values = codes
    for node in nodes:
        total = 0
        for entry in range(np.uint32(starts[node]), np.uint32(starts[node + 1])):  # unsigned, to index faster
            total += news.sent[np.uint32(columns[entry])] * int(values[entry])
        news.received[node] = total
    return nodes


@kernel
def _scatter(codes: Rows, changed: Index, arc_count: int, news: _News) -> Index:
    """Send some nodes' changes along their arcs, and return the nodes that are reached.

    One that is alone in its cell is returned only once, since nothing clears what it has received.
    """
    starts, columns, values = codes
    reached = np.empty(arc_count + 1, np.int32)
    count = 0
    for node in changed:
        for entry in range(starts[node], starts[node + 1]):
            neighbour = columns[entry]
            reached[count] = neighbour
            count += news.received[neighbour] == 0
            news.received[neighbour] += news.sent[node] * int(values[entry])
    return reached[:count]


@kernel
def _arc_count(starts: Index, nodes: Index) -> int:
    count = 0
    for node in nodes:
        count += starts[node + 1] - starts[node]
    return count


@kernel
def _with_mates(nodes: Index, cells: _Cells) -> Index:
    """Keep, in place, the nodes of the 2-core that are not alone in their cells."""
    count = 0
    for node in nodes:
        nodes[count] = node
        count += (cells.words[node] != 0) & (cells.sizes[cells.cell[node]] > 1)
    return nodes[:count]


@kernel
def _split_cells(reached: Index, news: _News, cells: _Cells, cell_count: int) -> tuple[Index, int]:
    """Part the mates that received different news. Return the nodes that have new words, and the number of cells."""
    touched = np.empty(len(reached), np.int32)
    fresh = np.empty(len(reached), np.int64)
    count = 0
    for node in reached:
        if news.received[node]:
            touched[count] = node
            fresh[count] = mixed(cells.words[node] ^ mixed(news.received[node]))
            news.received[node] = 0
            count += 1
    parts = number_words(fresh[:count])
    part_sizes = np.zeros(count, np.int32)
    for part in parts:
        part_sizes[part] += 1
    new_cell = np.zeros(count, np.int32)  # of each part; 0 for one that is a whole cell
    for k, part in enumerate(parts):
        if not new_cell[part] and part_sizes[part] < cells.sizes[cells.cell[touched[k]]]:
            new_cell[part] = cell_count
            cells.sizes[cell_count] = part_sizes[part]
            cell_count += 1
    count = 0
    for k, part in enumerate(parts):
        if new_cell[part]:
            node = touched[k]
            cells.sizes[cells.cell[node]] -= 1
            cells.cell[node] = new_cell[part]
            news.sent[node] = fresh[k] - cells.words[node]
            cells.words[node] = fresh[k]
            touched[count] = node
            count += 1
    return touched[:count], cell_count
