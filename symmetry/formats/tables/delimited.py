"""Tables in text: CSV, TSV and columns between spaces."""

from dataclasses import replace

from ...network.content import Edges, Matrix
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
    if has_attributes(text):
        text = attributes_to_weights(text, request, notes)
        request = replace(request, format="edgelist", header=False, weight="3")
    sheet = split_sheet(text, comments[-1] if comments else "")
    if comments and KONECT_HEADER.match(comments[0]) and request.format != "matrix":
        return read_konect(sheet.rows_from(1), comments, request)
    content = read_sheet(sheet, request, notes)
    return apply_snap_comments(content, comments, request) if isinstance(content, Edges) else content
