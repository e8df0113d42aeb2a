"""Finding where a table's data begins, below any title and header."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..choosing import weight_name
from ..content import Request
from ..numbers import MISSING, is_number
from ..wording import quoted
from .columns import is_counter, named_ends
from .table import Row, Sheet

_MOST_TITLE_ROWS = 30


@dataclass(frozen=True)
class Heading:
    """The header, if the top of the table shows that there is one, and the line on which the data begins."""

    header: list[str] | None
    first_line: int


def find_heading(sheet: Sheet, request: Request, notes: list[str]) -> Heading:
    """Skip the titles, with a note. A header that only the whole table can show is left among the data."""
    rows = _without_empty_columns(sheet.top)
    named = None if request.header is False or request.format == "matrix" else _named_header(rows)
    start = _first_untitled(rows) if named is None else named
    if start:
        title = quoted(" ".join(sheet.top[0].cells))
        notes.append(
            f"Skipped {title}{' and what follows it' if start > 1 else ''} above line {sheet.top[start].line}, as a title."
        )
    first, below = rows[start], rows[start + 1 :]
    row_names = request.header is not False and _lacks_corner(first, below, named is not None)
    if request.header is False or not (request.header or named is not None or row_names or _is_header(first, below)):
        commented = len(sheet.commented) == len(sheet.top[start].cells) and _names_columns(sheet.commented)
        return Heading(sheet.commented if commented and request.header is None else None, sheet.top[start].line)
    following = sheet.top[start + 1].line if below else sheet.top[start].line + 1
    return Heading([""] * row_names + sheet.top[start].cells, following)


def _without_empty_columns(rows: Sequence[Row]) -> list[list[str]]:
    full = [row.cells for row in rows if sum(map(bool, row.cells)) > 1] or [row.cells for row in rows]
    used = {column for cells in full for column, cell in enumerate(cells) if cell}
    return [[cell for column, cell in enumerate(row.cells) if cell or column in used] for row in rows]


def _names_columns(cells: list[str]) -> bool:
    return bool(named_ends(cells)) or (weight_name(cells) or 0) > 1


def _usual_width(rows: Sequence[list[str]]) -> int:
    widths = Counter(len(row) for row in reversed(rows) if sum(map(bool, row)) > 1)
    return widths.most_common(1)[0][0] if widths else 1


def _named_header(rows: list[list[str]]) -> int | None:
    """Return the row that names a source and a target, unless those are the labels of nodes."""
    width = _usual_width(rows)
    named = []
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        ends = named_ends(row)
        others = {cell for other in rows if other != row for cell in other[: max(ends) + 1]} if ends else set()
        if ends and not others & {row[end] for end in ends} and not any(map(is_number, row)):
            named.append(index)
    fitting = [index for index in named if len(rows[index]) == width] or named[-1:]
    if not fitting or sum(len(row) == width and all(row) for row in rows[: fitting[0]]) > len(rows) / 2:
        return None
    return fitting[0]


def _first_untitled(rows: list[list[str]]) -> int:
    width = _usual_width(rows)
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if width == 1 or index + 1 == len(rows) or not _is_title(row, rows[index + 1 :], width):
            return index
    return 0


def _is_title(row: list[str], below: list[list[str]], width: int) -> bool:
    filled = [cell for cell in row if cell]
    if all(map(is_number, filled)) or _lacks_corner(row, below, named=False):
        return False
    if any(other[0] == filled[0] or other[1:2] == filled[:1] for other in below) and len(filled) <= width:
        return False  # it begins with a node, or is the header of a matrix
    if len(filled) == 1 or len(filled) < width - 1 or len(row) < width:
        return not (
            len(filled) > 1
            and all(map(is_number, filled[1:]))
            and len(row) == width
            and is_number(below[0][-1] or 0)
            and not _is_header(below[0], below[1:])
        )
    if len(row) > width:
        return not all(map(is_number, filled[2:]))
    return (
        _is_header(row, below[1:])
        and (_is_header(below[0], below[1:]) or _lacks_corner(below[0], below[1:], named=False))
        and not any(map(is_number, below[0][:1]))
    )


def _lacks_corner(row: list[str], below: list[list[str]], named: bool) -> bool:
    """Say whether this is a header with no cell above the row names, as R's ``write.table`` leaves it."""
    if len(row) < 2 or not below or len(row) + 1 != _usual_width(below):
        return False
    names = [other[0] for other in below]
    if len(set(names)) < len(names):
        return False
    if all(map(is_number, row)):
        return len(row) > 2 and row[: len(names)] == names
    if set(names) <= set(row):
        return True
    quoted_counter = is_counter(names) and not set(row) & {cell for other in below for cell in other[1:]}
    return (
        (quoted_counter or (named and not is_number(below[0][-1])))
        and (named or len(below) > 1)
        and (named or _is_serial(row) or len(row) == len(below))
    )


def _is_serial(row: list[str]) -> bool:
    return is_counter([cell.lstrip("VX") for cell in row]) or weight_name(row) is not None


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    """Say whether a row has an empty corner, or words above columns of numbers."""
    if not below or len(row) < 2 or is_number(row[0]):
        return False
    if not row[0]:
        return all(row[2:]) and sum(bool(other[0]) for other in below) >= len(below) - 1 > -1 and len(row) > 2
    if any(other[0] == row[0] or other[1:2] == row[:1] for other in below):
        return False
    for column, name in enumerate(row):
        cells = [other[column] for other in below if len(other) > column and other[column]]
        if name and name.lower() not in MISSING and not is_number(name) and 2 * sum(map(is_number, cells)) > len(cells):
            return not any(other[1:2] == row[1:2] for other in below)
    return False
