"""The network class, its rules on weights, and the built-in networks."""

import pickle
import re
import weakref

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from symmetry import InputError, Network, load
from symmetry.formats.builtin.names import BUILT_IN
from tests.symmetry.formats.network_files import arcs, graph, random_weights

PAPER_LAPLACIAN = [[3, -1, 0, -1, -1], [-1, 3, -1, 0, -1], [0, -1, 3, -1, -1], [-1, 0, -1, 3, -1], [-1, -1, -1, -1, 4]]


def path_weights(*weights, **options):
    network = Network(np.diag(weights, 1) + np.diag(weights, -1), **options)
    return network.weights.diagonal(1).tolist(), " ".join(network.notes[1:])


@pytest.mark.parametrize("directed", [False, True])
def test_every_kind_of_source_agrees(directed):
    weights = random_weights(1, directed=directed)
    from_igraph = igraph.Graph.Weighted_Adjacency(weights.T, mode="directed" if directed else "undirected")
    sparse_kinds = [kind(weights) for kind in (sparse.csr_matrix, sparse.coo_array, sparse.lil_array, sparse.dok_array)]
    for source in (weights, weights.tolist(), *sparse_kinds, graph(weights), from_igraph):
        network = Network(source)
        assert np.array_equal(network.weights.toarray(), weights)
        assert network.directed == directed
    assert nx.utils.graphs_equal(Network(graph(weights)).to_networkx(), graph(weights))


def test_an_arc_drives_its_head_and_loops_count_only_under_adjacency():
    network = Network(nx.DiGraph([("u", "v"), ("u", "u")]))
    assert network.matrix.toarray().tolist() == [[0, 0], [-1, 1]]
    assert network.with_coupling("adjacency").matrix.toarray().tolist() == [[1, 0], [1, 0]]
    assert (network.coupling, network.edge_count, network.links.nnz) == ("laplacian", 2, 1)


def test_parallel_edges_of_a_graph_add_up():
    assert (
        arcs(Network(nx.MultiGraph([(0, 1), (1, 0)]))) == arcs(Network(igraph.Graph([(0, 1), (1, 0)]))) == {(0, 1): 2}
    )


def test_the_source_is_neither_changed_nor_shared():
    source = sparse.csr_array(([0.1 + 0.2, 0.0, 0.3], [1, 0, 0], [0, 2, 3]))
    network = Network(source)
    assert (source.data.tolist(), source.indices.tolist()) == ([0.1 + 0.2, 0, 0.3], [1, 0, 0])
    source.data[:] = 7
    assert arcs(network) == {(0, 1): 0.3}


def test_a_network_is_an_immutable_picklable_identity():
    network = load("five-node")
    copy = pickle.loads(pickle.dumps(network))
    assert (copy.notes, copy.state_names, arcs(copy)) == (network.notes, network.state_names, arcs(network))
    assert len({network, copy}) == 2 and weakref.ref(network)() is network
    with pytest.raises(AttributeError):
        network.coupling = "adjacency"
    with pytest.raises(ValueError, match="read-only"):
        copy.weights[0, 1] = 5


def test_a_node_is_found_by_label_or_text():
    assert [load("ring:5").index(label) for label in (2, "2", " 2 ", np.int64(2))] == [1] * 4
    mixed = Network(np.zeros((4, 4)), nodes=[1, "1", (0, 1), "Myriel"])
    assert [mixed.index(label) for label in (1, "1", (0, 1), "(0, 1)")] == [0, 1, 2, 2]
    with pytest.raises(InputError, match="Did you mean Myriel"):
        mixed.index("myriel")
    with pytest.raises(InputError, match=r"no node 0. Its nodes are 1 to 5"):
        load("ring:5").index(0)


def test_weights_that_differ_by_rounding_are_equal():
    assert path_weights(0.1 + 0.2, 0.3, -0.3, 0.3 + 1e-9)[0] == [0.3, 0.3, -0.3, 0.3 + 1e-9]
    assert path_weights(0.1 + 0.2, 0.3, tolerance=0)[0] == [0.1 + 0.2, 0.3]
    assert len(set(path_weights(1, 1.0001, tolerance=1e-3)[0])) == 1
    assert not Network([[0, 0.1 + 0.2], [0.3, 0]]).directed
    assert "nearly symmetric" in Network([[0, 0.1], [float(np.float32(0.1)), 0]]).notes[1]


def test_equality_does_not_creep_along_a_chain_of_weights():
    chain = 1 + 0.0009 * np.arange(100)
    assert path_weights(*chain, tolerance=1e-3)[0] == pytest.approx(chain, rel=1.001e-3)


def test_residue_is_dropped_but_tiny_weights_stay():
    weights, notes = path_weights(1, 0.1 + 0.2 - 0.3, 2)
    assert weights == [1, 0, 2] and "Dropped" in notes
    tail = np.exp(-(np.arange(8.0) ** 2)).tolist()
    for real in ([1, 1e-20], [1e-30 / 3, 2e-30 / 3], tail):
        assert path_weights(*real)[0] == real
    assert "Kept" in path_weights(1, 1e-20)[1]
    assert path_weights(1, 0.1 + 0.2 - 0.3, tolerance=0)[0][1] > 0


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
def test_the_papers_laplacian_is_recognised(coupling):
    network = Network(PAPER_LAPLACIAN, coupling=coupling)
    assert np.array_equal(network.weights.toarray(), load("five-node").weights.toarray())
    assert "Laplacian" in network.notes[1]
    assert Network(PAPER_LAPLACIAN, entries="weights").weights.toarray().tolist() == PAPER_LAPLACIAN


def test_signed_weights_that_balance_are_no_laplacian_unless_said_to_be():
    ring = load("balanced-ring:31").weights
    assert np.array_equal(Network(ring).weights.toarray(), ring.toarray())
    assert Network(ring, entries="laplacian").matrix.toarray() == pytest.approx(ring.toarray())


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ([[0, 1], [1]], {}, "ragged"),
        (np.ones((2, 3)), {}, "square"),
        (np.ones((0, 0)), {}, "no nodes"),
        (nx.Graph(), {}, "no nodes"),
        ([[0, np.inf], [1, 0]], {}, "row 0, column 1 is infinite"),
        ([[0, 1j], [1, 0]], {}, "complex"),
        (np.full((2, 2), 1e308), {}, "so large"),
        (nx.Graph([(1, 2, {"weight": np.nan})]), {}, "from 1 to 2 is NaN"),
        (nx.Graph([(1, 2, {"weight": "heavy"})]), {}, "real numbers"),
        ("petersen", {}, "symmetry.load"),
        (np.eye(2), {"nodes": "aa"}, "distinct"),
        (np.eye(2), {"nodes": "abc"}, "3 labels for 2 nodes"),
        (np.eye(2), {"coupling": "diffusive"}, "Unknown coupling"),
        (np.eye(2), {"tolerance": -1}, "tolerance"),
        (np.eye(2), {"entries": "laplacian"}, "not a Laplacian"),
    ],
)
def test_unusable_input_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        Network(source, **options)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("single", nx.empty_graph(1)),
        ("ring:7", nx.cycle_graph(7)),
        ("ring:2", nx.path_graph(2)),
        ("directed-ring:5", nx.cycle_graph(5, nx.DiGraph)),
        ("path:6", nx.path_graph(6)),
        ("star:7", nx.star_graph(6)),
        ("complete:5", nx.complete_graph(5)),
        ("bipartite:2x3", nx.complete_bipartite_graph(2, 3)),
        ("tree:3x2", nx.balanced_tree(3, 2)),
        ("grid:3x4", nx.grid_2d_graph(3, 4)),
        ("torus:2x5", nx.grid_2d_graph(2, 5, periodic=True)),
        ("hypercube:4", nx.hypercube_graph(4)),
        ("karate", nx.karate_club_graph()),
    ],
)
def test_a_built_in_network_is_that_of_networkx_node_for_node(name, expected):
    network = load(name)
    assert np.array_equal(network.weights.toarray(), nx.to_numpy_array(expected, sorted(expected), weight=None).T)
    assert network.nodes == range(1, len(expected) + 1)


@pytest.mark.parametrize(
    ("name", "size", "edges", "order"),
    [
        ("five-node", 5, 8, 8),
        ("petersen", 10, 15, 120),
        ("frucht", 12, 18, 1),
        ("shrikhande", 16, 48, 192),
        ("dodecahedron", 20, 30, 120),
        ("buckyball", 60, 90, 120),
    ],
)
def test_a_named_graph_has_its_known_group(name, size, edges, order):
    network = load(name)
    assert (len(network), network.edge_count) == (size, edges)
    assert igraph.Graph.from_networkx(network.to_networkx()).count_automorphisms() == order


def test_five_node_is_the_papers():
    network = load("five-node")
    assert network.matrix.toarray().tolist() == PAPER_LAPLACIAN
    assert list(network.state_names) == ["A1", "A2", "A3", "A4", "A5", "L1", "L3", "L4"]
    assert network.state_names["L3"] == ((1, 3, 5), (2, 4))


def test_the_balanced_ring_is_exactly_circulant():
    weights = load("balanced-ring:31", coupling="adjacency").matrix.toarray()
    assert np.array_equal(weights, np.roll(weights, 1, axis=(0, 1))) and np.array_equal(weights, weights.T)
    assert weights[0, [0, 3]] == pytest.approx([1, (1 - 1.0500507747) / np.e], rel=1e-8)
    assert weights.sum(axis=1) == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("usage", [entry.usage for entry in BUILT_IN.values() if ":" in entry.usage])
def test_absurd_sizes_are_refused(usage):
    with pytest.raises(InputError, match="limit"):
        load(re.sub("[A-Z]", str(10**12), usage))
    for size in ("0", "-1", "many", ""):
        with pytest.raises(InputError, match=usage):
            load(re.sub("[A-Z]", size, usage))


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean petersen"):
        load("peterson")
