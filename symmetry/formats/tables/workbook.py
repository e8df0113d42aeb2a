"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from ...base.decoding import decode
from ...base.errors import InputError
from ...base.limits import check_cells, check_packing
from ...network.content import Edges, Matrix
from ..parsing.choosing import choose_part
from ..parsing.failures import damaged
from ..parsing.request import Request
from .layout import read_sheet
from .table import TOP_ROWS, Row, Sheet, Table, cell_text

_EXCEL_ROWS = 2**20
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^<>]{0,200}/>)(?:<v ?/>|<v></v>)?</c>")
_TEXT_FORMULA = re.compile(rb't="str"><f')


def read_workbook(data: bytes, request: Request) -> Edges | Matrix:
    """Read the only sheet that holds a table, or the one that is asked for."""
    sheets = _sheets(data, request)
    if request.variable is None:
        sheets = {name: rows for name, rows in sheets.items() if any(sum(map(bool, row.cells)) > 1 for row in rows)}
    if not sheets:
        raise InputError("The workbook is empty: no sheet has a table of two or more columns.")
    if request.variable is None and len(sheets) > 1:
        sheets = {name: rows for name, rows in sheets.items() if _may_hold_network(rows, request)} or sheets
    name = list(sheets)[choose_part(list(sheets), "sheets", request)]
    content = _read_rows(sheets[name], request)
    return replace(content, kind=f"{content.kind} on the sheet {name}")


def _read_rows(rows: list[Row], request: Request) -> Edges | Matrix:
    width = max((len(row.cells) for row in rows), default=0)
    check_cells(width * len(rows))
    rows = [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]
    sheet = Sheet(rows[:TOP_ROWS], lambda line: Table.of_rows([row for row in rows if row.line >= line]), [])
    return read_sheet(sheet, request, [])


def _may_hold_network(rows: list[Row], request: Request) -> bool:
    """A few lines of words beside another sheet are notes on it. Anything longer must be the user's choice."""
    if len(rows) > 3:
        return True
    try:
        content = _read_rows(rows, request)
    except InputError:
        return any(cell[:1].isdecimal() for row in rows[1:] for cell in row.cells[:1] + row.cells[2:])
    return isinstance(content, Matrix) or len(content.nodes) < 2 * len(content.tails)


def _sheets(data: bytes, request: Request) -> dict[str, list[Row]]:
    import openpyxl

    with damaged("workbook"), warnings.catch_warnings(action="ignore"):
        _check_parts(data)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        try:
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible" or request.variable]
            return {sheet.title: _rows(sheet) for sheet in shown}
        finally:
            book.close()


def _check_parts(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_packing(sum(member.file_size for member in archive.infolist()), len(data))
        for name in archive.namelist():
            part = archive.read(name) if name.endswith(".xml") else b""
            if b"<!ENTITY" in part:
                raise InputError("The workbook declares XML entities. These can expand without limit, so none is read.")
            if len(_UNCALCULATED.findall(part)) > len(_TEXT_FORMULA.findall(part)):
                raise InputError(
                    "The workbook has formulas with no stored value. Open it in a spreadsheet and save it."
                )


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # the declared extent is often wrong
    rows, seen = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        seen += len(values)
        check_cells(seen)
        if line > _EXCEL_ROWS:
            raise InputError(f"A sheet has more than Excel's limit of {_EXCEL_ROWS:,} rows.")
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (len(cells) == 1 and cells[0].startswith("# ")):
            rows.append(Row(line, cells))
    return rows


def _text(value: object) -> str:
    text = cell_text(value)
    return text if text.isascii() else decode(text.encode(), "utf-8", [])
