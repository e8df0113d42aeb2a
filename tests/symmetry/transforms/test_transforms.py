"""Facts about the transforms of named networks."""

import json
import pickle
import tracemalloc
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import symmetry
from symmetry import block_diagonalise
from symmetry.transforms.checks import measured
from tests.symmetry.transform_oracle import GROUPS, PAPER, assert_sound, cover, named_state, ring, shapes, state_of


def adjacency(graph):
    return nx.to_scipy_sparse_array(graph, dtype=float).T


def layers(depth):
    return np.repeat(np.arange(depth + 1), 2 ** np.arange(depth + 1))


@pytest.mark.parametrize("label", PAPER)
def test_five_node_states_have_the_papers_blocks_and_spectra(label):
    clusters, parallel, transverse = PAPER[label]
    transform = block_diagonalise(named_state("five-node", clusters))
    assert_sound(transform)
    spectra = [np.linalg.eigvalsh(b.matrix).round(10).tolist() for b in transform.blocks for _ in range(b.copies)]
    assert sorted(spectra) == transverse
    assert np.sort(np.linalg.eigvals(transform.quotient.toarray())) == pytest.approx(parallel, abs=1e-12)


FEED_FORWARD = adjacency(nx.balanced_tree(2, 2, create_using=nx.DiGraph))
CASES = {
    "ring 100, mirror": (ring(100), np.minimum(np.arange(100), 100 - np.arange(100)), [49], False),
    "ring 30, every fifth": (ring(30), np.arange(30) % 5, [10, 10, 5], False),
    "directed ring 6, synchrony": (ring(6, directed=True), np.zeros(6), [2, 2, 1], False),
    "feed-forward tree, layers": (FEED_FORWARD, layers(2), [2, 1, 1], False),
    "feed-forward tree, synchrony": (FEED_FORWARD, np.zeros(7), [2, 2, 1, 1], True),
    "binary tree": (adjacency(nx.balanced_tree(2, 4)), layers(4), [4, 3, 3, *[2] * 4, *[1] * 8], False),
    "no edges": (np.zeros((4, 4)), [0, 0, 1, 0], [1, 1], False),
    "one node": (np.zeros((1, 1)), [0], [], False),
}


@pytest.mark.parametrize("name", CASES)
def test_known_block_sizes(name):
    weights, colours, sizes, triangular = CASES[name]
    transform = block_diagonalise(state_of(weights, colours))
    assert_sound(transform)
    assert (transform.transverse_sizes, transform.triangular) == (sizes, triangular)


@pytest.mark.parametrize(
    ("group", "representations"),
    [("Z3", [(2, 1)]), ("S3", [(2, 2), (1, 1)]), ("D4", [(2, 2), *[(1, 1)] * 3]), ("Q8", [(4, 1), *[(1, 1)] * 3])],
)
@pytest.mark.parametrize("directed", [False, True])
def test_blocks_of_a_generic_cover_follow_the_real_representations_of_its_group(group, representations, directed):
    random = np.random.default_rng(0)
    transform = block_diagonalise(state_of(*cover(random, GROUPS[group], 12, directed, random.random(99) + 0.5)))
    assert_sound(transform)
    assert shapes(transform) == [(12 * size, copies) for size, copies in representations]


def test_synchrony_of_a_hypercube_has_binomial_copies():
    blocks = block_diagonalise(named_state("hypercube:6", "sync")).blocks
    assert [block.matrix.item() for block in blocks] == pytest.approx([2, 4, 6, 8, 10, 12])
    assert [block.copies for block in blocks] == [6, 15, 20, 15, 6, 1]


def test_the_parallel_block_is_the_normalised_quotient_and_J_is_the_cluster_projection():
    state = named_state("five-node", "1,3,5;2,4")
    transform, roots = block_diagonalise(state), np.sqrt([3, 2])
    Q = transform.Q.toarray()
    assert transform.quotient.toarray().tolist() == [[2, -2], [-3, 3]]
    assert (Q @ state.network.matrix @ Q.T)[:2, :2] == pytest.approx(roots[:, None] * [[2, -2], [-3, 3]] / roots)
    for k in range(2):
        assert transform.J(k).toarray() == pytest.approx(Q @ np.diag(state.colouring == k) @ Q.T)
    with pytest.raises(symmetry.InputError, match="0 to 1"):
        transform.J(2)


def test_clusters_are_intertwined_only_if_a_block_ties_them():
    assert block_diagonalise(named_state("five-node", "1,2;3,4")).intertwined == ((0, 1),)
    assert block_diagonalise(named_state("five-node", "1,3;2,4")).intertwined == ()
    two_paths = sparse.block_diag([adjacency(nx.path_graph(5)), adjacency(nx.path_graph(4))])
    assert block_diagonalise(state_of(two_paths, [0, 1, 2, 1, 0, 3, 4, 4, 3])).intertwined == ((0, 1), (3, 4))


def traced(job):
    """Return a job's result and the most bytes that it held."""
    tracemalloc.start()
    try:
        return job(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def ring_of_trees():
    """Seven binary trees of depth 9, with their roots on a ring."""
    roots = sparse.kron(ring(7), sparse.csr_array(([1.0], ([0], [0])), shape=(1023, 1023)))
    return roots + sparse.block_diag([adjacency(nx.balanced_tree(2, 9))] * 7), np.tile(layers(9), 7)


NODES = np.arange(10_000)
SPARSE = {
    "star": (lambda: (adjacency(nx.star_graph(9999)), NODES > 0), [(1, 9998)]),
    "star in synchrony": (lambda: (adjacency(nx.star_graph(9999)), 0 * NODES), [(1, 9998), (1, 1)]),
    "bipartite": (lambda: (adjacency(nx.complete_bipartite_graph(3, 9997)), NODES > 2), [(1, 9996), (1, 2)]),
    "mirrored ring": (lambda: (ring(10_000), np.minimum(NODES, 10_000 - NODES)), [(4999, 1)]),
    "ring of trees": (ring_of_trees, [(10, 2)] * 3 + [(9 - level, 7 * 2**level) for level in range(9)]),
}


@pytest.mark.parametrize("name", SPARSE)
def test_symmetric_networks_of_thousands_of_nodes_stay_sparse(name):
    build, expected = SPARSE[name]
    state = state_of(*build())
    transform, peak = traced(lambda: block_diagonalise(state, dense_limit=200))
    assert shapes(transform) == expected
    assert transform.Q.nnz < 20 * len(state.network)
    assert peak < 5000 * len(state.network)


def test_complete_and_nearly_complete_graphs_need_no_dense_problem():
    complete = 1 - np.eye(600)
    (block,) = block_diagonalise(state_of(complete, np.zeros(600)), dense_limit=1).blocks
    assert (block.matrix.item(), block.copies) == (600, 599)
    party = block_diagonalise(state_of(complete - np.eye(600)[::-1], np.zeros(600)), dense_limit=1)
    assert [(block.matrix.item(), block.copies) for block in party.blocks] == [(598, 300), (600, 299)]


def test_a_large_sparse_block_becomes_dense_when_asked():
    transform = block_diagonalise(state_of(ring(200), np.arange(200) % 100))
    assert_sound(transform)
    expected = np.sort(2 - 2 * np.cos(np.pi * np.arange(1, 200, 2) / 100))
    assert np.linalg.eigvalsh(transform.blocks[0].matrix) == pytest.approx(expected)


def test_a_dense_transform_is_refused_before_it_is_allocated():
    state = state_of(ring(30_000), np.zeros(30_000))

    def refuse():
        with pytest.raises(symmetry.LimitError, match="limit is 10,000 rows"):
            block_diagonalise(state)

    assert traced(refuse)[1] < 5e7
    with pytest.raises(symmetry.LimitError, match="dense_limit"):
        block_diagonalise(state_of(ring(120), np.arange(120) % 30), dense_limit=20)


def test_a_partition_that_is_not_invariant_fails_the_check():
    with pytest.raises(symmetry.LimitError, match="relative error"):
        block_diagonalise(state_of(ring(100), np.arange(100) < 50))
    with pytest.raises(symmetry.InputError, match="cluster_state"):
        block_diagonalise(symmetry.load("five-node"))


@pytest.mark.parametrize("size", [20, 200])
def test_the_residual_sees_one_slightly_wrong_entry(size):
    good, random = block_diagonalise(state_of(ring(size), np.zeros(size))), np.random.default_rng(0)
    first, *others = good.blocks
    blocks = [replace(first, _matrices=first.matrix[None] + 4e-8), *others]
    assert 2e-9 < measured(good.state, good.Q, blocks, good.row_cluster, random).residual < 5e-8
    Q = good.Q.copy()
    Q.data[-1] += 1e-8
    assert measured(good.state, Q, good.blocks, good.row_cluster, random).residual > 1e-9


def test_the_same_input_gives_the_same_bits_and_survives_pickling():
    state = state_of(*cover(np.random.default_rng(3), GROUPS["S3"], 8, True))
    first, second = block_diagonalise(state, seed=5), pickle.loads(pickle.dumps(block_diagonalise(state, seed=5)))
    assert (first.Q != second.Q).nnz == 0
    assert first.residual == second.residual


@pytest.mark.realdata
def test_every_reference_case_on_fifty_seeds(shared):
    for name, case in json.loads((shared / "reference/transforms.json").read_text())["cases"].items():
        graph = nx.DiGraph()
        graph.add_nodes_from(range(1, case["nodes"] + 1))
        graph.add_weighted_edges_from(case["arcs"])
        state = symmetry.cluster_state(symmetry.Network(graph), case["clusters"])
        for seed in range(50):
            transform = block_diagonalise(state, seed=seed)
            assert transform.transverse_sizes == case["transverse_sizes"], (name, seed)
            assert_sound(transform)


@pytest.mark.realdata
@pytest.mark.parametrize(
    "name", ["Fig1_network.txt", "random_net.txt", "ieee118_edges.csv", "ConnOrdered_040903.mat", "power.gml"]
)
def test_orbit_blocks_of_published_networks_on_fifty_seeds(shared, name):
    reference = json.loads((shared / "reference/networks.json").read_text())["networks"][name]
    state = named_state(shared / "networks" / name, "orbits", simple=True, variable=reference.get("variable"))
    for seed in range(50):
        transform = block_diagonalise(state, seed=seed)
        assert Counter(map(str, transform.transverse_sizes)) == reference["transverse_blocks_by_size"]
        assert transform.residual < 1e-10
    product = (transform.Q @ state.network.matrix @ transform.Q.T).tocoo()
    assert (
        abs(product.data[transform.row_block[product.row] != transform.row_block[product.col]]).max(initial=0) < 1e-10
    )
