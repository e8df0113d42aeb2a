"""The table of a catalogue's independent parts, and the answers that need no whole search."""

import math
from itertools import islice

import networkx as nx
import pytest

import symmetry
from symmetry.states import classification
from tests.symmetry.graphs import shuffled
from tests.symmetry.planted import hub_with


def fans():
    """A path with a pair of leaves on one node, and on three others a leaf beside a triangle."""
    graph = nx.path_graph(12)
    graph.add_edges_from([(2, "a"), (2, "b")])
    for hub in (4, 5, 8):
        graph.add_edges_from([*((hub, f"{hub}{name}") for name in "xyz"), (f"{hub}y", f"{hub}z")])
    return graph


def test_a_part_has_its_nodes_counts_and_lattice():
    fan, pair = symmetry.catalogue(symmetry.Network(fans())).parts
    assert pair.nodes == (("a", "b"),) and pair.class_count == 2
    assert fan.nodes == (("4x", "4y", "4z"), ("5x", "5y", "5z"), ("8x", "8y", "8z"))
    assert [(state.kind, state.clusters) for state in fan.states] == [
        ("laplacian", (("4x", "4y", "4z"),)),
        ("symmetry", (("4y", "4z"),)),
        ("symmetry", ()),
    ]
    assert fan.lattice == ((1, 0), (2, 1))
    assert [counts.classes for counts in fan.counts.values()] == [2, 1, 0]
    assert "4x,4y,4z" in fan._repr_html_()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["all", "symmetry"])
def test_the_catalogue_is_the_product_of_its_parts_in_any_order_of_the_nodes(kind, seed):
    catalogue = symmetry.catalogue(symmetry.Network(shuffled(fans(), seed)), kind=kind)
    assert [part.copies for part in catalogue.parts] == ([3, 1] if kind == "all" else [4])
    assert math.prod(part.class_count**part.copies for part in catalogue.parts) + (kind == "all") == len(catalogue)


def test_each_state_of_a_part_is_a_state_of_the_network():
    network = symmetry.Network(shuffled(hub_with(3, nx.path_graph(2), nx.cycle_graph(4)), 0))
    (part,) = symmetry.catalogue(network).parts
    assert len(part.states) == 12 < part.class_count
    for own in part.states:
        state = symmetry.cluster_state(network, own.clusters)
        assert (state.kind, state.conjugates) == (own.kind, own.conjugates)


@pytest.mark.parametrize(
    ("name", "coupling", "label"),
    [("karate", "laplacian", "L1"), ("karate", "adjacency", "A1"), ("ring:9", "laplacian", "A1")],
)
def test_the_first_state_needs_no_search(name, coupling, label, monkeypatch):
    network = symmetry.load(name, coupling=coupling)
    with monkeypatch.context() as patch:
        patch.delattr(classification, "search_result")
        (first,) = islice(symmetry.catalogue(network), 1)
    assert first.label == label and symmetry.catalogue(network).classify(first.colouring) == first


def test_the_first_state_may_be_merely_balanced():
    states = list(symmetry.catalogue(symmetry.Network(nx.frucht_graph(), coupling="adjacency")))
    assert [(state.label, state.cluster_count) for state in states[:2]] == [("B1", 1), ("B2", 2)]


def test_a_limit_on_searches_leaves_the_formulas_their_time():
    assert symmetry.catalogue(symmetry.Network(hub_with(25, nx.path_graph(2))), search_limit=0).complete
    network = symmetry.load("grid:4x4")
    assert "time limit of 0 s" in symmetry.catalogue(network, search_limit=0).notes[0]
    assert symmetry.catalogue(network).complete


def test_a_search_that_cannot_finish_still_has_coarse_states():
    """Each node that drives nothing can stand apart from all the rest."""
    tree = nx.bfs_tree(nx.barabasi_albert_graph(300, 1, seed=0), 0)
    catalogue = symmetry.catalogue(symmetry.Network(tree))
    assert not catalogue.complete and [state.cluster_count for state in islice(catalogue, 3)] == [1, 2, 2]
