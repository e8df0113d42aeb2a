"""Pajek networks (.net) and projects (.paj)."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from ...base.limits import check_size
from ...base.wording import quoted
from ...network.content import Edges
from ...network.labels import display_labels
from ..parsing.choosing import choose_part
from ..parsing.failures import check_count
from ..parsing.numbers import MISSING, is_number, to_floats
from ..parsing.request import Request
from ..parsing.words import Words, counts

START = re.compile(r"^[ \t]*+\*[ \t]*+(?:vertices[ \t]++\d|network\b)", re.I | re.M)
_HEADING = re.compile(r"^[ \t]*+\*[ \t]*+([a-z]*+)([^\n]*)", re.I | re.M)
_VERTEX = re.compile(r"""\s*+([0-9]{1,18})(?:\s++(?:"(.*?)"(?!\S)|"([^"]*+)"|([^\s"]\S*+))|\s*+$)""")
_RELATION = re.compile(r"^[ \t]*+\d++:", re.M)
_LINKS = {"arcs": True, "edges": False, "arcslist": True, "edgeslist": False, "matrix": True}  # are they arcs?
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


def read_pajek(text: str, request: Request) -> Edges:
    """Read one network with all its sections of links. In ``*Matrix``, as in ``*Arcs``, the row drives the column."""
    networks = _networks(text)
    if not networks:
        raise InputError('A Pajek network needs a line such as "*Vertices 34".')
    vertices, *sections = networks[choose_part([name for name, _ in networks], "networks", request)][1]
    sizes = counts(vertices.argument.partition("%")[0].split()[:2])
    if not sizes or sizes[-1] > sizes[0]:
        raise InputError(f"Line {vertices.line} should give the number of vertices.")
    check_size(sizes[0])
    notes: list[str] = []
    nodes = _labels(vertices, sizes[0], notes)
    if not sections:
        raise InputError("No *Edges, *Arcs or *Matrix section follows the vertices. The file seems to be truncated.")
    parts = [_links(section, sizes, notes) for section in sections]
    if len({section.argument.split()[0] for section in sections if section.argument.startswith(":")}) > 1:
        notes.append("The file has several relations, which were added together.")
    lines = np.concatenate([part.lines for part in parts])
    return Edges(
        kind="Pajek",
        nodes=nodes,
        tails=np.concatenate([part.tails for part in parts]),
        heads=np.concatenate([part.heads for part in parts]),
        weights=np.concatenate([part.weights for part in parts]),
        arcs=np.concatenate([np.full(len(part.tails), part.arcs) for part in parts]),
        notes=list(dict.fromkeys(notes)),
        line_of=lambda edge: int(lines[edge]),
    )


def _sections(text: str) -> Iterator[_Section]:
    headings = list(_HEADING.finditer(text))
    line, offset = 1, 0
    for heading, end in zip(headings, [*(later.start() for later in headings[1:]), len(text)], strict=False):
        line, offset = line + text.count("\n", offset, heading.start()), heading.start()
        yield _Section(heading[1].lower(), heading[2].strip(), text[heading.end() : end], line)


def _networks(text: str) -> list[tuple[str, list[_Section]]]:
    """Group the sections by network. The ``*Vertices`` of a partition or a vector start none."""
    networks: list[tuple[str, list[_Section]]] = []
    name, inside_other = "", False
    for section in _sections(text):
        if section.keyword == "network":
            name, inside_other = section.argument.strip('"'), False
        elif inside_other or section.keyword in _OTHER_OBJECTS:
            inside_other = True
        elif section.keyword == "vertices":
            networks.append((name or str(len(networks) + 1), [section]))
            name = ""
        elif section.keyword in _LINKS and networks:
            networks[-1][1].append(section)
        elif section.keyword not in ("description", "end"):
            raise InputError(f"Line {section.line} starts the section *{section.keyword}, which cannot be read here.")
    return networks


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
    body = section.body
    if ":" in body and _RELATION.search(body):
        body = _RELATION.sub("", body)
        notes.append("The file has several relations, which were added together.")
    rows, size, arcs = Words.split(body, first_line=section.line), sizes[0], _LINKS[section.keyword]
    if section.keyword == "matrix":
        return _matrix(rows, sizes, notes)
    tails = rows.column(0).nodes(size)
    if section.keyword.endswith("list"):
        others = rows.after(1)
        heads = others.nodes(size)
        return _Links(
            np.repeat(tails, others.widths), heads, np.ones(len(heads)), np.repeat(rows.lines, others.widths), arcs
        )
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
    height, width = first_mode or sizes[0], sizes[0] - first_mode
    if len(rows) == height and (rows.widths != width).any():
        row = int(np.argmax(rows.widths != width))
        raise InputError(f"The matrix is ragged: line {rows.lines[row]} has {rows.widths[row]} values, not {width}.")
    check_count(height * width, len(values), "matrix value")
    matrix = values.reshape(height, width)
    if not first_mode and not np.array_equal(matrix, matrix.T):
        notes.append("In Pajek's *Matrix the row drives the column, and it was read so.")
    tails, columns = np.nonzero(matrix)
    lines = np.repeat(rows.lines, rows.widths)[np.flatnonzero(values)]
    return _Links(tails, columns + first_mode, matrix[tails, columns], lines, arcs=not first_mode)
