"""The group of a core, with its twins collapsed before a solver sees it."""

from dataclasses import replace

import numpy as np

from .. import partitions
from ..base.arrays import Bools, Ints
from ..base.bigint import factorial_product
from ..base.runs import bounds
from . import solvers
from .graph import Graph
from .permutations import Permutations

_MOST_ROUNDS = 100  # each is a pass over the graph; what is left then goes to the solver as it is


def solve_core(graph: Graph, seed: int) -> tuple[int, Permutations]:
    """The order and generators of the automorphism group of an equitably coloured graph."""
    return _solve(graph, np.zeros(len(graph), bool), seed, _MOST_ROUNDS)


def _solve(graph: Graph, loaded: Bools, seed: int, rounds: int) -> tuple[int, Permutations]:
    """Collapse twins, or else fold in the leaves that stand for twins, which may make twins of their neighbours."""
    owner, mutual = _twins(graph, seed)
    collapsing = partitions.cell_count(owner) < len(graph)
    folded = np.zeros(len(graph), bool)
    if not collapsing:
        owner, folded = _leaves(graph, loaded)
    sizes = np.bincount(owner)
    if len(sizes) == len(graph) or not rounds:
        return solvers.solve(graph)
    members = np.lexsort((graph.colouring, folded, owner))
    edges = bounds(sizes)
    kept = members[edges[:-1]]
    reduced = graph.induced(kept).split_by(sizes).split_by(mutual[kept])
    reduced = replace(reduced, colouring=reduced.equitable(seed))
    order, generators = _solve(reduced, loaded[kept] | (sizes > 1), seed, rounds - 1)
    generators = generators.lifted(edges, members)
    if not collapsing:
        return order, generators
    starts = edges[:-1][sizes > 1]
    copies = sizes[sizes > 1]
    swaps = Permutations.of_copies(starts, np.ones_like(starts), copies).renamed(members)
    return order * factorial_product(np.bincount(copies).tolist()), Permutations.concatenate([swaps, generators])


def _twins(graph: Graph, seed: int) -> tuple[Ints, Ints]:
    """The class of each node among its twins, and the colour of the arcs between them (0 for none)."""
    rows, columns, colours = graph.triples()
    random = np.random.default_rng(seed)
    marks = random.integers(2**63, size=len(graph))
    codes = random.integers(2**63, size=(2, colours.max(initial=0) + 1))
    inward, outward = codes[:, colours]
    fingerprint = random.integers(2**63, size=graph.colouring.max() + 1)[graph.colouring]
    np.add.at(fingerprint, rows, inward * marks[columns])
    np.add.at(fingerprint, columns, outward * marks[rows])
    joined = fingerprint[rows] - fingerprint[columns] == (inward + outward) * (marks[columns] - marks[rows])
    mutual = np.zeros(len(graph), np.int64)
    mutual[rows[joined]] = colours[joined]
    adjacent = partitions.components(len(graph), rows[joined], columns[joined])
    return partitions.join(adjacent, partitions.normalise(fingerprint)), mutual


def _leaves(graph: Graph, loaded: Bools) -> tuple[Ints, Bools]:
    """Each node's class once the loaded leaves join their neighbours, and which nodes those leaves are."""
    links = (graph.arcs + graph.arcs.T).tocsr()
    degrees = np.diff(links.indptr)
    leaves = np.flatnonzero(loaded & (degrees == 1))
    neighbours = links.indices[links.indptr[leaves]]
    hanging = degrees[neighbours] > 1
    folded = np.zeros(len(graph), bool)
    folded[leaves[hanging]] = True
    return partitions.components(len(graph), leaves[hanging], neighbours[hanging]), folded
