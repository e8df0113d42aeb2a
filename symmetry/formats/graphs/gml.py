"""GML: nested lists of keys and values. NetworkX's reader refuses the repeated labels and edges of published files."""

import html
import re
from dataclasses import dataclass, field

from ...base.decoding import LineCounter, line_at
from ...base.errors import InputError
from ...base.limits import check_depth
from ...base.numbers import whole_label
from ...base.wording import quoted
from ...network.content import Edges
from ..parsing.choosing import choose_part
from ..parsing.request import Request
from .attributed import Declarations, Link

START = re.compile(r"(?:^|[\"\d][ \t])[ \t]*+graph\s*+\[", re.I | re.M)
_GAP = r"(?:\s++|#[^\n]*+)*+"
# A string may hold \" (yEd, Gephi), but a backslash may also be its last character, before the line's end.
_STRING = r'"((?:[^"\\]++|\\"(?=[^"\n]*+"(?![^\s\]\\"])|[^"\n]*\\")|\\)*+)"'
_ITEM = re.compile(rf'{_GAP}(?:(\])|([^\W\d][\w.:-]*+){_GAP}(?:(\[)|{_STRING}|([^\s\[\]"]++))|(\Z)|(?=.))', re.S)
_DRESSED_INTEGER = re.compile(r"\+\d+|[-+]?\d+\.0*")
_ENTITY = re.compile(r"&#?\w{1,10};")


@dataclass(slots=True)
class _List:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lists: list["_List"] = field(default_factory=list)

    def named(self, key: str) -> list["_List"]:
        return [child for child in self.lists if child.key == key]


def read_gml(text: str, request: Request) -> Edges:
    """Read a graph. A node is labelled by its ``label``, its ``name`` or its ``id``, whichever comes first."""
    graphs = _parse(text).named("graph")
    if not graphs:
        raise InputError('A GML file needs a list "graph [ ... ]".')
    names = [_label(graph) or str(number) for number, graph in enumerate(graphs, 1)]
    graph = graphs[choose_part(names, "graphs", request)]
    declared = Declarations("GML")
    edges = graph.named("edge")
    ends = {edge.values.get(end) for edge in edges for end in ("source", "target")}
    for node in graph.named("node"):
        if _is_set(node, "isgroup") and node.values.get("id") not in ends:
            declared.notes[:] = ["Left out the boxes that only group other nodes."]
        else:
            declared.add_node(node.values.get("id"), _label(node), node.values, node.line)
    directed = _is_set(graph, "directed")
    for edge in edges:
        arc = _is_set(edge, "directed") if "directed" in edge.values else directed
        source = edge.values.pop("source", None)
        target = edge.values.pop("target", None)
        declared.links.append(Link(source, target, arc, edge.values, edge.line))
    return declared.edges(request, parallel=_is_set(graph, "multigraph"), stated="directed" in graph.values)


def _label(owner: _List) -> str | None:
    return owner.values.get("label") or owner.values.get("name")


def _is_set(owner: _List, key: str) -> bool:
    return owner.values.get(key, "").lower() in ("1", "true")


def _parse(text: str) -> _List:
    stack = [_List("", 1)]
    lines = LineCounter(text)
    for item in _ITEM.finditer(text):
        closing, key, opening, string, word, end = item.groups()
        if opening:
            stack.append(_List(key.lower(), lines.at(item.start(2))))
            stack[-2].lists.append(stack[-1])
            check_depth(len(stack))
        elif word:
            stack[-1].values[key.lower()] = word if word.isdecimal() else _word(key.lower(), word)
        elif key:
            stack[-1].values[key.lower()] = _string(string)
        elif closing and len(stack) > 1:
            stack.pop()
        elif end is None:
            start = item.start(1) if closing else item.end()
            raise InputError(
                f"Line {line_at(text, start)} has {quoted(text[start : start + 100].splitlines()[0])} where GML needs "
                "a key and its value. The file is truncated or damaged."
            )
    if len(stack) > 1:
        raise InputError(f"The list {stack[-1].key} on line {stack[-1].line} is never closed. The file is truncated.")
    return stack[0]


def _word(key: str, word: str) -> str:
    """An identifier is an integer, however it is spelt."""
    return whole_label(word) if key in ("id", "source", "target") and _DRESSED_INTEGER.fullmatch(word) else word


def _string(text: str) -> str:
    return (_ENTITY.sub(_unescape, text) if "&" in text else text).replace('\\"', '"').strip()


def _unescape(entity: re.Match[str]) -> str:
    return html.unescape(entity[0])
