"""Taking an equitably coloured graph apart into components, then those into components, and so on."""

from dataclasses import dataclass

import numpy as np

from .. import partitions
from ..base.arrays import Bools, Ints
from ..base.runs import bounds
from .background import strip_background
from .graph import Graph


@dataclass(frozen=True)
class Level:
    """The components found at one depth. Each is a lone node, a core, or the parent of components one level down.

    ``parent``, ``size`` and ``leader`` (one of its nodes) have an entry for each component. ``cores`` holds the number,
    the nodes and the graph of each component that no longer falls apart.
    """

    parent: Ints
    size: Ints
    leader: Ints
    cores: list[tuple[int, Ints, Graph]]


def take_apart(graph: Graph, colouring: Ints) -> list[Level]:
    """Within one component the cells are smaller, so more pairs of them are complete and lose their arcs.

    An equitable colouring stays equitable throughout, so it never needs refining again.
    """
    nodes, cell, parent = np.arange(len(graph)), colouring, np.zeros(len(graph), np.int64)
    rows, columns, colours = graph.triples()
    levels = []
    while len(nodes):
        shared = np.bincount(cell)[cell]
        movable = shared > 1
        kept = np.flatnonzero(movable[rows] & movable[columns])
        rows, columns, colours = strip_background(cell, rows[kept], columns[kept], colours[kept])
        component = partitions.components(len(nodes), rows, columns)
        size, leader = np.bincount(component), partitions.leaders(component)
        linked = np.flatnonzero(size[component] > 1)
        finer = partitions.meet(component[linked], cell[linked])
        splits = np.zeros(len(size), bool)
        splits[component[linked[np.bincount(finer)[finer] < shared[linked]]]] = True
        cores = _cores((size > 1) & ~splits, component, nodes, colouring, (rows, columns, colours), graph.directed)
        levels.append(Level(parent[leader], size, nodes[leader], cores))

        onward = splits[component]
        names, kept = np.cumsum(onward) - 1, np.flatnonzero(onward[rows])
        nodes, cell, parent = nodes[onward], finer[onward[linked]], component[onward]
        rows, columns, colours = names[rows[kept]], names[columns[kept]], colours[kept]
    return levels


def _cores(
    chosen: Bools, component: Ints, nodes: Ints, colouring: Ints, arcs: tuple[Ints, Ints, Ints], directed: bool
) -> list[tuple[int, Ints, Graph]]:
    """Cut out the chosen components as graphs of their own."""
    if not chosen.any():
        return []
    rows, columns, colours = arcs
    members, member_edges = _grouped(component, chosen)
    picked, arc_edges = _grouped(component[rows], chosen)
    names = np.zeros(len(component), np.int64)
    names[members] = np.arange(len(members)) - member_edges[component[members]]
    cores = []
    for number in np.flatnonzero(chosen).tolist():
        own = nodes[members[member_edges[number] : member_edges[number + 1]]]
        inside = picked[arc_edges[number] : arc_edges[number + 1]]
        core = Graph.from_arcs(colouring[own], names[rows[inside]], names[columns[inside]], colours[inside], directed)
        cores.append((number, own, core))
    return cores


def _grouped(component: Ints, chosen: Bools) -> tuple[Ints, Ints]:
    """The items in the chosen components, sorted by component, and where each component's run starts."""
    items = np.flatnonzero(chosen[component])
    counts = np.bincount(component[items], minlength=len(chosen))
    return items[np.argsort(component[items], kind="stable")], bounds(counts)
