"""Tables of numbers under a line that counts them: "N" above a matrix, or "N" or "N M" above a list of edges."""

from dataclasses import replace

from ...base.errors import InputError
from ...base.numbers import is_number
from ...base.wording import counted
from ...network.content import Edges, Matrix
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import counts
from .columns import named_ends
from .edge_list import read_edge_list
from .endpoints import numbered_from
from .matrix_table import read_matrix
from .table import Row, Sheet, Table


def read_counted_list(sheet: Sheet, request: Request) -> Edges | Matrix | None:
    """Read such a table, or return None if the first line counts nothing."""
    first, *below = sheet.top
    declared = counts([cell for cell in first.cells if cell])
    if request.format == "multiplex" or request.ends is not None:
        return None
    if request.header is False or not declared or len(declared) > 2 or not below or len(below[0].cells) < 2:
        return None
    size = declared[0]
    note = f"Line {first.line} was read as the size of the network."
    if request.format != "edgelist" and size == declared[-1] == len(below[0].cells) > 3:
        matrix = read_matrix(None, sheet.rows_from(below[0].line), labelled=False, request=request)
        return replace(matrix, notes=[note, *matrix.notes])
    if _are_named_edges(below):
        return _named_edges(declared, first.line, sheet.rows_from(below[0].line), request)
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


def _are_named_edges(rows: list[Row]) -> bool:
    if named_ends(rows[0].cells) or not all(row.cells[0] for row in rows):
        return False
    return 2 * sum(not any(map(is_number, row.cells[:2])) for row in rows) > len(rows)


def _named_edges(declared: list[int], line: int, table: Table, request: Request) -> Edges | None:
    """Among names, a number alone on the first line is a count if it fits, and else the user must say what it is."""
    edges = read_edge_list(None, table, request)
    size = len(edges.nodes)
    if declared in ([size], [len(table)], [size, len(table)]):
        return replace(edges, notes=[f"Line {line} was read as the size of the network.", *edges.notes])
    if len(declared) == table.width and not request.header:
        return None
    if not request.header:
        raise InputError(
            f"Line {line} could give the size of the network, but {counted(len(table), 'edge')} among "
            f"{counted(size, 'node')} follow, so the file may be truncated. Pass --header to skip the line, "
            "or --no-header if it is data."
        )
    note = f"Skipped line {line}. Any isolated nodes that it counts have no labels, and are left out."
    return replace(edges, notes=[note, *edges.notes])


def _could_count(declared: list[int], below: list[Row]) -> bool:
    """Rule out, from the top of the table alone, most first lines that are only an edge."""
    ends = [counts(row.cells[:2]) if len(row.cells) in (2, 3) else None for row in below]
    if len(declared) == 1:
        return all(ends)
    return declared[1] >= len(below) and all(pair and max(pair) <= declared[0] for pair in ends)
