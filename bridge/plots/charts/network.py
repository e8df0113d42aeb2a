"""The chart of a network, coloured by cluster."""

from collections.abc import Sequence

import numpy as np

import symmetry
from dynamics.interface import Floats
from symmetry.interface import counted

from ..layout import force_layout
from ..lettering import shortened
from ..palette import CLUSTERS, GREY, INK, LAYERS, cluster_colour, cluster_ranks, layer_colour, lettering_on
from .marks import Arcs, Chart, Curve, Edges, Labelled, Limits, Mark, Nodes, Points, Text

BORDER = 0.2  # around a layout, which reaches from -1 to 1
_MOST_NODES = 200  # a larger network could not be read
_MOST_EDGES = 2000
_MOST_LABELLED = 62
_MOST_ARROWS = 150
_BEND_OF_ARCS = 0.08  # which keeps opposite arcs apart
_BEND_PER_LAYER = 0.12
_SHAPES = "osDhp"  # once the colours run out, the shape tells clusters apart
_TYPE_SHAPES = "os^Dvph<>X"  # unless there are types, which it then shows


def is_legible(network: "symmetry.Network") -> bool:
    """Whether a network is small enough for every node and edge to be drawn."""
    return len(network) <= _MOST_NODES and network.edge_count <= _MOST_EDGES


def network_title(state: "symmetry.ClusterState") -> str:
    """What stands over any picture of a state's clusters."""
    return f"{counted(len(state.network), 'node')} in {counted(state.cluster_count, 'cluster')}"


def network_chart(state: "symmetry.ClusterState") -> Chart:
    """A legible network, with a colour for each cluster, a shape for each type, and a colour of edge for each layer."""
    network = state.network
    places = force_layout(network)
    marks = edge_marks(network)
    rank = cluster_ranks(state)[state.colouring]
    fills = [cluster_colour(cluster) if cluster >= 0 else "#FFFFFF" for cluster in rank]
    if len(network.type_names) > 1:
        shapes = np.array(list(_TYPE_SHAPES))[network.type_colouring % len(_TYPE_SHAPES)]
    else:
        shapes = np.array(list(_SHAPES))[np.maximum(rank, 0) // len(CLUSTERS) % len(_SHAPES)]
    for shape in dict.fromkeys(shapes.tolist()):
        chosen = np.flatnonzero(shapes == shape)
        area = node_area(network) * (0.75 if shape in "sD" else 1)
        marks.append(Nodes(places[chosen], [fills[node] for node in chosen], shape, area))
    return Chart(
        [*marks, *name_marks(network, fills)],
        *limits_around(places, BORDER),
        frame="none",
        is_to_scale=True,
        title=network_title(state),
        key=[*_type_key(network.type_names), *layer_key(list(network.layers))],
    )


def node_area(network: "symmetry.Network") -> float:
    """The area of a round node of a legible network."""
    return float(np.clip(5000 / len(network), 28, 620))


def limits_around(places: Floats, border: float) -> tuple[Limits, Limits]:
    """The limits of x and of y that leave a border round some places."""
    low = places.min(axis=0) - border
    high = places.max(axis=0) + border
    return (low[0], high[0]), (low[1], high[1])


def name_marks(network: "symmetry.Network", fills: Sequence[str]) -> list[Text]:
    """A short label inside its node, and a long one beneath it; or none if there are too many."""
    if len(network) > _MOST_LABELLED:
        return []
    radius = node_area(network) ** 0.5 / 2
    size = float(np.clip(radius, 5.5, 11))
    names = [shortened(label, 14) for label in network.nodes]
    return [
        Text(x, y, name, size, lettering_on(fill)) if len(name) <= 2 else Text(x, y, name, size, drop=radius + 2)
        for name, (x, y), fill in zip(names, force_layout(network), fills, strict=True)
    ]


def edge_marks(network: "symmetry.Network") -> list[Mark]:
    """Each layer has its own colour, and its own bend so that it hides no other."""
    marks: list[Mark] = []
    for place, layer in enumerate(network.layers.values()):
        edges = _edges(layer, force_layout(network), layer_colour(place) if len(network.layers) > 1 else GREY)
        if edges is None:
            continue
        bend = _BEND_PER_LAYER * place + (_BEND_OF_ARCS if layer.directed else 0)
        is_bent = bend > 0 and len(edges.ends) <= _MOST_ARROWS
        marks.append(Arcs(edges, bend, node_area(network) ** 0.5 / 2, layer.directed) if is_bent else edges)
    return marks


def _edges(layer: "symmetry.Layer", places: Floats, colour: str) -> Edges | None:
    """Width shows the size of a weight, and a negative one is dashed."""
    arcs = layer.weights.tocoo()
    kept = arcs.row != arcs.col if layer.directed else arcs.row < arcs.col
    weights = arcs.data[kept]
    if not len(weights):
        return None
    ends = np.stack([places[arcs.col[kept]], places[arcs.row[kept]]], axis=1)
    widths = (0.25 + 0.75 * np.abs(weights) / np.abs(weights).max()) * np.clip(12 / len(weights) ** 0.5, 0.4, 1.6)
    return Edges(ends, colour, widths, (weights < 0).tolist())


def _type_key(types: Sequence[str]) -> list[Labelled]:
    nowhere = np.empty(0)
    named = zip(_TYPE_SHAPES, types if len(types) > 1 else (), strict=False)
    return [Points(nowhere, nowhere, INK, shape, is_hollow=True, label=shortened(name, 16)) for shape, name in named]


def layer_key(layers: Sequence[str]) -> list[Labelled]:
    """Which colour each layer has, where there are several."""
    nowhere = np.empty(0)
    named = zip(LAYERS, layers if len(layers) > 1 else (), strict=False)
    return [Curve(nowhere, nowhere, colour, 1.5, shortened(name, 16)) for colour, name in named]
