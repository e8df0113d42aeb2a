"""A table that is a matrix, with labels above it, beside it, both or neither."""

from typing import TypeAlias

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.wording import counted, quoted
from ...network.content import Matrix
from ...network.labels import display_labels
from ..parsing.numbers import to_floats
from .columns import is_counter, is_serial, loose_label, names_rows
from .table import Table, texts

_NO_SELF_LOOP = {"", "na", "n/a", "-", "x", "\u2013", "\u2014"}  # what people write on the diagonal
_UNMOVED = slice(None)
_Order: TypeAlias = list[int] | slice


def read_matrix(header: list[str] | None, table: Table, labelled: bool) -> Matrix:
    """Read the entries. Columns are matched to rows by their labels, so their order does not matter."""
    notes: list[str] = []
    table.check_widths()
    if header is not None and len(header) != table.width:
        raise InputError(
            f"The table is ragged: line {table.lines[0]} has {table.width} fields, and the header {len(header)}."
        )
    rows = texts(table.cells[:, 0]) if labelled else None
    columns = None if header is None else header[labelled:]
    table = table.columns(np.arange(table.width) >= labelled) if labelled else table
    if len(table) != table.width:
        cut = " The file may be truncated." if len(table) < table.width else ""
        raise InputError(
            f"The matrix must be square, but it has {counted(len(table), 'row')} and {counted(table.width, 'column')}, "
            f"from line {table.lines[0]} to line {table.lines[-1]}.{cut} If its rows are edges, pass --format edgelist."
        )
    names, order = _match(rows, columns, table)
    values = _values(table, order, notes)
    numbers = range(1, len(values) + 1)
    nodes = numbers if names is None else display_labels(numbers, names, notes)
    return Matrix(kind="a matrix" if names is None else "a labelled matrix", values=values, nodes=nodes, notes=notes)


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


def _values(table: Table, order: _Order, notes: list[str]) -> Floats:
    cells, size = table.cells[:, order], len(table)
    blank = np.zeros(cells.shape, dtype=bool)
    if table.is_text:
        cells = cells.copy()
        np.fill_diagonal(cells, ["0" if cell.lower() in _NO_SELF_LOOP else cell for cell in cells.diagonal()])
        blank = cells == ""
        cells[blank] = "0"
    values = to_floats(cells.ravel(), lambda cell: table.line_of(cell // size), decimal_comma=table.decimal_comma)
    return _fill_blanks(values.reshape(size, size), blank, table, notes) if blank.any() else values.reshape(size, size)


def _fill_blanks(values: Floats, blank: Bools, table: Table, notes: list[str]) -> Floats:
    """Blanks are the other half of a symmetric matrix, or stand for all its zeros. Among zeros, a blank is a gap."""
    lower = np.tri(len(values), k=-1, dtype=bool)
    if np.array_equal(blank, lower) or np.array_equal(blank, lower.T):
        notes.append("One triangle of the matrix is blank, so it was filled in from the other.")
        return np.where(blank, values.T, values)
    if ((values == 0) & ~blank & (lower | lower.T)).any():
        row, column = np.argwhere(blank)[0]
        raise InputError(
            f"Line {table.lines[row]} has an empty cell in column {column + 1} of the matrix. Other zeros are written "
            "out, so this is a missing value (NaN). Fill it in."
        )
    notes.append(f"Read {counted(int(blank.sum()), 'empty cell')} as 0.")
    return values
