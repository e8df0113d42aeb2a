"""Reading the graphs and tables of other libraries, which are recognised without being imported."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from .content import Edges, Matrix
from .labels import display_labels


def from_object(source: Any) -> Edges | Matrix:
    """Read a NetworkX graph, an igraph graph, a pandas data frame or an array."""
    if isinstance(source, Edges | Matrix):
        return source
    if hasattr(source, "adj"):
        return _from_networkx(source)
    if hasattr(source, "get_edgelist"):
        return _from_igraph(source)
    if hasattr(source, "loc") and hasattr(source, "columns"):
        return _from_frame(source)
    return Matrix(kind="a matrix", values=source)


def _from_networkx(graph: Any) -> Edges:
    positions = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(data="weight"))
    return Edges(
        kind="a NetworkX graph",
        nodes=tuple(positions),
        tails=np.array([positions[edge[0]] for edge in edges], dtype=np.int64),
        heads=np.array([positions[edge[1]] for edge in edges], dtype=np.int64),
        weights=_weights([edge[2] for edge in edges]),
        arcs=graph.is_directed(),
        parallel=True,
    )


def _from_igraph(graph: Any) -> Edges:
    notes: list[str] = []
    nodes: Any = range(graph.vcount())
    if "name" in graph.vs.attributes():
        nodes = graph.vs["name"]
        if None in nodes or len(set(nodes)) < len(nodes):
            nodes = display_labels(range(len(nodes)), [None if name is None else str(name) for name in nodes], notes)
    tails, heads = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    return Edges(
        kind="an igraph graph",
        nodes=nodes,
        tails=tails,
        heads=heads,
        weights=_weights(graph.es["weight"]) if "weight" in graph.es.attributes() else None,
        arcs=graph.is_directed(),
        parallel=True,
        notes=notes,
    )


def _from_frame(frame: Any) -> Matrix:
    """Columns are matched to rows by label. An axis that only counts from 0 takes the labels of the other."""
    rows, columns = list(frame.index), list(frame.columns)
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
