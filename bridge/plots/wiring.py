"""A network, coloured by cluster."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from scipy import sparse

import symmetry
from dynamics.interface import Floats
from symmetry.interface import counted, remembered

from .canvas import axes, literal, tally
from .layout import pivot_layout
from .palette import CLUSTERS, GREY, INK, LAYERS, PALE, cluster_colour, layer_colour, lettering_on

_MOST_NODES = 200  # a larger network could not be read
_MOST_EDGES = 2000
_MOST_LABELLED = 62
_MOST_ARROWS = 150
_MOST_FAINT = 20_000  # edges behind a large network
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
    places = _places(network)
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
    _frame(ax, places, _BORDER)
    return ax


def marked_network(ax: Axes, state: "symmetry.ClusterState", marks: Sequence[tuple[str, str]]) -> None:
    """Draw a network of any size, with a colour and a shape for each cluster of two or more nodes."""
    network = state.network
    ranks = cluster_ranks(state)[state.colouring]
    is_large = len(network) > _MOST_NODES or network.edge_count > _MOST_EDGES
    if is_large:
        places = _draw_faintly(ax, network)
        area = float(np.clip(12_000 / max((ranks >= 0).sum(), 1), 2, 30))
    else:
        places = _places(network)
        area = float(np.clip(5000 / len(network), 28, 620))
        _draw_layers(ax, network, places, area)
        ax.scatter(places[ranks < 0, 0], places[ranks < 0, 1], s=area, c="#FFFFFF", edgecolors=INK, lw=0.6, zorder=2)
    # The rarest mark goes on top.
    for (colour, shape), _ in Counter(marks).most_common():
        chosen = np.isin(ranks, [rank for rank, mark in enumerate(marks) if mark == (colour, shape)])
        outline = "#FFFFFF" if is_large else INK
        size = area * (1 if shape in "ohp" else 0.75)
        x, y = places[chosen].T
        ax.scatter(x, y, s=size, c=colour, marker=shape, edgecolors=outline, lw=0.08 * area**0.4, zorder=2)
    if len(network) <= _MOST_LABELLED:
        for label, place, rank in zip(network.nodes, places, ranks, strict=True):
            _name(ax, literal(label, 14), place, marks[rank][0] if rank >= 0 else "#FFFFFF", area)
    _frame(ax, places, _BORDER / 5 if is_large else _BORDER)


def cluster_ranks(state: "symmetry.ClusterState") -> Any:
    """Each cluster's place among those of two or more nodes, which picks its colour; -1 for a lone node."""
    return np.where(state.sizes > 1, np.cumsum(state.sizes > 1) - 1, -1)


def _frame(ax: Axes, places: Floats, border: float) -> None:
    low = places.min(axis=0) - border
    high = places.max(axis=0) + border
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()


def _draw_faintly(ax: Axes, network: "symmetry.Network") -> Floats:
    """Draw a large network's edges, or an even sample of them, as a background. Returns the places of its nodes."""
    links = _links(network)
    places = pivot_layout(links)
    edges = sparse.triu(links, k=1).tocoo()
    ends = np.stack([places[edges.row], places[edges.col]], axis=1)[:: edges.nnz // _MOST_FAINT + 1]
    ax.add_collection(LineCollection(list(ends), colors=PALE, linewidths=0.35, zorder=1, rasterized=True))
    return places


def _name(ax: Axes, text: str, place: Floats, fill: str, area: float) -> None:
    """Write a short label inside its node, and a long one beneath it."""
    style: dict[str, Any] = {"ha": "center", "fontsize": np.clip(area**0.5 / 2, 5.5, 11), "zorder": 3}
    if len(text) <= 2:
        ax.text(place[0], place[1], text, va="center_baseline", color=lettering_on(fill), **style)
    else:
        ax.annotate(
            text, (place[0], place[1]), (0, -(area**0.5) / 2 - 2), textcoords="offset points", va="top", **style
        )


def _places(network: "symmetry.Network") -> Floats:
    """One layout serves all of a network's states, so that they can be compared by eye."""
    return remembered(network, "layout", lambda: _layout(network))


def _links(network: "symmetry.Network") -> sparse.csr_array:
    """A one for each pair of nodes that any layer joins in either direction."""
    linked: Any = sum(abs(layer.weights) for layer in network.layers.values())
    return ((linked + linked.T) != 0).astype(float)


def _layout(network: "symmetry.Network") -> Floats:
    graph = nx.from_scipy_sparse_array(_links(network))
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
