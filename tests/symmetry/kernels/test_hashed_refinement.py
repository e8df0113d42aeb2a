"""Refinement by hashing, which large graphs get, beside Hopcroft's, which small ones do."""

import networkx as nx
import numpy as np
import pytest

import symmetry
from symmetry import partitions
from symmetry.base.bigint import product
from symmetry.groups.graph import Graph
from symmetry.kernels.records import rows_of
from tests.symmetry.brute import normal


def graph_with_trees(seed):
    """Two copies of a sparse graph with trees, paths and lone nodes, sometimes weighted or directed."""
    random = np.random.default_rng(seed)
    size = int(random.integers(2, 60))
    parts = nx.gnm_random_graph(size, random.integers(2 * size), seed), nx.random_labeled_tree(size, seed=seed)
    weights = nx.to_numpy_array(nx.disjoint_union_all([*parts, nx.path_graph(size), nx.cycle_graph(size)]))
    if seed % 3:
        weights *= random.choice([1, 1, 1, 1, 1, 1, 1, 2, 0], weights.shape)
    if seed % 3 == 1:
        weights = np.maximum(weights, weights.T)
    return Graph.of(symmetry.Network(np.kron(np.eye(2), weights)))


@pytest.mark.parametrize("seed", range(60))
def test_the_two_methods_agree(seed, monkeypatch):
    graph = graph_with_trees(seed)
    marked = partitions.normalise(np.random.default_rng(seed).random(len(graph)) < 0.01)
    codes = rows_of(graph.codes(seed))
    expected = partitions.refine(codes, marked, tolerance=0)
    monkeypatch.setattr(partitions, "_LARGE", 0)
    assert partitions.equitable(codes, marked, seed).tolist() == expected.tolist()


def test_a_long_ring_with_one_mark_falls_into_mirror_pairs():
    size = 20_001
    graph = Graph.of(symmetry.load(f"ring:{size}"))
    found = partitions.equitable(rows_of(graph.arcs), np.minimum(np.arange(size), 1), 0)
    assert (found == np.minimum(np.arange(size), size - np.arange(size))).all()


def test_many_colours_are_numbered_in_order():
    colours = np.random.default_rng(0).integers(-3000, 3000, 10_000) << 40
    assert tuple(partitions.normalise(colours).tolist()) == normal(colours)


def test_long_products_are_exact():
    factors = [2**40_000 - 1, 3**30_000, 2**40_000 - 1, 7]
    assert product(factors) == (2**40_000 - 1) ** 2 * 3**30_000 * 7
