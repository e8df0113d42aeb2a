"""Seeded networks with modules that can share clusters though no symmetry exchanges them."""

import random

import networkx as nx
import pytest

MODULES = [
    *[nx.empty_graph(1)] * 3,
    *[nx.path_graph(2)] * 2,
    nx.path_graph(3),
    nx.path_graph(4),
    nx.complete_graph(3),
    nx.complete_graph(4),
    nx.cycle_graph(4),
    nx.cycle_graph(6),
    nx.star_graph(3),
    nx.diamond_graph(),
    nx.bull_graph(),
]


def seeds(quick, slow):
    """Seeds for a test, of which those from ``quick`` on are marked slow."""
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


def modules(source, size, directed=False):
    """A union of small graphs with exactly so many nodes, in which the same one often occurs twice."""
    choices = [module.to_directed() for module in MODULES] if directed else MODULES
    choices = choices + [nx.cycle_graph(length, nx.DiGraph) for length in (3, 3, 4, 6)] * directed
    chosen = []
    while left := size - sum(map(len, chosen)):
        fitting = [module for module in [*choices, *chosen * 5] if len(module) <= left]
        chosen.append(source.choice(fitting))
    return nx.disjoint_union_all(chosen)


def planted(seed, size):
    """Modules under a hub, alone, complemented or in two joined copies; some weighted, directed or with self-loops."""
    source = random.Random(seed)
    shape = seed % 6
    directed = seed % 5 == 4
    graph = modules(source, {0: size, 1: size, 2: size // 2}.get(shape, size - 1 - (shape == 5)), directed)
    if shape == 1:
        graph = nx.complement(graph)
    if seed % 7 >= 5:
        weights = source.choice([(1, 2), (0.1, 0.2, 0.3), (-1, 1)])
        nx.set_edge_attributes(graph, {edge: source.choice(weights) for edge in graph.edges}, "weight")
    if seed % 11 == 10:
        graph.add_edges_from((node, node) for node in list(graph) if source.random() < 0.5)
    if shape == 2:
        half = len(graph)
        graph = nx.disjoint_union(graph, graph)
        graph.add_edges_from(pair for node in range(source.choice([1, half])) for pair in both_ways(node, half + node))
    elif shape > 2:
        others = list(graph)
        graph.add_edges_from(("hub", node) for node in others)
        graph.add_edges_from((node, "hub", {"weight": source.choice([1, 1, 1, 1 + directed])}) for node in others)
        graph.add_edges_from(both_ways("hub", "tail") * (shape == 5))
    return nx.to_numpy_array(graph, source.sample(list(graph), len(graph))).T


def both_ways(first, second):
    return [(first, second), (second, first)]


def hub_with(leaves, *others):
    """A hub over some leaves and modules, with a path behind it."""
    graph = nx.disjoint_union_all([nx.empty_graph(leaves), *others])
    graph.add_edges_from([("hub", node) for node in graph])
    nx.add_path(graph, ["hub", "a", "b", "c"])
    return graph
