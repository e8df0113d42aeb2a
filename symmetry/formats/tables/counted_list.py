"""Tables of numbers under a line that counts them: "N" above a matrix, or "N" or "N M" above a list of edges."""

from dataclasses import replace

from ...base.errors import InputError
from ...network.content import Edges, Matrix
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import counts
from .edge_list import read_edge_list
from .endpoints import numbered_from
from .matrix_table import read_matrix
from .table import Row, Sheet


def read_counted_list(sheet: Sheet, request: Request) -> Edges | Matrix | None:
    """Read such a table, or return None if the first line counts nothing."""
    first, *below = sheet.top
    declared = counts([cell for cell in first.cells if cell])
    if request.header is False or not declared or len(declared) > 2 or not below or len(below[0].cells) < 2:
        return None
    size, note = declared[0], f"Line {first.line} was read as the size of the network."
    if request.format != "edgelist" and size == declared[-1] == len(below[0].cells) > 3:
        return replace(matrix := read_matrix(None, sheet.rows_from(below[0].line), False), notes=[note, *matrix.notes])
    if not _could_count(declared, below):
        return None
    table = sheet.rows_from(below[0].line)
    if len(declared) == table.width == 2 and declared[1] != len(table):
        return None
    edges = read_edge_list(None, table, request)
    if declared == [len(table)] != [len(edges.nodes)]:
        return replace(edges, notes=[f"Line {first.line} was read as the number of edges.", *edges.notes])
    numbered = numbered_from(edges, size)
    if numbered is None:
        return None
    if not request.header and (len(declared) == table.width or declared == [size] != [len(edges.nodes)]):
        raise InputError(
            f"Line {first.line} could give the size of the network, or be part of it. "
            "Pass --header if it gives the size, or --no-header if it is data."
        )
    if len(declared) == 2:
        check_count(declared[1], len(table), "edge")
    return replace(numbered, notes=[note, *edges.notes])


def _could_count(declared: list[int], below: list[Row]) -> bool:
    """Rule out, from the top of the table alone, most first lines that are only an edge."""
    ends = [counts(row.cells[:2]) if len(row.cells) in (2, 3) else None for row in below]
    if len(declared) == 1:
        return all(ends)
    return declared[1] >= len(below) and all(pair and max(pair) <= declared[0] for pair in ends)
