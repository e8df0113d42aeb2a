"""Files that give each node a type: rows of node and type, or one type to a line as in Pajek's .clu."""

import os
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.decoding import decode
from ..base.errors import InputError
from ..base.numbers import MISSING, whole_label
from ..base.wording import counted, listed, quoted
from .archives.unpacking import Archive, Unpacked, unpack
from .detection import binary_format
from .parsing.attributes import kind_names, names_a_kind
from .parsing.choosing import find_name, plain
from .parsing.failures import naming
from .parsing.request import Request
from .selection import typed
from .sources import file_bytes, source_name
from .tables.cleaning import without_comments
from .tables.splitting import split_sheet
from .tables.table import Table, texts
from .tables.workbook import workbook_tables

_PAJEK_HEADING = re.compile(r"^[ \t]*\*(?:vertices|partition)\b.*", re.I | re.M)
_ROW_COUNTERS = ("", "index", "row", "unnamed0")
_NO_TYPE = MISSING - {"none"}


@dataclass(frozen=True)
class TypeFile:
    """A file of types, and the column of it that the user named."""

    path: str
    column: str | None


def find_type_file(name: str, folder: str) -> TypeFile | None:
    """Return the file that FILE or FILE:COLUMN names, if it exists."""
    start, _, column = name.rpartition(":")
    for file in (TypeFile(name, None), TypeFile(start, column)):
        path = os.path.join(folder, os.path.expanduser(file.path))
        if os.path.exists(path) and not os.path.isdir(path):
            return TypeFile(path, file.column)
    return None


def read_types(file: TypeFile, nodes: Sequence[Hashable], encoding: str | None, notes: list[str]) -> Sequence[Hashable]:
    """Return the type of each node, or None for a node that the file leaves out."""
    labels = [str(node) for node in nodes]
    with naming(source_name(file.path)):
        tables = [table for table in _tables(file.path, encoding, notes) if len(table)]
        if not tables:
            raise InputError("The file is empty. It should have a row of node and type for each node.")
        if all(table.width == 1 for table in tables):
            return typed(_kinds(_in_node_order(tables[0], len(nodes), notes)), notes)
        columns = [(table, column) for table in tables if table.width > 1 for column in range(table.width)]
        table, column = max(columns, key=lambda place: _fit(place[0], place[1], labels))
        by_label = _by_label(table, column, file, labels, notes)
    return typed([by_label.get(label) for label in labels], notes)


def _tables(path: str, encoding: str | None, notes: list[str]) -> list[Table]:
    file = unpack(Unpacked(source_name(path), file_bytes(path) or b"", Request()))
    while isinstance(file, Archive):
        file = unpack(file.chosen_member())
    if binary_format(file) == "xlsx":
        return list(workbook_tables(file.data, Request(), notes).values())
    text, _ = without_comments(_PAJEK_HEADING.sub("", decode(file.data, encoding, notes)), notes)
    sheet = split_sheet(text)
    return [sheet.rows_from(1)] if sheet.top else []


def _kinds(cells: Sequence[str]) -> list[str | None]:
    return kind_names(["" if cell.lower() in _NO_TYPE else cell for cell in cells])


def _in_node_order(table: Table, size: int, notes: list[str]) -> list[str]:
    values = texts(table.cells[:, 0])
    if len(values) == size + 1 and values[0] not in values[1:]:
        values = values[1:]
    if len(values) != size:
        raise InputError(f"It has one column of {counted(len(values), 'type')}, but the network has {size:,} nodes.")
    notes.append("The file of types names no nodes, so its lines were taken in the order of the nodes.")
    return values


def _labels(table: Table, column: int, labels: Sequence[str]) -> list[str]:
    known = set(labels)
    return [cell if cell in known else whole_label(cell) for cell in texts(table.cells[:, column])]


def _fit(table: Table, column: int, labels: Sequence[str]) -> tuple[int, bool]:
    """Rank a column by the nodes that it names. A column that only counts the rows may name them all by chance."""
    cells = _labels(table, column, labels)
    return len(set(cells).intersection(labels)), plain(cells[0]) not in _ROW_COUNTERS


def _by_label(
    table: Table, node_column: int, file: TypeFile, labels: Sequence[str], notes: list[str]
) -> dict[str, str | None]:
    known = set(labels)
    cells = _labels(table, node_column, labels)
    first = next((row for row, cell in enumerate(cells) if cell in known), None)
    if first is None:
        raise InputError(f"No column names the network's nodes, which are {listed(labels)}.")
    header_row = _header_row(table[:first], file)
    header = [""] * table.width if header_row is None else texts(table.cells[header_row])
    start = 0 if header_row is None else header_row + 1
    table = table[start:]
    column = _type_column(table, header, node_column, file)
    by_label: dict[str, str | None] = {}
    kinds = _kinds(texts(table.cells[:, column]))
    for line, label, kind in zip(table.lines, cells[start:], kinds, strict=True):
        if label in known and by_label.setdefault(label, kind) != kind:
            raise InputError(f"Line {line} gives node {label} the type {kind}, but it has the type {by_label[label]}.")
    name = source_name(file.path)
    if table.width > 2:
        notes.append(f"The types are the column {quoted(header[column] or column + 1)} of {name}.")
    if strangers := [cell for cell in dict.fromkeys(cells[start:]) if cell and cell not in known]:
        notes.append(f"Left out {counted(len(strangers), 'node')} that only {name} names: {listed(strangers)}.")
    return by_label


def _header_row(above: Table, file: TypeFile) -> int | None:
    """Among the rows above the first node, find the one that names the types, or else the first that is full."""
    rows = [texts(cells) for cells in above.cells]
    filled = (~above.blank()).sum(axis=1)
    full: list[int] = np.flatnonzero(filled >= max(2, above.width - 1)).tolist()
    naming_types = (
        number for number in full if any(names_a_kind(cell) or cell == file.column for cell in rows[number])
    )
    return next(naming_types, full[0] if full else None)


def _type_column(table: Table, header: list[str], node_column: int, file: TypeFile) -> int:
    others = [column for column in range(table.width) if column != node_column and not table.blank(column).all()]
    shown = listed(header[column] or column + 1 for column in others) or "nothing"
    if file.column is not None:
        column = find_name(header, file.column)
        if column is None:
            raise InputError(f"It has no column {quoted(file.column)}. Besides the nodes, it has: {shown}.")
        return column
    exact = [column for column in others if plain(header[column]) == "type"]
    named = [column for column in others if names_a_kind(header[column])]
    for candidates in (others, exact, named):
        if len(candidates) == 1:
            return candidates[0]
    raise InputError(f"Besides the nodes, it has: {shown}. Name the column of types, as in --types FILE:COLUMN.")
