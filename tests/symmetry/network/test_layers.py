"""Making a network with types of node and layers of edges."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import symmetry
from symmetry import InputError, Network
from tests.symmetry.layered import two_rings

PAIR = [[0, 1], [1, 0]]
ARC = [[0, 3], [0, 0]]


def assert_same(first, second):
    assert (tuple(first.nodes), first.types) == (tuple(second.nodes), second.types)
    assert set(first.layers) == set(second.layers)
    for name, layer in first.layers.items():
        assert layer.directed == second.layers[name].directed
        assert not (layer.weights != second.layers[name].weights).nnz


def test_each_layer_has_its_own_direction_and_coupling():
    network = Network({"gap": PAIR, "synapse": sparse.dok_array(np.array(ARC))}, coupling={"synapse": "adjacency"})
    gap, synapse = network.layers.values()
    assert (gap.directed, gap.coupling, gap.matrix.toarray().tolist()) == (False, "laplacian", [[1, -1], [-1, 1]])
    assert (synapse.directed, synapse.coupling, synapse.matrix.toarray().tolist()) == (True, "adjacency", ARC)
    assert (network.directed, network.coupling, network.edge_count) == (True, "mixed", 2)
    assert network.with_coupling({"gap": "adjacency"}).coupling == "adjacency"
    assert network.with_coupling({"gap": "laplacian"}) is network


def test_graphs_give_types_and_layers_by_their_attributes():
    network = two_rings()
    graph = network.to_networkx()
    assert_same(Network(graph, types="type", layers="layer"), network)
    copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    assert_same(Network(copy, types="type", layers="layer"), network)


def test_labelled_layers_are_joined_by_label():
    network = Network({"x": nx.Graph([("a", "b")]), "y": nx.DiGraph([("c", "a")])}, types={"c": 2, "b": 1, "a": 1})
    assert (network.nodes, network.types, network.type_names) == (("a", "b", "c"), (1, 1, 2), ("1", "2"))
    assert network.layers["y"].weights.toarray().tolist() == [[0, 0, 1], [0, 0, 0], [0, 0, 0]]


def test_a_pickled_or_induced_network_keeps_its_types_and_layers():
    network = two_rings()
    assert_same(pickle.loads(pickle.dumps(network)), network)
    part = network.induced(np.array([0, 4]), "Kept two nodes.")
    assert (part.nodes, part.types, part.directed, part.notes[-1]) == ((1, 5), ("e", "i"), False, "Kept two nodes.")


def test_no_one_matrix_stands_for_several_layers():
    state = symmetry.cluster_state(two_rings(), "orbits")
    block = symmetry.block_diagonalise(state).blocks[0]
    for owner, name in [(state.network, "weights"), (state.network, "matrix"), (state, "quotient"), (block, "matrix")]:
        with pytest.raises(InputError, match=r"gap, synapse.*\[name\]"):
            getattr(owner, name)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (PAIR, {"types": ["a", None]}, "Node 1 has no type"),
        (PAIR, {"types": [np.nan, " "]}, "2 nodes have no type"),
        (PAIR, {"types": {0: "a"}}, "Node 1 has no type"),
        (PAIR, {"types": ["a"]}, "1 type for 2 nodes"),
        (PAIR, {"types": [[1], [2]]}, "a name or a number"),
        (PAIR, {"types": "kind"}, "only a NetworkX or igraph graph"),
        (nx.path_graph(2), {"types": "kind"}, "no node attribute 'kind'"),
        (nx.Graph([(0, 1, {"kind": "gap"}), (1, 2)]), {"layers": "kind"}, "from 1 to 2 has no layer"),
        ({}, {}, "no layers"),
        ({1: PAIR, "1": PAIR}, {}, "Two layers are named 1"),
        ({"gap": PAIR, "big": np.eye(3)}, {}, "layer big has 3 nodes"),
        ({"gap": PAIR, "bad": [[0, np.nan], [0, 0]]}, {}, "Layer bad: .* NaN"),
        ({"gap": PAIR}, {"coupling": {"synapse": "adjacency"}}, "Unknown layer 'synapse'. Choose from gap"),
        ({"gap": PAIR}, {"coupling": {"gap": "linear"}}, "Unknown coupling"),
    ],
)
def test_a_refusal_gives_its_cause(source, options, cause):
    with pytest.raises(InputError, match=cause):
        Network(source, **options)
