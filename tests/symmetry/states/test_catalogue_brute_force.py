"""The catalogue against the definitions."""

import networkx as nx
import numpy as np
import pytest

import symmetry
from symmetry.search import conjugacy
from tests.symmetry import brute

COUPLINGS = ["laplacian", "adjacency"]
ATLAS = nx.graph_atlas_g()


def check(weights, coupling, kind="all"):
    truth = brute.Truth(weights, coupling)
    network = symmetry.Network(weights, coupling=coupling, entries="weights")
    assert symmetry.automorphisms(network).order == len(truth.group)
    catalogue = symmetry.catalogue(network, kind=kind)
    assert catalogue.complete
    for name, counts in catalogue.counts.items():
        assert (counts.classes, counts.partitions) == truth.counts(name), name
    states = list(catalogue)
    leaders = {state.label: truth.leader[brute.normal(state.colouring)] for state in states}
    assert len(set(leaders.values())) == len(states) == len(catalogue)
    assert [state.cluster_count for state in states] == sorted(state.cluster_count for state in states)
    for state in states:
        leader = leaders[state.label]
        assert (state.kind, state.conjugates) == (truth.kind[leader], truth.sizes[leader])
        assert state.isotropy_order == len(brute.isotropy(truth.group, leader))
        assert catalogue[state.label] == state
    edges = catalogue.lattice()
    assert {(leaders[low], leaders[high]) for low, high in edges} == truth.lattice(catalogue.counts)
    return truth, catalogue, leaders, edges


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_every_graph_of_up_to_six_nodes(coupling):
    graphs = [graph for graph in ATLAS if 1 <= len(graph) <= 6]
    assert len(graphs) == 208
    for graph in graphs:
        check(nx.to_numpy_array(graph), coupling)
        if coupling == "laplacian":
            check(nx.to_numpy_array(graph), coupling, "symmetry")


@pytest.mark.slow
@pytest.mark.parametrize("coupling", COUPLINGS)
def test_every_graph_of_seven_nodes(coupling):
    for graph in ATLAS[209:]:
        check(nx.to_numpy_array(graph), coupling)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("seeds", [range(100), pytest.param(range(100, 800), marks=pytest.mark.slow)], ids=str)
def test_random_weighted_and_directed_networks(coupling, seeds):
    for seed in seeds:
        check(brute.random_weights(seed), coupling)
        check(brute.random_weights(seed), coupling, "symmetry")


def test_groups_too_large_to_list_give_the_same_answers(monkeypatch):
    monkeypatch.setattr(conjugacy, "_MOST_ELEMENTS", 1)
    for seed in range(40):
        check(brute.random_weights(seed), COUPLINGS[seed % 2])
    check(nx.to_numpy_array(nx.hypercube_graph(3)), "laplacian")


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("seed", range(14))
def test_any_partition_finds_its_class_and_its_neighbours(seed, coupling):
    truth, catalogue, leaders, edges = check(brute.random_weights(seed + 2000, most=6), coupling)
    for colours in truth.states[::3]:
        state, leader = symmetry.cluster_state(catalogue.network, np.array(colours)), truth.leader[colours]
        assert leaders[state.label] == leader == leaders[catalogue.classify(state).label]
        assert (state.kind, state.conjugates) == (truth.kind[leader], truth.sizes[leader])
        assert partitions_of(state.members()) == sorted(key for key in truth.states if truth.leader[key] == leader)
        assert {up.label for up in catalogue.coarser(state)} == {high for low, high in edges if low == state.label}
        assert {down.label for down in catalogue.finer(state)} == {low for low, high in edges if high == state.label}
        others = [other for other in truth.states if other != colours]
        assert partitions_of(catalogue.refinements(state)) == [low for low in others if brute.refines(low, colours)]
        above = [high for high in others if brute.refines(colours, high)]
        nearest = [high for high in above if sum(brute.refines(low, high) for low in above) == 1]
        assert partitions_of(state.merges()) == nearest


def partitions_of(states):
    return sorted(brute.normal(state.colouring) for state in states)


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_coarsest_refinement_is_the_coarsest(coupling):
    for seed in range(60):
        weights = brute.random_weights(seed, most=6)
        network = symmetry.Network(weights, coupling=coupling, entries="weights")
        given = brute.normal(np.random.default_rng(seed).integers(2, size=len(weights)))
        beneath = [state for state in brute.Truth(weights, coupling).states if brute.refines(state, given)]
        found = symmetry.coarsest_refinement(network, np.array(given))
        assert brute.normal(found.colouring) == min(beneath, key=max)
