"""The states that follow by formula from the pieces of a part, against brute force and against the search."""

import copy
from collections import Counter, deque
from itertools import islice

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy import stats

import symmetry
from symmetry.classes import numbering
from symmetry.parts import solver, upper_bound
from symmetry.search import conjugacy
from tests.symmetry import brute
from tests.symmetry.planted import hub_with, planted, seeds
from tests.symmetry.states.test_catalogue_brute_force import check

COUPLINGS = ["laplacian", "adjacency"]


@pytest.fixture
def by_formula(monkeypatch):
    """Use the formula and the proof on the smallest networks too, in the order that large ones have."""
    monkeypatch.setattr(solver, "_MOST_NODES_ALWAYS_SEARCHED", 0)
    monkeypatch.setattr(solver, "_MOST_CLASSES_IN_SEARCH_ORDER", 0)
    monkeypatch.setattr(upper_bound, "_FEWEST_NODES_FOR_A_PROOF", 0)


def by_search(network, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(solver, "_MOST_NODES_ALWAYS_SEARCHED", len(network))
        patch.setattr(upper_bound, "_by_argument", lambda *_: None)
        catalogue = symmetry.catalogue(copy.copy(network))
        assert catalogue.complete
    return catalogue


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("seed", seeds(6, 90))
def test_planted_modules_match_brute_force(seed, coupling, by_formula):
    truth, catalogue, leaders, edges = check(planted(seed, 6 if seed < 12 else 7), coupling)
    for colours in truth.states[:: 1 + len(truth.states) // 5]:
        label = catalogue.classify(np.array(colours)).label
        assert leaders[label] == truth.leader[colours]
        assert {down.label for down in catalogue.finer(label)} == {low for low, high in edges if high == label}


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("seed", seeds(2, 60))
def test_random_weights_match_brute_force(seed, coupling, by_formula):
    check(brute.random_weights(seed + 5000, most=6), coupling)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("seed", seeds(0, 36))
def test_larger_modules_match_the_search(seed, coupling, by_formula, monkeypatch):
    network = symmetry.Network(planted(seed, 10), coupling=coupling, entries="weights")
    searched = by_search(network, monkeypatch)
    catalogue = symmetry.catalogue(network)
    assert catalogue.complete and catalogue.counts == searched.counts
    names = {state.label: searched.classify(state.colouring).label for state in catalogue}
    assert len(set(names.values())) == len(searched)
    assert {(names[low], names[high]) for low, high in catalogue.lattice()} == set(searched.lattice())
    for state in catalogue:
        same = searched[names[state.label]]
        assert (state.kind, state.conjugates, state.isotropy_order) == (same.kind, same.conjugates, same.isotropy_order)


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_types_and_layers_match_the_search(seed, by_formula, monkeypatch):
    weights = planted(seed, 9)
    linked = (weights != 0).astype(float)
    two_steps = np.minimum(linked @ linked, 1) * (1 - np.eye(len(weights)))
    types = linked.sum(axis=1) > 2
    networks = [
        symmetry.Network(weights, types=types.tolist(), entries="weights"),
        symmetry.Network({"near": weights, "far": two_steps}, entries="weights"),
        symmetry.Network({"near": weights, "far": two_steps}, coupling={"far": "adjacency"}, entries="weights"),
    ]
    for network in networks:
        catalogue = symmetry.catalogue(network)
        assert catalogue.complete and catalogue.counts == by_search(network, monkeypatch).counts


@pytest.mark.parametrize("listed_groups", [True, False])
@pytest.mark.parametrize("seed", seeds(1, 12))
def test_labels_are_those_that_the_search_gives(seed, listed_groups, monkeypatch):
    if not listed_groups:
        monkeypatch.setattr(conjugacy, "_MOST_ELEMENTS", 1)
        monkeypatch.setattr(solver, "_MOST_CLASSES_FROM_SEARCH", 0)
    network = symmetry.Network(planted(seed + 3, 9), entries="weights")
    catalogue = symmetry.catalogue(network)
    for state in by_search(network, monkeypatch):
        found = catalogue.classify(state.colouring)
        assert found.label == state.label and (found == state or not listed_groups)


@pytest.mark.slow
def test_labels_beyond_the_sorted_head_name_every_class_once(by_formula, monkeypatch):
    monkeypatch.setattr(numbering, "_SORTED_WHOLE", 3)
    monkeypatch.setattr(numbering, "_SORTED_HEAD", 3)
    graph = hub_with(0, nx.cycle_graph(4), nx.cycle_graph(6))
    graph.add_edges_from([("b", "x"), ("b", "y"), ("b", "z"), ("x", "y")])
    catalogue = symmetry.catalogue(symmetry.Network(graph))
    states = list(catalogue)
    assert len(set(states)) == len(catalogue) and all(counts.classes > 3 for counts in catalogue.counts.values())
    assert sum(state.conjugates for state in states) == sum(each.partitions for each in catalogue.counts.values())
    for state in states[::3]:
        image = deque(islice(state.members(), 3), 1)[0]
        assert catalogue[state.label] == state == catalogue.classify(image)


def test_sampling_is_uniform(by_formula):
    catalogue = symmetry.catalogue(symmetry.Network(hub_with(2, nx.path_graph(2), nx.path_graph(2))))
    drawn = Counter(catalogue.sample(1, seed=seed)[0].label for seed in range(15 * len(catalogue)))
    assert len(drawn) == len(catalogue) and stats.chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize("leaves", [25, 300])
def test_a_hub_with_leaves_and_a_triangle(leaves):
    """The triangle's two nodes stay apart, or they join each other and any number of the leaves."""
    catalogue = symmetry.catalogue(symmetry.Network(hub_with(leaves, nx.path_graph(2))))
    joined = sum(sympy.partition(left) for left in range(leaves))
    assert catalogue.complete
    assert catalogue.counts["symmetry"].classes == 2 * sympy.partition(leaves)
    assert catalogue.counts["laplacian"].classes == joined + 1
    assert catalogue.counts["laplacian"].partitions == sympy.bell(leaves + 1) - sympy.bell(leaves) + 1
    assert [state.cluster_count for state in islice(catalogue, 3)] == [1, 5, 6]


def test_large_pieces_are_not_listed():
    """Cliques of different sizes share a cluster only when each is one cluster itself."""
    catalogue = symmetry.catalogue(symmetry.Network(hub_with(0, nx.complete_graph(60), nx.complete_graph(49))))
    assert catalogue.complete and catalogue.class_count == sympy.partition(60) * sympy.partition(49) + 2
    assert sum(counts.partitions for counts in catalogue.counts.values()) == sympy.bell(60) * sympy.bell(49) + 2
