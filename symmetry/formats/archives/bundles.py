"""Archives whose members together make one network, each known by the names of its members."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePosixPath

import numpy as np

from ...base.arrays import Floats
from ...base.decoding import decode
from ...base.errors import InputError
from ...base.numbers import parse_number, whole_label
from ...base.wording import counted, quoted
from ...network.content import Columns, Edges, Hints, Matrix
from ...network.labels import display_labels
from ..parsing.choosing import plain
from ..parsing.failures import damaged, naming
from ..parsing.request import Request
from ..tables.cleaning import without_comments
from ..tables.delimited import read_delimited
from ..tables.endpoints import renumbered
from ..tables.splitting import split_lines, split_sheet
from ..tables.table import Table, texts
from .unpacking import Archive, unpack

_REGION_FLAGS = ("cortical", "hemispheres")  # The Virtual Brain's files with a 0 or a 1 for each region


class _Members:
    """An archive's text files, found by name in whichever folder they lie."""

    def __init__(self, archive: Archive) -> None:
        self.request = archive.request
        self.notes: list[str] = []
        self._archive = archive

    def find(self, pattern: str) -> str | None:
        """Return the only member whose name, before any suffix of packing, matches."""
        whole = re.compile(rf"(?:{pattern})(?:\.gz|\.bz2|\.xz)?", re.I)
        found = [name for name in self._archive.names if whole.fullmatch(PurePosixPath(name).name)]
        return found[0] if len(found) == 1 else None

    def text(self, name: str) -> str:
        file = unpack(self._archive.member(name))
        if isinstance(file, Archive):
            raise InputError("It is an archive, where text was expected.")
        return decode(file.data, self.request.encoding, self.notes)


def read_bundle(archive: Archive) -> Edges | Matrix | None:
    """Read an archive of a known kind, unless one of its members is asked for."""
    if archive.request.variable is not None or len(archive.names) < 2:
        return None
    members = _Members(archive)
    content = _virtual_brain(members) or _nodes_and_edges(members) or _multiplex(members)
    return content and replace(content, notes=[*dict.fromkeys(members.notes), *content.notes])


def _table_in(members: _Members, name: str, request: Request, text: str | None = None) -> Edges | Matrix:
    with naming(name):
        return read_delimited(members.text(name) if text is None else text, request)


def _virtual_brain(members: _Members) -> Edges | None:
    """weights.txt has a row for each receiving region, centres.txt the labels, and tract_lengths.txt the delays."""
    weights_file = members.find(r"weights\.txt") or members.find(r".*weight.*\.(txt|csv)")
    centres_file = members.find(r".*(cent(re|er)s|positions).*\.(txt|csv)")
    lengths_file = members.find(r".*tract.*\.(txt|csv)")
    if not weights_file or not (centres_file or lengths_file):
        return None
    weights = _square(members, weights_file, None)
    if members.request.weight is not None and not members.request.unweighted:
        members.notes.append(f"--weight has no effect, since the weights are in {weights_file}.")
    size = len(weights)
    heads, tails = np.nonzero(weights)
    numbers = range(1, size + 1)
    flags = {name: members.text(file).split() for name in _REGION_FLAGS if (file := members.find(rf"{name}?\.txt"))}
    lengths = {"tract_lengths": _square(members, lengths_file, size)[heads, tails].tolist()} if lengths_file else {}
    labels = _region_labels(members, centres_file, size) if centres_file else None
    return Edges(
        kind="a connectivity of The Virtual Brain",
        nodes=numbers if labels is None else display_labels(numbers, labels, members.notes),
        node_attributes={name: cells for name, cells in flags.items() if len(cells) == size},
        tails=tails,
        heads=heads,
        weights=weights[heads, tails],
        edge_attributes=lengths,
        arcs=True,
        ordered=False,
        rows="receivers",
    )


def _square(members: _Members, name: str, size: int | None) -> Floats:
    matrix = _table_in(members, name, Request(format="matrix", header=False))
    assert isinstance(matrix, Matrix)
    if size not in (None, len(matrix.values)):
        raise InputError(f"{name} has {counted(len(matrix.values), 'row')}, but the weights have {size}.")
    return np.asarray(matrix.values)


def _region_labels(members: _Members, name: str, size: int) -> list[str | None]:
    """Each line has a label and three coordinates. A line of coordinates alone has no label."""
    text, _ = without_comments(members.text(name), members.notes)
    sheet = split_sheet(text)
    rows = [[cell for cell in texts(cells) if cell] for cells in sheet.rows_from(1).cells] if sheet.top else []
    if len(rows) == size + 1 and parse_number(rows[0][-1]) is None:
        rows = rows[1:]
    if len(rows) != size:
        raise InputError(f"{name} has {counted(len(rows), 'region')}, but the weights have {size}.")
    return [_label_before_numbers(row) for row in rows]


def _label_before_numbers(row: list[str]) -> str | None:
    words = [row[0], *takewhile(lambda cell: parse_number(cell) is None, row[1:])]
    return " ".join(words) if len(row) != 3 or parse_number(row[0]) is None else None


def _nodes_and_edges(members: _Members) -> Edges | None:
    """Netzschleuder's edges.csv, nodes.csv and gprops.csv, whose headers are comments, or the like from Gephi."""
    edges_file = members.find(r"(.*[-_. ])?(edges|links)\.[ct]sv")
    nodes_file = members.find(r"(.*[-_. ])?(nodes|vertices)\.[ct]sv")
    if not edges_file or not nodes_file:
        return None
    text = members.text(edges_file)
    by_graph_tool = text.lstrip().startswith("# source")
    request = replace(members.request, format=members.request.format or "edgelist")
    edges = _table_in(members, edges_file, request, _plain_csv(text) if by_graph_tool else text)
    if isinstance(edges, Matrix):
        return None
    text = members.text(nodes_file)
    edges = _with_node_table(edges, nodes_file, _plain_csv(text) if text.lstrip().startswith("# index") else text)
    if not by_graph_tool:
        return replace(edges, kind="tables of nodes and edges")
    edges = replace(edges, kind="a Netzschleuder archive")
    properties = members.find(r"gprops\.csv")
    directed = _stated_direction(members.text(properties)) if properties else None
    if directed is None:
        return replace(edges, hints=Hints(arcs="The archive does not say whether the network is directed."))
    return replace(edges, arcs=directed, stated=True, parallel=True)


def _escaped_rows(text: str) -> list[list[str]]:
    """graph-tool escapes a quotation mark with a backslash, and begins its header with #."""
    with damaged("table"):
        return list(csv.reader(io.StringIO(text.lstrip().removeprefix("#")), escapechar="\\", skipinitialspace=True))


def _plain_csv(text: str) -> str:
    if "\\" not in text:
        return text.lstrip().removeprefix("#")
    plain_text = io.StringIO()
    csv.writer(plain_text, lineterminator="\n").writerows(_escaped_rows(text))
    return plain_text.getvalue()


def _stated_direction(properties: str) -> bool | None:
    """A property may say it, or a tag."""
    if stated := re.search(r'^(?:is_)?directed,\s*+"?([\w.]++)', properties, re.I | re.M):
        return bool(parse_number(stated[1]))
    tagged = re.search(r"^tags,.*?\b(un)?directed\b", properties, re.I | re.M)
    return tagged[1] is None if tagged else None


def _with_node_table(edges: Edges, name: str, text: str) -> Edges:
    """Take the nodes from a table with a header, whose column of identifiers the edges refer to."""
    notes = list(edges.notes)
    with naming(name):
        sheet = split_sheet(without_comments(text, notes)[0])
        if len(sheet.top) < 2 or parse_number(sheet.top[0].cells[0]) is not None:
            raise InputError("It should have a header, and below that a row for each node.")
        columns = _columns(sheet.top[0].cells, sheet.rows_from(sheet.top[1].line))
        wanted = [str(node) for node in edges.nodes]
        identifiers = _identifiers(columns, wanted)
        position = {identifier: place for place, identifier in enumerate(identifiers)}
        if len(position) < len(identifiers):
            raise InputError(f"It lists the node {quoted(Counter(identifiers).most_common(1)[0][0])} twice.")
        if unknown := [label for label in wanted if label not in position]:
            raise InputError(f"It lacks the node {quoted(unknown[0])}, which an edge names. It may be truncated.")
    named = (key for label in ("name", "label", "nodelabel") for key in columns if plain(key) == label)
    label_column = next(named, None)
    names = columns.pop(label_column) if label_column else [""] * len(identifiers)
    nodes = display_labels(identifiers, names, notes)
    edges = renumbered(edges, nodes, np.array([position[label] for label in wanted], dtype=np.int64))
    return replace(edges, node_attributes={**edges.node_attributes, **columns}, notes=notes)


def _columns(header: Sequence[str], table: Table) -> dict[str, list[str]]:
    if table.width > len(header):
        line = table.lines[np.argmax(table.widths)]
        raise InputError(f"The table is ragged: line {line} has more fields than the header's {len(header)}.")
    return {name: texts(table.cells[:, column]) for column, name in enumerate(header[: table.width])}


def _identifiers(columns: Columns, wanted: Sequence[str]) -> list[str]:
    """Return the column that names the most of the edges' ends. Among equals, id or index comes first."""
    known = set(wanted)
    candidates = [
        [cell if cell in known else whole_label(cell) for cell in columns[key]]
        for key in sorted(columns, key=lambda key: plain(key) not in ("id", "index", "nodeid"))
    ]
    return max(candidates, key=lambda cells: len(known.intersection(cells)))


def _multiplex(members: _Members) -> Edges | None:
    """NAME_multiplex.edges, with NAME_layers.txt and NAME_nodes.txt, which name the numbers in it."""
    edges_file = members.find(r".*\.edges")
    layers_file = members.find(r".*layers\.txt")
    if not edges_file or not layers_file:
        return None
    edges = _table_in(members, edges_file, replace(members.request, format="multiplex"))
    assert isinstance(edges, Edges) and edges.layers is not None
    rows = split_lines(members.text(layers_file), None)
    names = {number: " ".join(words) for number, *words in (row.cells for row in rows) if words}
    if len(set(names.values())) == len(names):
        layers = [names.get(str(layer), layer) for layer in edges.layers]
        edges = replace(edges, layers=layers, edge_attributes={**edges.edge_attributes, "layer": layers})
    nodes_file = members.find(r".*nodes\.txt")
    return _with_node_table(edges, nodes_file, members.text(nodes_file)) if nodes_file else edges
