"""Reading the graphs and tables of other libraries, which are recognised without being imported."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.wording import listed
from .content import Edges, Matrix
from .labels import display_labels


class Attributes(NamedTuple):
    """The names of a graph's attributes that hold each node's type and each edge's layer."""

    types: str | None = None
    layers: str | None = None


def from_object(source: Any, attributes: Attributes) -> Edges | Matrix:
    """Read a NetworkX graph, an igraph graph, a pandas data frame or an array."""
    if hasattr(source, "adj"):
        return _from_networkx(source, attributes)
    if hasattr(source, "get_edgelist"):
        return _from_igraph(source, attributes)
    for argument, name in (("types", attributes.types), ("layers", attributes.layers)):
        if name is not None:
            raise InputError(
                f"{argument}={name!r} names an attribute, and only a NetworkX or igraph graph has those. "
                "For a matrix, give a list of types, or a mapping from the names of layers to matrices."
            )
    if isinstance(source, Edges | Matrix):
        return source
    if hasattr(source, "loc") and hasattr(source, "columns"):
        return _from_frame(source)
    return Matrix(kind="a matrix", values=source)


def _from_networkx(graph: Any, attributes: Attributes) -> Edges:
    positions = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    return Edges(
        kind="a NetworkX graph",
        nodes=tuple(positions),
        tails=np.array([positions[edge[0]] for edge in edges], dtype=np.int64),
        heads=np.array([positions[edge[1]] for edge in edges], dtype=np.int64),
        weights=_weights([edge[2].get("weight") for edge in edges]),
        types=_networkx_attribute(graph.nodes.values(), attributes.types, "node"),
        layers=_networkx_attribute([edge[2] for edge in edges], attributes.layers, "edge"),
        arcs=graph.is_directed(),
        parallel=True,
    )


def _from_igraph(graph: Any, attributes: Attributes) -> Edges:
    notes: list[str] = []
    nodes: Any = range(graph.vcount())
    if "name" in graph.vs.attributes():
        nodes = graph.vs["name"]
        if None in nodes or len(set(nodes)) < len(nodes):
            names = [None if name is None else str(name) for name in nodes]
            nodes = display_labels(range(len(nodes)), names, notes)
    tails, heads = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    return Edges(
        kind="an igraph graph",
        nodes=nodes,
        tails=tails,
        heads=heads,
        weights=_weights(graph.es["weight"]) if "weight" in graph.es.attributes() else None,
        types=_igraph_attribute(graph.vs, attributes.types, "node"),
        layers=_igraph_attribute(graph.es, attributes.layers, "edge"),
        arcs=graph.is_directed(),
        parallel=True,
        notes=notes,
    )


def _networkx_attribute(items: Collection[Any], name: str | None, noun: str) -> list[Hashable] | None:
    if name is None:
        return None
    _check_attribute(name, {key for item in items for key in item}, noun)
    return [item.get(name) for item in items]


def _igraph_attribute(items: Any, name: str | None, noun: str) -> list[Hashable] | None:
    if name is None:
        return None
    _check_attribute(name, items.attributes(), noun)
    return list(items[name])


def _check_attribute(name: str, present: Collection[str], noun: str) -> None:
    if name not in present:
        others = f"Its {noun}s have {listed(sorted(map(str, present)))}." if present else f"Its {noun}s have none."
        raise InputError(f"The graph has no {noun} attribute {name!r}. {others}")


def _from_frame(frame: Any) -> Matrix:
    """Columns are matched to rows by label. An axis that only counts from 0 takes the labels of the other."""
    rows = list(frame.index)
    columns = list(frame.columns)
    values = np.asarray(frame)
    positions = {str(label): position for position, label in enumerate(columns)}
    if len(rows) == len(columns) and set(map(str, rows)) == set(positions):
        values = values[:, [positions[str(label)] for label in rows]]
    elif rows == list(range(len(rows))):
        rows = columns
    elif columns != list(range(len(columns))):
        raise InputError("The data frame's rows and columns must name the same nodes.")
    return Matrix(kind="a data frame", values=values, nodes=rows)


def _weights(values: Sequence[Any]) -> Floats:
    try:
        return np.array([1.0 if value is None else float(value) for value in values])
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f'The edge attribute "weight" must hold real numbers: {error}.') from error
