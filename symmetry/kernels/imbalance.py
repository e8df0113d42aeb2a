"""What must be merged before a partition, given as each node's least partner, can be flow-invariant."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .compiled import entry, inner, kernel
from .records import Terms
from .union_find import find, unite

GAP, REMAINDER, SLACK, LISTED = range(4)  # the columns of the table of gaps
_GAP_ROUNDING = 1e-14  # of a gap, once it is rounded to one float and added to others


class _Gaps(NamedTuple):
    """How much more each of the ``cells`` drives a node than its partner. ``table`` has a row for every cell."""

    cells: Ints
    table: Floats


def merge_apart(apart: Bools, before: Ints, after: Ints) -> Bools:
    """Carry over, to the merged cells, which must stay apart. Return nothing if a merge broke that."""
    merged = apart.copy()
    return merged if _carry_over(merged, before, after) else merged[:0]


@entry
def _carry_over(apart: Bools, before: Ints, after: Ints) -> bool:
    for node in range(len(before)):
        if before[node] == node and after[node] != node:
            leader = after[node]
            if apart[leader, node]:
                return False
            for other in range(len(before)):
                if apart[node, other]:
                    apart[leader, other] = apart[other, leader] = True
    return True


@kernel
def widest_gaps(terms: Terms, partners: Ints, layer: int) -> tuple[Ints, Floats]:
    """For each node, the cell that drives it and its partner most unequally in a layer, or -1; and by how much.

    Under Laplacian coupling that is never the node's own cell.
    """
    size = len(partners)
    gaps = _Gaps(np.empty(size, np.int64), np.zeros((size, 4)))
    drivers = np.full(size, -1)
    widths = np.zeros(size)
    for node in range(size):
        if partners[node] == node:
            continue
        for cell in gaps.cells[: _compare(terms, partners, layer, node, gaps)]:
            is_felt = cell != partners[node] or not terms.laplacian[layer]
            if is_felt and abs(gaps.table[cell, GAP]) > abs(widths[node]):
                drivers[node] = cell
                widths[node] = gaps.table[cell, GAP]
            _clear(gaps.table, cell)
    return drivers, widths


def repairs(terms: Terms, partners: Ints, apart: Bools) -> tuple[Ints, Ints]:
    """Return the partition after all forced merges, and a cell followed by the fewest cells one of which it must join.

    A cell that drives one mate more than the other has to merge with cells that make up the difference. The partition
    is empty if that is impossible, and the choice is empty if no cell needs it.
    """
    size = len(partners)
    gaps = _Gaps(np.empty(size, np.int64), np.zeros((size, 4)))
    forced = partners.copy()
    choice = np.empty(size + 1, np.int64)
    fewest = _repair(terms, partners, apart, gaps, forced, choice, np.empty(size, np.int64))
    return (forced[:0], choice[:0]) if fewest < 0 else (forced, choice[:fewest])


@entry
def _repair(terms: Terms, partners: Ints, apart: Bools, gaps: _Gaps, forced: Ints, choice: Ints, options: Ints) -> int:
    """Make the merges in ``forced``, and return the length of the ``choice``, or -1."""
    fewest = 0
    for layer in range(len(terms.laplacian)):
        for node in range(len(partners)):
            if partners[node] == node:
                continue
            unequal = gaps.cells[: _compare(terms, partners, layer, node, gaps)]
            for cell in unequal:
                found = _make_up(cell, unequal, gaps.table, apart, options, forced)
                if found < 0:
                    return -1
                if fewest == 0 or found + 1 < fewest:
                    fewest = found + 1
                    choice[0] = cell
                    for k in range(found):
                        choice[k + 1] = options[k]
            for cell in unequal:
                _clear(gaps.table, cell)
    for node in range(len(forced)):
        forced[node] = find(forced, node)
    return fewest


@inner
def _make_up(cell: int, unequal: Ints, table: Floats, apart: Bools, options: Ints, forced: Ints) -> int:
    """List the cells that could close a cell's gap, and join it to those that it needs. Return how many, or -1."""
    spare = table[cell, SLACK] - abs(table[cell, GAP])
    blur = 0.0
    found = 0
    for other in unequal:
        is_opposite = (table[other, GAP] > 0) != (table[cell, GAP] > 0)
        if is_opposite and not apart[cell, other]:
            spare += abs(table[other, GAP]) + table[other, SLACK]
            blur += _GAP_ROUNDING * abs(table[other, GAP])
            options[found] = other
            found += 1
    if spare + blur < 0:
        return -1
    for other in options[:found]:
        if found == 1 or abs(table[other, GAP]) > spare + blur:
            unite(forced, cell, other)
    return found


@inner
def _compare(terms: Terms, partners: Ints, layer: int, node: int, gaps: _Gaps) -> int:
    """List the cells that drive a node and its partner unequally, and return how many. The caller clears their rows.

    Under Laplacian coupling, links within the pair's own cell enter no sum, and that cell's gap offsets the others.
    """
    cells, table = gaps
    own = partners[node]
    is_laplacian = terms.laplacian[layer]
    count = 0
    for member, sign in ((node, 1.0), (own, -1.0)):
        row = layer * len(partners) + member
        for arc in range(terms.starts[row], terms.starts[row + 1]):
            cell = partners[terms.columns[arc]]
            if not table[cell, LISTED]:
                table[cell, LISTED] = 1.0
                cells[count] = cell
                count += 1
            if cell != own or not is_laplacian:
                table[cell, SLACK] += terms.errors[arc]
                _accumulate(table, cell, sign * terms.values[arc], sign * terms.remainders[arc])
    if is_laplacian:
        if not table[own, LISTED]:
            cells[count] = own
            count += 1
        for cell in cells[:count]:
            if cell != own and _is_unequal(table, cell):
                table[own, SLACK] += table[cell, SLACK]
                _accumulate(table, own, -table[cell, GAP], -table[cell, REMAINDER])
    unequal = 0
    for cell in cells[:count]:
        if _is_unequal(table, cell):
            table[cell, GAP] += table[cell, REMAINDER]
            cells[unequal] = cell
            unequal += 1
        else:
            _clear(table, cell)
    return unequal


@inner
def _is_unequal(table: Floats, cell: int) -> bool:
    return bool(abs(table[cell, GAP] + table[cell, REMAINDER]) > table[cell, SLACK])


@inner
def _accumulate(table: Floats, cell: int, value: float, remainder: float) -> None:
    """Add to a cell's gap, and keep what the addition rounds off (Knuth's two-sum)."""
    before = table[cell, GAP]
    after = before + value
    added = after - before
    table[cell, GAP] = after
    table[cell, REMAINDER] += (before - (after - added)) + (value - added) + remainder


@inner
def _clear(table: Floats, cell: int) -> None:
    for column in range(4):
        table[cell, column] = 0.0
