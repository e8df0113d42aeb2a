"""GraphML, as NetworkX, igraph, Gephi, yEd and Cytoscape write it."""

from ...base.errors import InputError
from ...network.content import Edges
from ..parsing.choosing import choose_part
from ..parsing.request import Request
from ..parsing.xml_tree import Element, parse_xml
from .attributed import SERIAL, Declarations, Link


def read_graphml(text: str, request: Request) -> Edges:
    """Read one graph, with any graphs nested in it laid flat."""
    root = parse_xml(text, "graphml")
    graph = choose_graph(root, request)
    for hyperedge in graph.descendants("hyperedge"):
        raise InputError(f"Line {hyperedge.line} has a hyperedge. Only edges between two nodes can be read.")
    declared = Declarations("GraphML")
    titles = {}
    for key in root.named("key"):
        identifier = key.attributes.get("id", "")
        titles[identifier] = key.attributes.get("attr.name", identifier)
        if key.attributes.get("for", "all") in ("edge", "all"):
            declared.edge_defaults[titles[identifier]] = key.child_text("default")
        if key.attributes.get("for", "all") in ("node", "all"):
            declared.node_defaults[titles[identifier]] = key.child_text("default")
    for part in (graph, *graph.descendants("graph")):
        default = part.attributes.get("edgedefault") or graph.attributes.get("edgedefault", "")
        declared.links += [_link(edge, default.lower() == "directed", titles) for edge in part.named("edge")]
    _add_nodes(declared, graph, titles)
    arrows = [end for arrow in graph.descendants("arrows") for end in arrow.attributes.values()]
    if set(arrows) == {"none"} and any(link.arc for link in declared.links) and not request.simple:
        declared.notes.append("The edges are drawn without arrows, but declared as arcs. --simple forgets direction.")
    declared.add_undeclared_nodes()
    return declared.edges(request, parallel=True, stated="edgedefault" in graph.attributes)


def choose_graph(root: Element, request: Request) -> Element:
    """Return the document's only graph, or the one that is asked for."""
    graphs = root.named("graph")
    if not graphs:
        raise InputError("The XML document has no <graph>.")
    names = [graph.attributes.get("id") or str(number) for number, graph in enumerate(graphs, 1)]
    return graphs[choose_part(names, "graphs", request)]


def _data(owner: Element, titles: dict[str, str]) -> dict[str, str]:
    values = {data.attributes.get("key", ""): data.text for data in owner.named("data")}
    return {titles.get(key, key): value for key, value in values.items() if value}


def _link(edge: Element, directed: bool, titles: dict[str, str]) -> Link:
    attributes = edge.attributes
    arc = attributes["directed"].lower() in ("true", "1") if "directed" in attributes else directed
    inline = {name: value for name, value in attributes.items() if name == "weight"}
    return Link(attributes.get("source"), attributes.get("target"), arc, inline | _data(edge, titles), edge.line)


def _add_nodes(declared: Declarations, graph: Element, titles: dict[str, str]) -> None:
    ends = {end for link in declared.links for end in (link.source, link.target)}
    every = list(graph.descendants("node"))
    nodes = [node for node in every if not node.named("graph") or node.attributes.get("id") in ends]
    if len(nodes) < len(every):
        declared.notes.append("Left out the boxes that only group other nodes.")
    serial = all(SERIAL.fullmatch(node.attributes.get("id", "")) for node in nodes)
    for node in nodes:
        data = _data(node, titles)
        declared.add_node(node.attributes.get("id"), _display_label(node, data) if serial else None, data, node.line)


def _display_label(node: Element, attributes: dict[str, str]) -> str | None:
    data = {title.lower(): value for title, value in attributes.items()}
    drawn = (label.text for holder in node.named("data") for label in holder.descendants("nodelabel"))
    return data.get("name") or data.get("label") or next(filter(None, drawn), None)
