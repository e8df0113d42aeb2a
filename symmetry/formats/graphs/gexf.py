"""GEXF, the format of Gephi."""

from ...base.errors import InputError
from ...network.content import Edges
from ..parsing.request import Request
from ..parsing.xml_tree import Element, parse_xml
from .attributed import Declarations, Link
from .graphml import choose_graph


def read_gexf(text: str, request: Request) -> Edges:
    """Read a graph. Nested nodes are laid flat, and a dynamic graph is read with all its times together."""
    graph = choose_graph(parse_xml(text, "gexf"), request)
    declared = Declarations("GEXF")
    node_titles = _titles(graph, "node", declared.node_defaults)
    titles = _titles(graph, "edge", declared.edge_defaults)
    for node in graph.descendants("node"):
        entries = [entry for holder in node.named("attvalues") for entry in holder.named("attvalue")]
        values = dict(_titled_value(entry, node_titles) for entry in entries)
        declared.add_node(node.attributes.get("id"), node.attributes.get("label"), values, node.line)
    kind = graph.attributes.get("defaultedgetype", "undirected")
    declared.links += [_link(edge, kind, titles, request) for edge in graph.descendants("edge")]
    if any("weight" in link.attributes for link in declared.links):
        declared.edge_defaults["weight"] = declared.edge_defaults.get("weight") or "1"  # Gephi leaves out a 1
    if graph.attributes.get("mode") == "dynamic":
        declared.notes.append("The graph changes over time. Every node and edge that it ever has was read.")
    declared.add_undeclared_nodes()
    return declared.edges(request, parallel=True, stated=True)


def _titles(graph: Element, owner: str, defaults: dict[str, str]) -> dict[str, str]:
    """Return the title of each attribute of nodes or of edges by its identifier, and record its default."""
    titles = {}
    groups = [group for group in graph.named("attributes") if group.attributes.get("class") == owner]
    for attribute in (attribute for group in groups for attribute in group.named("attribute")):
        identifier = attribute.attributes.get("id", "")
        title = attribute.attributes.get("title", identifier)
        titles[identifier] = "weight" if title.lower() == "weight" else title
        defaults[titles[identifier]] = attribute.child_text("default")
    return titles


def _titled_value(entry: Element, titles: dict[str, str]) -> tuple[str, str]:
    key = entry.attributes.get("for") or entry.attributes.get("id", "")
    return titles.get(key, key), entry.attributes.get("value", "")


def _link(edge: Element, kind: str, titles: dict[str, str], request: Request) -> Link:
    attributes = edge.attributes
    values: dict[str, str] = {}
    for entry in edge.descendants("attvalue"):
        title, value = _titled_value(entry, titles)
        if values.setdefault(title, value) != value and title == "weight" and not (request.simple or request.weight):
            raise InputError(
                f"The weight on line {entry.line} changes over time. Pass --weight none to ignore weights."
            )
    for name in ("weight", "kind", "label"):
        if name in attributes:
            values.setdefault(name, attributes[name])
    arc = attributes.get("type", kind).lower() == "directed"
    return Link(attributes.get("source"), attributes.get("target"), arc, values, edge.line)
