"""Deciding whether a table is a matrix or a list of edges, and asking where it could be either."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.numbers import is_whole
from ...network.content import Edges, Matrix
from ..parsing.choosing import weight_name
from ..parsing.request import Request
from .advice import WIDEST_PLAIN_LIST
from .columns import are_times, named_ends, names_a_node, names_rows, paired_ends
from .counted_list import read_counted_list
from .frames import inside_frame
from .heading import find_heading
from .hidden_labels import has_row_labels, hidden_header
from .lists import read_list
from .margins import Margins, with_margins_as_attributes, without_margins
from .matrix_table import read_matrix
from .multiplex import refuse_plain_multiplex
from .samples import has_loops, is_wordy, sample
from .table import TOP_ROWS, Sheet, Table, texts


def read_sheet(sheet: Sheet, request: Request, notes: list[str]) -> Edges | Matrix:
    """Read a table of either kind."""
    if not sheet.top:
        raise InputError("The file is empty, but for comments.")
    if counted := read_counted_list(sheet, request):
        return replace(counted, notes=[*notes, *counted.notes])
    margins: Margins = {}
    content: Edges | Matrix
    could_be_framed = not request.wants_list and request.header is not False
    if could_be_framed and (framed := inside_frame(sheet, margins, notes)):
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
    if header is None and request.header is None:
        header = hidden_header(table, request, notes)
        table = table if header is None else table[1:]
    if not len(table):
        raise InputError("The table has a header and nothing below it, so the network is empty.")
    if request.wants_list:
        return read_list(header, table, request)
    if header is None and request.format != "matrix":
        refuse_plain_multiplex(table, request)
    if header is not None and not named_ends(header):
        header, table = without_margins(header, table, margins, notes)
    labelled = has_row_labels(header, table)
    if request.format == "matrix" or _is_matrix(header, table, labelled, notes):
        return read_matrix(header, table, labelled=labelled, request=request)
    return read_list(header, table, request)


def _without_empty_columns(header: list[str] | None, table: Table) -> tuple[list[str] | None, Table]:
    if not len(table):
        return header, table
    kept = ~table[:1].blank()[0]
    for column in np.flatnonzero(~kept).tolist():
        kept[column] = not table.blank(column).all()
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


def _is_matrix(header: list[str] | None, table: Table, labelled: bool, notes: list[str]) -> bool:
    values = sample(table.cells[:, int(labelled) :])
    rows = len(table)
    columns = table.width - labelled
    if header is not None and labelled and _labels_agree(header[1:], table):
        return not is_wordy(values)
    plainly_square = rows == columns > 3 and not has_loops(values)
    if header is not None and (named_ends(header) or _names_two_nodes(header)):
        return False
    if header is not None and weight_name(header[2:]) is not None and not plainly_square:
        return False
    if 2 < columns <= WIDEST_PLAIN_LIST and are_times(values[:, -1]):
        return False
    if is_wordy(values) or (columns < 2 and rows + labelled > 1):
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
    if np.isin(ends, (0, 1)).all():
        return True
    return columns > 3 and (rows < columns or not has_loops(values))


def _is_square_matrix(values: Floats, has_labels: bool, notes: list[str]) -> bool:
    size = len(values)
    ends = values[:, :2]
    could_be_ends = is_whole(ends) and (ends >= 0).all()
    if size not in (2, 3) or not could_be_ends:
        return True
    if has_labels and not has_loops(values):
        return True
    join_distinct_nodes = (ends[:, 0] != ends[:, 1]).all() and len(np.unique(values)) > 2
    if size == 2 and has_loops(values) and join_distinct_nodes:
        notes.append("The two rows were read as two edges. If they are a matrix, pass --format matrix.")
        return False
    raise InputError(
        f"This {size}x{size} table is ambiguous: it could be a matrix or a list of {size} edges. "
        "Pass --format matrix or --format edgelist."
    )
