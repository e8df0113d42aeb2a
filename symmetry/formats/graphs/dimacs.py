"""DIMACS files: a line "p KIND N M", then "e u v" for an edge or "a u v w" for an arc."""

import re

import numpy as np

from ...base.errors import InputError
from ...base.limits import check_size
from ...base.wording import quoted
from ...network.content import Edges
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import Words, counts

PROBLEM = re.compile(r"\s*+(?:[c%#][^\n]*+\s*+)*+p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d", re.I)
_OTHER_LINES = list("ndvxst")  # what the problems say about nodes, geometry and solutions


def read_dimacs(text: str, request: Request) -> Edges:
    """Read a colouring, clique, shortest-path or flow problem. A third number on a line is its weight."""
    rows = Words.split(text.lower(), comments="c%#")
    problem = rows.row(0) if len(rows) else []
    header = counts(problem[2:4]) or []
    if problem[:1] != ["p"] or len(header) != 2:
        raise InputError('A DIMACS file has a line such as "p edge 11 20" before its edges.')
    size, declared = header
    rows = rows[1:]
    check_size(size)
    letters = rows.column(0).flat()
    if len(rows) and counts(list(letters)):  # the PACE dialect, whose edges have no letter
        fields = rows
        arcs = np.zeros(len(rows), dtype=bool)
    else:
        listed = np.isin(letters, ["e", "a"])
        _check_letters(rows[~listed])
        fields = rows[listed].after(1)
        arcs = letters[listed] == "a"
    notes = _check_count(declared, len(fields))
    if (fields.widths > 3).any() and not request.simple:
        raise InputError("Its arcs have several numbers, and none is plainly the weight. Pass --simple to forget them.")
    return Edges(
        kind="DIMACS",
        nodes=range(1, size + 1),
        tails=fields.column(0).nodes(size),
        heads=fields.column(1).nodes(size),
        weights=fields.column(2).numbers() if (fields.widths > 2).any() else None,
        arcs=arcs,
        stated=True,
        notes=notes,
        line_of=lambda edge: int(fields.lines[edge]),
    )


def _check_letters(rows: Words) -> None:
    unknown = rows[~np.isin(rows.column(0).flat(), _OTHER_LINES)]
    if len(unknown):
        raise InputError(f"Line {unknown.lines[0]} begins with {quoted(unknown.row(0)[0])}, which DIMACS does not use.")


def _check_count(declared: int, found: int) -> list[str]:
    """Published files count an edge once or twice, whichever way they list it."""
    if declared == 2 * found != 0:
        return [f"The header declares {declared:,} edges, twice as many as are listed. Check that the file is whole."]
    if found != 2 * declared:
        check_count(declared, found, "edge")
    return []
