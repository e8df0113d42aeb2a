"""Graphviz's DOT language."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import NamedTuple

from ...base.decoding import LineCounter
from ...base.errors import InputError
from ...base.limits import check_depth
from ...base.wording import quoted
from ...network.content import Edges
from ..parsing.choosing import choose_part
from ..parsing.request import Request
from .attributed import SERIAL, Declarations, Link

_GAP = r"(?:\s++|(?://|#)[^\n]*+|/\*(?s:.*?)\*/)*+"
_STRING = r'"(?:[^"\\]++|\\(?s:.))*+"'
START = re.compile(rf"{_GAP}(?:strict\s++)?(?:di)?graph\b{_GAP}(?:{_STRING}|[\w.-]++)?{_GAP}\{{", re.I)
_TOKEN = re.compile(
    rf"{_GAP}(?:(?P<mark>--|->|[\[\]{{}}=;,:+<])|(?P<string>{_STRING})"
    r"|(?P<word>-?(?:[\w.]|[^\x00-\x7f])++(?:(?<=\d[eE])[-+]\d++)?)|(?P<end>\Z)|(?P<stray>.))"
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_MOST_EDGES = 5_000_000  # that statements such as {a b} -- {c d} may unfold into, beyond one for each character
# What Graphviz draws where an attribute is not given, so that a plain edge among marked ones has a kind too.
_EDGE_DEFAULTS = {"color": "black", "style": "solid", "arrowhead": "normal", "arrowtail": "normal", "weight": "1"}
_NODE_DEFAULTS = {"color": "black", "style": "solid", "shape": "ellipse", "fillcolor": "lightgrey"}


class _Token(NamedTuple):
    kind: str  # "name", "end", or the keyword or the mark itself
    text: str
    line: int


@dataclass
class _Graph:
    name: str
    directed: bool
    strict: bool
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)


@dataclass
class _Scope:
    """A graph's or a subgraph's default attributes, and the nodes that it names."""

    node: dict[str, str]
    edge: dict[str, str]
    members: dict[str, None]
    depth: int


def read_dot(text: str, request: Request) -> Edges:
    """Read a graph. An edge is an arc where Graphviz draws one arrow on it, and runs the way that the arrow does."""
    graphs = _Parser(text).graphs()
    names = [graph.name or str(number) for number, graph in enumerate(graphs, 1)]
    graph = graphs[choose_part(names, "graphs", request)]
    declared = Declarations("DOT")
    serial = all(map(SERIAL.fullmatch, graph.nodes))
    for name, attributes in graph.nodes.items():
        label = attributes.get("label", "").replace("\\N", name) if serial else None
        declared.add_node(name, label, attributes, 0)
    links = _merged(graph) if graph.strict else graph.links
    declared.links = [_as_drawn(link) for link in links]
    if any(link.attributes.get("dir") == "back" for link in links):
        declared.notes.append("The edges with dir=back were read the way that their arrows point.")
    declared.node_defaults = _used(_NODE_DEFAULTS, declared.node_attributes)
    declared.edge_defaults = _used(_EDGE_DEFAULTS, [link.attributes for link in links])
    return declared.edges(request, parallel=True, stated=True)


def _used(defaults: dict[str, str], owners: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {name: value for name, value in defaults.items() if any(name in owner for owner in owners)}


def _merged(graph: _Graph) -> list[Link]:
    """A strict graph has one edge for each pair, to which later statements only add attributes."""
    links: dict[object, Link] = {}
    for link in graph.links:
        pair = (link.source, link.target) if graph.directed else frozenset((link.source, link.target))
        first = links.setdefault(pair, link)
        links[pair] = replace(first, attributes={**first.attributes, **link.attributes})
    return list(links.values())


def _as_drawn(link: Link) -> Link:
    attributes = dict(link.attributes)
    arrows = attributes.pop("dir", "forward" if link.arc else "none")
    if arrows == "back":
        return Link(link.target, link.source, True, attributes, link.line)
    return Link(link.source, link.target, arrows == "forward", attributes, link.line)


def _tokens(text: str) -> Iterator[_Token]:
    lines = LineCounter(text)
    offset = 0
    while (found := _TOKEN.match(text, offset)) and found.lastgroup != "end":
        kind = found.lastgroup or "stray"
        word = found[kind]
        line = lines.at(found.start(kind))
        offset = found.end()
        if kind == "stray":
            raise InputError(f"Line {line} has {quoted(word)} where DOT allows none. The file is truncated or damaged.")
        if word == "<":
            offset = _end_of_html(text, offset, line)
            yield _Token("name", text[found.end() : offset - 1], line)
        elif kind == "string":
            yield _Token("name", word[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        else:
            yield _Token(word.lower() if kind == "mark" or word.lower() in _KEYWORDS else "name", word, line)
    yield _Token("end", "", lines.at(len(text.rstrip())))


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 1
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise InputError(f"The < on line {line} is never closed. The file is truncated or damaged.")


class _Parser:
    """Recursive descent through the grammar of DOT, one method to a rule."""

    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._room = _MOST_EDGES + len(text)
        self._graph = _Graph("", directed=False, strict=False)
        self._subgraphs: dict[str, dict[str, None]] = {}

    def graphs(self) -> list[_Graph]:
        graphs: list[_Graph] = []
        while self._next.kind != "end" or not graphs:
            strict = self._accept("strict")
            directed = self._take("graph", "digraph").kind == "digraph"
            self._graph = _Graph(self._name() if self._next.kind == "name" else "", directed, strict)
            self._subgraphs = {}
            self._block(_Scope({}, {}, {}, 1))
            self._accept(";")
            graphs.append(self._graph)
        return graphs

    def _take(self, *kinds: str) -> _Token:
        token = self._next
        if token.kind == "end":
            raise InputError(f"The graph ends on line {token.line} before it is closed. The file is truncated.")
        if token.kind not in kinds:
            wanted = " or ".join("a name" if kind == "name" else kind for kind in kinds)
            raise InputError(f"Line {token.line} has {quoted(token.text)} where DOT needs {wanted}.")
        self._next = next(self._tokens)
        return token

    def _accept(self, *kinds: str) -> bool:
        return self._next.kind in kinds and bool(self._take(*kinds))

    def _name(self) -> str:
        pieces = [self._take("name").text]
        while self._accept("+"):
            pieces.append(self._take("name").text)
        return "".join(pieces)

    def _block(self, scope: _Scope) -> None:
        check_depth(scope.depth)
        self._take("{")
        while not self._accept("}"):
            if not self._accept(";"):
                self._statement(scope)

    def _statement(self, scope: _Scope) -> None:
        if self._next.kind in ("graph", "node", "edge"):
            owner = self._take(self._next.kind).kind
            {"graph": {}, "node": scope.node, "edge": scope.edge}[owner].update(self._attributes())
            return
        line = self._next.line
        is_subgraph = self._next.kind in ("subgraph", "{")
        first = None if is_subgraph else self._name()
        if first is not None and self._accept("="):  # an attribute of the graph
            self._name()
            return
        groups = [self._operand(scope, first)]
        while self._next.kind in ("--", "->"):
            self._take("->" if self._graph.directed else "--")
            groups.append(self._operand(scope, None))
        attributes = self._attributes()
        if len(groups) > 1:
            self._join(groups, scope.edge | attributes, line)
        elif not is_subgraph:
            for node in groups[0]:
                self._graph.nodes[node].update(attributes)

    def _operand(self, scope: _Scope, first: str | None) -> list[str]:
        """Return the nodes of a subgraph, or of a list such as a, b. ``first`` is a name that was read already."""
        if first is None and self._next.kind in ("subgraph", "{"):
            return self._subgraph(scope)
        nodes = [self._node(scope, self._name() if first is None else first)]
        while self._accept(","):
            nodes.append(self._node(scope, self._name()))
        return nodes

    def _node(self, scope: _Scope, name: str) -> str:
        while self._accept(":"):  # a port, which only says where to draw the edge
            self._name()
        if name not in self._graph.nodes:
            self._graph.nodes[name] = dict(scope.node)
        scope.members[name] = None
        return name

    def _subgraph(self, outer: _Scope) -> list[str]:
        name = self._name() if self._accept("subgraph") and self._next.kind == "name" else ""
        members = self._subgraphs.setdefault(name, {}) if name else {}
        if self._next.kind == "{" or not name:
            self._block(_Scope(dict(outer.node), dict(outer.edge), members, outer.depth + 1))
        self._spend(len(members))
        for node in members if name.lower().startswith("cluster") else ():
            self._graph.nodes[node].setdefault("cluster", name)
        outer.members.update(members)
        return list(members)

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                attributes[key] = self._name().strip() if self._accept("=") else "true"
                self._accept(",", ";")
        return attributes

    def _join(self, groups: list[list[str]], attributes: dict[str, str], line: int) -> None:
        for sources, targets in pairwise(groups):
            self._spend(len(sources) * len(targets))
            arc = self._graph.directed
            self._graph.links += [Link(*ends, arc, attributes, line) for ends in product(sources, targets)]

    def _spend(self, count: int) -> None:
        self._room -= count
        if self._room < 0:
            raise InputError(f"Its subgraphs unfold into more than the limit of {_MOST_EDGES:,} edges.")
