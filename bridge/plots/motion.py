"""Pictures of how the nodes move."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

import dynamics
from dynamics.interface import Floats, Indices
from symmetry.interface import indicators

from ..base.errors import UsageError
from .canvas import axes, legend
from .charts.orbits import series_chart
from .drawing import draw_chart
from .lettering import literal, symbol, verbatim
from .palette import CLUSTERS, GREY, INK, PALE
from .tracks import MOST_LINES, Motion, Tracks, position_of, tracks

_MOST_NAMED, _MOST_SPIKES = 8, 200_000
_MOST_FIELDS = 3  # types whose nullclines are drawn
_DOTS: dict[str, Any] = {"ls": "", "marker": ".", "ms": 2}  # for a map, which is nowhere between its steps
_GRID = 301  # points along each side of the grid on which nullclines are traced


def phase_plane(source: Motion, variables: tuple[str, str] | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw each cluster's path in two variables, by default the first two, with the lone node's nullclines and planes.

    ``source`` is a verdict, an orbit, a simulation or a node. Other variables are held at their means for the
    nullclines. A reset is dotted, and a map is drawn as points. Only the first 12 clusters are drawn.
    """
    ax = axes(ax)
    found = tracks(source)
    if found.node.dimension < 2:
        raise UsageError(f"A phase plane needs two variables, and {found.node.name} has one. Draw a time series.")
    pair = [position_of(found.node, name) for name in variables or found.node.variables[:2]]
    for cluster, colour in enumerate(found.colours()[:MOST_LINES]):
        path = found.broken(cluster)[1][:, pair]
        still = "o" if np.ptp(found.states[:, cluster], axis=0).max() == 0 else None
        style = _DOTS if found.node.is_map and not still else {"lw": 1.6, "marker": still}
        ax.plot(*found.states[:, cluster, pair].T, ":", color=colour, lw=0.8 * bool(np.isnan(path).any()))
        ax.plot(*path.T, color=colour, label=verbatim(found.name(cluster)), zorder=3, **style)
    ax.margins(0.2)  # unless the caller has set the limits
    named = ax.get_legend_handles_labels()[0] if found.states.shape[1] <= _MOST_NAMED else []
    flows = [node for node in found.nodes[:_MOST_FIELDS] if not node.is_map]
    keys = [_draw_field(ax, node, pair, found.states.mean(axis=(0, 1))) for node in flows]
    legend(ax, named + (keys[0] if keys else []))
    ax.set(xlabel=symbol(found.node.variables[pair[0]]), ylabel=symbol(found.node.variables[pair[1]]))
    return ax


def _draw_field(ax: Axes, node: dynamics.Node, pair: list[int], rest: Floats) -> list[Any]:
    """Add the switching surfaces and the nullclines, and return their entries for the legend."""
    limits = ax.get_xlim(), ax.get_ylim()
    x, y = np.meshgrid(*(np.linspace(*span, _GRID) for span in limits))
    points = np.broadcast_to(rest, (*x.shape, len(rest))).copy()
    points[..., pair[0]] = x
    points[..., pair[1]] = y

    def trace(values: Floats, colour: str, dash: str) -> bool:
        if crosses := bool((values < 0).any() and (values > 0).any()):
            ax.contour(x, y, values, [0], colors=colour, linestyles=dash, linewidths=0.9)
        return crosses

    for surface in np.moveaxis(node.surfaces(points), -1, 0):
        trace(surface, PALE, "-")
    field = node.field(points)
    key = [
        Line2D([], [], color=colour, ls=dash, lw=0.9, label=f"{literal(node.variables[variable], 8)}-nullcline")
        for variable, colour, dash in zip(pair, (INK, GREY), ("-", "--"), strict=True)
        if trace(field[..., variable], colour, dash)
    ]
    ax.set(xlim=limits[0], ylim=limits[1])
    return key


def time_series(source: Motion, variable: str | None = None, *, periods: int = 2, ax: Axes | None = None) -> Axes:
    """Draw one variable of each cluster, by default the first, over a simulation or some periods of an orbit.

    Past 12 clusters, show the mean and the range over the nodes instead.
    """
    return draw_chart(series_chart(source, variable, periods), ax)


def raster(source: Motion, *, periods: int = 4, ax: Axes | None = None) -> Axes:
    """Mark each reset of each node, over a simulation or some periods of an orbit.

    Past 200,000 spikes, show the rate of spikes over the whole network instead.
    """
    ax = axes(ax)
    found = tracks(source, periods)
    colouring = np.arange(found.states.shape[1]) if found.partition is None else found.partition.colouring
    sizes = np.bincount(colouring)[found.spike_clusters]
    ax.set(xlabel="time", xlim=(found.times[0], found.times[-1]))
    if sizes.sum() > _MOST_SPIKES:
        counts, edges = np.histogram(found.spike_times, 300, ax.get_xlim(), weights=sizes)
        ax.stairs(counts / np.diff(edges) / len(colouring), edges, color=INK)
        ax.set_ylabel("spikes per node per unit time")
        return ax
    _draw_spikes(ax, found, colouring)
    if not len(found.spike_times):
        ax.text(0.5, 0.5, "no spikes", ha="center", color=GREY, transform=ax.transAxes)
    return ax


def _draw_spikes(ax: Axes, found: Tracks, colouring: Indices) -> None:
    """A tick for each node of the cluster that fires, in that cluster's colour if there are few."""
    fired, rows = indicators(colouring).T.tocsr()[found.spike_clusters].nonzero()
    few = found.states.shape[1] <= len(CLUSTERS)
    colours = np.array(found.colours())[found.spike_clusters[fired]].tolist() if few else INK
    ax.vlines(found.spike_times[fired], rows - 0.4, rows + 0.4, colors=colours, lw=1)
    labels = range(len(colouring)) if found.partition is None else found.partition.network.nodes
    ticks = [int(row) for row in MaxNLocator(integer=True).tick_values(0, len(labels)) if 0 <= row < len(labels)]
    ax.set_yticks(ticks, [literal(labels[row], 12) for row in ticks])
    ax.set(ylabel="node", ylim=(-0.6, len(colouring) - 0.4))
