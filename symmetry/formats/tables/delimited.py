"""Tables in text: CSV, TSV and columns between spaces."""

from dataclasses import replace

from ...network.content import Edges, Matrix
from ..parsing.attributes import attribute_columns
from ..parsing.request import Request
from .cleaning import attributes_to_weights, has_attributes, without_brackets, without_comments
from .konect import KONECT_HEADER, apply_snap_comments, read_konect
from .layout import read_sheet
from .splitting import split_sheet


def read_delimited(text: str, request: Request) -> Edges | Matrix:
    """Read a list of edges or a matrix, whichever the text holds."""
    notes: list[str] = []
    text, comments = without_comments(text, notes)
    text = without_brackets(text)
    attributes: dict[int, dict[str, str]] = {}
    if has_attributes(text):
        text, attributes = attributes_to_weights(text, request)
        request = replace(request, format="edgelist", header=False, weight="3", layers=None)
    sheet = split_sheet(text, comments[-1] if comments else "")
    if comments and KONECT_HEADER.match(comments[0]) and request.format not in ("matrix", "multiplex"):
        return read_konect(sheet.rows_from(1), comments, request)
    content = read_sheet(sheet, request, notes)
    if isinstance(content, Matrix):
        return content
    return apply_snap_comments(_with_attributes(content, attributes), comments)


def _with_attributes(edges: Edges, by_line: dict[int, dict[str, str]]) -> Edges:
    if not by_line or edges.line_of is None:
        return edges
    owners = [by_line.get(edges.line_of(edge), {}) for edge in range(len(edges.tails))]
    return replace(edges, edge_attributes=attribute_columns(owners, {}))
