"""Writing a table as CSV."""

import csv
import io
import os
from collections.abc import Iterable, Sequence

from symmetry.interface import atomic_write


def write_table(path: str | os.PathLike[str], rows: Iterable[Sequence[object]]) -> None:
    """Write the rows, whole or not at all."""
    text = io.StringIO()
    csv.writer(text).writerows([_defused(cell) for cell in row] for row in rows)
    with atomic_write(path) as file:
        file.write(text.getvalue().encode(errors="backslashreplace"))


def _defused(cell: object) -> object:
    """Keep a spreadsheet from reading a label as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
