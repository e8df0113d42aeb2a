"""Node-link JSON, as NetworkX, D3, vis.js, Cytoscape and the JSON Graph Format write it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...base.decoding import LineCounter
from ...base.errors import InputError
from ...base.limits import check_depth
from ...base.wording import listed
from ...network.content import Edges
from ..parsing.choosing import choose_part
from ..parsing.request import Request
from ..tables.table import cell_text
from .attributed import SERIAL, Declarations, Link

_STRUCTURE = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[\]{}])', re.S)
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))
_ID_KEYS = ("id", "key", "name", "label")
_NESTED_KEYS = ("data", "attributes", "metadata", "properties")  # under which programs keep the attributes


class _Object(dict[str, Any]):
    """A JSON object that knows the line on which it begins."""

    line = 1


def read_node_link(text: str, request: Request) -> Edges:
    """Read an object with a list of nodes and a list of links or edges, whose ends are ids or else positions."""
    graph = _graph(_parse(text), request)
    declared = Declarations("node-link JSON")
    nodes = _nodes(graph)
    identifiers = _identifiers(nodes)
    serial = all(map(SERIAL.fullmatch, identifiers))
    for identifier, node in zip(identifiers, nodes, strict=True):
        attributes = _attributes(node)
        name = attributes.get("name") or attributes.get("label")
        declared.add_node(identifier, name if serial else None, attributes, node.line)
    links = _links(graph, identifiers)
    ends = [_ends(link) for link in links]
    if _are_positions(ends, nodes, identifiers):
        if any("id" in node for node in nodes):
            declared.notes.append("The links do not name the nodes' ids, so they were read as positions from 0.")
        ends = [(identifiers[source], identifiers[target]) for source, target in ends]
    direction = _direction(graph)
    for link, (source, target) in zip(links, ends, strict=True):
        arc = _flag(link["directed"]) if "directed" in link else bool(direction)
        attributes = {key: value for key, value in _attributes(link).items() if not _is_end(key)}
        declared.links.append(Link(_text(source), _text(target), arc, attributes, link.line))
    declared.add_undeclared_nodes()
    parallel = _flag(graph.get("multigraph")) and "adjacency" not in graph
    return declared.edges(request, parallel=parallel, stated=direction is not None)


def _parse(text: str) -> Any:
    lines = iter(list(_object_lines(text)))

    def located(pairs: list[tuple[str, Any]]) -> _Object:
        made = _Object(pairs)
        made.line = next(lines)
        return made

    try:
        return json.loads(text, object_pairs_hook=located, strict=False)
    except json.JSONDecodeError as error:
        fault = "is truncated" if error.pos >= len(text.rstrip()) or "Unterminated" in error.msg else "is damaged"
        raise InputError(f"The JSON {fault} at line {error.lineno}: {error.msg.removesuffix(' at')}.") from None
    except ValueError as error:
        raise InputError(f"The JSON is damaged: {error}.") from None


def _object_lines(text: str) -> Iterator[int]:
    """Yield the first line of each object, in the order in which the objects end. This also limits the depth."""
    lines = LineCounter(text)
    opened: list[int] = []
    for mark in _STRUCTURE.finditer(text):
        if mark[1] in ("{", "["):
            opened.append(lines.at(mark.start()))
            check_depth(len(opened))
        elif mark[1] and opened:
            line = opened.pop()
            if mark[1] == "}":
                yield line


def _graph(document: Any, request: Request) -> _Object:
    """Find the object with the nodes and the edges, under whichever key a program has put it."""
    if isinstance(document, list):
        document = _Object(edges=document)
    if not isinstance(document, _Object):
        raise InputError("The JSON holds no object, so it is no node-link graph.")
    if isinstance(document.get("graphs"), list) and (graphs := _objects(document["graphs"], "graphs")):
        names = [_text(_identity(graph)) or str(number) for number, graph in enumerate(graphs, 1)]
        document = graphs[choose_part(names, "graphs", request)]
    for graph in (document, document.get("graph"), document.get("elements")):
        if isinstance(graph, _Object) and graph.keys() & {"links", "edges", "adjacency"}:
            return _Object(document | graph)
    raise InputError(f'Node-link JSON has the keys "nodes" and "links" or "edges", but this has: {listed(document)}.')


def _objects(items: Any, key: str) -> list[_Object]:
    if not isinstance(items, list) or not all(isinstance(item, _Object) for item in items):
        raise InputError(f'In node-link JSON, "{key}" must be a list of objects.')
    return [_flattened(item) for item in items]


def _flattened(item: _Object) -> _Object:
    for key in _NESTED_KEYS:
        if isinstance(item.get(key), dict):
            item.update(item.pop(key) | item)
    return item


def _nodes(graph: _Object) -> list[_Object]:
    nodes = graph.get("nodes", [])
    if isinstance(nodes, dict):
        nodes = [_Object(fields if isinstance(fields, dict) else {}, id=key) for key, fields in nodes.items()]
    if isinstance(nodes, list):
        nodes = [node if isinstance(node, dict) else _Object(id=node) for node in nodes]
    return _objects(nodes, "nodes")


def _links(graph: _Object, identifiers: list[str]) -> list[_Object]:
    if "adjacency" in graph:
        return _adjacent_links(graph["adjacency"], identifiers)
    if graph.get("links") and graph.get("edges"):
        raise InputError('The JSON has both "links" and "edges". Keep one of them.')
    key = "links" if graph.get("links") or "edges" not in graph else "edges"
    links = graph[key]
    if isinstance(links, list):
        links = [_from_list(link) if isinstance(link, list) else link for link in links]
    return _objects(links, key)


def _from_list(link: list[Any]) -> _Object:
    if len(link) not in (2, 3):
        raise InputError("An edge that is a list must hold two nodes and perhaps a weight.")
    return _Object(zip(("source", "target", "data" if isinstance(link[-1], dict) else "weight"), link, strict=False))


def _adjacent_links(adjacency: Any, identifiers: list[str]) -> list[_Object]:
    """NetworkX's other layout gives each node a list of its neighbours."""
    if not isinstance(adjacency, list) or len(adjacency) != len(identifiers):
        raise InputError('"adjacency" must hold a list of neighbours for each of the "nodes".')
    links = []
    for source, neighbours in zip(identifiers, adjacency, strict=True):
        for link in _objects(neighbours, "adjacency"):
            link.update(source=source, target=_text(link.pop("id", None)))
            links.append(link)
    return links


def _identifiers(nodes: list[_Object]) -> list[str]:
    """Names identify nodes that have no id only if they are distinct."""
    for key in _ID_KEYS:
        given = [_text(node.get(key)) or str(position) for position, node in enumerate(nodes)]
        if any(key in node for node in nodes) and (key == "id" or len(set(given)) == len(given)):
            return given
    return [str(position) for position in range(len(nodes))]


def _ends(link: _Object) -> tuple[Any, Any]:
    source, target = next((keys for keys in _END_KEYS if keys[0] in link), _END_KEYS[0])
    return _identity(link.get(source)), _identity(link.get(target))


def _identity(item: Any) -> Any:
    """Return an object's id or name, and any other value as it is. D3 replaces an end by the whole node."""
    if not isinstance(item, dict):
        return item
    return next((item[key] for key in _ID_KEYS if key in item), None)


def _is_end(key: str) -> bool:
    return any(key in keys for keys in _END_KEYS)


def _are_positions(ends: list[tuple[Any, Any]], nodes: list[_Object], identifiers: list[str]) -> bool:
    every = [end for pair in ends for end in pair]
    if not all(type(end) is int and 0 <= end < len(nodes) for end in every):
        return False
    return not any("id" in node or "key" in node for node in nodes) or not set(map(str, every)) <= set(identifiers)


def _direction(graph: _Object) -> bool | None:
    if "directed" in graph:
        return _flag(graph["directed"])
    options = graph.get("options")  # graphology
    kind = options.get("type") if isinstance(options, dict) else None
    return kind == "directed" if kind in ("directed", "undirected") else None


def _flag(value: Any) -> bool:
    return str(value).lower() in ("true", "1")


def _attributes(item: _Object) -> dict[str, str]:
    return {key: text for key, value in item.items() if not isinstance(value, dict) and (text := _text(value))}


def _text(value: Any) -> str | None:
    """A list stands for a tuple, as it does for NetworkX."""
    if isinstance(value, list):
        return f"({', '.join(str(_text(item)) for item in value)})"
    return cell_text(value).encode("utf-8", "replace").decode() or None
