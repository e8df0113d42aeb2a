"""A network, coloured by cluster."""

from collections import Counter
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

import symmetry
from dynamics.interface import Floats
from symmetry.interface import counted, memory

from .canvas import axes, literal, tally
from .palette import CLUSTERS, GREY, INK, cluster_colour, lettering_on

_MOST_NODES, _MOST_EDGES = 200, 2000  # a larger network would be a hairball
_MOST_LABELLED, _MOST_ARROWS = 62, 150
_BORDER = 0.2  # around a layout, which reaches from -1 to 1
_SHAPES = "osDhp"  # once the colours run out, the shape tells clusters apart


def clusters(state: "symmetry.ClusterState", *, ax: Axes | None = None) -> Axes:
    """Draw the network with a colour for each cluster. Lone nodes are white.

    Past 200 nodes or 2,000 edges, show how many clusters there are of each size instead.
    """
    ax, network = axes(ax), state.network
    ax.set_title(f"{counted(len(network), 'node')} in {counted(state.cluster_count, 'cluster')}", fontsize="medium")
    if len(network) > _MOST_NODES or network.edge_count > _MOST_EDGES:
        tally(ax, Counter(state.sizes.tolist()), "cluster")
        return ax
    places, area = _places(network), float(np.clip(5000 / len(network), 28, 620))
    _draw_edges(ax, network, places, area)
    rank = cluster_ranks(state)[state.colouring]
    fills = [cluster_colour(cluster) if cluster >= 0 else "#FFFFFF" for cluster in rank]
    shapes = np.maximum(rank, 0) // len(CLUSTERS) % len(_SHAPES)
    for shape in np.unique(shapes):
        chosen = np.flatnonzero(shapes == shape)
        colours = [fills[node] for node in chosen]
        size = area * (1 if _SHAPES[shape] in "ohp" else 0.75)
        x, y = places[chosen].T
        ax.scatter(x, y, s=size, c=colours, marker=_SHAPES[shape], edgecolors=INK, lw=0.6, zorder=2)
    if len(network) <= _MOST_LABELLED:
        for label, place, fill in zip(network.nodes, places, fills, strict=True):
            _name(ax, literal(label, 14), place, fill, area)
    low, high = places.min(axis=0) - _BORDER, places.max(axis=0) + _BORDER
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


def _places(network: "symmetry.Network") -> Floats:
    """One layout for each network, so that its states can be compared by eye."""
    store = memory(network)
    if "layout" not in store:
        graph = nx.from_scipy_sparse_array(((network.weights != 0) + (network.weights.T != 0)).astype(float))
        steps = nx.floyd_warshall_numpy(graph, weight=None)
        steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
        start = nx.spring_layout(graph, seed=0)
        found = nx.kamada_kawai_layout(graph, {i: dict(enumerate(row)) for i, row in enumerate(steps)}, start)
        store["layout"] = np.array([found[node] for node in graph])
    places: Floats = store["layout"]
    return places


def _draw_edges(ax: Axes, network: "symmetry.Network", places: Floats, area: float) -> None:
    """Width shows the size of a weight, and a negative one is dashed."""
    arcs = network.weights.tocoo()
    kept = arcs.row != arcs.col if network.directed else arcs.row < arcs.col
    ends, weights = np.stack([places[arcs.col[kept]], places[arcs.row[kept]]], axis=1), arcs.data[kept]
    if not len(weights):
        return
    widths = (0.25 + 0.75 * np.abs(weights) / np.abs(weights).max()) * np.clip(12 / len(weights) ** 0.5, 0.4, 1.6)
    dashes = ["--" if weight < 0 else "-" for weight in weights]
    if not network.directed or len(weights) > _MOST_ARROWS:
        ax.add_collection(LineCollection(list(ends), colors=GREY, linewidths=widths, linestyles=dashes, zorder=1))
        return
    gap = area**0.5 / 2
    for (tail, head), width, dash in zip(ends, widths, dashes, strict=True):
        arrow = {"arrowstyle": "-|>", "color": GREY, "lw": width, "ls": dash, "shrinkA": gap, "shrinkB": gap}
        ax.annotate("", head, tail, arrowprops=arrow | {"connectionstyle": "arc3,rad=0.08"}, zorder=1)
