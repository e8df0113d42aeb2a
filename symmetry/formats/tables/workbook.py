"""Workbooks: .xlsx, .xlsb, .xls and .ods, whose cells python-calamine reads."""

import io
import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...base.decoding import decode
from ...base.errors import InputError
from ...base.limits import check_cells, check_packing
from ...network.content import Edges, Matrix
from ..parsing.choosing import choose_part
from ..parsing.failures import damaged
from ..parsing.request import Request
from .layout import read_sheet
from .table import TOP_ROWS, Row, Sheet, Table, cell_text

_UNCALCULATED = re.compile(rb"(?:</f>|<f [^<>]{0,200}/>)(?:<v ?/>|<v></v>)?</c>")
_TEXT_FORMULA = re.compile(rb't="str"><f')
_ERROR_CELL = b' t="e"'
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,10})"[^<>]*+(?<!/)>')
_FAR_CELL = re.compile(rb'<c r="(?:[A-Z]{2}|[A-Z][0-9]{7})')  # without one, a sheet cannot span more than the limit
_ODS_ELEMENT = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?:\s[^<>]*+)?)/?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["']([0-9]{1,20})""")
# The error values of .xls, as a constant and as the result of a formula, and those of .ods.
_OTHER_ERROR_CELL = re.compile(
    rb'\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02\x00[^\x01]\x00{3}\xff\xff|:value-type="error"', re.S
)


def read_workbook(data: bytes, request: Request) -> Edges | Matrix:
    """Read the only sheet that holds a table, or the one that is asked for."""
    notes: list[str] = []
    tables = workbook_tables(data, request, notes)
    if request.variable is None:
        tables = {name: table for name, table in tables.items() if _has_two_columns(table)}
        if len(tables) > 1:
            tables = {name: table for name, table in tables.items() if _may_hold_network(table, request)} or tables
    if not any(map(len, tables.values())):
        raise InputError("The workbook is empty: no sheet has a table of two or more columns.")
    name = list(tables)[choose_part(list(tables), "sheets", replace(request, variable=None))]
    content = _read_table(tables[name], request)
    return replace(content, kind=f"{content.kind} on the sheet {name}", notes=[*notes, *content.notes])


def workbook_tables(data: bytes, request: Request, notes: list[str]) -> dict[str, Table]:
    """Return the cells of every visible sheet, or of the one that is asked for."""
    with damaged("workbook"):
        if data.startswith(b"PK"):
            data = _checked_parts(data, notes)
        else:
            _note_errors(data, notes)
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except PasswordError:
            raise InputError("The workbook is protected by a password. Save it without one.") from None
        with book:
            sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            if request.variable is None:
                names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
            else:
                names = [sheets[choose_part([sheet.name for sheet in sheets], "sheets", request)].name]
            return {name: _table(book.get_sheet_by_name(name)) for name in names}


def _read_table(table: Table, request: Request) -> Edges | Matrix:
    top = [Row(table.line_of(row), cells.tolist()) for row, cells in enumerate(table.cells[:TOP_ROWS])]
    return read_sheet(Sheet(top, lambda line: table[table.lines >= line], []), request, [])


def _has_two_columns(table: Table) -> bool:
    filled = (~table.blank()).sum(axis=1)
    return bool((filled > 1).any())


def _may_hold_network(table: Table, request: Request) -> bool:
    """A few lines of words beside another sheet are notes on it. Anything longer must be the user's choice."""
    if len(table) > 3:
        return True
    try:
        content = _read_table(table, request)
    except InputError:
        beside_remarks = np.delete(table.cells[1:], 1, axis=1)
        return any(cell[:1].isdecimal() for cell in beside_remarks.flat)
    return isinstance(content, Matrix) or len(content.nodes) < 2 * len(content.tails)


def _checked_parts(data: bytes, notes: list[str]) -> bytes:
    """Return a zipped workbook that is safe to open. Its error values become text, or they would pass for blanks."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_packing(sum(member.file_size for member in archive.infolist()), len(data))
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name, part in parts.items():
        if name.endswith(".xml"):
            _check_part(part)
    if "content.xml" in parts:
        _check_repeats(parts["content.xml"])
        _note_errors(parts["content.xml"], notes)
    if not any(_ERROR_CELL in part for part in parts.values()):
        return data
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(_ERROR_CELL, b' t="str"'))
    return rewritten.getvalue()


def _check_part(part: bytes) -> None:
    if b"<!ENTITY" in part:
        raise InputError("The workbook declares XML entities. These can expand without limit, so none is read.")
    if b"<f" in part and len(_UNCALCULATED.findall(part)) > len(_TEXT_FORMULA.findall(part)):
        raise InputError("The workbook has formulas with no stored value. Open it in a spreadsheet and save it.")
    if _FAR_CELL.search(part) and (cells := _FILLED_CELL.findall(part)):
        widest = max({column for column, _ in cells}, key=lambda column: (len(column), column))
        width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(widest)))
        check_cells(width * max(map(int, {row for _, row in cells})))


def _check_repeats(content: bytes) -> None:
    """An .ods file may repeat a cell or a row any number of times. Only the span of the filled cells counts."""
    rows = 0
    columns = 0
    widest = 0
    for element in _ODS_ELEMENT.finditer(content):
        tag, attributes = element.groups()
        repeated = _ODS_REPEATS.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            rows = 0
            widest = 0
        elif tag == b"table-row":
            rows += count
            columns = 0
        else:
            columns += count
            if b":value-type=" in attributes:
                widest = max(widest, columns)
                check_cells(rows * widest)


def _note_errors(data: bytes, notes: list[str]) -> None:
    if _OTHER_ERROR_CELL.search(data):
        notes.append("The workbook has error values such as #N/A, which count as empty cells. Check them.")


def _table(sheet: Any) -> Table:
    """Return the rows that hold anything but a comment, as wide as the widest."""
    if sheet.end is None:
        return Table.of_rows([])
    check_cells((sheet.end[0] + 1) * (sheet.end[1] + 1))
    rows = sheet.to_python(skip_empty_area=False)
    cells = np.array([list(map(_text, row)) for row in rows], dtype=object)
    filled = cells != ""
    marked = np.array([cell.startswith("# ") for cell in cells[:, 0]])
    comments = marked & (filled.sum(axis=1) == 1)
    kept = filled.any(axis=1) & ~comments
    width = int(np.flatnonzero(filled[kept].any(axis=0)).max(initial=-1)) + 1
    return Table(cells[kept, :width], np.full(kept.sum(), width), np.flatnonzero(kept) + 1)


def _text(value: object) -> str:
    text = cell_text(value)
    return text if text.isascii() else decode(text.encode(), "utf-8", [])
