"""Which clusters of a sweep hold: against the parameter, and on the network."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from symmetry.interface import clusters_text

from ..base.errors import UsageError
from ..documents.sweeps import WORDS, by_stability
from ..results.sweeps import Sweep
from .canvas import axes, legend
from .lettering import literal, symbol
from .palette import CLUSTERS
from .wiring import marked_network

_COLOURS = {"stable": CLUSTERS[0], "unstable": CLUSTERS[5], "undecided": "#999999", "disputed": CLUSTERS[6]}
# The shapes tell the verdicts apart without colour.
_SHAPES = {"stable": "o", "unstable": "D", "undecided": "s", "disputed": "p"}
_MOST_NAMED = 30


def sweep(result: Sweep, *, ax: Axes | None = None) -> Axes:
    """Draw a row for each cluster and a column for each value, coloured by whether the cluster holds there.

    The clusters that break most are on top, so that the picture reads as a whole when they are too many to name.
    """
    ax = axes(ax)
    clusters = by_stability(_checked(result))
    values = result.values
    half = (values[1] - values[0]) / 2 if len(values) > 1 else abs(values[0]) / 2 or 0.5
    edges = np.append(values - half, values[-1] + half)
    ax.set(xlabel=symbol(result.parameter), xlim=(edges[0], edges[-1]), ylim=(max(len(clusters), 1), 0))
    if len(values) == 1:
        ax.set_xticks(values)
    if not clusters:
        ax.set(title="The chosen state has no cluster to judge", yticks=[])
        return ax
    codes = [[list(_COLOURS).index(verdict) for verdict in cluster.verdicts] for cluster in clusters]
    is_named = len(clusters) <= _MOST_NAMED
    ax.pcolormesh(
        edges,
        np.arange(len(clusters) + 1),
        codes,
        cmap=ListedColormap(list(_COLOURS.values())),
        vmin=-0.5,
        vmax=len(_COLOURS) - 0.5,
        edgecolors="white" if is_named and len(values) <= 2 * _MOST_NAMED else "none",
        linewidth=0.5,
    )
    if is_named:
        names = [literal(clusters_text([cluster.nodes], 20)) for cluster in clusters]
        ax.set_yticks(np.arange(len(clusters)) + 0.5, names, fontsize="small")
    ax.set_ylabel("cluster" if is_named else "clusters, from the least stable")
    present = {verdict for cluster in clusters for verdict in cluster.verdicts}
    legend(
        ax, [Patch(color=colour, label=WORDS[verdict]) for verdict, colour in _COLOURS.items() if verdict in present]
    )
    return ax


def held_clusters(result: Sweep, value: float | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the network, marking the clusters that hold and those that break at the point nearest to ``value``.

    By default it is the point at which holding and breaking clusters are most evenly mixed.
    """
    ax = axes(ax)
    points = _checked(result).points
    if value is None:
        point = max(points, key=lambda each: min(each.consensus.count("stable"), each.consensus.count("unstable")))
    else:
        point = min(points, key=lambda each: abs(each.parameter - value))
    verdicts = point.consensus
    ax.set_title(f"{symbol(result.parameter)} = {point.parameter:g}", fontsize="medium")
    marks = [(_COLOURS[verdict], _SHAPES[verdict]) for verdict in verdicts]
    marked_network(ax, result.cluster_state, marks)
    legend(ax, _key(verdicts))
    return ax


def _key(verdicts: Sequence[str]) -> list[Line2D]:
    counts = Counter(verdicts)
    return [
        Line2D([], [], ls="", marker=_SHAPES[verdict], color=colour, label=f"{WORDS[verdict]}: {counts[verdict]:,}")
        for verdict, colour in _COLOURS.items()
        if counts[verdict]
    ]


def _checked(result: Sweep) -> Sweep:
    if not isinstance(result, Sweep):
        raise UsageError(f"Expected the result of a sweep, not a {type(result).__name__}.")
    return result
