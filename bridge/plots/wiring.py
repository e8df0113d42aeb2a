"""A network, coloured by cluster."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

import symmetry
from dynamics.interface import Floats
from symmetry.interface import counted, remembered

from .canvas import axes, literal, tally
from .palette import CLUSTERS, GREY, INK, LAYERS, cluster_colour, layer_colour, lettering_on

_MOST_NODES = 200  # a larger network could not be read
_MOST_EDGES = 2000
_MOST_LABELLED = 62
_MOST_ARROWS = 150
_BEND_OF_ARCS = 0.08  # which keeps opposite arcs apart
_BEND_PER_LAYER = 0.12
_BORDER = 0.2  # around a layout, which reaches from -1 to 1
_SHAPES = "osDhp"  # once the colours run out, the shape tells clusters apart
_TYPE_SHAPES = "os^Dvph<>X"  # unless there are types, which it then shows


class _Pen(NamedTuple):
    """How a layer's edges are drawn. They stop ``gap`` points short of a node's centre."""

    colour: str
    bend: float
    gap: float


def clusters(state: "symmetry.ClusterState", *, ax: Axes | None = None) -> Axes:
    """Draw the network with a colour for each cluster. Lone nodes are white.

    Each type has its own shape of node, and each layer its own colour of edge.
    Past 200 nodes or 2,000 edges, show how many clusters there are of each size instead.
    """
    ax = axes(ax)
    network = state.network
    ax.set_title(f"{counted(len(network), 'node')} in {counted(state.cluster_count, 'cluster')}", fontsize="medium")
    if len(network) > _MOST_NODES or network.edge_count > _MOST_EDGES:
        tally(ax, Counter(state.sizes.tolist()), "cluster")
        return ax
    # One layout serves all of a network's states, so that they can be compared by eye.
    places = remembered(network, "layout", lambda: _layout(network))
    area = float(np.clip(5000 / len(network), 28, 620))
    _draw_layers(ax, network, places, area)
    rank = cluster_ranks(state)[state.colouring]
    fills = [cluster_colour(cluster) if cluster >= 0 else "#FFFFFF" for cluster in rank]
    if len(network.type_names) > 1:
        shapes = np.array(list(_TYPE_SHAPES))[network.type_colouring % len(_TYPE_SHAPES)]
    else:
        shapes = np.array(list(_SHAPES))[np.maximum(rank, 0) // len(CLUSTERS) % len(_SHAPES)]
    for shape in dict.fromkeys(shapes.tolist()):
        chosen = np.flatnonzero(shapes == shape)
        colours = [fills[node] for node in chosen]
        size = area * (0.75 if shape in "sD" else 1)
        x, y = places[chosen].T
        ax.scatter(x, y, s=size, c=colours, marker=shape, edgecolors=INK, lw=0.6, zorder=2)
    draw_key(ax, network.type_names, list(network.layers))
    if len(network) <= _MOST_LABELLED:
        for label, place, fill in zip(network.nodes, places, fills, strict=True):
            _name(ax, literal(label, 14), place, fill, area)
    low = places.min(axis=0) - _BORDER
    high = places.max(axis=0) + _BORDER
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return ax


def cluster_ranks(state: "symmetry.ClusterState") -> Any:
    """Each cluster's place among those of two or more nodes, which picks its colour; -1 for a lone node."""
    return np.where(state.sizes > 1, np.cumsum(state.sizes > 1) - 1, -1)


def _name(ax: Axes, text: str, place: Floats, fill: str, area: float) -> None:
    """Write a short label inside its node, and a long one beneath it."""
    style: dict[str, Any] = {"ha": "center", "fontsize": np.clip(area**0.5 / 2, 5.5, 11), "zorder": 3}
    if len(text) <= 2:
        ax.text(place[0], place[1], text, va="center_baseline", color=lettering_on(fill), **style)
    else:
        ax.annotate(
            text, (place[0], place[1]), (0, -(area**0.5) / 2 - 2), textcoords="offset points", va="top", **style
        )


def _layout(network: "symmetry.Network") -> Floats:
    linked: Any = sum(abs(layer.weights) for layer in network.layers.values())
    graph = nx.from_scipy_sparse_array(((linked + linked.T) != 0).astype(float))
    steps = nx.floyd_warshall_numpy(graph, weight=None)
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    start = nx.spring_layout(graph, seed=0)
    found = nx.kamada_kawai_layout(graph, {i: dict(enumerate(row)) for i, row in enumerate(steps)}, start)
    return np.array([found[node] for node in graph])


def _draw_layers(ax: Axes, network: "symmetry.Network", places: Floats, area: float) -> None:
    """Each layer has its own colour, and its own bend so that it hides no other."""
    layered = len(network.layers) > 1
    for place, layer in enumerate(network.layers.values()):
        bend = _BEND_PER_LAYER * place + (_BEND_OF_ARCS if layer.directed else 0)
        _draw_edges(ax, layer, places, _Pen(layer_colour(place) if layered else GREY, bend, gap=area**0.5 / 2))


def _draw_edges(ax: Axes, layer: "symmetry.Layer", places: Floats, pen: _Pen) -> None:
    """Width shows the size of a weight, and a negative one is dashed."""
    arcs = layer.weights.tocoo()
    kept = arcs.row != arcs.col if layer.directed else arcs.row < arcs.col
    weights = arcs.data[kept]
    if not len(weights):
        return
    ends = np.stack([places[arcs.col[kept]], places[arcs.row[kept]]], axis=1)
    widths = (0.25 + 0.75 * np.abs(weights) / np.abs(weights).max()) * np.clip(12 / len(weights) ** 0.5, 0.4, 1.6)
    dashes = ["--" if weight < 0 else "-" for weight in weights]
    if not pen.bend or len(weights) > _MOST_ARROWS:
        ax.add_collection(LineCollection(list(ends), colors=pen.colour, linewidths=widths, linestyles=dashes, zorder=1))
        return
    style = {
        "arrowstyle": "-|>" if layer.directed else "-",
        "connectionstyle": f"arc3,rad={pen.bend}",
        "color": pen.colour,
        "shrinkA": pen.gap,
        "shrinkB": pen.gap,
    }
    for (tail, head), width, dash in zip(ends, widths, dashes, strict=True):
        ax.annotate("", head, tail, arrowprops=style | {"lw": width, "ls": dash}, zorder=1)


def draw_key(ax: Axes, types: Sequence[str], layers: Sequence[str]) -> None:
    """Say beneath a picture which shape each type has, and which colour each layer, where there are several."""
    marks: list[tuple[Line2D, str]] = []
    if len(types) > 1:
        for place, name in enumerate(types[: len(_TYPE_SHAPES)]):
            marks.append((Line2D([], [], marker=_TYPE_SHAPES[place], ls="", color=INK, mfc="white"), name))
    if len(layers) > 1:
        marks += [(Line2D([], [], color=layer_colour(place)), name) for place, name in enumerate(layers[: len(LAYERS)])]
    if marks:
        handles = [mark for mark, _ in marks]
        names = [literal(name, 16) for _, name in marks]
        ax.legend(handles, names, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, fontsize="small")
