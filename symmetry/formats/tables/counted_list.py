"""Tables of numbers under a line that counts them: "N" above a matrix, or "N" or "N M" above a list of edges."""

from dataclasses import replace

from ...errors import InputError
from ..content import Edges, Matrix, Request
from ..failures import check_count
from ..limits import check_size
from ..words import counts
from .edge_list import read_edge_list
from .endpoints import numbered_from
from .matrix_table import read_matrix
from .table import Sheet


def read_counted_list(sheet: Sheet, request: Request) -> Edges | Matrix | None:
    """Read such a table, or return None if the first line counts nothing."""
    first, *below = sheet.top
    declared = counts([cell for cell in first.cells if cell])
    if request.header is False or not declared or len(declared) > 2 or not below or len(below[0].cells) < 2:
        return None
    size, sample = declared[0], [counts(row.cells[:2]) for row in below]
    if len(declared) == 2 and not _could_count(declared, sheet, sample):
        return None
    table = sheet.rows_from(below[0].line)
    note = f"Line {first.line} was read as the size of the network."
    if request.format != "edgelist" and len(table) == table.width == size == declared[-1] > 3:
        return replace(read_matrix(None, table, labelled=False), notes=[note])
    if not all(sample) or table.width > 3 or (table.width == len(declared) == 2 and declared[1] != len(table)):
        return None
    edges = read_edge_list(None, table, request)
    if len(declared) == 1 and size == len(table) != len(edges.nodes):
        return replace(edges, notes=[f"Line {first.line} was read as the number of edges.", *edges.notes])
    if len(declared) == 2 and table.width == 2 and not request.header:
        if not all(isinstance(node, int) and node <= size for node in edges.nodes):
            return None
        raise InputError(
            f"Line {first.line} could be an edge, or count the nodes and edges. "
            "Pass --header if it counts them, or --no-header if it is an edge."
        )
    check_size(size)
    numbered = numbered_from(edges, size)
    if numbered is not None and len(declared) == 2:
        check_count(declared[1], len(table), "edge")
    return numbered and replace(numbered, notes=[note, *edges.notes])


def _could_count(declared: list[int], sheet: Sheet, sample: list[list[int] | None]) -> bool:
    """Rule out, from the top of the table alone, most first lines that are only an edge."""
    if declared[0] == declared[1] == len(sheet.top[1].cells) > 3:
        return True
    return declared[1] >= len(sample) and all(ends and max(ends) <= declared[0] for ends in sample)
