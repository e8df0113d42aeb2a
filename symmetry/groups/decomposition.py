"""The automorphism group as nested wreath products, laid out so that each acts on a run of positions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import factorial_product
from ..base.errors import SymmetryError
from ..base.runs import bounds, run_starts, stable_order
from ..kernels.interning import number_sequences
from . import solvers
from .graph import Graph
from .levels import Level, take_apart
from .permutations import Permutations
from .twins import solve_core

_ATTEMPTS = 3  # an attempt fails only if random codes of over 30 bits collide
_NO_WREATHS = np.empty((0, 4), np.int64)
_SMALL_PIECE = 128  # nodes, on which a solver costs less than another round of reduction


@dataclass(frozen=True, eq=False)
class Core:
    """A graph whose group is no product and was found by a solver. Its colouring is its orbits."""

    graph: Graph
    order: int
    generators: Permutations

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.graph)


@dataclass(frozen=True)
class Decomposition:
    """Node ``layout[p]`` stands at position p, and ``anchor[p]`` is one position of its orbit, the same for all.

    A row (start, size, copies, repeats) of ``wreaths`` says that ``copies`` runs of ``size`` positions follow each
    other from ``start``, and that the group rearranges them freely, position for position. What acts within a run is
    listed for the first run only, so it occurs ``repeats`` times in all. ``cores`` holds (start, core, repeats).
    """

    layout: Ints
    anchor: Ints
    wreaths: Ints
    cores: list[tuple[int, Core, int]]

    @cached_property
    def order(self) -> int:
        """The exact order of the group."""
        cores = math.prod(core.order**repeats for _, core, repeats in self.cores)
        _, _, copies, repeats = self.wreaths.T
        return int(factorial_product(np.bincount(copies, repeats).astype(np.int64).tolist()) * cores)

    @cached_property
    def generators(self) -> Permutations:
        """At most two generators for each wreath product, and those of the cores, acting on nodes."""
        starts, sizes, copies, _ = self.wreaths.T
        swaps = Permutations.of_copies(starts, sizes, copies).renamed(self.layout)
        within = [core.generators.renamed(self.layout[start:]) for start, core, _ in self.cores]
        return Permutations.concatenate([swaps, *within])

    @cached_property
    def orbits(self) -> Ints:
        """The orbits as a colouring of the nodes."""
        colours = np.empty_like(self.anchor)
        colours[self.layout] = self.anchor
        return partitions.normalise(colours)


def decompose(graph: Graph) -> Decomposition:
    """Find the group, and check that each generator is an automorphism.

    Every step commutes with the automorphisms, so none can be lost. The check rules out that one was invented.
    """
    for seed in range(_ATTEMPTS):
        found = _decompose(graph, seed)
        if graph.is_preserved_by(found.generators):
            return found
    raise SymmetryError("The automorphisms that were found failed their check. This is a fault in clustersync.")


def find_mapping(graph: Graph, colours: Ints) -> Ints | None:
    """A permutation that keeps the arcs and carries the first half of ``colours`` onto the second, if there is one.

    Set two coloured copies side by side, each with a node of its own on top, and look for a swap of those two nodes.
    """
    size = len(graph)
    if not np.array_equal(np.sort(colours[:size]), np.sort(colours[size:])):
        return None
    if size == 1:
        return np.zeros(1, np.int64)
    both = Graph(colours, sparse.block_diag([graph.arcs] * 2, "csr"), graph.directed)
    generators = decompose(both.with_cells(np.arange(2 * size) // size)).generators
    swaps = np.flatnonzero(generators.moved == 2 * size)
    if not len(swaps):
        return None
    which = int(np.searchsorted(generators.edges, swaps[0], "right")) - 1
    return generators.array(which, 2 * size + 2)[:size] - size


@dataclass(frozen=True)
class _Siblings:
    """The components of a level, sorted by parent and then by form. Isomorphic siblings have one form."""

    order: Ints
    parent: Ints
    form: Ints


class _PlacedCore(NamedTuple):
    component: int
    nodes: Ints
    inside: Decomposition


def _decompose(graph: Graph, seed: int) -> Decomposition:
    colouring = graph.equitable(seed)
    return _assemble(take_apart(graph, colouring), colouring, seed)


def _assemble(levels: list[Level], colouring: Ints, seed: int) -> Decomposition:
    """Tell equal components from the bottom up, then lay them out from the top down."""
    sorted_levels: list[tuple[Level, _Siblings, list[_PlacedCore]]] = []
    below = None
    for depth, level in reversed(list(enumerate(levels))):
        core_forms, cores = _solve_cores(level, compare=depth > 0, seed=seed)
        below = _sort_siblings(level, colouring, below, core_forms)
        sorted_levels.insert(0, (level, below, cores))
    return _lay_out(colouring, sorted_levels)


def _solve_cores(level: Level, *, compare: bool, seed: int) -> tuple[list[int], list[_PlacedCore]]:
    """Give each core a form and a decomposition. At the top level no two share a colour, so none are compared."""
    canonical: dict[bytes, tuple[Ints, Graph]] = {}
    solved: dict[bytes, tuple[int, Decomposition]] = {}
    forms = []
    placed = []
    for component, nodes, graph in level.cores:
        if compare:
            if (key := graph.key()) not in canonical:
                order = solvers.canonical_order(graph)
                canonical[key] = order, graph.induced(order)
            order, graph = canonical[key]
            nodes = nodes[order]
        if (key := graph.key()) not in solved:
            solved[key] = len(solved), _resolve(graph, seed)
        form, inside = solved[key]
        forms.append(form)
        placed.append(_PlacedCore(component, nodes[inside.layout], inside))
    return forms, placed


def _resolve(graph: Graph, seed: int) -> Decomposition:
    """Solve a core. If its orbits are finer than its colours, they may take it further apart."""
    graph = replace(graph, colouring=partitions.normalise(graph.colouring))
    order, generators = _solve_by_halves(graph, seed) or solve_core(graph, seed)
    orbits = generators.orbits(len(graph))
    if partitions.cell_count(orbits) > partitions.cell_count(graph.colouring):
        return _decompose(replace(graph, colouring=orbits), seed)
    anchor = partitions.leaders(orbits)[orbits]
    core = Core(graph, order, generators)
    return Decomposition(np.arange(len(graph)), anchor, _NO_WREATHS, [(0, core, 1)])


def _solve_by_halves(graph: Graph, seed: int) -> tuple[int, Permutations] | None:
    """Solve a large core that falls to small pieces once one node of a pair is fixed. Return None for any other."""
    pair = np.flatnonzero(graph.colouring == np.bincount(graph.colouring).argmin())
    if len(pair) != 2 or len(graph) <= _SMALL_PIECE:
        return None
    is_first = np.arange(len(graph)) == pair[0]
    first = graph.split_by(is_first.astype(np.int64))
    colouring = first.equitable(seed)
    levels = take_apart(first, colouring)
    if any(len(nodes) > _SMALL_PIECE for level in levels for _, nodes, _ in level.cores):
        return None
    stabiliser = _assemble(levels, colouring, seed)
    marked = np.tile(graph.colouring, 2)
    marked[[pair[0], len(graph) + pair[1]]] = marked.max() + 1
    if (swap := find_mapping(graph, marked)) is None:
        return stabiliser.order, stabiliser.generators
    swaps = Permutations.from_arrays([swap], len(graph))
    return 2 * stabiliser.order, Permutations.concatenate([stabiliser.generators, swaps])


def _sort_siblings(level: Level, colouring: Ints, below: _Siblings | None, core_forms: list[int]) -> _Siblings:
    """A lone node's form is its colour, a core's is its canonical graph, and a parent's is its children's forms."""
    form = colouring[level.leader]
    cores = [component for component, _, _ in level.cores]
    form[cores] = len(colouring) + np.array(core_forms, np.int64)
    if below is not None:
        counts = np.bincount(below.parent)
        parents = np.flatnonzero(counts)
        form[parents] = len(colouring) + len(core_forms) + number_sequences(bounds(counts[parents]), below.form)
    order = stable_order(level.parent * partitions.cell_count(form) + form)
    return _Siblings(order, level.parent[order], form[order])


class _Runs(NamedTuple):
    """Where each component of a level starts, where the first of its equals does, and how many equals it has."""

    start: Ints
    first_start: Ints
    repeats: Ints


def _lay_out(colouring: Ints, levels: list[tuple[Level, _Siblings, list[_PlacedCore]]]) -> Decomposition:
    """From the top down, give each component its run of positions. The nodes that are in no level come last."""
    size = len(colouring)
    fixed = np.flatnonzero(np.bincount(colouring)[colouring] == 1)
    layout = np.empty(size, np.int64)
    layout[size - len(fixed) :] = fixed
    anchor = np.arange(size)
    wreaths: list[Ints] = [_NO_WREATHS]
    cores = []
    runs = _Runs(start=np.array([0]), first_start=np.array([0]), repeats=np.array([1]))
    for level, siblings, placed in levels:
        runs, found = _runs_within(runs, level, siblings)
        wreaths.append(found)
        layout[runs.start] = level.leader  # deeper levels overwrite all but the lone nodes
        anchor[runs.start] = runs.first_start
        for component, nodes, inside in placed:
            start, first_start, repeats = (int(values[component]) for values in runs)
            layout[start : start + len(nodes)] = nodes
            anchor[start : start + len(nodes)] = first_start + inside.anchor
            if start == first_start:
                moved = inside.wreaths + np.array([start, 0, 0, 0])
                wreaths.append(moved * np.array([1, 1, 1, repeats]))
                cores += [(start + within, core, repeats * often) for within, core, often in inside.cores]
    return Decomposition(layout, anchor, np.concatenate(wreaths), cores)


def _runs_within(parents: _Runs, level: Level, siblings: _Siblings) -> tuple[_Runs, Ints]:
    """Divide the parents' runs among their children. Also return the wreath products that equal siblings make."""
    order = siblings.order
    sizes = level.size[order]
    edges = bounds(sizes)
    heads = run_starts(siblings.parent, siblings.form)  # the first of each set of equal siblings
    copies = np.diff(heads, append=len(order))
    parent = siblings.parent[heads]
    eldest = run_starts(parent)
    sets_in_parent = np.diff(eldest, append=len(heads))
    offset = edges[heads] - np.repeat(edges[heads[eldest]], sets_in_parent)
    start = parents.start[parent] + offset
    first_start = parents.first_start[parent] + offset
    repeats = parents.repeats[parent]
    listed = np.flatnonzero((copies > 1) & (start == first_start))
    wreaths = np.column_stack([values[listed] for values in (start, sizes[heads], copies, repeats)])

    runs = _Runs(np.empty_like(order), np.empty_like(order), np.empty_like(order))
    runs.start[order] = np.repeat(start - edges[heads], copies) + edges[:-1]
    runs.first_start[order] = np.repeat(first_start, copies)
    runs.repeats[order] = np.repeat(repeats * copies, copies)
    return runs, wreaths
