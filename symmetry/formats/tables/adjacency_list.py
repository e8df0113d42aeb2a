"""Lines that each give a node and then its neighbours, as ``networkx.write_adjlist`` writes them."""

import re

import numpy as np

from ...base.errors import InputError
from ...network.content import Edges
from ..parsing.request import Request
from ..parsing.words import Words
from .endpoints import number_nodes


def read_adjacency_list(text: str, request: Request) -> Edges:
    """Read the lines, whose labels stand between spaces, commas or semicolons. A colon may follow the first."""
    rows = Words.split(re.sub(r"[,;]|:(?=[,; \n])", " ", text))
    if not len(rows):
        raise InputError("The file is empty, but for comments.")
    notes: list[str] = []
    others = rows.after(1)
    nodes, positions = number_nodes(np.concatenate([rows.column(0).flat(), others.flat()]), notes)
    return Edges(
        kind="an adjacency list",
        nodes=nodes,
        tails=np.repeat(positions[: len(rows)], others.widths),
        heads=positions[len(rows) :],
        notes=notes,
        line_of=others.line_of,
    )
