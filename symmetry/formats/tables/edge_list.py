"""A table with a row for each edge."""

import re

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.numbers import MISSING, Cells, is_number, list_weights
from ...base.wording import counted, listed, quoted
from ...network.content import Edges, Hints
from ..parsing.choosing import choose_weight, plain, sorts_layers, weight_name
from ..parsing.request import Request
from .columns import are_times, could_be_weight
from .directions import has_arrows, read_arrows, read_directions
from .end_columns import INDEX_NAMES, find_ends, under_end_names
from .endpoints import number_nodes
from .table import TOP_ROWS, Table, texts

_NO_NODE = MISSING | {"-", "?", "inf", "-inf", "infinity"}


def read_edge_list(header: list[str] | None, table: Table, request: Request) -> Edges:
    """Read the edges, and as an isolated node each row that names only one."""
    notes: list[str] = []
    if table.width < 2:
        raise InputError(
            f"Line {table.lines[0]} has one field, but an edge needs two nodes and a matrix must be square."
        )
    arrow = header is None and request.ends is None and has_arrows(table)
    ends = (0, 2) if arrow else find_ends(header, table, request, notes)
    source, target = ends
    if header is not None and table.is_text:  # files that were joined end to end repeat their header
        repeated = table.cells[:, source] == header[source]
        repeated[repeated] = table.cells[repeated, target] == header[target]
        table = table[~repeated]
    labels = table.cells.take([source, target], axis=1)
    lone = _lone_rows(table, source, target, _missing_numbers(labels))
    if header is None and not (request.simple and request.format == "edgelist"):
        table.check_widths(exempt=lone)
    labels[lone, 1] = labels[lone, 0]
    nodes, positions = number_nodes(labels.ravel(), notes)
    tails, heads = positions.reshape(-1, 2)[~lone].T
    if lone.any():
        lone_rows = table[lone].columns(np.arange(table.width) == source)
        below_edges = np.flatnonzero(lone) > np.argmin(lone)
        joined = set(texts(labels[~lone].ravel()))
        _check_isolated(lone_rows, below_edges, joined, notes)
        table = table[~lone]
    directions = read_arrows(table) if arrow else read_directions(header, table, ends)
    names = _other_names(header, table.width, (*ends, directions.column), request)
    weight = _weight_column(names, header is not None, table, ends, request, notes)
    unused = [column for column, name in enumerate(names) if name and (column != weight or sorts_layers(name, request))]
    edges = Edges(
        kind="an edge list",
        nodes=nodes,
        tails=tails,
        heads=heads,
        weights=None if weight is None else _weights(table, weight, names[weight], request),
        edge_attributes={names[column]: table.cells[:, column] for column in unused},
        arcs=directions.arcs,
        stated=directions.stated,
        hints=Hints(arcs=directions.hint),
        notes=notes,
        line_of=table.line_of,
    )
    return edges if header is None else under_end_names(edges, header[source], header[target])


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
    missing = np.array([cell.lower() in _NO_NODE for cell in ends.flat], dtype=bool)
    return np.asarray(missing.reshape(-1, 2).any(axis=1))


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


def _other_names(header: list[str] | None, width: int, used: tuple[int | None, ...], request: Request) -> list[str]:
    """Return a distinct name for each column, or "" for one that is used already or that only numbers the rows."""
    names: list[str] = []
    for column in range(width):
        name = header[column] if header else ""
        by_number = f"column {column + 1}"
        is_index = header is not None and column == 0 and not name
        if not is_index and (not name or name in names or sorts_layers(by_number, request)):
            name = by_number
        names.append("" if column in used else name)
    return names


def _weight_column(
    names: list[str], has_header: bool, table: Table, ends: tuple[int, int], request: Request, notes: list[str]
) -> int | None:
    column = choose_weight(names, request)
    if column is None and request.weight is None:
        numeric = [
            other
            for other, name in enumerate(names)
            if plain(name) not in INDEX_NAMES
            and not sorts_layers(name, request)
            and any(map(is_number, table.cells[:TOP_ROWS, other]))
        ]
        if not has_header:
            column = _next_column(table, names, max(ends) + 1, numeric, request)
        elif len(numeric) == 1 and numeric[0] > max(ends) and could_be_weight(names[numeric[0]]):
            column = numeric[0]
    if column is None or table.blank(column).all():
        return None
    if has_header and plain(names[column]) != "weight" and not request.simple:
        notes.append(f"The weights are the column {quoted(names[column])}. --weight none ignores it.")
    return column


def _weights(table: Table, column: int, name: str, request: Request) -> Floats:
    cells = table.cells[:, column]
    weights = list_weights(cells, table.line_of, simple=request.simple, decimal_comma=table.decimal_comma)
    guessed = request.weight is None and weight_name([name]) is None
    if guessed and not request.simple and are_times(weights):
        raise InputError(
            f"Column {column + 1} could hold weights or timestamps. "
            f"Pass --weight {column + 1} to use it as weights, or --weight none to ignore it."
        )
    return weights


def _next_column(table: Table, names: list[str], column: int, numeric: list[int], request: Request) -> int | None:
    """With no header, the column after the ends and the layers holds the weights, unless it holds only words."""
    while column < table.width and sorts_layers(names[column], request):
        column += 1
    if column == 2 < table.width and request.ends is None and _has_kinds_in_the_middle(table, column in numeric):
        raise InputError(
            "Its nodes seem to be in columns 1 and 3, as in SIF. Pass --ends 1,3 if they are, or else --ends 1,2."
        )
    if column == 2 < table.width and request.ends is None and column not in numeric and _starts_with_kinds(table):
        raise InputError(
            "Its rows seem to give a layer and then two nodes. Pass --format multiplex if they do, or else --ends 1,2."
        )
    return column if column in numeric else None


def _starts_with_kinds(table: Table) -> bool:
    first, second, third = (set(texts(table.cells[:TOP_ROWS, column])) for column in range(3))
    return first.isdisjoint(second | third) and not second.isdisjoint(third)


def _has_kinds_in_the_middle(table: Table, ends_in_numbers: bool) -> bool:
    """Say whether the rows read "node interaction node"."""
    sources, middle, last = (set(texts(table.cells[:TOP_ROWS, column])) for column in range(3))
    if not middle.isdisjoint(sources):
        return False
    few_kinds = len(middle) < len(last) and 2 * len(middle) <= min(len(table), TOP_ROWS)
    if not ends_in_numbers:
        return few_kinds or not last.isdisjoint(sources)
    return few_kinds and not any(map(is_number, middle)) and not last.isdisjoint(sources)
