"""Edge lists whose comments describe them, as those of KONECT, the Network Repository and SNAP do."""

import re
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.limits import check_size
from ...network.content import Edges
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import counts
from .edge_list import read_edge_list
from .endpoints import numbered_from
from .table import Table

KONECT_HEADER = re.compile(r"\s*+%++ ?(sym|asym|bip)(?:[ \t]++([a-z]++))?[ \t]*+$", re.I | re.M)
_MULTIGRAPHS = ("positive", "dynamic", "multi")  # how the names of KONECT's kinds of weight begin
_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*([0-9]{1,30})\s+Edges:\s*([0-9]{1,30})", re.I)
_SNAP_DIRECTED = re.compile(r"#\s*Directed\b", re.I)


def read_konect(table: Table, comments: list[str], request: Request) -> Edges:
    """Read "u v [weight [time]]" under the lines "% sym|asym|bip KIND" and "% EDGES ROWS COLUMNS"."""
    structure, *weighting = comments[0].lower().lstrip("% ").split()
    sizes = counts(comments[1].lstrip("% ").split()) if len(comments) > 1 else None
    sizes = sizes if sizes and len(sizes) in (2, 3) else None
    if sizes:
        check_size(sum(sizes[1:]) if structure == "bip" else sizes[1])
        check_count(sizes[0], min(sizes[0], len(table)), "edge")
    if not len(table):
        raise InputError("Nothing follows the header, so the network is empty.")
    notes = ["Ignored the timestamps in column 4."] if table.width > 3 and not request.simple else []
    if table.width > 2 and request.weight is None:
        table = _with_default_weights(table.columns(np.arange(table.width) < 3))
        request = replace(request, weight="3")
    edges = read_edge_list(None, table, request)
    if structure == "bip":
        edges = _two_sides(edges, sizes, notes)
    elif sizes:
        edges = numbered_from(edges, max(sizes[1:])) or edges
    return replace(
        edges,
        kind="a KONECT edge list",
        arcs=structure == "asym",
        stated=True,
        parallel="".join(weighting).startswith(_MULTIGRAPHS),
        notes=[*notes, *edges.notes],
    )


def _with_default_weights(table: Table) -> Table:
    """A weight of 1 may be left out, though not by a last line that was cut."""
    short = table.widths == 2
    short[-1] &= not table.cut_short
    cells = table.cells.copy()
    cells[short, 2] = "1"
    return replace(table, cells=cells, widths=table.widths + short)


def _two_sides(edges: Edges, sizes: list[int] | None, notes: list[str]) -> Edges:
    """Each side is numbered from 1, so the second is renumbered to follow the first."""
    numbers = np.array(edges.nodes)
    if numbers.dtype.kind != "i" or numbers.min() < 1:
        raise InputError("The nodes of a bipartite KONECT file must be numbered from 1 on each side.")
    tails = numbers[edges.tails]
    heads = numbers[edges.heads]
    left = max(int(tails.max()), sizes[1] if sizes else 0)
    right = max(int(heads.max()), sizes[-1] if sizes else 0)
    check_size(left + right)
    notes.append(f"The network is bipartite. Node k of the second column is node {left} + k.")
    sides = {"mode": [1] * left + [2] * right}
    return replace(
        edges, nodes=range(1, left + right + 1), node_attributes=sides, tails=tails - 1, heads=heads - 1 + left
    )


def apply_snap_comments(edges: Edges, comments: list[str]) -> Edges:
    """Check the edges against "# Nodes: N Edges: M", and restore the isolated nodes that this implies."""
    notes = list(edges.notes)
    for declared in filter(None, map(_SNAP_COUNTS.match, comments)):
        size, edge_count = map(int, declared.groups())
        check_size(size)
        if edge_count > len(edges.tails) and edge_count != 2 * len(edges.tails):
            check_count(edge_count, len(edges.tails), "edge")
        if size > len(edges.nodes):
            numbered = numbered_from(edges, size)
            outcome = (
                "The others were kept as isolated nodes" if numbered else "The others have no labels and are left out"
            )
            notes.append(
                f"The header declares {size:,} nodes, of which the edges name {len(edges.nodes):,}. {outcome}."
            )
            edges = numbered or edges
    if any(map(_SNAP_DIRECTED.match, comments)):
        edges = replace(edges, hints=replace(edges.hints, arcs="A comment calls the network directed."))
    return replace(edges, notes=notes)
