"""States of networks with types and layers, and with weights of very different sizes, beside brute force."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io

import symmetry
from tests.symmetry.brute import Truth, all_partitions, normal, planted_weights, random_layers
from tests.symmetry.layered import from_reference, network_of, two_rings
from tests.symmetry.transform_oracle import assert_sound, finest_by_commutant, shapes

KINDS = "symmetry", "laplacian", "balanced"


def seeds(quick, more):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, more))]


def assert_catalogue_is(network, truth):
    states = symmetry.catalogue(network)
    assert states.complete
    assert symmetry.automorphisms(network).order == len(truth.group)
    assert [(states.counts[kind].classes, states.counts[kind].partitions) for kind in KINDS] == list(
        map(truth.counts, KINDS)
    )
    leaders = {state.label: truth.leader[normal(state.colouring)] for state in states}
    assert set(leaders.values()) == set(truth.sizes)
    assert {(leaders[low], leaders[high]) for low, high in states.lattice()} == truth.lattice(KINDS)
    coarsest = min(truth.states, key=max)
    assert normal(symmetry.cluster_state(network, "coarsest").colouring) == coarsest
    return list(itertools.islice(states, 4))


@pytest.mark.parametrize("seed", seeds(30, 400))
def test_types_layers_and_mixed_couplings(seed):
    layers, types = random_layers(seed)
    network = network_of(layers, types)
    truth = Truth(*layers[0], layers[1:], types)
    for state in assert_catalogue_is(network, truth):
        assert (
            symmetry.cluster_state(network, state.colouring).kind == truth.kind[truth.leader[normal(state.colouring)]]
        )
        transform = symmetry.block_diagonalise(state)
        assert_sound(transform)
        assert shapes(transform) == finest_by_commutant(state)


@pytest.mark.parametrize("seed", seeds(24, 400))
def test_weights_that_span_eighteen_orders_of_magnitude(seed):
    random = np.random.default_rng(seed)
    coupling = ["laplacian", "adjacency"][seed % 2]
    colouring = random.integers(3, size=random.integers(4, 7))
    values = [[1, 10**18], [1, 2, 10**9, 10**18], [1, -1, 10**18, -(10**18)], [3, 7 * 10**6, 10**13, 2**60]][
        seed // 2 % 4
    ]
    weights = planted_weights(random, colouring, coupling, values)
    if seed % 3 == 0:  # one small weight spoils the planted state, however large the others are
        weights[tuple(random.permutation(np.argwhere(weights == 0))[0])] = 1
    unit = 1 if 2**60 in values else 10.0 ** -random.integers(12)
    network = network_of([(weights * unit, coupling)])
    truth = Truth(weights, coupling)
    for state in assert_catalogue_is(network, truth):
        assert_sound(symmetry.block_diagonalise(state))
    for partition in all_partitions(len(colouring))[::5]:
        refined = normal(symmetry.coarsest_refinement(network, np.array(partition)).colouring)
        assert refined in truth.states and (refined == partition) == (partition in truth.states)


@pytest.mark.parametrize("large", [1e6, 2**0.5 * 1e6])
def test_large_weights_inside_a_cluster_enter_no_sum(large):
    small = 1e-6
    weights = [
        [0, small, small, large, 0],
        [large, 0, small, large, small],
        [1, 0, 0, 0, 0],
        [small, 0, small, 0, small],
        [small, small, small, 0, 0],
    ]
    network = symmetry.Network(weights, nodes=range(1, 6))
    assert ((1, 2, 4, 5),) in [state.clusters for state in symmetry.catalogue(network)]
    assert_sound(symmetry.block_diagonalise(symmetry.cluster_state(network, "1,2,4,5")))
    with pytest.raises(symmetry.InputError, match="cannot stay synchronised"):
        symmetry.cluster_state(network, "1,2,4")


def test_a_refusal_names_the_types_or_the_layer():
    network = two_rings()
    with pytest.raises(symmetry.InputError, match=r"Nodes 1 and 5 .* their types are e and i"):
        symmetry.cluster_state(network, "sync")
    with pytest.raises(symmetry.InputError, match=r"in the layer (gap|synapse), cluster \{\d\} drives node 1"):
        symmetry.cluster_state(network, "1,3")


def test_each_layer_has_its_quotient():
    state = symmetry.cluster_state(two_rings(), "coarsest")
    assert state.quotients["gap"].toarray().tolist() == [[2, -2], [-2, 2]]
    assert state.quotients["synapse"].toarray().tolist() == [[0, 2], [0, 1]]
    assert [state.network.type_names[kind] for kind in state.cluster_types] == ["e", "i"]


def test_the_merge_test_cuts_only_laplacian_layers():
    path = nx.to_numpy_array(nx.path_graph(3))
    loops = np.eye(3)
    assert symmetry.merge_test(network_of([(path, "laplacian"), (loops, "adjacency")]), "sync").passed
    assert not symmetry.merge_test(network_of([(path, "adjacency"), (loops, "laplacian")]), "sync").passed


@pytest.mark.realdata
def test_every_reference_network(shared):
    for name, entry in json.loads((shared / "reference" / "layers.json").read_text())["networks"].items():
        network = from_reference(entry)
        group = symmetry.automorphisms(network)
        assert (group.order, group.orbit_count) == (entry["order"], entry["orbits"]), name
        counts = symmetry.catalogue(network).counts
        assert {kind: [each.classes, each.partitions] for kind, each in counts.items() if each.classes} == entry[
            "kinds"
        ]
        assert list(map(list, symmetry.cluster_state(network, "coarsest").clusters)) == entry["coarsest"], name
        for sample in entry["states"]:
            state = symmetry.cluster_state(network, sample["clusters"])
            transform = symmetry.block_diagonalise(state)
            assert_sound(transform)
            assert (state.kind, state.conjugates) == (sample["kind"], sample["conjugates"]), name
            assert transform.transverse_sizes == sample["transverse_sizes"], name


@pytest.mark.realdata
def test_the_gap_junctions_and_synapses_of_c_elegans(shared):
    name = "ConnOrdered_040903.mat"
    readings = json.loads((shared / "reference" / "layers.json").read_text())["real"][name]["readings"]
    stored = scipy.io.loadmat(shared / "networks" / name)
    weighted = {"gap": stored["Ag_t_ordered"], "chemical": stored["A_init_t_ordered"].T}
    unweighted = {layer: weights != 0 for layer, weights in weighted.items()}
    for reading, layers in {"weighted": weighted, "unweighted": unweighted}.items():
        network = symmetry.Network(layers, coupling={"chemical": "adjacency"})
        group = symmetry.automorphisms(network)
        coarsest = symmetry.cluster_state(network, "coarsest")
        found = {"order": str(group.order), "orbits": group.orbit_count, "coarsest_cells": coarsest.cluster_count}
        assert found == readings[reading]
        assert_sound(symmetry.block_diagonalise(coarsest))
