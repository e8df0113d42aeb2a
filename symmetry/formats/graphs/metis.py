"""METIS files: a header "N M [fmt [ncon]]", then one line of neighbours for each node."""

import numpy as np

from ...base.errors import InputError
from ...base.limits import check_size
from ...network.content import Edges
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import Words, counts

_SPARE_LINES = 10  # that hold only spaces
_FLAGS = (0, 1, 10, 11, 100, 101, 110, 111)  # a digit each for sizes of nodes, weights of nodes, weights of edges


def is_metis(text: str, first_rows: Words) -> bool:
    """Say whether the text is a sound METIS file. Its counts and its symmetry are too strict to hold by chance."""
    header = counts(first_rows.row(0)) if len(first_rows) > 2 else None
    if not header or not 2 <= len(header) <= 4 or not header[1]:
        return False
    lines = text.count("\n")
    filled = lines - first_rows.lines[0] - text.count("\n%") - text.count("\n\n")
    if not filled - _SPARE_LINES <= header[0] <= lines:  # a line for each node: most files need no more reading
        return False
    try:
        read_metis(text, Request())
    except InputError:
        return False
    return True


def read_metis(text: str, request: Request) -> Edges:
    """Read the edges and their weights. The weight of a node is an attribute."""
    rows = Words.split(text, keep_blank=True)
    rows = rows[int(np.argmax(rows.widths > 0)) :] if len(rows) else rows
    header = counts(rows.row(0)) if len(rows) else None
    if not header or not 2 <= len(header) <= 4 or (len(header) > 2 and header[2] not in _FLAGS):
        raise InputError('A METIS file begins with the counts of nodes and edges, as in "34 78".')
    size, edge_count = header[:2]
    flags = header[2] if len(header) > 2 else 0
    constraints = header[3] if len(header) > 3 else 1
    check_size(size)
    skipped = flags // 100 + (flags // 10 % 10) * min(constraints, len(text))
    step = 1 + flags % 10
    rows = _node_rows(rows[1:], size)
    node_weights = {"weight": rows.column(skipped - 1).flat().tolist()} if skipped and len(rows) == size else {}
    rows = rows.after(skipped)
    if (rows.widths % step).any():
        raise InputError(f"Line {rows.lines[np.argmax(rows.widths % step)]} has a neighbour with no weight.")
    cells = rows.flat()
    owners = np.repeat(np.arange(len(rows)), rows.widths // step)
    starts = np.arange(0, len(cells), step)
    pairs = Words(cells, starts, np.full(len(owners), step), rows.lines[owners])
    edges = Edges(
        kind="METIS",
        nodes=range(1, size + 1),
        tails=owners,
        heads=pairs.column(0).nodes(size),
        weights=pairs.column(1).numbers() if step == 2 else None,
        arcs=True,  # each edge is listed from both ends
        node_attributes=node_weights,
        notes=["Ignored the weights of the nodes."] if skipped else [],
    )
    _check_edges(edges, edge_count, pairs)
    return edges


def _node_rows(rows: Words, size: int) -> Words:
    """A blank line is an isolated node, unless there are too many lines for that."""
    filled = rows[rows.widths > 0]
    if len(filled) == size or rows.widths[size:].any():
        check_count(size, len(filled), "node")
        return filled
    return rows[:size]  # blank lines at the very end are often lost; the count of edges shows a real truncation


def _check_edges(edges: Edges, declared: int, pairs: Words) -> None:
    size = len(edges.nodes)
    loops = int((edges.tails == edges.heads).sum())
    if len(pairs) != 2 * declared:
        check_count(declared, (len(pairs) + loops) // 2, "edge")
    one_sided = ~np.isin(edges.tails * size + edges.heads, edges.heads * size + edges.tails)
    if one_sided.any():
        edge = int(np.argmax(one_sided))
        raise InputError(
            f"Line {pairs.lines[edge]} joins node {edges.tails[edge] + 1} to node {edges.heads[edge] + 1}, "
            "whose own line does not say so. The file is truncated or damaged."
        )
