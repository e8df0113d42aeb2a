"""Cytoscape's Simple Interaction Format: a node, a kind of interaction, and one or more other nodes on each line."""

import re

import numpy as np

from ...base.errors import InputError
from ...base.wording import counted, quoted
from ...network.content import Edges, Hints
from ..parsing.attributes import names_a_kind
from ..parsing.request import Request
from ..tables.cleaning import without_comments
from ..tables.columns import named_ends, paired_ends
from ..tables.endpoints import number_nodes
from ..tables.splitting import split_lines

_UNDIRECTED = {"pp", "interacts", "interacts with", "interacts-with", "in-complex-with"}


def read_sif(text: str, request: Request) -> Edges:
    """Read the lines. As in Cytoscape, one tab anywhere makes tabs the separator, and a repeated line counts once."""
    notes: list[str] = []
    text, _ = without_comments(text, notes)
    rows = split_lines(text, "\t" if re.search(r"\S *+\t\s*?\S", text) else None)
    if rows and request.header is not False and (request.header or _is_header(rows[0].cells)):
        notes.append(f"Line {rows.pop(0).line} was read as a header.")
    if not rows:
        raise InputError("The file is empty, but for comments.")
    labels: list[str] = []
    lines: dict[tuple[str, str, str], int] = {}
    listed = 0
    for row in rows:
        source, *rest = row.cells[: max(place for place, cell in enumerate(row.cells, 1) if cell)]
        if len(rest) == 1 or not all([source, *rest]):
            raise InputError(f"Line {row.line} should give a node alone, or a node, an interaction and other nodes.")
        labels += [source, *rest[1:]]
        listed += len(rest[1:])
        for target in rest[1:]:
            lines.setdefault((source, rest[0], target), row.line)
    if listed > len(lines):
        notes.append(f"Left out {counted(listed - len(lines), 'repeat')} of an interaction, as SIF defines.")
    nodes, positions = number_nodes(np.array(labels, dtype=object), notes)
    position = dict(zip(labels, positions.tolist(), strict=True))
    interactions = [interaction for _, interaction, _ in lines]
    directed = next((kind for kind in interactions if kind.lower() not in _UNDIRECTED), None)
    return Edges(
        kind="SIF",
        nodes=nodes,
        tails=np.array([position[source] for source, _, _ in lines], dtype=np.int64),
        heads=np.array([position[target] for _, _, target in lines], dtype=np.int64),
        edge_attributes={"interaction": interactions},
        hints=Hints(arcs=directed and f"The interaction {quoted(directed)} could have a direction."),
        notes=notes,
        line_of=list(lines.values()).__getitem__,
    )


def _is_header(cells: list[str]) -> bool:
    return len(cells) == 3 and names_a_kind(cells[1]) and (0, 2) in (named_ends(cells), paired_ends(cells))
