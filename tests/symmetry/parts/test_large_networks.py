"""Complete catalogues of networks that are far too large to search."""

import hashlib
import json
from itertools import islice

import networkx as nx
import pytest

import symmetry
from tests.symmetry.planted import hub_with

REFERENCE = [
    "power.gml",
    "PGPgiantcompo.graph",
    "CA-GrQc.txt",
    "Erdos02.net",
    "netscience.gml",
    "PhD.paj",
    "as-22july06.gml.gz",
    "email-Enron.txt.gz",
]


def check_sample(catalogue, size):
    """Sampled states are flow-invariant, and are what their own groups say that they are."""
    for state in catalogue.sample(size, seed=1):
        fresh = symmetry.cluster_state(catalogue.network, state.colouring)
        assert (fresh.kind, fresh.isotropy_order) == (state.kind, state.isotropy_order)
        assert fresh.conjugates == state.conjugates
        image = list(islice(fresh.members(), 3))[-1]
        assert catalogue.classify(image).label == state.label and catalogue[state.label] == state


def irregular(size):
    """A tree with many leaves, in which some neighbouring leaves are joined."""
    graph = nx.barabasi_albert_graph(size, 1, seed=0)
    for hub in range(0, 300, 2):
        leaves = [node for node in graph[hub] if graph.degree(node) == 1]
        nx.add_path(graph, leaves[: 2 + hub % 3])
    return graph


@pytest.mark.slow
def test_an_irregular_network_is_complete_and_indexed_without_being_listed():
    catalogue = symmetry.catalogue(symmetry.Network(irregular(2500)))
    assert catalogue.complete and catalogue.counts["laplacian"].classes > catalogue.counts["symmetry"].classes
    first = list(islice(catalogue, 20))
    assert [state.cluster_count for state in first] == sorted(state.cluster_count for state in first)
    assert catalogue.lattice(first[:3]) == [("L2", "L1"), ("L3", "L2")]
    check_sample(catalogue, 1)


@pytest.mark.slow
def test_small_components_beside_a_large_one_are_counted():
    """Each state of the large component leaves the isolated node alone, but for synchrony, which it may also join."""
    alone = symmetry.catalogue(symmetry.Network(irregular(2100)))
    beside = symmetry.catalogue(symmetry.Network(nx.disjoint_union(irregular(2100), nx.empty_graph(1))))
    assert beside.complete and beside.class_count == alone.class_count + 1


def test_many_unlike_components_are_out_of_reach_and_the_note_names_the_remedy():
    graph = nx.disjoint_union_all([hub_with(leaves) for leaves in range(40, 90)])
    catalogue = symmetry.catalogue(symmetry.Network(graph))
    assert not catalogue.complete and catalogue.is_exact("symmetry")
    assert "50 components" in catalogue.notes[-1] and "--component largest" in catalogue.notes[-1]


@pytest.mark.realdata
@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_counts_to_the_last_digit(shared, name):
    expected = json.loads((shared / "reference/large_catalogues.json").read_text())["networks"][name]
    catalogue = symmetry.catalogue(symmetry.load(shared / "networks" / name, simple=True, component="largest"))
    totals = {
        "classes": catalogue.class_count,
        "partitions": sum(each.partitions for each in catalogue.counts.values()),
    }
    assert catalogue.complete
    for key, total in totals.items():
        assert hashlib.sha256(symmetry.decimal(total).encode()).hexdigest() == expected[f"{key}_sha256"]
    assert list(islice(catalogue, 2))[1].cluster_count == expected["coarsest_cells"]
    check_sample(catalogue, 1)
