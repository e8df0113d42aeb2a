"""A table's cells, with the line on which each row stood."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ...base.arrays import Bools, Ints
from ...base.errors import InputError
from ...base.limits import check_cells
from ...base.numbers import Cells
from ...base.wording import counted

TOP_ROWS = 200  # enough to see past any title, and to tell what each column holds


@dataclass(frozen=True)
class Row:
    """The stripped cells of one line, of which at least one is filled."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """A rectangle of stripped strings, in which short rows are padded with "", or a rectangle of numbers."""

    cells: Cells
    widths: Ints  # before padding
    lines: Ints
    decimal_comma: bool = False  # 1,234 is known to be no thousand
    cut_short: bool = False  # the last row has no line end

    @classmethod
    def of_rows(cls, rows: Sequence[Row]) -> "Table":
        widths = np.array([len(row.cells) for row in rows], dtype=np.int64)
        width = int(widths.max(initial=0))
        check_cells(len(rows) * width - 2 * int(widths.sum()))
        cells = np.full((len(rows), width), "", dtype=object)
        cells[np.arange(width) < widths[:, None]] = np.array(
            list(chain.from_iterable(row.cells for row in rows)), dtype=object
        )
        return cls(cells, widths, np.array([row.line for row in rows], dtype=np.int64))

    @classmethod
    def of_numbers(cls, values: Cells) -> "Table":
        """Make the table of a real array, whose rows count as lines."""
        cells = values.astype(float if values.dtype.kind == "f" else np.int64)
        return cls(cells, np.full(len(cells), cells.shape[1]), np.arange(1, len(cells) + 1))

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, rows: slice | Bools) -> "Table":
        if isinstance(rows, np.ndarray) and rows.all():
            return self
        return replace(self, cells=self.cells[rows], widths=self.widths[rows], lines=self.lines[rows])

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    @property
    def is_text(self) -> bool:
        return bool(self.cells.dtype == object)

    def blank(self, columns: int | slice = slice(None)) -> Bools:
        cells = self.cells[:, columns]
        return np.asarray(cells == "") if self.is_text else np.zeros(cells.shape, dtype=bool)

    def columns(self, kept: Bools) -> "Table":
        kept_among_first = np.concatenate([[0], np.cumsum(kept)])
        return replace(self, cells=self.cells[:, kept], widths=kept_among_first[self.widths])

    def line_of(self, row: int) -> int:
        return int(self.lines[row])

    def check_widths(self, exempt: Bools | bool = False) -> None:
        """Refuse rows that have more or fewer fields than most."""
        rows = self[~np.broadcast_to(exempt, len(self))]
        if len(rows) and rows.widths.min() < rows.widths.max():
            uses = np.bincount(rows.widths)
            usual = rows.widths == np.flatnonzero(uses == uses.max())[-1]
            odd = int(np.argmin(usual))
            model = int(np.argmax(usual))
            message = (
                f"The table is ragged: line {rows.lines[odd]} has {counted(rows.widths[odd], 'field')}, "
                f"but line {rows.lines[model]} has {rows.widths[model]}."
            )
            if rows.lines[odd] == self.lines[-1] and rows.widths[odd] < rows.widths[model]:
                message += " The file may be truncated."
            elif self._could_list_neighbours():
                message += " If each line lists a node's neighbours, pass --format adjlist."
            raise InputError(message)

    def _could_list_neighbours(self) -> bool:
        """In such a list no node has two lines, no line repeats a node, and all are numbers or none is."""
        rows = [[cell for cell in texts(cells) if cell] for cells in self.cells[:TOP_ROWS]]
        owners = [row[0] for row in rows]
        if any(len(set(nodes)) < len(nodes) for nodes in (owners, *rows)):
            return False
        return len({cell.rstrip(":").isdecimal() for row in rows for cell in row}) == 1


@dataclass(frozen=True)
class Sheet:
    """A table whose title and header are not yet known, so that only its top is split into cells."""

    top: list[Row]
    rows_from: Callable[[int], Table]  # everything from this line on
    commented: list[str]  # the cells of the last comment above the table, which may be its header


def texts(cells: Cells) -> list[str]:
    """Return a row or a column as text, with whole numbers written as integers."""
    return [cell_text(cell) for cell in cells.tolist()]


def cell_text(cell: object) -> str:
    if cell is None:
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()
