"""A table that is a matrix, with labels above it, beside it, both or neither."""

from typing import TypeAlias

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.limits import check_cells
from ...base.numbers import Cells, to_floats
from ...base.wording import counted, listed, quoted
from ...network.content import Hints, Matrix
from ...network.labels import display_labels
from ..parsing.request import Request
from .advice import list_advice
from .columns import MATCHING_SHARE, is_counter, is_serial, loose_label, names_rows, says_rows_send
from .samples import is_symmetric
from .table import Table, texts

_NO_SELF_LOOP = {"", "na", "n/a", "-", "x", "\u2013", "\u2014"}  # what people write on the diagonal
_STRAY_ZEROS = 0.02  # for each blank; a few written zeros in a matrix that is mostly blank are slips of the pen
_UNMOVED = slice(None)
_Order: TypeAlias = list[int] | slice


def read_matrix(header: list[str] | None, table: Table, *, labelled: bool, request: Request) -> Matrix:
    """Read the entries. Columns are matched to rows by their labels, so their order does not matter."""
    notes: list[str] = []
    table.check_widths()
    if header is not None and len(header) != table.width:
        raise InputError(
            f"The table is ragged: line {table.lines[0]} has {table.width} fields, and the header {len(header)}."
        )
    rows = texts(table.cells[:, 0]) if labelled else None
    columns = None if header is None else header[labelled:]
    entries = table.columns(np.arange(table.width) >= labelled) if labelled else table
    corner = header[0] if labelled and header else ""
    sign = f"The corner of the matrix says {quoted(corner)}." if says_rows_send(corner) else None
    if rows and columns and len(rows) != len(columns):
        columns = _spelt_as(rows, columns)
    names: list[str] | None
    if len(entries) == entries.width:
        names, order = _match(rows, columns, entries)
        values = _values(entries, entries.cells[:, order], np.eye(len(entries), dtype=bool), notes)
    elif rows and columns and _share_labels(rows, columns):
        names, values = _padded(rows, columns, entries, request, notes)
        if len(rows) < len(columns):
            sign = sign or "A node with no row is more often one that only receives."
    else:
        advice = list_advice(table) or _header_advice(header, entries)
        raise InputError(_not_square(entries) + advice)
    numbers = range(1, len(values) + 1)
    return Matrix(
        kind="a matrix" if names is None else "a labelled matrix",
        values=values,
        nodes=numbers if names is None else display_labels(numbers, names, notes),
        hints=Hints(senders=None if sign is None or is_symmetric(values) else sign),
        notes=notes,
    )


def _not_square(table: Table) -> str:
    cut = " The file may be truncated." if len(table) < table.width else ""
    return (
        f"The matrix must be square, but it has {counted(len(table), 'row')} and {counted(table.width, 'column')}, "
        f"from line {table.lines[0]} to line {table.lines[-1]}.{cut}"
    )


def _header_advice(header: list[str] | None, table: Table) -> str:
    has_spare_row = header is None and len(table) == table.width + 1
    if has_spare_row and _are_distinct(texts(table.cells[0])):
        return " If the first row labels the columns, pass --header."
    return ""


def _are_distinct(labels: list[str]) -> bool:
    return len(set(labels) - {""}) == len(labels)


def _spelt_as(rows: list[str], columns: list[str]) -> list[str]:
    """Return the labels of the columns, in the letter case of the rows that they name."""
    spellings = {row.casefold(): row for row in rows}
    respelt = [spellings.get(column.casefold(), column) for column in columns]
    return respelt if len(spellings) == len(rows) and len(set(respelt)) == len(columns) else columns


def _share_labels(rows: list[str], columns: list[str]) -> bool:
    """Say whether the shorter side names, but for a few, nodes that the longer side names too."""
    if not _are_distinct(rows) or not _are_distinct(columns):
        return False
    return len(set(rows) & set(columns)) >= MATCHING_SHARE * min(len(rows), len(columns))


def _padded(
    rows: list[str], columns: list[str], table: Table, request: Request, notes: list[str]
) -> tuple[list[str], Floats]:
    """Return the nodes of an oblong matrix, and its entries with zeros for the rows and columns that it lacks."""
    names = list(dict.fromkeys(columns + rows if len(columns) > len(rows) else rows + columns))
    check_cells(len(names) ** 2)
    position = {name: place for place, name in enumerate(names)}
    row_places = np.array([position[name] for name in rows])
    column_places = np.array([position[name] for name in columns])
    given = _values(table, table.cells, row_places[:, None] == column_places, notes)
    square = given[:, : len(rows)]
    lacks_last_rows = rows == columns[: len(rows)]
    if request.rows is None and lacks_last_rows and square.any() and is_symmetric(square):
        raise InputError(
            f"{_not_square(table)} It is symmetric as far as it goes. "
            "If the other rows are all zero, say what the rows are with --rows senders or --rows receivers."
        )
    for side, present in (("row", set(rows)), ("column", set(columns))):
        if absent := [name for name in names if name not in present]:
            notes.append(f"The matrix has no {side} for {counted(len(absent), 'node')}, read as 0: {listed(absent)}.")
    values = np.zeros((len(names), len(names)))
    values[np.ix_(row_places, column_places)] = given
    return names, values


def _match(rows: list[str] | None, columns: list[str] | None, table: Table) -> tuple[list[str] | None, _Order]:
    """Return the labels, and the column that belongs to each row."""
    if rows is None or columns is None or rows == columns:
        return rows or columns, _UNMOVED
    for key in (str, str.casefold, loose_label):
        positions = {key(label): position for position, label in enumerate(columns)}
        if len(positions) == len(columns) and positions.keys() == set(map(key, rows)):
            return rows, [positions[key(label)] for label in rows]
    pairs = zip(map(loose_label, rows), map(loose_label, columns), strict=True)
    renumbered = len(set(rows)) < len(rows) and all(column.startswith(row) for row, column in pairs)  # as "Ann.1"
    if renumbered or (is_serial(columns) and not names_rows(columns, rows)):
        return rows, _UNMOVED
    if is_counter(rows) and not names_rows(columns, rows):
        return columns, _UNMOVED
    known = set(map(loose_label, columns))
    strays = [
        f"{quoted(row)} (line {line})"
        for row, line in zip(rows, table.lines, strict=True)
        if loose_label(row) not in known
    ]
    fault = f"no column is called {strays[0]}" if strays else "they repeat labels in different ways"
    raise InputError(f"The rows and columns of a matrix must name the same nodes, but {fault}.")


def _values(table: Table, cells: Cells, loops: Bools, notes: list[str]) -> Floats:
    """Convert the cells, of which ``loops`` marks those that join a node to itself."""
    blank = np.zeros(cells.shape, dtype=bool)
    if table.is_text:
        cells = cells.copy()
        cells[loops] = ["0" if cell.lower() in _NO_SELF_LOOP else cell for cell in cells[loops]]
        blank = cells == ""
        cells[blank] = "0"
    width = cells.shape[1]
    values = to_floats(cells.ravel(), lambda cell: table.line_of(cell // width), decimal_comma=table.decimal_comma)
    values = values.reshape(cells.shape)
    return _fill_blanks(values, blank, loops, table, notes) if blank.any() else values


def _fill_blanks(values: Floats, blank: Bools, loops: Bools, table: Table, notes: list[str]) -> Floats:
    """Blanks are the other half of a symmetric matrix, or stand for all its zeros. Among zeros, a blank is a gap."""
    lower = np.tri(len(values), k=-1, dtype=bool)
    if np.array_equal(blank, lower) or np.array_equal(blank, lower.T):
        notes.append("One triangle of the matrix is blank, so it was filled in from the other.")
        return np.where(blank, values.T, values)
    if ((values == 0) & ~blank & ~loops).sum() > _STRAY_ZEROS * blank.sum():
        row, column = np.argwhere(blank)[0]
        raise InputError(
            f"Line {table.lines[row]} has an empty cell in column {column + 1} of the matrix. Other zeros are written "
            "out, so this is a missing value (NaN). Fill it in."
        )
    notes.append(f"Read {counted(int(blank.sum()), 'empty cell')} as 0.")
    return values
