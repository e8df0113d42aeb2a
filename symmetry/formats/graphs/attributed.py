"""Collecting the nodes and edges of the formats that declare each one with attributes: GML, GraphML and GEXF."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from ...base.wording import counted, quoted
from ...network.content import Edges
from ...network.labels import display_labels
from ..parsing.choosing import choose_weight, note_unused, plain
from ..parsing.numbers import is_number, list_weights
from ..parsing.request import Request

_BOOKKEEPING = {"id", "edgeid", "key", "networkxkey", "source", "target", "directed", "label", "edgelabel", "suid"}


@dataclass(frozen=True, slots=True)
class Link:
    """An edge as the file declares it."""

    source: str | None
    target: str | None
    arc: bool
    attributes: Mapping[str, str]
    line: int


@dataclass
class Declarations:
    """The nodes, by identifier and with their display labels, and the edges between those identifiers."""

    kind: str
    names: dict[str, str | None] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    defaults: dict[str, str] = field(default_factory=dict)  # of the edges' attributes
    notes: list[str] = field(default_factory=list)

    def add_node(self, identifier: str | None, name: str | None, line: int) -> None:
        if identifier is None:
            raise InputError(f"The node on line {line} has no id.")
        if identifier in self.names:
            raise InputError(f"Line {line} declares the node {quoted(identifier)} a second time.")
        self.names[identifier] = name

    def add_default(self, attribute: str, value: str) -> None:
        if value:
            self.defaults[attribute] = value

    def edges(self, request: Request, *, parallel: bool = False) -> Edges:
        """Resolve the identifiers, and choose the attribute that holds the weights."""
        tails, heads = self._ends()
        return Edges(
            kind=self.kind,
            nodes=display_labels(list(self.names), list(self.names.values()), self.notes),
            tails=tails,
            heads=heads,
            weights=self._weights(request),
            arcs=np.array([link.arc for link in self.links], dtype=bool),
            parallel=parallel,
            notes=self.notes,
            line_of=self._line_of,
        )

    def _line_of(self, edge: int) -> int:
        return self.links[edge].line

    def _ends(self) -> Ints:
        positions: dict[str | None, int] = {identifier: position for position, identifier in enumerate(self.names)}
        ends = []
        for link in self.links:
            for end in (link.source, link.target):
                if end not in positions:
                    fault = "lacks a source or a target" if end is None else f"names the undeclared node {quoted(end)}"
                    raise InputError(f"The edge on line {link.line} {fault}.")
                ends.append(positions[end])
        return np.array(ends, dtype=np.int64).reshape(-1, 2).T

    def _weights(self, request: Request) -> Floats | None:
        examples = self.defaults | {name: value for link in self.links for name, value in link.attributes.items()}
        names = list(examples)
        chosen = choose_weight(names, request)
        if chosen is not None and request.weight is None and plain(names[chosen]) == "value":
            chosen = chosen if is_number(examples[names[chosen]]) else None  # a value may as well be a word
        if chosen is None:
            numeric = [name for name in names if plain(name) not in _BOOKKEEPING and is_number(examples[name])]
            note_unused(numeric, request, self.notes)
            return None
        name = names[chosen]
        cells = [link.attributes.get(name) or self.defaults.get(name) for link in self.links]
        if not request.simple:
            if plain(name) != "weight":
                self.notes.append(f"The weights are the edges' {quoted(name)}.")
            if None in cells:
                self.notes.append(f"Gave weight 1 to {counted(cells.count(None), 'edge')} with no {quoted(name)}.")
        return list_weights(
            np.array([cell or "1" for cell in cells], dtype=object), self._line_of, simple=request.simple
        )
