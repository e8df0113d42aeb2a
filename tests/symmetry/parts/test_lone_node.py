"""The proof that a node is always alone, against brute force."""

import math

import networkx as nx
import numpy as np
import pytest

import symmetry
from symmetry.base.budget import Budget
from symmetry.parts import lone_node as proof
from tests.symmetry import brute


def lone_node_of(network):
    orbits = symmetry.automorphisms(network).colouring
    return proof.lone_node(network.links, network.directed, orbits, Budget(math.inf))


def is_always_alone(weights, node):
    shared = (state for state in brute.all_partitions(len(weights)) if any(state) and state.count(state[node]) > 1)
    return not any(brute.is_invariant(brute.felt(weights, "laplacian"), state, "laplacian") for state in shared)


@pytest.mark.parametrize("sizes", [(3, 4, 5), pytest.param((6, 7), marks=pytest.mark.slow)], ids=str)
def test_a_proved_node_is_alone_in_every_state_of_a_small_graph(sizes):
    graphs = [nx.to_numpy_array(graph) for graph in nx.graph_atlas_g() if len(graph) in sizes]
    found = [(weights, lone_node_of(symmetry.Network(weights))) for weights in graphs]
    proved = [(weights, node) for weights, node in found if node is not None]
    assert len(proved) > len(graphs) / 10
    assert all(is_always_alone(weights, node) for weights, node in proved)


@pytest.mark.slow
def test_a_proved_node_is_alone_with_weights_and_directions_too():
    networks = [symmetry.Network(brute.random_weights(seed, most=6), entries="weights") for seed in range(300)]
    proved = [(network, node) for network in networks if (node := lone_node_of(network)) is not None]
    assert sum(network.directed for network, _ in proved) > 10
    assert all(is_always_alone(network.weights.toarray(), node) for network, node in proved)


def test_krylov_spaces_settle_what_discarding_leaves(monkeypatch):
    network = symmetry.Network(nx.connected_watts_strogatz_graph(60, 4, 0.05, seed=1))
    node = lone_node_of(network)
    monkeypatch.setattr(proof, "_MOST_KRYLOV_SPACES", 0)
    assert node is not None and lone_node_of(network) is None
    monkeypatch.setattr("symmetry.parts.upper_bound._by_argument", lambda *_: None)
    assert all(state.sizes[state.colouring[node]] in (1, 60) for state in symmetry.catalogue(network))


@pytest.mark.slow
def test_a_random_directed_network_has_only_the_two_states_that_all_have():
    graph = nx.gnm_random_graph(2100, 12_000, seed=0, directed=True)
    nx.add_cycle(graph, list(graph))
    catalogue = symmetry.catalogue(symmetry.Network(graph))
    assert catalogue.complete and [state.cluster_count for state in catalogue] == [1, 2100]


@pytest.mark.parametrize("copies", [2, 3])
def test_joined_copies_have_no_lone_node(copies):
    """Three copies in a row have a fixed middle one, but its nodes can join their images in the other two."""
    graph = nx.cartesian_product(nx.barabasi_albert_graph(40, 2, seed=0), nx.path_graph(copies))
    assert lone_node_of(symmetry.Network(graph)) is None


def test_weights_in_any_unit_give_the_same_node():
    weights = nx.to_numpy_array(nx.connected_watts_strogatz_graph(60, 4, 0.05, seed=1))
    assert len({lone_node_of(symmetry.Network(weights * unit)) for unit in (1, 0.3, np.pi, 1e-9)}) == 1
