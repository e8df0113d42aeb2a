"""Finding the two columns of a list that name each edge's ends, and those that describe the ends."""

from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.wording import listed, quoted
from ...network.content import Edges
from ..parsing.choosing import find_name, plain, weight_name
from ..parsing.request import Request
from .columns import is_counter, named_ends, names_a_node, paired_ends
from .table import TOP_ROWS, Table, texts

INDEX_NAMES = {"", "id", "index", "edge", "edgeid", "no", "row", "unnamed0"}
_ROW_NAMES = INDEX_NAMES | {"name", "line", "lineid", "branch", "branchid", "link", "linkid", "uid"}
_END_WORDS = (("source", "target"), ("pre", "post"), ("from", "to"), ("src", "dst"))


def find_ends(header: list[str] | None, table: Table, request: Request, notes: list[str]) -> tuple[int, int]:
    """Return the columns of the source and the target. A guess earns a note."""
    names = [""] * table.width if header is None else header[: table.width]
    if request.ends is not None:
        source, target = (_asked_column(names, end) for end in request.ends)
        if source == target:
            raise InputError(f"Both ends name column {source + 1}.")
        return source, target
    if header is None:
        return 0, 1
    ends = named_ends(header) or _unnamed_ends(names, table)
    if max(ends) >= len(names) or any(plain(names[end]) == "weight" for end in ends):
        raise InputError(f"The table needs a source and a target, but the columns that it fills are {listed(names)}.")
    if not named_ends(header):
        others = [name for column, name in enumerate(names) if column not in ends and plain(name) != "weight"]
        option = " --ends A,B chooses other columns." if any(others) else ""
        notes.append(f"The edges run from the column {quoted(names[ends[0]])} to {quoted(names[ends[1]])}.{option}")
    return ends


def under_end_names(edges: Edges, source: str, target: str) -> Edges:
    """Return the edges with what the names of their end columns imply."""
    if "bus" in plain(source) and "bus" in plain(target) and not _all_both_ways(edges):
        edges = replace(edges, parallel=True, stated=True)  # each row is a power line, whichever way it is written
    for first, second in ((plain(source), plain(target)), *_END_WORDS):
        for name in list(edges.edge_attributes):
            rest = plain(name).replace(first, "", 1)
            partners = [other for other in edges.edge_attributes if plain(other) in (second + rest, rest + second)]
            if rest and plain(name) in (first + rest, rest + first) and partners and "layer" not in rest:
                edges = _moved_to_nodes(edges, rest, (name, partners[0]))
    return edges


def _asked_column(names: list[str], wanted: str) -> int:
    column = find_name(names, wanted)
    if column is None:
        known = listed(filter(None, names)) or f"numbered from 1 to {len(names)}"
        raise InputError(f"The table has no column {quoted(wanted)} for an end. Its columns are {known}.")
    return column


def _unnamed_ends(names: list[str], table: Table) -> tuple[int, int]:
    """Take a pair such as bus0 and bus1, or else the first two columns after any that names the rows."""
    first = int(len(names) > 2 and _names_the_rows(names, table))
    pair = paired_ends(names)
    if pair is None:
        return first, first + 1
    name = names[pair[0]]
    if min(pair) == first or names_a_node(name) or (len(name) > 1 and _share_nodes(table, *pair)):
        return pair
    return first, first + 1


def _names_the_rows(names: list[str], table: Table) -> bool:
    cells = texts(table.cells[:TOP_ROWS, 0])
    if not names[0] or (plain(names[0]) in INDEX_NAMES and is_counter(cells)):
        return True
    next_two_are_ends = weight_name(names[2:3]) is None and _share_nodes(table, 1, 2)
    if len(set(cells)) < len(cells) or not next_two_are_ends:
        return False
    return plain(names[0]) in _ROW_NAMES - {"name"} or (table.is_text and not _share_nodes(table, 0, 1))


def _share_nodes(table: Table, first: int, second: int) -> bool:
    return not set(table.cells[:, first].tolist()).isdisjoint(table.cells[:, second].tolist())


def _all_both_ways(edges: Edges) -> bool:
    size = len(edges.nodes)
    forwards = np.sort(edges.tails * size + edges.heads)
    backwards = np.sort(edges.heads * size + edges.tails)
    return np.array_equal(forwards, backwards)


def _moved_to_nodes(edges: Edges, name: str, columns: tuple[str, str]) -> Edges:
    """Columns such as pre_type and post_type describe the nodes, if they never disagree about one."""
    by_node: dict[int, object] = {}
    for ends, column in zip((edges.tails, edges.heads), columns, strict=True):
        for node, value in zip(ends.tolist(), edges.edge_attributes[column], strict=True):
            if value != "" and by_node.setdefault(node, value) != value:
                return edges
    return replace(
        edges,
        node_attributes={**edges.node_attributes, name: [by_node.get(node) for node in range(len(edges.nodes))]},
        edge_attributes={key: values for key, values in edges.edge_attributes.items() if key not in columns},
    )
