"""A table that is a list: of edges, of a multiplex network's edges, or of a Laplacian's entries."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...network.content import Edges
from ...network.layering import some_edges
from ...network.matrix_rule import rows_cancel
from ...network.weights import without_diagonal
from ..parsing.request import Request
from .edge_list import read_edge_list
from .multiplex import multiplex_hint, read_multiplex, refuse_plain_multiplex
from .table import Table


def read_list(header: list[str] | None, table: Table, request: Request) -> Edges:
    """Read a list of any of those kinds."""
    if request.format == "multiplex":
        return read_multiplex(header, table, request)
    if header is None:
        refuse_plain_multiplex(table, request)
    edges = read_edge_list(header, table, request)
    if header is None and (hint := multiplex_hint(table, request)):
        return replace(edges, hints=replace(edges.hints, multiplex=hint))
    if request.entries != "auto" or request.simple or request.layers is not None:
        return edges
    return _from_laplacian(edges, request) or edges


def _from_laplacian(entries: Edges, request: Request) -> Edges | None:
    """Read triplets of row, column and value that make a Laplacian, of which one triangle may be left out."""
    values = entries.weights
    loops = entries.tails == entries.heads
    if values is None or not loops.any() or not (values < 0).any():
        return None
    if (values[loops] < 0).any() or (values[~loops] > 0).any():
        return None
    size = len(entries.nodes)
    matrix = sparse.csr_array((values, (entries.tails, entries.heads)), shape=(size, size))
    rows_receive = rows_cancel(matrix)
    rows_send = rows_cancel(matrix.T)
    whole = rows_receive or rows_send
    if not whole and not rows_cancel(matrix + without_diagonal(matrix).T):
        return None
    edges = some_edges(entries, np.flatnonzero(values < 0))
    note = (
        "The rows are the entries of a Laplacian, so the weights are minus those off its diagonal. "
        "--entries weights takes them as they stand."
    )
    edges = replace(edges, weights=-values[values < 0], stated=True, edge_attributes={})
    edges = replace(edges, kind="a Laplacian in triplets", notes=[*entries.notes, note])
    if not whole:
        return replace(edges, ordered=False)
    if rows_send and (request.directed or not rows_receive):
        return replace(edges, arcs=True, rows="senders")
    return replace(edges, arcs=True, rows="receivers", tails=edges.heads, heads=edges.tails)
