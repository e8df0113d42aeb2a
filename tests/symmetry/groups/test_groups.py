"""Automorphism groups, against closed forms, SymPy and bliss on the whole graph."""

import math
import pickle
import sys

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import symmetry
from symmetry.groups import solvers
from symmetry.groups.graph import Graph
from symmetry.groups.permutations import Permutations
from tests.symmetry import brute
from tests.symmetry.graphs import assembled, hung


def group_of(source, **options):
    network = symmetry.load(source, **options) if isinstance(source, str) else symmetry.Network(source, **options)
    return symmetry.automorphisms(network)


def assert_generators_are_automorphisms(group):
    network = group.network
    for generator in group.generators:
        image = [network.index(generator.get(label, label)) for label in network.nodes]
        assert sorted(image) == list(range(len(network))) != image
        assert (network.links[image][:, image] != network.links).nnz == 0


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("single", 1),
        ("five-node", 8),
        ("frucht", 1),
        ("shrikhande", 192),
        ("petersen", 120),
        ("buckyball", 120),
        ("karate", 480),
        ("balanced-ring:31", 62),
        ("complete:200", math.factorial(200)),
        ("star:1000", math.factorial(999)),
        ("torus:100x100", 80_000),
        pytest.param("ring:100000", 200_000, marks=pytest.mark.slow),
        pytest.param("hypercube:12", 2**12 * math.factorial(12), marks=pytest.mark.slow),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_orders_of_named_networks(name, order):
    group = group_of(name)
    assert group.order == order
    assert_generators_are_automorphisms(group)


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 600), marks=pytest.mark.slow)], ids=str)
def test_assembled_graphs_agree_with_bliss(seeds):
    for seed in seeds:
        graph = assembled(seed)
        group, peer = group_of(graph), igraph.Graph.from_networkx(graph)
        assert group.order == peer.count_automorphisms(), seed
        orbits = nx.Graph([(node, image[node]) for image in peer.automorphism_group() for node in range(len(graph))])
        orbits.add_nodes_from(range(len(graph)))
        assert group.orbit_count == nx.number_connected_components(orbits)
        assert math.prod(factor.order for factor in group.factors) == group.order
        assert_generators_are_automorphisms(group)
        if len(graph) < 40:
            assert group.to_sympy().order() == group.order


def test_factors_are_the_finest_product_with_disjoint_supports():
    for seed in range(120):
        weights = brute.felt(brute.random_weights(seed), "laplacian")
        elements, size = brute.elements(weights), len(weights)
        orbit = elements.min(axis=0)
        tied = nx.Graph()
        for first, second in np.ndindex(size, size):
            pair_orbit = {(element[first], element[second]) for element in elements}
            sizes = np.sum(orbit == orbit[first]), np.sum(orbit == orbit[second])
            if min(sizes) > 1 and len(pair_orbit) < sizes[0] * sizes[1]:
                tied.add_edges_from([(first, second), (first, orbit[first])])
        found = [set(factor.nodes) for factor in group_of(weights, entries="weights").factors]
        # Orbits on whose pairs the group is not transitive cannot lie in different factors.
        assert all(any(part <= support for support in found) for part in nx.connected_components(tied))
        restricted = [len({tuple(element[sorted(support)]) for element in elements}) for support in found]
        assert math.prod(restricted) == len(elements)
        assert len(found) == nx.number_connected_components(tied)


def test_a_core_whose_group_is_a_product_gives_two_factors():
    """Two rings of unequal weight, laid over each other's complement, look alike to refinement and are not."""
    graph = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(7))
    assert sorted(factor.structure for factor in group_of(nx.complement(graph)).factors) == ["D5", "D7"]
    frucht = nx.frucht_graph()
    frucht.add_edges_from((node, (node, leaf)) for node in range(12) for leaf in range(2))
    assert [factor.structure for factor in group_of(frucht).factors] == ["S2"] * 12


@pytest.mark.parametrize(
    ("graph", "names"),
    [
        (nx.star_graph(3), ["S3"]),
        (nx.balanced_tree(3, 2), ["S3 wr S3"]),
        (nx.complete_multipartite_graph(2, 2, 2), ["S2 wr S3"]),
        (nx.wheel_graph(5), ["D4"]),
        (nx.grid_2d_graph(3, 3), ["D4"]),
        (nx.grid_2d_graph(3, 4), ["S2 x S2"]),
        (nx.cycle_graph(7), ["D7"]),
        (nx.cycle_graph(6, nx.DiGraph), ["C6"]),
        (nx.disjoint_union_all([nx.cycle_graph(5)] * 3), ["D5 wr S3"]),
        (nx.disjoint_union_all([nx.complete_bipartite_graph(2, 3)] * 2), ["(S2 x S3) wr S2"]),
    ],
)
def test_structures(graph, names):
    assert [factor.structure for factor in group_of(graph).factors] == names


def test_trees_hanging_on_a_core_never_reach_the_solver(monkeypatch):
    sizes, solve = [], solvers.solve
    monkeypatch.setattr(solvers, "solve", lambda graph: sizes.append(len(graph)) or solve(graph))
    group = group_of(hung(nx.cycle_graph(50), nx.balanced_tree(2, 7)))
    assert group.order == 100 * 2 ** (127 * 50)
    assert sizes == [50]


def test_bliss_serves_alone_without_pynauty(monkeypatch):
    monkeypatch.setitem(sys.modules, "pynauty", None)
    assert group_of("petersen").order == 120
    assert symmetry.catalogue(symmetry.load("hypercube:3")).counts["symmetry"].partitions == 48


def test_an_order_of_over_4300_digits_leaves_the_interpreter_alone():
    limit = sys.get_int_max_str_digits()
    group = group_of("star:3000")
    digits = symmetry.decimal(group.order)
    assert len(digits) == math.floor(math.lgamma(3000) / math.log(10)) + 1 > 4300
    assert int(digits[:600]) == group.order // 10 ** (len(digits) - 600)
    assert "e9127" in repr(group)
    assert solvers.solve(Graph.of(symmetry.load("star:1600")))[0] == math.factorial(1599)
    assert sys.get_int_max_str_digits() == limit


def test_self_loops_count_only_under_adjacency_coupling():
    weights = np.ones((3, 3)) + np.diag([1, 0, 0])
    assert group_of(weights).order == 6
    assert group_of(weights, coupling="adjacency").order == 2


def test_the_check_refuses_what_is_no_automorphism():
    graph = Graph.of(symmetry.Network(nx.cycle_graph(4, nx.DiGraph)))
    assert graph.is_preserved_by(Permutations.from_arrays([[1, 2, 3, 0]], 4))
    assert not graph.is_preserved_by(Permutations.from_arrays([[1, 2, 3, 0], [0, 3, 2, 1]], 4))


def test_mappings_stabilisers_and_elements():
    for seed in range(40):
        weights = brute.felt(brute.random_weights(seed, most=6), "laplacian")
        group, elements = group_of(weights, entries="weights"), brute.elements(weights)
        assert sorted(map(tuple, group.elements())) == sorted(map(tuple, elements))
        source, target = np.random.default_rng(seed).permuted(np.arange(len(weights))[None].repeat(2, 0) % 2, axis=1)
        assert group.stabiliser(source).order == len(brute.isotropy(elements, source))
        allowed = elements[(target[elements] == source).all(axis=1)].tolist()
        found = group.mapping(source, target)
        assert (found.tolist() in allowed) if allowed else (found is None)


def test_exports_hold_numbers_only():
    group = group_of(sparse.csr_array(np.ones((3, 3))), nodes=['"); Exec("x', "b", "c"])
    assert group.to_gap() == "Group([(1,2),\n(1,2,3)], ())"
    assert group.to_sage() == "PermutationGroup([[(1, 2)],\n[(1, 2, 3)]], domain=list(range(1, 4)))"
    assert group_of("frucht").to_sympy().order() == 1


def test_groups_and_states_can_be_pickled():
    state = symmetry.catalogue(symmetry.load("petersen"))["A3"]
    assert pickle.loads(pickle.dumps(state.isotropy)).order == state.isotropy_order
    copy = pickle.loads(pickle.dumps(state))
    assert (copy, copy.label) == (state, "A3")


def test_something_that_is_no_network_is_refused():
    with pytest.raises(symmetry.InputError, match=r"symmetry\.Network"):
        symmetry.automorphisms(nx.petersen_graph())
