"""Finding where a table's data begins, below any title and header."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ...base.numbers import MISSING, is_number
from ...base.wording import quoted
from ..parsing.choosing import plain, weight_name
from ..parsing.request import Request
from .columns import is_counter, is_serial, named_ends, names_rows
from .table import TOP_ROWS, Row, Sheet

_MOST_TITLE_ROWS = 30


@dataclass(frozen=True)
class Heading:
    """The header, if the top of the table shows that there is one, and the line on which the data begins."""

    header: list[str] | None
    first_line: int


def find_heading(sheet: Sheet, request: Request, notes: list[str]) -> Heading:
    """Skip the titles, with a note. A header that only the whole table can show is left among the data."""
    rows = _without_empty_columns(sheet.top)
    named = _asked_header(rows, request)
    if named is None and request.header is not False and request.format != "matrix":
        named = _named_header(rows)
    start = _first_untitled(rows) if named is None else named
    line = sheet.top[start].line
    cells = sheet.top[start].cells
    if start:
        notes.append(f"Skipped the title above line {line}, which begins {quoted(' '.join(sheet.top[0].cells))}.")
    if request.header is False:
        return Heading(None, line)
    first = rows[start]
    below = rows[start + 1 :]
    following = sheet.top[start + 1].line if below else line + 1
    if _lacks_corner(first, below):
        return Heading(["", *cells], following)
    if request.header or named is not None or _is_header(first, below):
        return Heading(cells, following)
    commented = len(sheet.commented) == len(cells) and (
        _names_columns(sheet.commented) or _asked_header([sheet.commented], request) is not None
    )
    return Heading(sheet.commented if commented else None, line)


def _without_empty_columns(rows: Sequence[Row]) -> list[list[str]]:
    every = [row.cells for row in rows]
    full = [cells for cells in every if sum(map(bool, cells)) > 1] or every
    used = {column for cells in full for column, cell in enumerate(cells) if cell}
    return [[cell for column, cell in enumerate(row.cells) if cell or column in used] for row in rows]


def _names_columns(cells: list[str]) -> bool:
    return bool(named_ends(cells)) or weight_name(cells[2:]) is not None


def _usual_width(rows: Sequence[list[str]]) -> int:
    widths = Counter(len(row) for row in reversed(rows) if sum(map(bool, row)) > 1)
    return widths.most_common(1)[0][0] if widths else 1


def _asked_header(rows: list[list[str]], request: Request) -> int | None:
    """Return the row with the names that the user gave for the ends."""
    if request.ends is None or request.header is False or all(map(str.isdecimal, request.ends)):
        return None
    wanted = {plain(end) for end in request.ends if not end.isdecimal()}
    return next((index for index, row in enumerate(rows[:_MOST_TITLE_ROWS]) if wanted <= set(map(plain, row))), None)


def _named_header(rows: list[list[str]]) -> int | None:
    """Return the row that names a source and a target, unless those are the labels of nodes."""
    named = []
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if any(map(is_number, row[:2])):
            continue
        if ends := named_ends(row):
            others = {cell for other in rows if other != row for cell in other[: max(ends) + 1]}
            named += [index] if others.isdisjoint(row[end] for end in ends) else []
    width = _usual_width(rows)
    return next((index for index in named if len(rows[index]) == width), named[-1] if named else None)


def _first_untitled(rows: list[list[str]]) -> int:
    """Return the first row that is no title. If that leaves no table, nothing is skipped, and the rows are faults."""
    width = _usual_width(rows)
    candidates = range(min(_MOST_TITLE_ROWS, len(rows) - 1) if width > 1 else 0)
    return next((index for index in candidates if not _is_title(rows[index], rows[index + 1 :], width)), 0)


def _is_title(row: list[str], below: list[list[str]], width: int) -> bool:
    filled = [cell for cell in row if cell]
    if all(map(is_number, filled)) or _lacks_corner(row, below) or (len(row) <= width and _names_node(filled, below)):
        return False
    if len(row) > width:
        return not all(map(is_number, filled[2:]))  # else it is a row of data that is too long
    if len(row) < width or len(filled) == 1:
        return True
    return _is_header(below[0], below[1:]) or _lacks_corner(below[0], below[1:])


def _names_node(row: list[str], below: list[list[str]]) -> bool:
    """Say whether the row begins as an edge would, with a word that the rows below use as a label."""
    return any(cell and cell in other[:2] for cell in row[:2] for other in below)


def _lacks_corner(row: list[str], below: list[list[str]]) -> bool:
    """Say whether this is a header with no cell above the row names, as R's ``write.table`` leaves it."""
    names = [other[0] for other in below]
    if len(row) < 2 or len(row) + 1 != _usual_width(below):
        return False
    if len(set(names)) < len(names):
        return False
    if all(map(is_number, row)):
        return len(row) > 2 and len(names) > 2 and row[: len(names)] == names
    if names_rows(row, names):
        return True
    return is_counter(names) and (is_serial(row) or _names_columns(row) or len(row) == len(names) > 2)


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    """Say whether a row has an empty corner, repeats the labels of the rows, or has words above all the numbers."""
    if len(row) < 2 or is_number(row[0]):
        return False
    if not below:
        return len(row) > 2 and not any(map(is_number, row)) and all(map(plain, row[1:]))
    names = [other[0] for other in below]
    if not row[0]:
        return len(row) > 2 and all(row[2:]) and names.count("") <= 1
    far_side = [other[-1] for other in below if not is_number(other[-1])]
    if names_rows(row[1:], names):
        return True
    if len(far_side) == len(below) and names_rows(row[:-1], far_side):
        return True
    above_numbers = [name for column, name in enumerate(row[:TOP_ROWS]) if name and _holds_numbers(below, column)]
    wordy = above_numbers and not any(is_number(name) or name.lower() in MISSING for name in above_numbers)
    return bool(wordy) and not _names_node(row, below)


def _holds_numbers(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if len(row) > column and row[column]]
    return 2 * sum(map(is_number, cells)) > len(cells)
