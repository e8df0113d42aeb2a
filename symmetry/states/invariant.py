"""The family of all flow-invariant partitions beneath one.

Where every node of one cell drives every node of another alike, the two cells can be refined independently. So the
family is a product over the parts that remain connected, and most parts of a real network need no search.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import partitions
from ..arrays import Ints
from ..budget import Budget
from ..classes.family import Family
from ..classes.product import ProductClasses
from ..classes.wreath import WreathClasses
from ..groups.background import strip_background
from ..groups.decomposition import Decomposition, decompose
from ..groups.graph import Graph
from ..groups.shapes import shape_of
from ..network import Network
from ..runs import bounds
from ..search.climbing import Climb, invariant_covers
from ..search.conjugacy import Conjugacy
from .symmetric import Placed, family_of

_MOST_CLASSES = 200_000  # a part with more symmetry classes than this could not be listed in hours
_GLIMPSE = 300  # so the search of such parts stops once it has this many classes, shared among them


@dataclass
class _Part:
    """Nodes that must be refined together. ``solved`` is its family, with the order of its nodes, once known."""

    nodes: Ints
    graph: Graph
    top: Ints
    group: Decomposition
    least_count: int
    solved: tuple[Family, Ints] | None


def states_beneath(network: Network, graph: Graph, top: Ints, budget: Budget, counting: Budget) -> Placed:
    """All refinements of the invariant partition ``top``, up to the symmetries of ``graph`` that keep its cells."""
    graph = graph.split_by(top).split_by(_lone_listeners(graph, top))
    loops = network.links.diagonal()
    distinct: dict[object, _Part] = {}
    found: list[tuple[Ints, _Part | int]] = []
    for nodes, twins in _independent_parts(graph, top):
        if twins:
            found.append((nodes, len(nodes)))
            continue
        own, own_top = graph.induced(nodes), partitions.normalise(top[nodes])
        own = replace(own, colouring=partitions.normalise(own.colouring))
        key = own.key(), own_top.tobytes(), loops[nodes].tobytes()
        found.append((nodes, distinct.get(key) or distinct.setdefault(key, _examine(nodes, own, own_top, counting))))
    notes = _search(network, [part for part in distinct.values() if not part.solved], budget)

    alone = ProductClasses(1, [], [])
    twins_of = {size: WreathClasses(alone, size, counting) for _, size in found if isinstance(size, int)}
    families: list[Family] = []
    runs = []
    for nodes, part in found:
        family, order = (twins_of[part], slice(None)) if isinstance(part, int) else part.solved or ()
        families.append(family)
        runs.append(nodes[order])
    offsets = np.cumsum([0, *map(len, runs)])[:-1].tolist()
    layout = np.concatenate([*runs, np.flatnonzero(np.bincount(top)[top] == 1)])
    return Placed(ProductClasses(len(top), offsets, families), layout, notes)


def _lone_listeners(graph: Graph, top: Ints) -> Ints:
    """Colour each node by the lone nodes that it drives. They are in no part, but they still break symmetries."""
    from ..kernels.interning import number_sequences

    rows, columns, colours = graph.triples()
    heard = np.flatnonzero(np.bincount(top)[top[rows]] == 1)
    heard = heard[np.argsort(columns[heard], kind="stable")]
    edges = bounds(np.bincount(columns[heard], minlength=len(top)))
    return partitions.normalise(number_sequences(edges, colours[heard] * len(top) + rows[heard]))


def _independent_parts(graph: Graph, top: Ints) -> list[tuple[Ints, bool]]:
    """The nodes of each part, cell by cell, and whether they are all twins of each other."""
    shared = np.bincount(top)[top] > 1
    rows, columns, colours = graph.triples()
    kept = shared[rows] & shared[columns]
    rows, columns, _ = strip_background(top, rows[kept], columns[kept], colours[kept])
    part = partitions.components(partitions.cell_count(top), top[rows], top[columns])[top]
    irregular = {*part[rows].tolist(), *part[graph.colouring != graph.colouring[partitions.leaders(top)][top]].tolist()}
    members = (np.array(nodes) for nodes in partitions.cells(part, least=2))
    return [(nodes[np.argsort(top[nodes], kind="stable")], part[nodes[0]] not in irregular) for nodes in members]


def _examine(nodes: Ints, graph: Graph, top: Ints, counting: Budget) -> _Part:
    """Solve a part by formula if it can have symmetry states only.

    That is so if it is undirected, has one weight, has its orbits as cells, and comes apart with no core left.
    """
    group = decompose(graph)
    two_states = WreathClasses(ProductClasses(1, [], []), 2, counting)  # a core has at least as many
    family = family_of(shape_of(group), lambda _: two_states, counting)
    plain = not graph.directed and len(np.unique(graph.arcs.data)) <= 1 and not group.cores
    solved = (family, group.layout) if plain and np.array_equal(group.orbits, top) else None
    return _Part(nodes, graph, top, group, 0 if solved else family.count, solved)


def _search(network: Network, parts: list[_Part], budget: Budget) -> tuple[str, ...]:
    """List the states of each part, the easiest first. Return notes on what is missing."""
    from ..search.coarsening import MOST_NODES

    vast = sum(part.least_count > _MOST_CLASSES for part in parts)
    missed: dict[str, list[int]] = {}
    for part in sorted(parts, key=lambda part: (part.least_count, len(part.nodes))):
        conjugacy = Conjugacy(part.graph, part.group.order, part.group.generators, part.top)
        climb = Climb(conjugacy, laplacian=network.coupling == "laplacian")
        if len(part.nodes) > MOST_NODES:
            reason = f"the search takes parts of at most {MOST_NODES:,} nodes"
        else:
            most = math.inf if part.least_count <= _MOST_CLASSES else _GLIMPSE // vast
            if budget.left:
                climb.add(part.group.orbits)
            climb.run(invariant_covers(network.matrix[part.nodes][:, part.nodes], conjugacy, budget), budget, most=most)
            reason = f"the search {budget.stopped}" if budget.stopped else "there are too many to list"
        part.solved = climb.listed(), np.arange(len(part.nodes))
        if not climb.complete:
            missed.setdefault(reason, []).append(len(part.nodes))
    return tuple(
        f"Not all states beyond symmetry were found in "
        f"{'a part of' if len(sizes) == 1 else f'{len(sizes)} parts of up to'} {max(sizes):,} nodes: {reason}."
        for reason, sizes in missed.items()
    )
