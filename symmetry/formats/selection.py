"""Applying the options that choose among what a source holds: its direction, its layers and its node types."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Bools
from ..base.errors import InputError
from ..base.limits import check_layers
from ..base.wording import counted, listed, quoted
from ..network.content import Columns, Edges, Matrix
from ..network.labels import native
from ..network.layering import some_edges
from .parsing.attributes import kind_names, note_look_alikes
from .parsing.choosing import find_attribute, plain
from .parsing.request import Request
from .tables.multiplex import refuse_links_between_layers


def selected(content: Edges | Matrix, request: Request) -> Edges | Matrix:
    """Return the content as ``rows``, ``directed``, ``layers`` and ``keep`` ask for it."""
    if request.rows is not None:
        content = _oriented(content, request)
    if request.directed and not request.simple:
        content = _directed(content)
    if request.layers is not None:
        content = _layered(content, request.layers)
    if request.keep is not None:
        content = _kept(content, request.keep)
    return content


def with_attribute_types(content: Edges | Matrix, wanted: str) -> Edges | Matrix:
    """Give each node its type from the attributes that are named, if the nodes have those."""
    names = _attribute_names(content.node_attributes, wanted)
    if names is None:
        return content
    notes = list(content.notes)
    return replace(content, types=typed(_combined(content.node_attributes, names), notes), notes=notes)


def typed(names: Sequence[str | None], notes: list[str]) -> Sequence[Hashable]:
    """Return the names of types, as integers if all of them are."""
    given = [name for name in names if name is not None]
    note_look_alikes(list(dict.fromkeys(given)), "type", notes)
    return native(given) if len(given) == len(names) else names


def _with_note(content: Edges | Matrix, note: str) -> Edges | Matrix:
    return replace(content, notes=[*content.notes, note])


def _oriented(content: Edges | Matrix, request: Request) -> Edges | Matrix:
    if content.rows is None:
        return _with_note(content, "--rows changes nothing, since the network was not read from a matrix.")
    if content.rows == request.rows:
        return content
    if isinstance(content, Matrix):
        return replace(content, values=content.values.T)
    return replace(content, tails=content.heads, heads=content.tails)


def _directed(content: Edges | Matrix) -> Edges | Matrix:
    """Read each listed edge as an arc, unless the file itself says which are arcs."""
    if isinstance(content, Matrix) or not content.ordered:
        return _with_note(content, "--directed changes nothing, since this is no list of edges.")
    return content if np.any(content.arcs) else replace(content, arcs=True)


def _attribute_names(attributes: Columns, wanted: str) -> list[str] | None:
    """Return the attribute that is meant, or the several that commas separate."""
    if whole := find_attribute(list(attributes), wanted):
        return [whole]
    parts = [find_attribute(list(attributes), part) for part in wanted.split(",")]
    found = [part for part in parts if part is not None]
    return found if len(found) == len(parts) else None


def _combined(attributes: Columns, names: list[str]) -> list[str | None]:
    """Name each combination of the attributes' values, as in positive/5."""
    columns = [kind_names(attributes[name]) for name in names]
    if len(columns) == 1:
        return columns[0]
    return [None if None in values else "/".join(values) for values in zip(*columns, strict=True)]


def _layered(content: Edges | Matrix, wanted: str) -> Edges:
    if isinstance(content, Matrix):
        raise InputError(
            f"A matrix has no {quoted(wanted)} to sort its entries into layers. "
            "A network file joins several matrices as layers."
        )
    attributes = content.edge_attributes
    names = _attribute_names(attributes, wanted)
    if names is None:
        raise InputError(
            f"The edges have no {quoted(wanted)} to sort them into layers. "
            f"Besides their ends and weights, they have: {listed(attributes) or 'nothing'}."
        )
    layer_columns = [name for name in attributes if "layer" in plain(name)]
    if len(layer_columns) == 2 and len(names) == 1 and names[0] in layer_columns:
        _check_one_layer_each(content, *(kind_names(attributes[name]) for name in layer_columns))
    layers = _combined(attributes, names)
    check_layers(len(set(layers)), len(content.nodes))
    return replace(content, layers=layers)


def _check_one_layer_each(edges: Edges, first: list[str | None], second: list[str | None]) -> None:
    """Two columns that draw on the same names give the layer of each end."""
    if not set(first).isdisjoint(second):
        refuse_links_between_layers(first, second, edges.line_of)


def _kept(content: Edges | Matrix, wanted: Sequence[str]) -> Edges:
    if isinstance(content, Matrix) or content.layers is None:
        raise InputError("--keep chooses among layers, and there are none. --layers sorts the edges into layers.")
    names = list(dict.fromkeys(content.layers))
    for name in wanted:
        if name not in names:
            raise InputError(f"There is no layer {quoted(name)}. The layers are {listed(names)}.")
    chosen = np.array([name in wanted for name in content.layers], dtype=bool)
    dropped = [name for name in names if name not in wanted]
    note = f"Left out {counted(int((~chosen).sum()), 'edge')} of {listed(dropped)}. Their nodes stay."
    return replace(_with_attributes(content, chosen), notes=[*content.notes, note] if dropped else content.notes)


def _with_attributes(edges: Edges, chosen: Bools) -> Edges:
    positions = np.flatnonzero(chosen)
    attributes = {name: [values[edge] for edge in positions.tolist()] for name, values in edges.edge_attributes.items()}
    layers = [name for name, kept in zip(edges.layers or (), chosen, strict=True) if kept]
    return replace(some_edges(edges, positions), layers=layers, edge_attributes=attributes)
