"""Deciding whether a table is a matrix or a list of edges, and asking where it could be either."""

import re
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.numbers import Cells, is_number, is_whole, parse_number, whole_label
from ...base.wording import quoted
from ...network.content import Edges, Matrix
from ..parsing.choosing import weight_name
from ..parsing.request import Request
from .advice import WIDEST_PLAIN_LIST
from .columns import are_times, is_counter, named_ends, names_a_node, names_rows, paired_ends
from .counted_list import read_counted_list
from .frames import inside_frame
from .heading import find_heading
from .lists import read_list
from .margins import Margins, with_margins_as_attributes, without_margins
from .matrix_table import read_matrix
from .multiplex import refuse_plain_multiplex
from .table import TOP_ROWS, Sheet, Table, texts

_WORDY = 0.3  # the share of cells that are words in "a 1 0.5", and so the least in a list with text labels
_HEADER_OR_NOT = "Pass --header if it is a header, or --no-header if it is data."


def read_sheet(sheet: Sheet, request: Request, notes: list[str]) -> Edges | Matrix:
    """Read a table of either kind."""
    if not sheet.top:
        raise InputError("The file is empty, but for comments.")
    if counted := read_counted_list(sheet, request):
        return replace(counted, notes=[*notes, *counted.notes])
    margins: Margins = {}
    content: Edges | Matrix
    if framed := None if request.wants_list or request.header is False else inside_frame(sheet, margins, notes):
        header, table = without_margins(*framed, margins, notes)
        content = read_matrix(header, table, labelled=True, request=request)
    else:
        content = _read_table(sheet, request, margins, notes)
    if margins and isinstance(content, Matrix):
        content = with_margins_as_attributes(content, margins)
    return replace(content, notes=[*notes, *content.notes])


def _read_table(sheet: Sheet, request: Request, margins: Margins, notes: list[str]) -> Edges | Matrix:
    heading = find_heading(sheet, request, notes)
    header, table = _without_empty_columns(heading.header, sheet.rows_from(heading.first_line))
    if header is None and request.header is None and _hides_header(table, request, notes):
        header = [whole_label(cell) if "." in cell or "e" in cell.lower() else cell for cell in texts(table.cells[0])]
        table = table[1:]
    if not len(table):
        raise InputError("The table has a header and nothing below it, so the network is empty.")
    if request.wants_list:
        return read_list(header, table, request)
    if header is None and request.format != "matrix":
        refuse_plain_multiplex(table, request)
    if header is not None and not named_ends(header):
        header, table = without_margins(header, table, margins, notes)
    labelled = _has_row_labels(header, table)
    if request.format == "matrix" or _is_matrix(header, table, labelled, notes):
        return read_matrix(header, table, labelled=labelled, request=request)
    return read_list(header, table, request)


def _without_empty_columns(header: list[str] | None, table: Table) -> tuple[list[str] | None, Table]:
    if not len(table):
        return header, table
    kept = np.array([not table[:1].blank(column)[0] or not table.blank(column).all() for column in range(table.width)])
    if header is None:
        is_sparse_matrix = len(table) == table.width > 3 and table.blank()[:, kept].any()
        return None, table if kept.all() or is_sparse_matrix else table.columns(kept)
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


def _hides_header(table: Table, request: Request, notes: list[str]) -> bool:
    """Say whether the first row is a header after all, though it looks like the rows below it."""
    if len(table) < 2 or table.width < 2:
        return False
    first = texts(table.cells[0])
    if not request.wants_list and table.width > 2 and _is_numeric_header(first, table, notes):
        return True
    return request.format != "matrix" and table.is_text and _is_unknown_header(first, table)


def _is_numeric_header(first: list[str], table: Table, notes: list[str]) -> bool:
    """A matrix may have numbers for labels, which show by counting up or by standing down the side as well."""
    if len(table) == table.width + 1:
        values = _sample(table.cells[1:])
        if _is_wordy(values):
            return False
        if is_counter(first):
            return table.width > 3 or not values.diagonal().any()
        return table.width > 3 and _are_region_numbers(list(map(whole_label, first)), values, table.line_of(0))
    if len(table) != table.width or _is_wordy(values := _sample(table.cells[1:, 1:])):
        return False
    if not is_number(first[0]):
        return is_counter(first[1:]) and (table.width > 3 or not values.diagonal().any())
    mirrored = first[1:] == texts(table.cells[1:, 0]) and len(set(first[1:])) == table.width - 1 > 2
    if mirrored and (is_counter(first[1:]) or np.isin(values, (0, 1)).all()):
        raise InputError(f"Line {table.lines[0]} and the first column could be labels or weights. {_HEADER_OR_NOT}")
    unlike_the_rest = not is_whole(values) or not np.array_equal(values, values.T)
    if mirrored and all(map(str.isdecimal, first)) and "0" not in first[1:] and unlike_the_rest:
        notes.append(f"Line {table.lines[0]} and the first column were read as weights. --header makes them labels.")
    return False


def _are_region_numbers(row: list[str], square: Floats, line: int) -> bool:
    """Distinct whole numbers above a square are its labels if it has an empty diagonal or is symmetric."""
    if not _are_distinct_counts(row):
        return False
    if not square.diagonal().any() or np.array_equal(square, square.T):
        return True
    if not np.isin(square[:, :2], [float(cell) for cell in row[:2]]).any():
        raise InputError(f"Line {line} could label the columns of a matrix, or be an edge. {_HEADER_OR_NOT}")
    return False


def _is_unknown_header(first: list[str], table: Table) -> bool:
    """A first row of words that are never used again is a header, or else an edge that stands apart from the rest."""
    labels = table.cells[1:, :2]
    if first == ["0", "1", "2"][: len(first)]:  # what pandas calls columns that have no names
        return not any(map(is_number, labels.flat))
    if not all(first[:2]) or any(map(is_number, first)):
        return False
    if _pattern(first[0]) in set(map(_pattern, labels[:TOP_ROWS].flat)) or any(
        (labels == name).any() for name in first[:2]
    ):
        return False
    if paired_ends(first) or weight_name(first) is not None:
        return True
    table.check_widths(exempt=table.widths == 1)
    found = quoted(" ".join(first))
    raise InputError(f"Line {table.lines[0]}, {found}, could name the columns or be an edge. {_HEADER_OR_NOT}")


def _pattern(label: str) -> str:
    """What the labels of one series share: n1 and n22 have one pattern, and so do all single letters."""
    return re.sub(r"\d+", "0", label) if len(label) > 1 else ""


def _has_row_labels(header: list[str] | None, table: Table) -> bool:
    """Say whether the first column would hold labels, were the table a matrix."""
    if table.width < 2:
        return False
    column = texts(table.cells[:TOP_ROWS, 0])
    if header is not None and (not header[0] or names_rows(header[1:], column)):
        return True
    if 2 * sum(not is_number(cell) for cell in column if cell) > len(column):
        return True
    if table.width != len(table) + 1:
        return False
    has_loops = _sample(table.cells[:, 1:]).diagonal().any()
    if is_counter(column):
        return len(table) > 3 or (len(table) == 3 and not has_loops)
    return len(table) > 3 and not has_loops and _are_distinct_counts(column)


def _are_distinct_counts(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _is_matrix(header: list[str] | None, table: Table, labelled: bool, notes: list[str]) -> bool:
    values = _sample(table.cells[:, int(labelled) :])
    rows = len(table)
    columns = table.width - labelled
    if header is not None and labelled and _labels_agree(header[1:], table):
        return not _is_wordy(values)
    plainly_square = rows == columns > 3 and not values.diagonal().any()
    if header is not None and (named_ends(header) or _names_two_nodes(header)):
        return False
    if header is not None and weight_name(header[2:]) is not None and not plainly_square:
        return False
    if 2 < columns <= WIDEST_PLAIN_LIST and are_times(values[:, -1]):
        return False
    if _is_wordy(values) or (columns < 2 and rows + labelled > 1):
        return False
    if header is None:
        table.check_widths(exempt=table.widths == 1)
    if rows == columns:
        return _is_square_matrix(values, header is not None or labelled, notes)
    if labelled and (header is None or header[0]):  # the first column holds words, and may be one end of each edge
        return columns > 2 and rows <= 2 * columns and len(set(texts(table.cells[:, 0]))) == rows
    if header is not None and rows > 2 * columns:
        return False
    return _is_faulty_matrix(values)


def _labels_agree(columns: list[str], table: Table) -> bool:
    """Say whether the header names the rows, or the rows, each of them once, name a shorter header."""
    if names_rows(columns, texts(table.cells[:TOP_ROWS, 0])):
        return True
    rows = texts(table.cells[:, 0]) if columns[0] in table.cells[:, 0].tolist() else []
    return len(set(rows)) == len(rows) and names_rows(rows, columns)


def _names_two_nodes(header: list[str]) -> bool:
    """The columns bus0 and bus1 are the ends of edges, unless the labels go on like that."""
    return sum(map(names_a_node, header)) == 2 < len(header) and paired_ends(header) is not None


def _is_faulty_matrix(values: Floats) -> bool:
    """Say whether numbers that are not square were meant as a matrix, so that they must not pass for edges."""
    rows, columns = values.shape
    ends = np.nan_to_num(values[:, :2])
    if columns > WIDEST_PLAIN_LIST or (ends % 1).any():
        return True
    if columns == 2 or (rows == 1 and ends[0, 0] != ends[0, 1] and columns == 3):
        return False
    return bool(np.isin(ends, (0, 1)).all()) or (columns > 3 and (rows < columns or not values.diagonal().any()))


def _is_square_matrix(values: Floats, has_labels: bool, notes: list[str]) -> bool:
    size = len(values)
    ends = values[:, :2]
    loops = values.diagonal().any()
    if size not in (2, 3) or not is_whole(ends) or (ends < 0).any() or (has_labels and not loops):
        return True
    if size == 2 and loops and len(np.unique(values)) > 2 and (ends[:, 0] != ends[:, 1]).all():
        notes.append("The two rows were read as two edges. If they are a matrix, pass --format matrix.")
        return False
    raise InputError(
        f"This {size}x{size} table is ambiguous: it could be a matrix or a list of {size} edges. "
        "Pass --format matrix or --format edgelist."
    )
