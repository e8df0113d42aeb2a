"""A table with a row for each edge."""

import re

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.wording import counted, listed, quoted
from ...network.content import Edges
from ..parsing.choosing import choose_weight, note_unused, plain
from ..parsing.numbers import MISSING, Cells, is_number, list_weights
from ..parsing.request import Request
from .columns import are_times, could_be_weight, is_counter, named_ends, paired_ends
from .endpoints import number_nodes
from .table import TOP_ROWS, Table, texts

_ARROW = re.compile("--?>?|\u2192|<->")
_INDEX_NAMES = {"", "id", "index", "edge", "edgeid", "no", "row", "unnamed0"}
_NO_NODE = MISSING | {"-", "?", "inf", "-inf", "infinity"}


def read_edge_list(header: list[str] | None, table: Table, request: Request) -> Edges:
    """Read the edges, and as an isolated node each row that names only one."""
    notes: list[str] = []
    if table.width < 2:
        raise InputError(
            f"Line {table.lines[0]} has one field, but an edge needs two nodes and a matrix must be square."
        )
    arrow = _arrow(table) if header is None else None
    source, target = (0, 2) if arrow else _ends(header, table, notes)
    if header is not None and table.is_text:  # files that were joined end to end repeat their header
        repeated = table.cells[:, source] == header[source]
        repeated[repeated] = table.cells[repeated, target] == header[target]
        table = table[~repeated]
    names = table.cells.take([source, target], axis=1)
    lone = _lone_rows(table, source, target, _missing_numbers(names))
    if header is None and not (request.simple and request.format == "edgelist"):
        table.check_widths(exempt=lone)
    names[lone, 1] = names[lone, 0]
    nodes, positions = number_nodes(names.ravel(), notes)
    tails, heads = positions.reshape(-1, 2)[~lone].T
    if lone.any():
        lone_rows = table[lone].columns(np.arange(table.width) == source)
        _check_isolated(lone_rows, np.flatnonzero(lone) > np.argmin(lone), set(texts(names[~lone].ravel())), notes)
        table = table[~lone]
    return Edges(
        kind="an edge list",
        nodes=nodes,
        tails=tails,
        heads=heads,
        weights=_weights(header, table, (source, target), request, notes),
        arcs=arrow in ("->", "-->", "\u2192") or _arcs(header, table),
        notes=notes,
        line_of=table.line_of,
    )


def _arrow(table: Table) -> str | None:
    """Return the sign between the ends, in a list written "a -> b"."""
    if table.width < 3 or not table.is_text or not _ARROW.fullmatch(sign := table.cells[0, 1]):
        return None
    other = (table.cells[:, 1] != sign) & ~table.blank(1)
    if other.any():
        raise InputError(
            f"Line {table.lines[np.argmax(other)]} does not join its nodes with {sign}, as the first does."
        )
    return str(sign)


def _ends(header: list[str] | None, table: Table, notes: list[str]) -> tuple[int, int]:
    if header is None:
        return 0, 1
    names = header[: table.width]
    ends = named_ends(header) or _unnamed_ends(names, table)
    if max(ends) >= len(names) or any(plain(names[end]) == "weight" for end in ends):
        raise InputError(f"The table needs a source and a target, but the columns that it fills are {listed(names)}.")
    if not named_ends(header):
        notes.append(f"The edges run from the column {quoted(names[ends[0]])} to {quoted(names[ends[1]])}.")
    return ends


def _unnamed_ends(names: list[str], table: Table) -> tuple[int, int]:
    """Take a pair such as bus1 and bus2, or else the first two columns after any that numbers the rows."""
    numbered = not names[0] or (plain(names[0]) in _INDEX_NAMES and is_counter(texts(table.cells[:TOP_ROWS, 0])))
    first = int(numbered and len(names) > 2)
    pair = paired_ends(names)
    if pair and (min(pair) == first or (len(names[pair[0]]) > 1 and _share_nodes(table, pair))):
        return pair
    return first, first + 1


def _share_nodes(table: Table, pair: tuple[int, int]) -> bool:
    return not set(table.cells[:, pair[0]].tolist()).isdisjoint(table.cells[:, pair[1]].tolist())


def _lone_rows(table: Table, source: int, target: int, missing: Bools | bool) -> Bools:
    """Mark the rows with a source and nothing after it, and refuse any other row that lacks an end."""
    if not len(table):
        raise InputError("The table has a header and nothing below it, so the network is empty.")
    lone = table.blank(target)
    faulty = table.blank(source) | missing
    if lone.any():
        faulty[lone] |= (~table[lone].blank()[:, source + 1 :]).any(axis=1)
        faulty[-1] |= lone[-1] and table.cut_short
    if faulty.any() or lone.all():
        row = int(np.argmax(faulty))
        cut = " The file may be truncated." if row == len(table) - 1 else ""
        raise InputError(
            f"Line {table.lines[row]} lacks one end of its edge, or has a missing value (NaN) for it.{cut}"
        )
    return lone


def _missing_numbers(ends: Cells) -> Bools | bool:
    """Among numbered nodes, mark the rows that have NA or NaN for an end. Among names, those may be names too."""
    if ends.dtype != object:
        return np.asarray(~np.isfinite(ends).all(axis=1))
    if not all(cell.lower() in _NO_NODE or is_number(cell or 0) for cell in ends.flat):
        return False
    return np.array([tail.lower() in _NO_NODE or head.lower() in _NO_NODE for tail, head in ends.tolist()], dtype=bool)


def _check_isolated(lone: Table, below_edges: Bools, joined: set[str], notes: list[str]) -> None:
    """Nodes may be declared alone above the edges. Lower down, a lone label must be new, and look like the others."""
    numbered = all(map(is_number, joined))
    isolated = []
    for line, label, below in zip(lone.lines, texts(lone.cells[:, 0]), below_edges, strict=True):
        pieces = re.split(r"[\s,;|]+", label)
        if (label in joined and below) or (numbered and not is_number(label)) or (pieces[1:] and pieces[0] in joined):
            raise InputError(
                f"Line {line} has only one field, {quoted(label)}, but an edge needs two. "
                "The file may be truncated, or the line may use another separator."
            )
        if label not in joined:
            isolated.append(label)
    if isolated:
        notes.append(f"Read the lines with one label as {counted(len(isolated), 'isolated node')}: {listed(isolated)}.")


def _arcs(header: list[str] | None, table: Table) -> Bools | bool:
    """Gephi's column Type says of each edge whether it is directed."""
    for column, name in enumerate((header or [])[: table.width]):
        if plain(name) in ("type", "direction") and table.is_text:
            kinds = np.array([cell.lower() for cell in table.cells[:, column]], dtype=object)
            if set(kinds) <= {"directed", "undirected", "mutual", ""}:
                return np.asarray(kinds == "directed")
    return False


def _weights(
    header: list[str] | None, table: Table, ends: tuple[int, int], request: Request, notes: list[str]
) -> Floats | None:
    names = header[: table.width] if header else [f"column {number}" for number in range(1, table.width + 1)]
    names = ["" if column in ends else name for column, name in enumerate(names)]
    numeric = [
        column
        for column, name in enumerate(names)
        if plain(name) not in _INDEX_NAMES and any(map(is_number, table.cells[:TOP_ROWS, column]))
    ]
    column = choose_weight(names, request)
    guessed = column is None and request.weight is None
    if guessed and header is None:
        column = _next_column(table, ends[1] + 1, numeric, notes)
    elif guessed and len(numeric) == 1 and numeric[0] > max(ends) and could_be_weight(names[numeric[0]]):
        column = numeric[0]
    if header is None or column is None:
        note_unused([names[other] for other in numeric if other != column], request, notes)
    if column is None or table.blank(column).all():
        return None
    if header and plain(names[column]) != "weight" and not request.simple:
        notes.append(f"The weights are the column {quoted(names[column])}. --weight none ignores it.")
    cells = table.cells[:, column]
    weights = list_weights(cells, table.line_of, simple=request.simple, decimal_comma=table.decimal_comma)
    if guessed and not request.simple and are_times(weights):
        raise InputError(
            f"Column {column + 1} could hold weights or timestamps. "
            f"Pass --weight {column + 1} to use it as weights, or --weight none to ignore it."
        )
    return weights


def _next_column(table: Table, column: int, numeric: list[int], notes: list[str]) -> int | None:
    """With no header, the column after the ends holds the weights, unless it holds only words."""
    if column >= table.width or column in numeric:
        return column if column in numeric else None
    sources, middle, words = (set(texts(table.cells[:, other])) for other in (0, 1, column))
    if sources & words and not sources & middle:
        raise InputError("Its nodes seem to be in columns 1 and 3. Add a header that names the source and the target.")
    notes.append(f"Ignored column {column + 1}, which holds no numbers.")
    return None
