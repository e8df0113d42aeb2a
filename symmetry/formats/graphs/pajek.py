"""Pajek networks (.net) and projects (.paj)."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.decoding import LineCounter
from ...base.errors import InputError
from ...base.limits import check_size
from ...base.numbers import MISSING, is_number, to_floats
from ...base.wording import quoted
from ...network.content import Columns, Edges
from ...network.labels import display_labels
from ..parsing.attributes import attribute_columns
from ..parsing.choosing import choose_part
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import Words, counts

START = re.compile(r"^[ \t]*+\*[ \t]*+(?:vertices[ \t]++\d|network\b)", re.I | re.M)
_HEADING = re.compile(r"^[ \t]*+\*[ \t]*+([a-z]*+)([^\n]*)", re.I | re.M)
_VERTEX = re.compile(r"""\s*+([0-9]{1,18})(?:\s++(?:"(.*?)"(?!\S)|"([^"]*+)"|([^\s"]\S*+))|\s*+$)""")
_RELATION = re.compile(r"^[ \t]*+(\d++):", re.M)
_RELATION_HEADING = re.compile(r':[ \t]*+(\d++)[ \t]*+(?:"(.*)"|(\S*+))')
_WORD = re.compile(r'"[^"]*+"|\S++')
_LABEL = re.compile(r'"[^"\n]*+"')
_LINKS = {"arcs": True, "edges": False, "arcslist": True, "edgeslist": False, "matrix": True}  # are they arcs?
_ROWS_SEND = "In Pajek's *Matrix the row drives the column, and it was read so."
_OTHER_OBJECTS = {"partition", "vector", "permutation", "cluster", "hierarchy"}


@dataclass(frozen=True)
class _Section:
    keyword: str
    argument: str
    body: str
    line: int


@dataclass(frozen=True)
class _Links:
    tails: Ints
    heads: Ints
    weights: Floats
    lines: Ints
    arcs: bool


@dataclass
class _Project:
    """Each network's name and sections, and the partitions and vectors, which give each vertex a value."""

    networks: list[tuple[str, list[_Section]]] = field(default_factory=list)
    vertex_values: dict[str, list[str]] = field(default_factory=dict)


def read_pajek(text: str, request: Request) -> Edges:
    """Read one network with all its sections of links. In ``*Matrix``, as in ``*Arcs``, the row drives the column."""
    project = _project(text)
    if not project.networks:
        raise InputError('A Pajek network needs a line such as "*Vertices 34".')
    chosen = choose_part([name for name, _ in project.networks], "networks", request)
    vertices, *sections = project.networks[chosen][1]
    sizes = counts(vertices.argument.partition("%")[0].split()[:2])
    if not sizes or sizes[-1] > sizes[0]:
        raise InputError(f"Line {vertices.line} should give the number of vertices.")
    check_size(sizes[0])
    notes: list[str] = []
    nodes = _labels(vertices, sizes[0], notes)
    if not sections:
        raise InputError("No *Edges, *Arcs or *Matrix section follows the vertices. The file seems to be truncated.")
    parts = [_links(section, sizes, notes) for section in sections]
    lines = np.concatenate([part.lines for part in parts])
    return Edges(
        kind="Pajek",
        nodes=nodes,
        node_attributes={**_vertex_words(vertices, sizes[0]), **_vertex_attributes(project, sizes)},
        tails=np.concatenate([part.tails for part in parts]),
        heads=np.concatenate([part.heads for part in parts]),
        weights=np.concatenate([part.weights for part in parts]),
        edge_attributes={**_link_words(sections, parts), **_relations(sections, parts)},
        arcs=np.concatenate([np.full(len(part.tails), part.arcs) for part in parts]),
        stated=True,
        rows="senders" if all(section.keyword == "matrix" for section in sections) else None,
        notes=list(dict.fromkeys(notes)) if request.rows is None else [note for note in notes if note != _ROWS_SEND],
        line_of=lambda edge: int(lines[edge]),
    )


def _sections(text: str) -> Iterator[_Section]:
    headings = list(_HEADING.finditer(text))
    lines = LineCounter(text)
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    for heading, end in zip(headings, ends, strict=False):
        keyword, argument = heading.groups()
        yield _Section(keyword.lower(), argument.strip(), text[heading.end() : end], lines.at(heading.start()))


def _project(text: str) -> _Project:
    """Group the sections by network. The ``*Vertices`` of a partition or a vector start none."""
    project = _Project()
    name = ""
    other: _Section | None = None  # the heading of the object that is being passed, if that is no network
    for section in _sections(text):
        if section.keyword == "network":
            name = section.argument.strip('"')
            other = None
        elif section.keyword in _OTHER_OBJECTS:
            other = section
        elif other is not None:
            if section.keyword == "vertices" and other.keyword in ("partition", "vector"):
                _add_vertex_values(project, other, section)
        elif section.keyword == "vertices":
            project.networks.append((name or str(len(project.networks) + 1), [section]))
            name = ""
        elif section.keyword in _LINKS and project.networks:
            project.networks[-1][1].append(section)
        elif section.keyword not in ("description", "end"):
            raise InputError(f"Line {section.line} starts the section *{section.keyword}, which cannot be read here.")
    return project


def _add_vertex_values(project: _Project, heading: _Section, vertices: _Section) -> None:
    name = heading.argument.strip('"') or heading.keyword
    if name in project.vertex_values:
        name += f" {len(project.vertex_values) + 1}"
    project.vertex_values[name] = Words.split(vertices.body).flat().tolist()


def _vertex_attributes(project: _Project, sizes: list[int]) -> Columns:
    """Return the partitions and vectors that fit the network, and the mode of each vertex if there are two."""
    size = sizes[0]
    attributes = {name: values for name, values in project.vertex_values.items() if len(values) == size}
    if len(sizes) == 2:
        attributes.setdefault("mode", ["1"] * sizes[1] + ["2"] * (size - sizes[1]))
    return attributes


def _has_letters(text: str) -> bool:
    return text.lower() != text.upper()


def _keyed_words(text: str) -> dict[str, str]:
    """After its numbers a line may have a shape, and then keys with values, such as ``c Blue``. Keep the words."""
    without_comment = text.partition("%")[0]
    words = [word.strip('"') for word in _WORD.findall(without_comment)]
    words = list(dropwhile(is_number, words))
    shape = {"shape": words.pop(0)} if len(words) % 2 else {}
    pairs = zip(words[::2], words[1::2], strict=True)
    return shape | {key: value for key, value in pairs if not is_number(value)}


def _vertex_words(section: _Section, size: int) -> Columns:
    if not _has_letters(_LABEL.sub("", section.body)):
        return {}
    owners: dict[int, dict[str, str]] = {}
    for line in section.body.split("\n"):
        if (match := _VERTEX.match(line)) and _has_letters(line[match.end() :]):
            owners[int(match[1])] = _keyed_words(line[match.end() :])
    return attribute_columns([owners.get(number, {}) for number in range(1, size + 1)], {}) if owners else {}


def _link_words(sections: list[_Section], parts: list[_Links]) -> Columns:
    if not any(_has_letters(section.body) for section in sections):
        return {}
    owners = []
    for section, part in zip(sections, parts, strict=True):
        lines = _RELATION.sub("", section.body).split("\n")
        is_keyed = section.keyword in ("arcs", "edges")
        owners += [_keyed_words(lines[line - section.line]) if is_keyed else {} for line in part.lines.tolist()]
    return attribute_columns(owners, {})


def _relations(sections: list[_Section], parts: list[_Links]) -> Columns:
    """A relation is numbered after a section's keyword, with a name, or at the start of a link's own line."""
    headings = [_RELATION_HEADING.match(section.argument) for section in sections]
    if not any(headings) and not any(":" in each.body and _RELATION.search(each.body) for each in sections):
        return {}
    given = (found.groups() for found in headings if found)
    names = {number: quoted_name or name for number, quoted_name, name in given if quoted_name or name}
    uses = Counter(names.values())
    names = {number: name if uses[name] == 1 else f"{name}#{number}" for number, name in names.items()}
    numbers = []
    for section, heading, part in zip(sections, headings, parts, strict=True):
        lines = LineCounter(section.body)
        by_line = {lines.at(found.start()): found[1] for found in _RELATION.finditer(section.body)}
        otherwise = heading[1] if heading else "0"
        numbers += [by_line.get(line - section.line + 1, otherwise) for line in part.lines.tolist()]
    return {"relation": [names.get(number, number) for number in numbers]}


def _labels(section: _Section, size: int, notes: list[str]) -> Sequence[Hashable]:
    names: dict[int, str] = {}
    for number, line in enumerate(section.body.split("\n"), section.line):
        if not line.strip() or line.lstrip().startswith(("%", "#")):
            continue
        match = _VERTEX.match(line)
        if not match or not 1 <= int(match[1]) <= size or int(match[1]) in names:
            raise InputError(
                f"Line {number} should give a new vertex from 1 to {size} and its label, but it is {quoted(line)}."
            )
        names[int(match[1])] = match[2] or match[3] or match[4] or ""
    numbers = range(1, size + 1)
    return display_labels(numbers, [names.get(number) for number in numbers], notes) if names else numbers


def _links(section: _Section, sizes: list[int], notes: list[str]) -> _Links:
    body = _RELATION.sub("", section.body) if ":" in section.body else section.body
    rows = Words.split(body, first_line=section.line)
    size = sizes[0]
    arcs = _LINKS[section.keyword]
    if section.keyword == "matrix":
        return _matrix(rows, sizes, notes)
    tails = rows.column(0).nodes(size)
    if section.keyword.endswith("list"):
        others = rows.after(1)
        heads = others.nodes(size)
        lines = np.repeat(rows.lines, others.widths)
        return _Links(np.repeat(tails, others.widths), heads, np.ones(len(heads)), lines, arcs)
    return _Links(tails, rows.column(1).nodes(size), _weights(rows), rows.lines, arcs)


def _weights(rows: Words) -> Floats:
    """The third word is the weight, unless it is the first of the keywords that say how to draw the link."""
    cells = np.full(len(rows), "1", dtype=object)
    cells[rows.widths > 2] = rows[rows.widths > 2].column(2).flat()
    keywords = {
        word for word in set(cells.tolist())
        if re.match(r"[A-Za-z\[%]", word) and not is_number(word) and word.lower() not in MISSING
    }  # fmt: skip
    if keywords:
        cells[np.array([cell in keywords for cell in cells]) & (rows.widths > 3)] = "1"
        cells[np.array([cell[0] in "[%" for cell in cells])] = "1"
    return to_floats(cells, lambda row: int(rows.lines[row]), decimal_comma=True)


def _matrix(rows: Words, sizes: list[int], notes: list[str]) -> _Links:
    """The matrix of a two-mode network has a row for each vertex of the first mode, and a column for each other."""
    values = rows.numbers()
    first_mode = sizes[1] if len(sizes) > 1 and len(values) != sizes[0] ** 2 else 0
    height = first_mode or sizes[0]
    width = sizes[0] - first_mode
    if len(rows) == height and (rows.widths != width).any():
        row = int(np.argmax(rows.widths != width))
        raise InputError(f"The matrix is ragged: line {rows.lines[row]} has {rows.widths[row]} values, not {width}.")
    check_count(height * width, len(values), "matrix value")
    matrix = values.reshape(height, width)
    if not first_mode and not np.array_equal(matrix, matrix.T):
        notes.append(_ROWS_SEND)
    tails, columns = np.nonzero(matrix)
    lines = np.repeat(rows.lines, rows.widths)[np.flatnonzero(values)]
    return _Links(tails, columns + first_mode, matrix[tails, columns], lines, arcs=not first_mode)
