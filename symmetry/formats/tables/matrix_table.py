"""A table that is a matrix, with labels above it, beside it, both or neither."""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError
from ..choosing import plain
from ..content import Matrix
from ..labels import display_labels
from ..numbers import MISSING, to_floats
from ..wording import counted, quoted
from .columns import is_counter
from .table import Table, texts

_MATCHING_SHARE = 0.75  # of row labels found in the header; the rest are then slips, to be reported
_NO_SELF_LOOP = MISSING - {"nan"} | {"", "-", "x", "\u2013", "\u2014"}  # what people write on the diagonal
_TOTALS = {"total", "totals", "sum", "all", "grandtotal"}


def names_rows(header: Sequence[str], labels: Sequence[str]) -> bool:
    """Say whether a header repeats the labels of the rows."""
    columns, rows = set(map(_key, header)), set(map(_key, labels))
    return len(header) > 1 and len(rows) > len(labels) / 2 and len(rows & columns) >= _MATCHING_SHARE * len(rows)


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
    if (
        names
        and len(names) > 2
        and plain(names[-1]) in _TOTALS
        and np.allclose(values[:, :-1].sum(axis=1), values[:, -1])
    ):
        notes.append(f"Left out the row and column {quoted(names[-1])}, which hold the sums of the others.")
        names, values = names[:-1], values[:-1, :-1]
    numbers = range(1, len(values) + 1)
    nodes = numbers if names is None else display_labels(numbers, names, notes)
    return Matrix(kind="a matrix" if names is None else "a labelled matrix", values=values, nodes=nodes, notes=notes)


def _key(label: str) -> str:
    """A label as it survives a change of case, a column of floats, or R's ``make.names``."""
    return re.sub(r"^x(?=\d)", "", plain(label.removesuffix(".0")))


def _is_serial(labels: Sequence[str]) -> bool:
    return is_counter([re.sub(r"^(V|X|Var|Column|col)\W?", "", label) for label in labels])


def _match(
    rows: list[str] | None, columns: list[str] | None, table: Table
) -> tuple[list[str] | None, list[int] | slice]:
    """Return the labels, and the column that belongs to each row."""
    unmoved = slice(None)
    if rows is None or columns is None:
        serial = columns is not None and _is_serial(columns) and not is_counter(columns)
        return None if serial else rows or columns, unmoved
    if rows == columns:
        return rows, unmoved
    for key in (str, str.casefold, _key):
        positions = {key(label): position for position, label in enumerate(columns)}
        if len(positions) == len(columns) and positions.keys() == set(map(key, rows)):
            return rows, [positions[key(label)] for label in rows]
    renamed = all(
        re.fullmatch(rf"{re.escape(_key(row))}\d*", _key(column)) for row, column in zip(rows, columns, strict=True)
    )
    if _is_serial(columns) or (renamed and len(set(rows)) < len(rows)):  # pandas and R number a repeated name
        return rows, unmoved
    if is_counter(rows):
        return columns, unmoved
    known = set(map(_key, columns))
    row = next((row for row, label in enumerate(rows) if _key(label) not in known), None)
    fault = (
        "they repeat labels in different orders"
        if row is None
        else f"no column is called {quoted(rows[row])} (line {table.lines[row]})"
    )
    raise InputError(f"The rows and columns of a matrix must name the same nodes, but {fault}.")


def _values(table: Table, order: list[int] | slice, notes: list[str]) -> Floats:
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
