"""What people keep round a labelled matrix: totals, columns of remarks, and labels on its far side."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ...base.numbers import Cells, is_number, parse_number
from ...base.wording import listed, quoted
from ...network.content import Matrix
from ..parsing.choosing import plain
from .columns import loose_label, names_rows
from .table import Table, texts

Margins: TypeAlias = dict[str, dict[str, str]]  # for each row or column beside a matrix, its entry for each label

_TOTALS = {"total", "totals", "sum", "all", "grandtotal"}
_PRINTED_SUM = 1e-3  # relative; a spreadsheet saves totals as it shows them


def with_margins_as_attributes(matrix: Matrix, margins: Margins) -> Matrix:
    """Return the matrix with what stood beside each node's label as that node's attributes."""
    labels = [str(node) for node in matrix.nodes or ()]
    attributes = {name: [by_label.get(label) for label in labels] for name, by_label in margins.items()}
    return replace(matrix, node_attributes=attributes)


def without_margins(header: list[str], table: Table, margins: Margins, notes: list[str]) -> tuple[list[str], Table]:
    """Return a labelled matrix with its labels first and nothing but nodes after. Other tables are unchanged."""
    if len(header) != table.width or len(table) > table.width or (table.widths < table.width).any():
        return header, table
    worded = [column for column in range(table.width) if not any(map(is_number, table.cells[:, column]))]
    labelling = (column for column in (0, *worded) if names_rows(header, texts(table.cells[:, column])))
    side = next(labelling, None)
    if side is None:
        return header, table
    labels = texts(table.cells[:, side])
    known = set(map(loose_label, labels))
    remarks = [column for column in worded if column != side and loose_label(header[column]) not in known]
    others = [name for column, name in enumerate(header) if column != side and column not in remarks]
    if _node_count(others) != _node_count(labels):
        remarks = [column for column in remarks if not table.blank(column).all()]  # the rest are nodes with no row
    kept = [column for column in range(table.width) if column != side and column not in remarks]
    for column in remarks:
        margins[header[column] or "class"] = dict(zip(labels, texts(table.cells[:, column]), strict=True))
    dropped = [f"the column {quoted(header[column])}" for column in remarks]
    if _is_total(labels[-1], table.cells[:, kept].T):
        table = table[:-1]
        dropped.append(f"the row {quoted(labels[-1])}")
    if kept and _is_total(header[kept[-1]], table.cells[:, kept]):
        dropped.append(f"the column {quoted(header[kept.pop()])}")
    if dropped:
        notes.append(f"Left out {listed(dropped)}, as no part of the matrix.")
    order = [side, *kept]
    tidy = replace(table, cells=table.cells[:, order], widths=np.full(len(table), len(order)))
    return [header[column] for column in order], tidy


def _node_count(labels: list[str]) -> int:
    return sum(plain(label) not in _TOTALS for label in labels)


def _is_total(name: str, lines: Cells) -> bool:
    """Say whether the name is that of a total, and the last cell of each line is the sum of the rest or blank."""
    if plain(name) not in _TOTALS:
        return False
    for *cells, total in lines:
        given = parse_number(total)
        true = sum(parse_number(cell) or 0 for cell in cells)
        if given is not None and not np.isclose(given, true, rtol=_PRINTED_SUM):
            return False
    return True
