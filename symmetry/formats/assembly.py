"""Building a `Network` from what its sources hold."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..base.errors import InputError
from ..base.wording import listed, quoted
from ..network.content import Edges, Matrix
from ..network.edge_rule import DIRECTION_ADVICE
from ..network.layering import shared_nodes
from ..network.network import Network
from .network_file import Recipe, Source
from .omissions import left_out_layers, omissions
from .parsing.failures import naming
from .parsing.request import Request
from .selection import selected, with_attribute_types
from .sources import is_built_in, read_content, source_name


def from_source(source: Source, recipe: Recipe) -> Network:
    """Read one source, with whatever layers it has."""
    content = read_content(source.path, source.request)
    content = _with_attribute_types(content, recipe.types)
    notes = omissions(content, source.request, typed=recipe.types is not None)
    types = _given_types(recipe, [content], content.nodes or (), source, notes)
    return _network(content, source, notes, types)


def from_layers(sources: Mapping[str, Source], recipe: Recipe, name: str) -> Network:
    """Read a source for each layer, each under its own options, and join them by their nodes' labels."""
    contents = {}
    layers = {}
    for layer, source in sources.items():
        with naming(f"Layer {layer}"):
            contents[layer] = _with_attribute_types(_one_layer(layer, source), recipe.types)
            layers[layer] = _layer_matrix(layer, contents[layer], source, typed=recipe.types is not None)
    layers = _numbered_like_the_rest(layers)
    labels = {layer: matrix.nodes for layer, matrix in layers.items()}
    nodes, _ = shared_nodes(labels, {layer: matrix.values.shape[0] for layer, matrix in layers.items()}, [])
    notes: list[str] = []
    types = _given_types(recipe, list(contents.values()), nodes, next(iter(sources.values())), notes)
    last = list(layers)[-1]
    layers[last] = replace(layers[last], notes=[*layers[last].notes, *notes])
    return Network(
        layers,
        types=types,
        coupling={layer: source.coupling for layer, source in sources.items()},
        tolerance=min(source.request.tolerance for source in sources.values()),
        entries="weights",
        name=name,
    )


def _network(content: Edges | Matrix, source: Source, notes: list[str], types: Any) -> Network:
    request = source.request
    with naming(source_name(source.path)):
        try:
            return Network(
                replace(content, notes=[*content.notes, *notes]),
                types=types,
                coupling=source.coupling,
                tolerance=request.tolerance,
                simple=request.simple,
                entries="weights" if is_built_in(source.path) else request.entries,
                name=source_name(source.path),
            )
        except InputError as error:
            # Where kinds of edge were added together, --directed alone would give a wrong network.
            kinds = left_out_layers(content, request)
            if not kinds or DIRECTION_ADVICE not in str(error):
                raise
            advice = " ".join([*kinds, "If the edges are arcs, pass --directed as well."])
            raise InputError(str(error).replace(DIRECTION_ADVICE, advice)) from None


def _one_layer(layer: str, source: Source) -> Edges | Matrix:
    """Of a source that has layers of its own, take those that ``keep`` names, or else the one of the same name."""
    content = read_content(source.path, source.request)
    if isinstance(content, Matrix) or content.layers is None or source.request.keep is not None:
        return content
    names = list(dict.fromkeys(content.layers))
    if len(names) == 1:
        return content
    if layer not in names:
        raise InputError(f"{source_name(source.path)} has the layers {listed(names)}. Choose with the key keep.")
    return selected(content, Request(keep=(layer,)))


def _layer_matrix(layer: str, content: Edges | Matrix, source: Source, *, typed: bool) -> Matrix:
    notes = omissions(content, source.request, typed=typed)
    merged = replace(content, layers=None) if isinstance(content, Edges) else content
    alone = _network(replace(merged, types=None), source, notes, None)
    return Matrix(
        kind="a network file",
        values=alone.weights,
        nodes=alone.nodes,
        types=content.types,
        notes=[f"Layer {layer}: {note}" for note in alone.notes],
    )


def _numbered_like_the_rest(layers: dict[str, Matrix]) -> dict[str, Matrix]:
    """A source that only counts its nodes takes the labels of one that names them, row by row."""
    named = [matrix.nodes for matrix in layers.values() if matrix.nodes and not isinstance(matrix.nodes[0], int)]
    counting = [layer for layer, matrix in layers.items() if isinstance(matrix.nodes, range)]
    if not named:
        return layers
    for layer in counting:
        note = f"Layer {layer} has no labels, so its nodes were taken in the order of the others: {listed(named[0])}."
        layers = layers | {layer: replace(layers[layer], nodes=None, notes=[*layers[layer].notes, note])}
    return layers


def _with_attribute_types(content: Edges | Matrix, types: object) -> Edges | Matrix:
    return with_attribute_types(content, types) if isinstance(types, str) else content


def _given_types(
    recipe: Recipe, contents: Sequence[Edges | Matrix], nodes: Sequence[Hashable], source: Source, notes: list[str]
) -> Any:
    """Return the types that come from outside the sources: from a file, or from the caller."""
    if not isinstance(recipe.types, str | os.PathLike):
        return recipe.types
    if any(content.types is not None for content in contents):
        return None
    from .type_files import find_type_file, read_types  # which import the readers of tables

    name = os.fspath(recipe.types)
    file = find_type_file(name, recipe.folder)
    if file is None:
        attributes = dict.fromkeys(key for content in contents for key in content.node_attributes)
        raise InputError(
            f"The types {quoted(name)} are neither a file nor an attribute of the nodes, "
            f"which have: {listed(attributes) or 'nothing'}."
        )
    return read_types(file, nodes, source.request.encoding, notes)
