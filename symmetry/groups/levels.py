"""Taking an equitably coloured graph apart into components, then those into components, and so on."""

from dataclasses import dataclass

import numpy as np

from .. import partitions
from ..base.arrays import Bools, Ints
from ..base.runs import bounds, stable_order
from .background import Arcs, strip_background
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

    An equitable colouring stays equitable throughout, so it never needs refining again. Nodes that are alone in their
    cells from the start are in no level.
    """
    nodes = np.flatnonzero(np.bincount(colouring)[colouring] > 1)
    cell = partitions.normalise(colouring[nodes])
    parent = np.zeros_like(nodes)
    shared = np.bincount(cell)[cell]
    arcs = Arcs(*graph.triples_among(nodes))
    if not graph.directed:
        # Between two colours, the arcs that run one way say all. Those within a colour stay both ways.
        arcs = _some(arcs, np.flatnonzero(cell[arcs.rows] <= cell[arcs.columns]))
    levels = []
    while len(nodes):
        arcs = strip_background(cell, *arcs)
        component = partitions.components(len(nodes), arcs.rows, arcs.columns)
        size = np.bincount(component)
        leader = partitions.leaders(component)
        linked = np.flatnonzero(size[component] > 1)
        finer = partitions.meet(component[linked], cell[linked])
        mates = np.bincount(finer)[finer]
        splits = np.zeros(len(size), bool)
        splits[component[linked[mates < shared[linked]]]] = True
        cores = _cores((size > 1) & ~splits, component, nodes, colouring, arcs, graph.directed)
        levels.append(Level(parent[leader], size, nodes[leader], cores))

        onward = np.flatnonzero(splits[component[linked]])
        kept = linked[onward]
        names = np.full(len(nodes), -1)
        nodes = nodes[kept]
        cell = finer[onward]
        parent = component[kept]
        shared = mates[onward]
        movable = np.flatnonzero(shared > 1)
        names[kept[movable]] = movable
        arcs = _renamed(arcs, names)
    return levels


def _some(arcs: Arcs, chosen: Ints) -> Arcs:
    return Arcs(arcs.rows[chosen], arcs.columns[chosen], arcs.colours[chosen])


def _both_ways(arcs: Arcs, colouring: Ints) -> Arcs:
    """Restore the reverse of each arc between two colours."""
    rows, columns, colours = _some(arcs, np.flatnonzero(colouring[arcs.rows] != colouring[arcs.columns]))
    return Arcs(np.append(arcs.rows, columns), np.append(arcs.columns, rows), np.append(arcs.colours, colours))


def _renamed(arcs: Arcs, names: Ints) -> Arcs:
    """The arcs whose ends both have a name, which is not -1."""
    is_named = names >= 0
    kept = np.flatnonzero(is_named[arcs.rows] & is_named[arcs.columns])
    rows, columns, colours = _some(arcs, kept)
    return Arcs(names[rows], names[columns], colours)


def _cores(
    chosen: Bools, component: Ints, nodes: Ints, colouring: Ints, arcs: Arcs, directed: bool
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
        own_arcs = Arcs(names[rows[inside]], names[columns[inside]], colours[inside])
        if not directed:
            own_arcs = _both_ways(own_arcs, colouring[own])
        cores.append((number, own, Graph.from_arcs(colouring[own], *own_arcs, directed)))
    return cores


def _grouped(component: Ints, chosen: Bools) -> tuple[Ints, Ints]:
    """The items in the chosen components, sorted by component, and where each component's run starts."""
    items = np.flatnonzero(chosen[component])
    owners = component[items]
    ranks = np.cumsum(chosen, dtype=np.int64)[owners]  # small numbers sort faster
    return items[stable_order(ranks)], bounds(np.bincount(owners, minlength=len(chosen)))
