"""Deciding whether a table is a matrix or a list of edges, and asking where it could be either."""

import re
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ..choosing import weight_name
from ..content import Edges, Matrix, Request
from ..numbers import Cells, is_number, is_whole, parse_number
from ..wording import quoted
from .columns import is_counter, named_ends, paired_ends
from .counted_list import read_counted_list
from .edge_list import read_edge_list
from .heading import find_heading
from .matrix_table import names_rows, read_matrix
from .table import TOP_ROWS, Sheet, Table, texts

_WIDEST_PLAIN_LIST = 6  # columns of bare numbers; a wider table is a matrix, even if a faulty one
_WORDY = 0.3  # the share of cells that are words in "a 1 0.5", and so the least in a list with text labels
_HEADER_OR_NOT = "Pass --header if it is a header, or --no-header if it is data."


def read_sheet(sheet: Sheet, request: Request, notes: list[str]) -> Edges | Matrix:
    """Read a table of either kind."""
    if not sheet.top:
        raise InputError("The file is empty, but for comments.")
    if counted := read_counted_list(sheet, request):
        return replace(counted, notes=[*notes, *counted.notes])
    heading = find_heading(sheet, request, notes)
    header, table = _without_empty_columns(heading.header, sheet.rows_from(heading.first_line))
    if header is None and request.header is None and _hides_header(table, request):
        header, table = texts(table.cells[0]), table[1:]
    if not len(table):
        raise InputError("The table has a header and nothing below it, so the network is empty.")
    labelled = _has_row_labels(header, table)
    if request.format == "matrix" or (request.format != "edgelist" and _is_matrix(header, table, labelled, notes)):
        content: Edges | Matrix = read_matrix(header, table, labelled)
    else:
        content = read_edge_list(header, table, request)
    return replace(content, notes=[*notes, *content.notes])


def _without_empty_columns(header: list[str] | None, table: Table) -> tuple[list[str] | None, Table]:
    if not len(table):
        return header, table
    kept = ~table.blank().all(axis=0)
    if header is None:
        return None, table if kept.all() or len(table) == table.width > 3 else table.columns(kept)
    names = np.array(header + [""] * (table.width - len(header)), dtype=object)
    kept |= names[: table.width] != ""
    beyond = [name for name in header[table.width :] if name]
    if kept[len(header) :].any():
        row = int(np.argmax((~table.blank(slice(len(header), None))).any(axis=1)))
        raise InputError(
            f"The table is ragged: line {table.lines[row]} has more fields than the header's {len(header)}."
        )
    return [*names[: table.width][kept], *beyond], table if kept.all() else table.columns(kept)


def _sample(cells: Cells) -> Floats:
    """The top left corner as numbers, with 0 for a blank and NaN for a word."""
    corner = cells[:TOP_ROWS, :TOP_ROWS]
    numbers = [0.0 if cell in ("", "-") else parse_number(cell) for cell in corner.flat]
    return np.array([np.nan if x is None else x if np.isfinite(x) else 0.5 for x in numbers]).reshape(corner.shape)


def _is_wordy(values: Floats) -> bool:
    return bool(values.size and np.isnan(values).mean() > _WORDY) or bool(np.isnan(values[:, :2]).all(axis=0).any())


def _hides_header(table: Table, request: Request) -> bool:
    """Say whether the first row is a header after all, though it looks like the rows below it."""
    rows, width = len(table), table.width
    if rows < 2 or width < 2:
        return False
    first, values = texts(table.cells[0]), _sample(table.cells)
    if request.format != "edgelist" and width > 2 and not _is_wordy(values[1:, 1:]):
        if rows == width + 1 and is_counter(first) and not _is_wordy(values):
            return width > 3 or not values[1:].diagonal().any()
        if rows == width and not is_number(first[0]):
            return is_counter(first[1:]) or first[1:] == texts(table.cells[1:, 0])
        if rows == width > 3 and first[1:] == texts(table.cells[1:, 0]) and len(set(first[1:])) == width - 1:
            binary = np.isin(values[1:, 1:], (0, 1)).all() and is_whole(values[0])
            if is_counter(first[1:]) or binary:
                raise InputError(
                    f"Line {table.lines[0]} and the first column could be labels or weights. {_HEADER_OR_NOT}"
                )
    return request.format != "matrix" and table.is_text and _is_unknown_header(first, table)


def _is_unknown_header(first: list[str], table: Table) -> bool:
    """A first row of words that are never used again is a header, or else an edge that stands apart from the rest."""
    if (
        not all(first[:2])
        or any(map(is_number, first))
        or (table.cells[1:, :2] == first[0]).any()
        or (table.cells[1:, :2] == first[1]).any()
    ):
        return False
    stems = {re.sub(r"\d+", "0", label) for label in table.cells[1:TOP_ROWS, :2].flat}
    if re.sub(r"\d+", "0", first[0]) in stems or (len(first[0]) == 1 and all(len(stem) <= 1 for stem in stems)):
        return False
    if paired_ends(first) or weight_name(first) is not None:
        return True
    raise InputError(
        f"Line {table.lines[0]}, {quoted(' '.join(first))}, could name the columns or be an edge. {_HEADER_OR_NOT}"
    )


def _has_row_labels(header: list[str] | None, table: Table) -> bool:
    """Say whether the first column would hold labels, were the table a matrix."""
    if table.width < 2:
        return False
    column = texts(table.cells[:TOP_ROWS, 0])
    if header is not None and (not header[0] or names_rows(header[1:], column)):
        return True
    if 2 * sum(not is_number(cell) for cell in column if cell) > len(column):
        return True
    if table.width != len(table) + 1 or not is_counter(column):
        return False
    return len(table) > 3 or (len(table) == 3 and not _sample(table.cells[:, 1:]).diagonal().any())


def _is_matrix(header: list[str] | None, table: Table, labelled: bool, notes: list[str]) -> bool:
    values = _sample(table.cells[:, int(labelled) :])
    rows, columns = len(table), table.width - labelled
    if header is not None:
        if labelled and names_rows(header[1:], texts(table.cells[:, 0])) and not _is_wordy(values):
            return True
        if named_ends(header) or (weight_name(header) or 0) > 1:
            return False
    if _is_wordy(values) or (columns < 2 and rows + labelled > 1):
        return False
    if header is None:
        table.check_widths(exempt=table.widths == 1)
    if rows == columns:
        return _is_square_matrix(values, header, labelled, notes)
    ends = values[~table.blank(slice(labelled, labelled + 2))[:TOP_ROWS].any(axis=1), :2]
    if labelled and (header is None or header[0]):  # the first column holds words, and may be one end of each edge
        return columns > 2 and rows <= 2 * columns and len(set(texts(table.cells[:, 0]))) == rows
    if columns == 2 or rows == 1:
        return columns > _WIDEST_PLAIN_LIST or (header is None and not is_whole(ends[~np.isnan(ends)]))
    if header is not None and paired_ends(header) and rows > 2 * columns:
        return False
    if np.isin(ends, (0, 1)).all() or not is_whole(ends[~np.isnan(ends)]):
        return header is None or rows <= 2 * columns
    return columns > 3 and (
        rows < columns or not values.diagonal().any() or (header is None and columns > _WIDEST_PLAIN_LIST)
    )


def _is_square_matrix(values: Floats, header: list[str] | None, labelled: bool, notes: list[str]) -> bool:
    size, ends = len(values), values[:, :2]
    if size not in (2, 3) or not is_whole(ends) or (ends < 0).any():
        return True
    if (header is not None or labelled) and not values.diagonal().any():
        return True
    if size == 2 and len(np.unique(values)) > 2 and values.diagonal().any() and (ends[:, 0] != ends[:, 1]).all():
        notes.append("The two rows were read as two edges. If they are a matrix, pass --format matrix.")
        return False
    if (
        size == 3
        and header is not None
        and paired_ends(header)
        and not is_counter([name[1:] for name in header])
        and len(header[0]) > 1
    ):
        return False
    raise InputError(
        f"This {size}x{size} table is ambiguous: it could be a matrix or a list of {size} edges. "
        "Pass --format matrix or --format edgelist."
    )
