"""The family of all flow-invariant partitions beneath one.

Where every node of one cell drives every node of another alike, the two cells can be refined independently. So the
family is a product over the parts that remain connected, and most parts of a real network need no search.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..base.runs import bounds
from ..classes.family import Family
from ..classes.product import ProductClasses
from ..classes.wreath import WreathClasses
from ..groups.background import strip_background
from ..groups.colours import colours_within_clusters
from ..groups.decomposition import Decomposition, decompose
from ..groups.graph import Graph
from ..groups.shapes import shape_of
from ..kernels.interning import number_sequences
from ..network.couplings import CouplingMatrices
from ..network.network import Network
from ..search.coarsening import MOST_NODES
from ..search.conjugacy import Conjugacy
from ..search.enumeration import Enumeration, invariant_covers
from .symmetric import Placed, family_of

Solved = tuple[Family, Ints]  # a part's classes, and the order of its nodes in them
_MOST_CLASSES = 200_000  # a part with more symmetry classes than this could not be listed in hours
_FEW_CLASSES = 300  # so the search of such parts stops once it has this many classes, shared among them


@dataclass(frozen=True, eq=False)
class _Part:
    """Nodes that must be refined together, and have at least ``least_count`` classes of symmetry states."""

    nodes: Ints
    graph: Graph
    top: Ints
    group: Decomposition
    least_count: int


def states_beneath(network: Network, graph: Graph, top: Ints, budget: Budget, counting: Budget) -> Placed:
    """All refinements of the invariant partition ``top``, up to the symmetries of ``graph`` that keep its cells."""
    graph = graph.split_by(top).split_by(_lone_targets(graph, top))
    loops = np.column_stack([layer.links.diagonal() for layer in network.layers.values()])
    solved: dict[object, Solved] = {}
    unsolved: dict[object, _Part] = {}
    found: list[tuple[Ints, object]] = []  # each part's nodes, and a key that equal parts share
    for nodes, twins in _independent_parts(graph, top):
        key: object = len(nodes)
        if twins:
            solved.setdefault(key, (_twins(len(nodes), counting), np.arange(len(nodes))))
        else:
            own = graph.induced(nodes)
            own_top = partitions.normalise(top[nodes])
            own = replace(own, colouring=partitions.normalise(own.colouring))
            key = own.key(), own_top.tobytes(), loops[nodes].tobytes()
            if key not in solved and key not in unsolved:
                group = decompose(own)
                family = family_of(shape_of(group), lambda _: _twins(2, counting), counting)  # a core has 2 or more
                if _has_only_symmetry_states(own, own_top, group):
                    solved[key] = family, group.layout
                else:
                    unsolved[key] = _Part(nodes, own, own_top, group, family.count)
        found.append((nodes, key))
    listed, notes = _search(network, list(unsolved.values()), budget)
    solved |= {key: (listed[part], np.arange(len(part.nodes))) for key, part in unsolved.items()}

    runs = [nodes[solved[key][1]] for nodes, key in found]
    offsets = np.cumsum([0, *map(len, runs)])[:-1].tolist()
    layout = np.concatenate([*runs, np.flatnonzero(np.bincount(top)[top] == 1)])
    return Placed(ProductClasses(len(top), offsets, [solved[key][0] for _, key in found]), layout, notes)


def _twins(count: int, counting: Budget) -> Family:
    return WreathClasses(ProductClasses(1, [], []), count, counting)


def _lone_targets(graph: Graph, top: Ints) -> Ints:
    """Colour each node by the lone nodes that it drives. They are in no part, but they still break symmetries."""
    rows, columns, colours = graph.triples()
    onto_lone = np.flatnonzero(np.bincount(top)[top[rows]] == 1)
    onto_lone = onto_lone[np.argsort(columns[onto_lone], kind="stable")]
    edges = bounds(np.bincount(columns[onto_lone], minlength=len(top)))
    return partitions.normalise(number_sequences(edges, colours[onto_lone] * len(top) + rows[onto_lone]))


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


def _has_only_symmetry_states(graph: Graph, top: Ints, group: Decomposition) -> bool:
    """So it is, by induction over the tree, if a plain graph has its orbits as cells and comes apart completely."""
    plain = not graph.directed and bool((graph.arcs.data == graph.arcs.data[:1]).all())
    return plain and not group.cores and np.array_equal(group.orbits, top)


def _search(network: Network, parts: list[_Part], budget: Budget) -> tuple[dict[_Part, Family], tuple[str, ...]]:
    """List the states of each part, the easiest first, with notes on what is missing."""
    vast = sum(part.least_count > _MOST_CLASSES for part in parts)
    listed: dict[_Part, Family] = {}
    missed: dict[str, list[int]] = {}
    for part in sorted(parts, key=lambda part: (part.least_count, len(part.nodes))):
        conjugacy = Conjugacy(part.graph, part.group.order, part.group.generators, part.top)
        found = Enumeration(conjugacy, colours_within_clusters(network))
        if len(part.nodes) > MOST_NODES:
            reason = f"the search takes parts of at most {MOST_NODES:,} nodes"
        else:
            most = math.inf if part.least_count <= _MOST_CLASSES else _FEW_CLASSES // vast
            if budget.left:
                found.add(part.group.orbits)
            couplings = CouplingMatrices.of(network).among(part.nodes)
            found.run(invariant_covers(couplings, conjugacy, budget), budget, most=most)
            reason = f"the search {budget.stopped}" if budget.stopped else "there are too many to list"
        listed[part] = found.listed()
        if not found.complete:
            missed.setdefault(reason, []).append(len(part.nodes))
    return listed, tuple(_missed_note(sizes, reason) for reason, sizes in missed.items())


def _missed_note(sizes: list[int], reason: str) -> str:
    where = "a part of" if len(sizes) == 1 else f"{len(sizes)} parts of up to"
    return f"Not all states beyond symmetry were found in {where} {max(sizes):,} nodes: {reason}."
