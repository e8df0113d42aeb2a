"""A labelled matrix in a frame: bands that name classes of nodes, and the labels once more on the far sides."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ...base.arrays import Bools
from ...base.errors import InputError
from ...base.numbers import is_number
from .columns import MATCHING_SHARE
from .margins import Margins
from .table import Row, Sheet, Table, texts

_DEEPEST_FRAME = 8  # rows above the labels, or columns before them
_FEWEST_LABELS = 3
_SAMPLE = 30  # rows and columns in which the inside must hold numbers


def inside_frame(sheet: Sheet, margins: Margins, notes: list[str]) -> tuple[list[str], Table] | None:
    """Return the header and the rows inside a frame, whose bands go to ``margins``. None if there is no frame."""
    corner = _corner(sheet.top)
    if corner is None or not _has_frame(sheet.top, *corner):
        return None
    depth, side = corner
    table = sheet.rows_from(sheet.top[depth + 1].line)
    header = _padded(sheet.top[depth].cells, table.width)
    labelled = np.array([column > side and bool(header[column]) for column in range(table.width)])
    table = _rows_of_nodes(table, header, side, labelled)
    if not len(table):
        return None
    _check_far_side(table, side, labelled)
    labels = texts(table.cells[:, side])
    for column in range(side):
        _add_band(margins, header[column], labels, texts(table.cells[:, column]))
    for row in _bands_above(sheet.top, depth, side):
        _add_band(margins, "", header[side + 1 :], _padded(row.cells, len(header))[side + 1 :])
    notes.append(
        f"The matrix has its labels on line {sheet.top[depth].line} and its last row on line {table.lines[-1]}. "
        "What stands round it was left out."
    )
    corner_cells = [cell for row in sheet.top[: depth + 1] for cell in row.cells[: side + 1] if cell]
    kept = labelled | (np.arange(table.width) == side)
    return [" ".join(corner_cells), *filter(None, header[side + 1 :])], table.columns(kept)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _corner(top: Sequence[Row]) -> tuple[int, int] | None:
    """Return the row and the column that hold the labels: those that have the most names in common."""
    best = None
    most = _FEWEST_LABELS - 1
    for depth, row in enumerate(top[:_DEEPEST_FRAME]):
        for side in range(min(_DEEPEST_FRAME, len(row.cells) - _FEWEST_LABELS)):
            across = {cell.casefold() for cell in row.cells[side + 1 :] if cell}
            down = {_cell(other, side).casefold() for other in top[depth + 1 :]} - {""}
            shared = len(across & down)
            enough = max(most, MATCHING_SHARE * min(len(across), len(down)))
            lacks_corner = row.cells[side].casefold() in down
            if shared < enough or lacks_corner:
                continue
            if not all(map(is_number, across)) and _holds_numbers(top[depth + 1 :], row, side):
                best = depth, side
                most = shared
    return best


def _holds_numbers(rows: Sequence[Row], header: Row, side: int) -> bool:
    columns = [column for column in range(side + 1, len(header.cells)) if header.cells[column]][:_SAMPLE]
    cells = [_cell(row, column) for row in rows[:_SAMPLE] if _cell(row, side) for column in columns]
    return sum(not is_number(cell) for cell in cells if cell) < len(cells) / 2


def _has_frame(top: Sequence[Row], depth: int, side: int) -> bool:
    header = top[depth]
    below = top[depth + 1 :]
    if _bands_above(top, depth, side) or any(any(row.cells[:side]) for row in below):
        return True
    end = max(column for column, cell in enumerate(header.cells) if cell) + 1
    repeats_labels = all(_cell(row, end) == _cell(row, side) for row in below)
    return repeats_labels or below[-1].cells[side + 1 : end] == header.cells[side + 1 : end]


def _bands_above(top: Sequence[Row], depth: int, side: int) -> list[Row]:
    """A row of one cell is a title."""
    return [row for row in top[:depth] if sum(map(bool, row.cells[side + 1 :])) > 1]


def _rows_of_nodes(table: Table, header: list[str], side: int, labelled: Bools) -> Table:
    """The matrix ends with its last label, or where the header comes again. Totals may stand below it."""
    inside = table.cells[:, labelled]
    repeated = (inside == np.array(header[: table.width], dtype=object)[labelled]).all(axis=1)
    kept = ~table.blank(side) & ~np.maximum.accumulate(repeated)
    for row in np.flatnonzero(~kept[: np.flatnonzero(kept).max(initial=0)]):
        if any(map(is_number, inside[row])):
            raise InputError(f"Line {table.lines[row]} has entries of the matrix, but no label.")
    return table[kept]


def _check_far_side(table: Table, side: int, labelled: Bools) -> None:
    """Numbers under no label are harmless after the last one, where totals stand, but not among the entries."""
    for column in range(side + 1, int(np.flatnonzero(labelled).max(initial=0))):
        if not labelled[column] and any(map(is_number, table.cells[:, column])):
            raise InputError(f"Column {column + 1} has entries of the matrix, but no label.")


def _filled_in(before: str, cell: str) -> str:
    return cell or before


def _add_band(margins: Margins, name: str, labels: list[str], cells: list[str]) -> None:
    """A band names each class once, beside its first node. One that shares classes with another continues it."""
    given = [cell for cell in cells if cell]
    if not given:
        return
    if len(set(given)) == len(given) or 2 * len(given) < len(cells):
        cells = list(accumulate(cells, _filled_in))
    by_label = {label: cell for label, cell in zip(labels, cells, strict=True) if label and cell}
    for known in margins.values():
        spellings = {kind.casefold(): kind for kind in known.values()}
        if not name and any(kind.casefold() in spellings for kind in given):
            known.update({label: spellings.get(kind.casefold(), kind) for label, kind in by_label.items()} | known)
            return
    name = name or "class"
    margins[f"{name}{len(margins) + 1}" if name in margins else name] = by_label
