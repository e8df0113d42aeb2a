"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .errors import InputError
from .wording import quoted

Cells: TypeAlias = NDArray[Any]  # Python strings, or numbers where a whole table held nothing else

SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!")
MISSING = frozenset({"na", "n/a", "nan", "null", "none", "<na>", *SPREADSHEET_ERRORS})
_WORDS = {"true": 1.0, "false": 0.0, ".inf": np.inf, "∞": np.inf}
_FRACTION = re.compile(r"([-+]?\d{1,18})/([1-9]\d{0,17})")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*+(?!\1)[.,]\d+")  # 1,250.5 can mean only one thing
_FORTRAN_EXPONENT = re.compile(r"(\.\d*+|\d(?=d[-+]))d")  # 1.0D00 or 1D+0, but not the label 3D7
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def parse_number(cell: object) -> float | None:
    """Return the value of a cell, or None if it is not a number.

    >>> [parse_number(cell) for cell in ("0,5", "\u22122", "1/4", "TRUE", "1.5D+01", "1.250,5", "n1")]
    [0.5, -2.0, 0.25, 1.0, 15.0, 1250.5, None]
    """
    text = unicodedata.normalize("NFKC", str(cell)).strip().lower().replace("\u2212", "-")
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction[1]) / int(fraction[2])
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    try:
        return None if "_" in text else float(_FORTRAN_EXPONENT.sub(r"\1e", text.replace(",", ".")))
    except ValueError:
        return _WORDS.get(text)


def whole_label(text: str) -> str:
    """Return a label as it was before it passed through a column of floats.

    >>> whole_label("5.0"), whole_label("1e+01"), whole_label("+3"), whole_label("5.5")
    ('5', '10', '3', '5.5')
    """
    value = parse_number(text) if re.search(r"\d", text) else None
    return str(int(value)) if value is not None and is_whole(np.array(value)) else text


def is_number(cell: object) -> bool:
    """Say whether a cell holds a number, finite or not."""
    return parse_number(cell) is not None


def is_whole(values: Floats) -> bool:
    """Say whether every value is an integer that a float holds exactly."""
    return bool(((values == np.rint(values)) & (np.abs(values) < 2**53)).all())


def to_floats(cells: Cells, line_of: Callable[[int], int], *, decimal_comma: bool = False) -> Floats:
    """Convert a flat array of cells to finite numbers. ``decimal_comma`` says that 1,234 is no thousand."""
    try:
        values = cells.astype(float)
    except ValueError:
        values = _unusual_floats(cells.tolist(), line_of, decimal_comma)
    if not np.isfinite(values).all():
        position = int(np.argmin(np.isfinite(values)))
        found = "NaN" if np.isnan(values[position]) else "an infinite value"
        raise InputError(f"Line {line_of(position)} has {found} where a finite number should be.")
    return values


def _unusual_floats(cells: list[str], line_of: Callable[[int], int], decimal_comma: bool) -> Floats:
    values = {cell: parse_number(cell) for cell in dict.fromkeys(cells)}
    for cell, value in values.items():
        if value is None:
            found = quoted(cell) if cell else "an empty field"
            missing = " (a missing value, or NaN)" if not cell or cell.lower() in MISSING else ""
            raise InputError(f"Line {line_of(cells.index(cell))} has {found}{missing} where a number should be.")
    commas = [cell for cell in values if cell.rfind(",") > cell.rfind(".")]
    mixed = any(cell.rfind(".") > cell.rfind(",") for cell in values)
    if commas and (mixed or (not decimal_comma and all(map(_THOUSANDS.fullmatch, commas)))):
        raise InputError(
            f"Line {line_of(cells.index(commas[0]))} has {quoted(commas[0])}, whose comma could mark decimals or "
            "thousands. Save the numbers with one kind of decimal mark and no thousands separator."
        )
    return np.array([values[cell] for cell in cells], dtype=float)


def list_weights(cells: Cells, line_of: Callable[[int], int], *, simple: bool, decimal_comma: bool = False) -> Floats:
    """Convert the weights of a list of edges. If they are to be forgotten, only NaN and infinity are faults."""
    if simple and cells.dtype == object:
        values = {cell: parse_number(cell) or 1.0 for cell in set(cells.tolist())}
        cells = np.array([values[cell] for cell in cells.tolist()])
    return to_floats(cells, line_of, decimal_comma=decimal_comma)
