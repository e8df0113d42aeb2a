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
    for node in graph.descendants("node"):
        declared.add_node(node.attributes.get("id"), node.attributes.get("label"), node.line)
    titles = {}
    for group in graph.named("attributes"):
        for attribute in group.named("attribute") if group.attributes.get("class") == "edge" else ():
            identifier = attribute.attributes.get("id", "")
            title = titles[identifier] = _title(attribute.attributes.get("title", identifier))
            declared.add_default(title, attribute.child_text("default"))
    kind = graph.attributes.get("defaultedgetype", "undirected")
    declared.links += [_link(edge, kind, titles, request) for edge in graph.descendants("edge")]
    if any("weight" in link.attributes for link in declared.links):
        declared.defaults.setdefault("weight", "1")  # the format's own default, which Gephi leaves out
    if graph.attributes.get("mode") == "dynamic":
        declared.notes.append("The graph changes over time. Every node and edge that it ever has was read.")
    return declared.edges(request)


def _title(title: str) -> str:
    return "weight" if title.lower() == "weight" else title


def _link(edge: Element, kind: str, titles: dict[str, str], request: Request) -> Link:
    attributes = edge.attributes
    values: dict[str, str] = {}
    for entry in edge.descendants("attvalue"):
        key, value = entry.attributes.get("for") or entry.attributes.get("id", ""), entry.attributes.get("value", "")
        title = titles.get(key, key)
        if values.setdefault(title, value) != value and title == "weight" and not (request.simple or request.weight):
            raise InputError(
                f"The weight on line {entry.line} changes over time. Pass --weight none to ignore weights."
            )
    if "weight" in attributes:
        values.setdefault("weight", attributes["weight"])
    arc = attributes.get("type", kind).lower() == "directed"
    return Link(attributes.get("source"), attributes.get("target"), arc, values, edge.line)
