"""Sorting what a source holds into named layers on one list of nodes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..base.arrays import Ints, Sparse
from ..base.errors import InputError
from ..base.wording import counted, listed
from .content import Edges, Matrix
from .layer import ONLY_LAYER
from .node_types import is_missing
from .weights import canonical


def split_into_layers(content: Edges | Matrix) -> dict[str, Edges | Matrix]:
    """Return the content of each layer, in the order in which the layers first appear."""
    if not isinstance(content, Edges) or content.layers is None or not len(content.layers):
        return {ONLY_LAYER: content}
    numbers: dict[Hashable, int] = {}
    layer_of = np.array([numbers.setdefault(name, len(numbers)) for name in content.layers])
    layers: dict[str, Edges | Matrix] = {}
    for name, number in numbers.items():
        chosen = np.flatnonzero(layer_of == number)
        if is_missing(name):
            tail = content.nodes[content.tails[chosen[0]]]
            head = content.nodes[content.heads[chosen[0]]]
            raise InputError(f"The edge from {tail} to {head} has no layer. Every edge needs one.")
        layers[layer_name(name, layers)] = some_edges(content, chosen)
    return layers


def layer_name(name: object, taken: Mapping[str, object]) -> str:
    """Return a layer's name as text, which is how options and files refer to it."""
    if is_missing(name):
        raise InputError("Every layer needs a name.")
    if str(name) in taken:
        raise InputError(f"Two layers are named {name}.")
    return str(name)


def shared_nodes(
    labels: Mapping[str, Sequence[Hashable] | None], sizes: Mapping[str, int], notes: list[str]
) -> tuple[Sequence[Hashable], dict[str, Ints]]:
    """Return the nodes of all layers, and where among them each layer's own stand, if they stand elsewhere.

    Labels are matched as text. A layer with no labels must have a row for every node.
    """
    labelled = {name: nodes for name, nodes in labels.items() if nodes is not None}
    every = next(iter(labelled.values()), range(next(iter(sizes.values()))))
    places: dict[str, Ints] = {}
    if any(nodes is not every and tuple(nodes) != tuple(every) for nodes in labelled.values()):
        every, places = _union(labelled, notes)
    for name, size in sizes.items():
        if name not in labelled and size != len(every):
            raise InputError(
                f"The layer {name} has {counted(size, 'node')} and no labels, but the others have {len(every):,}. "
                "Give every layer the same nodes, or label them."
            )
    return every, places


def placed(weights: Sparse, places: Ints, size: int) -> Sparse:
    """Return a layer's weights with its node i at ``places[i]`` among ``size`` nodes."""
    arcs = weights.tocoo()
    moved = places[arcs.row], places[arcs.col]
    return canonical(sparse.coo_array((arcs.data, moved), (size, size)))


def _union(labelled: Mapping[str, Sequence[Hashable]], notes: list[str]) -> tuple[Sequence[Hashable], dict[str, Ints]]:
    by_text: dict[str, Hashable] = {}
    for nodes in labelled.values():
        for node in nodes:
            by_text.setdefault(str(node), node)
    position = {text: place for place, text in enumerate(by_text)}
    places = {}
    for name, nodes in labelled.items():
        places[name] = own = np.array([position[str(node)] for node in nodes], np.int64)
        if len(np.unique(own)) < len(own):
            raise InputError(f"Layers are joined by the text of their labels, and two nodes of {name} have the same.")
    if len(by_text) == sum(map(len, places.values())):
        notes.append(f"The layers {listed(labelled)} have no node in common. Check that they name the nodes alike.")
    return tuple(by_text.values()), places


def some_edges(edges: Edges, chosen: Ints) -> Edges:
    """Return the edges at some positions, as one layer."""
    line_of = edges.line_of
    return replace(
        edges,
        tails=edges.tails[chosen],
        heads=edges.heads[chosen],
        weights=None if edges.weights is None else edges.weights[chosen],
        arcs=np.broadcast_to(edges.arcs, edges.tails.shape)[chosen],
        line_of=None if line_of is None else lambda edge: line_of(int(chosen[edge])),
        layers=None,
    )
