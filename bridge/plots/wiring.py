"""A network, coloured by cluster."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy import sparse

import symmetry
from dynamics.interface import Floats

from .canvas import axes, tally
from .charts import network as charts
from .charts.marks import Nodes
from .drawing import draw_chart, draw_mark
from .layout import force_layout, links_of, pivot_layout
from .palette import INK, PALE, cluster_ranks

_MOST_FAINT = 20_000  # edges behind a large network


def clusters(state: "symmetry.ClusterState", *, ax: Axes | None = None) -> Axes:
    """Draw the network with a colour for each cluster. Lone nodes are white.

    Each type has its own shape of node, and each layer its own colour of edge.
    Past 200 nodes or 2,000 edges, show how many clusters there are of each size instead.
    """
    if charts.is_legible(state.network):
        return draw_chart(charts.network_chart(state), ax)
    ax = axes(ax)
    ax.set_title(charts.network_title(state), fontsize="medium")
    tally(ax, Counter(state.sizes.tolist()), "cluster")
    return ax


def marked_network(ax: Axes, state: "symmetry.ClusterState", marks: Sequence[tuple[str, str]]) -> None:
    """Draw a network of any size, with a colour and a shape for each cluster of two or more nodes."""
    network = state.network
    ranks = cluster_ranks(state)[state.colouring]
    is_large = not charts.is_legible(network)
    if is_large:
        places = _draw_faintly(ax, network)
        area = float(np.clip(12_000 / max((ranks >= 0).sum(), 1), 2, 30))
    else:
        places = force_layout(network)
        area = charts.node_area(network)
        fills = [marks[rank][0] if rank >= 0 else "#FFFFFF" for rank in ranks]
        lone = Nodes(places[ranks < 0], ["#FFFFFF"], "o", area)
        for mark in (*charts.edge_marks(network), lone, *charts.name_marks(network, fills)):
            draw_mark(mark, ax)
    # The rarest mark goes on top.
    for (colour, shape), _ in Counter(marks).most_common():
        chosen = np.isin(ranks, [rank for rank, mark in enumerate(marks) if mark == (colour, shape)])
        outline = "#FFFFFF" if is_large else INK
        size = area * (1 if shape in "ohp" else 0.75)
        x, y = places[chosen].T
        ax.scatter(x, y, s=size, c=colour, marker=shape, edgecolors=outline, lw=0.08 * area**0.4, zorder=2)
    x_limits, y_limits = charts.limits_around(places, charts.BORDER / 5 if is_large else charts.BORDER)
    ax.set(xlim=x_limits, ylim=y_limits, aspect="equal")
    ax.set_axis_off()


def _draw_faintly(ax: Axes, network: "symmetry.Network") -> Floats:
    """Draw a large network's edges, or an even sample of them, as a background. Returns the places of its nodes."""
    links = links_of(network)
    places = pivot_layout(links)
    edges = sparse.triu(links, k=1).tocoo()
    ends = np.stack([places[edges.row], places[edges.col]], axis=1)[:: edges.nnz // _MOST_FAINT + 1]
    ax.add_collection(LineCollection(list(ends), colors=PALE, linewidths=0.35, zorder=1, rasterized=True))
    return places
