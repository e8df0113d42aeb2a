"""Collecting the nodes and edges of formats that give each one attributes: GML, GraphML, GEXF, JSON, DOT."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from ...base.numbers import list_weights
from ...base.wording import counted, listed, quoted
from ...network.content import Columns, Edges
from ...network.labels import display_labels
from ..parsing.attributes import attribute_columns, holds_numbers
from ..parsing.choosing import choose_weight, plain, sorts_layers
from ..parsing.request import Request

SERIAL = re.compile(r"(n[0-9]+::)*[nv_]?[0-9]+")  # identifiers that a program made up, which are no names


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
    node_attributes: list[Mapping[str, str]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    node_defaults: dict[str, str] = field(default_factory=dict)
    edge_defaults: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add_node(self, identifier: str | None, name: str | None, attributes: Mapping[str, str], line: int) -> None:
        if identifier is None:
            raise InputError(f"The node on line {line} has no id.")
        if identifier in self.names:
            raise InputError(f"Line {line} declares the node {quoted(identifier)} a second time.")
        self.names[identifier] = name
        self.node_attributes.append(attributes)

    def add_undeclared_nodes(self) -> None:
        """Add the nodes that only the edges name, as NetworkX and Gephi do."""
        ends = dict.fromkeys(end for link in self.links for end in (link.source, link.target))
        undeclared = [end for end in ends if end and end not in self.names]
        if undeclared and self.names:
            self.notes.append(f"Added {counted(len(undeclared), 'node')} that only edges name: {listed(undeclared)}.")
        for end in undeclared:
            self.add_node(end, None, {}, 0)

    def edges(self, request: Request, *, parallel: bool, stated: bool) -> Edges:
        """Resolve the identifiers, and choose the attribute that holds the weights. `Edges` explains the flags."""
        tails, heads = self._ends()
        attributes = attribute_columns([link.attributes for link in self.links], self.edge_defaults)
        weight = _weight_name(attributes, request)
        return Edges(
            kind=self.kind,
            nodes=display_labels(list(self.names), list(self.names.values()), self.notes),
            node_attributes=attribute_columns(self.node_attributes, self.node_defaults),
            tails=tails,
            heads=heads,
            weights=None if weight is None else self._weights(weight, list(attributes[weight]), request),
            edge_attributes={
                name: values for name, values in attributes.items() if name != weight or sorts_layers(name, request)
            },
            arcs=np.array([link.arc for link in self.links], dtype=bool),
            stated=stated,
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
                    fault = f"names the undeclared node {quoted(end)}" if end else "lacks a source or a target"
                    raise InputError(f"The edge on line {link.line} {fault}.")
                ends.append(positions[end])
        return np.array(ends, dtype=np.int64).reshape(-1, 2).T

    def _weights(self, name: str, cells: Sequence[str | None], request: Request) -> Floats:
        if not request.simple:
            if plain(name) != "weight":
                self.notes.append(f"The weights are the edges' {quoted(name)}.")
            if None in cells:
                self.notes.append(f"Gave weight 1 to {counted(cells.count(None), 'edge')} with no {quoted(name)}.")
        filled = np.array([cell or "1" for cell in cells], dtype=object)
        return list_weights(filled, self._line_of, simple=request.simple)


def _weight_name(attributes: Columns, request: Request) -> str | None:
    names = list(attributes)
    chosen = choose_weight(names, request)
    if chosen is None:
        return None
    name = names[chosen]
    is_guess = request.weight is None and plain(name) == "value"  # which may as well be a word, or a kind
    return None if is_guess and (not holds_numbers(attributes[name]) or sorts_layers(name, request)) else name
