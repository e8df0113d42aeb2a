"""A table with a row for each edge."""

import re

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError
from ..choosing import choose_weight, note_unused, plain, weight_name
from ..content import Edges, Request
from ..numbers import MISSING, is_number, is_whole, list_weights
from ..wording import counted, listed, quoted
from .columns import could_be_weight, is_counter, named_ends, paired_ends
from .endpoints import number_nodes
from .table import TOP_ROWS, Table, texts

_ARROW = re.compile("--?>?|\u2192|<->")
_INDEX_NAMES = {"", "id", "index", "edge", "edgeid", "no", "row", "unnamed0"}
_UNIX_TIMES = 6e8, 4e9  # 1989 to 2096, in seconds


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
        table = table[(table.cells[:, source] != header[source]) | (table.cells[:, target] != header[target])]
    lone = _lone_rows(table, source, target)
    if header is None and not (request.simple and request.format == "edgelist"):
        table.check_widths(exempt=lone)
    names = table.cells[:, [source, target]]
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
    ends = named_ends(header)
    if ends is None:
        skip = (
            table.width > 2
            and plain(header[0]) in _INDEX_NAMES
            and (not header[0] or is_counter(texts(table.cells[:TOP_ROWS, 0])))
        )
        pair = paired_ends(header)
        ends = (
            pair
            if pair
            and (min(pair) <= skip or len(header[pair[0]]) > 1)
            and table.width > 2
            and _share_nodes(table, pair)
            else (int(skip), skip + 1)
        )
        if max(ends) < len(header):
            notes.append(f"The edges run from the column {quoted(header[ends[0]])} to {quoted(header[ends[1]])}.")
    if max(ends) >= min(table.width, len(header)) or (
        weight_name(header) in ends and plain(header[weight_name(header) or 0]) != "w"
    ):
        raise InputError(f"The table needs a source and a target, but its columns are {listed(header[: table.width])}.")
    return ends


def _share_nodes(table: Table, pair: tuple[int, int]) -> bool:
    return max(pair) < table.width and (
        min(pair) == 0 or not set(table.cells[:, pair[0]].tolist()).isdisjoint(table.cells[:, pair[1]].tolist())
    )


def _lone_rows(table: Table, source: int, target: int) -> Bools:
    """Mark the rows with a source and nothing else, and refuse any other row that lacks an end."""
    lone = table.blank(target)
    faulty = table.blank(source)
    if lone.any():
        faulty[lone] |= (~table[lone].blank()[:, source + 1 :]).any(axis=1)
        faulty[-1] |= lone[-1] and table.cut_short
    if table.is_text and all(
        is_number(cell) or cell.lower() in MISSING or not cell for cell in table.cells[:, [source, target]].flat
    ):
        faulty |= np.array(
            [str(a).lower() in MISSING or str(b).lower() in MISSING for a, b in table.cells[:, [source, target]]],
            dtype=bool,
        )
    if faulty.any() or lone.all():
        row = int(np.argmax(faulty))
        cut = " The file may be truncated." if row == len(table) - 1 else ""
        raise InputError(
            f"Line {table.lines[row]} lacks one end of its edge.{cut}" if len(table) else "It has no edges."
        )
    return lone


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
    names = header or [f"column {number}" for number in range(1, table.width + 1)]
    others = [column for column in range(min(table.width, len(names))) if column not in ends and names[column]]
    if header is None:
        others = [column for column in others if column > ends[1]]
    numeric = [column for column in others if any(map(is_number, table.cells[:TOP_ROWS, column]))]
    column = choose_weight(["" if index in ends else name for index, name in enumerate(names)], request)
    guessed = column is None and request.weight is None
    if guessed and header is None:
        column = _third_column(table, others, numeric, request, notes)
    elif guessed and len(numeric) == 1 and numeric[0] > max(ends) and could_be_weight(names[numeric[0]]):
        column = numeric[0]
    if header is None or column is None:
        note_unused(
            [names[other] for other in numeric if other != column and plain(names[other]) not in _INDEX_NAMES],
            request,
            notes,
        )
    if column is None or (header is not None and (column >= table.width or table.blank(column).all())):
        return None
    if header is not None and plain(names[column]) != "weight" and not request.simple:
        notes.append(f"The weights are the column {quoted(names[column])}. --weight none ignores it.")
    weights = list_weights(
        table.cells[:, column], table.line_of, simple=request.simple, decimal_comma=table.decimal_comma
    )
    if guessed and not request.simple and _are_times(weights):
        raise InputError(
            f"Column {column + 1} could hold weights or timestamps. "
            f"Pass --weight {column + 1} to use it as weights, or --weight none to ignore it."
        )
    return weights


def _third_column(
    table: Table, others: list[int], numeric: list[int], request: Request, notes: list[str]
) -> int | None:
    """With no header, the column after the ends holds the weights, unless it holds only words."""
    if not others or others[0] in numeric:
        return others[0] if others else None
    sources, middle, third = (set(texts(table.cells[:, column])) for column in (0, 1, others[0]))
    if others[0] == 2 and sources & third and not sources & middle:
        raise InputError("Its nodes seem to be in columns 1 and 3. Add a header that names the source and the target.")
    if not request.simple:
        notes.append(f"Ignored column {others[0] + 1}, which holds no numbers.")
    return None


def _are_times(values: Floats) -> bool:
    earliest, latest = _UNIX_TIMES
    return is_whole(values) and any(earliest * unit < values.min() < values.max() < latest * unit for unit in (1, 1000))
