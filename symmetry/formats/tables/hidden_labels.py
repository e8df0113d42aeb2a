"""A header, or a column of labels, that looks like the data beside it."""

import re

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.numbers import is_number, is_whole, whole_label
from ...base.wording import quoted
from ..parsing.choosing import weight_name
from ..parsing.request import Request
from .columns import is_counter, names_rows, paired_ends
from .samples import has_loops, is_symmetric, is_wordy, sample
from .table import TOP_ROWS, Table, texts

_HEADER_OR_NOT = "Pass --header if it is a header, or --no-header if it is data."


def hidden_header(table: Table, request: Request, notes: list[str]) -> list[str] | None:
    """Return the first row if it is a header after all."""
    if len(table) < 2 or table.width < 2:
        return None
    first = texts(table.cells[0])
    if not request.wants_list and table.width > 2:
        numbers = [whole_label(cell) if re.search("[.eE]", cell) else cell for cell in first]
        if _stands_above_square(numbers, table) or _borders_square(first, table, notes):
            return numbers
    if request.format != "matrix" and table.is_text and _is_unknown_header(first, table):
        return first
    return None


def has_row_labels(header: list[str] | None, table: Table) -> bool:
    """Say whether the first column would hold labels, were the table a matrix."""
    if table.width < 2:
        return False
    column = texts(table.cells[:TOP_ROWS, 0])
    if header is not None and (not header[0] or names_rows(header[1:], column)):
        return True
    words = sum(not is_number(cell) for cell in column if cell)
    if 2 * words > len(column):
        return True
    if table.width != len(table) + 1 or len(table) < 3:
        return False
    square = sample(table.cells[:, 1:])
    if is_counter(column):
        return _is_no_short_list(square)
    return len(table) > 3 and not has_loops(square) and _are_distinct_counts(column)


def _is_no_short_list(square: Floats) -> bool:
    """Up to three columns could be edges and their weights, unless the diagonal is empty."""
    return len(square) > 3 or not has_loops(square)


def _are_distinct_counts(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _stands_above_square(first: list[str], table: Table) -> bool:
    """Numbers above a square label it if they count up, or are distinct above what is plainly a matrix."""
    if len(table) != table.width + 1:
        return False
    square = sample(table.cells[1:])
    if is_wordy(square):
        return False
    if is_counter(first):
        return _is_no_short_list(square)
    if table.width <= 3 or not _are_distinct_counts(first):
        return False
    if not has_loops(square) or is_symmetric(square):
        return True
    ends = [float(cell) for cell in first[:2]]
    if not np.isin(square[:, :2], ends).any():
        raise InputError(f"Line {table.lines[0]} could label the columns of a matrix, or be an edge. {_HEADER_OR_NOT}")
    return False


def _borders_square(first: list[str], table: Table, notes: list[str]) -> bool:
    """Numbers may stand both above and beside a square. With a number in the corner too, they could be weights."""
    if len(table) != table.width:
        return False
    square = sample(table.cells[1:, 1:])
    if is_wordy(square):
        return False
    corner, *labels = first
    if not is_number(corner):
        return is_counter(labels) and (table.width > 3 or not has_loops(square))
    is_mirrored = labels == texts(table.cells[1:, 0])
    if not is_mirrored or len(set(labels)) < max(3, len(labels)):
        return False
    if is_counter(labels) or np.isin(square, (0, 1)).all():
        raise InputError(f"Line {table.lines[0]} and the first column could be labels or weights. {_HEADER_OR_NOT}")
    are_unlike_the_rest = not is_whole(square) or not is_symmetric(square)
    if _are_distinct_counts(first) and are_unlike_the_rest:
        notes.append(f"Line {table.lines[0]} and the first column were read as weights. --header makes them labels.")
    return False


def _is_unknown_header(first: list[str], table: Table) -> bool:
    """A first row of words that are never used again is a header, or else an edge that stands apart from the rest."""
    labels = table.cells[1:, :2]
    if first == ["0", "1", "2"][: len(first)]:  # what pandas calls columns that have no names
        return not any(map(is_number, labels.flat))
    if not all(first[:2]) or any(map(is_number, first)):
        return False
    if _pattern(first[0]) in set(map(_pattern, labels[:TOP_ROWS].flat)):
        return False
    if any((labels == name).any() for name in first[:2]):
        return False
    if paired_ends(first) or weight_name(first) is not None:
        return True
    table.check_widths(exempt=table.widths == 1)
    found = quoted(" ".join(first))
    raise InputError(f"Line {table.lines[0]}, {found}, could name the columns or be an edge. {_HEADER_OR_NOT}")


def _pattern(label: str) -> str:
    """What the labels of one series share: n1 and n22 have one pattern, and so do all single letters."""
    return re.sub(r"\d+", "0", label) if len(label) > 1 else ""
