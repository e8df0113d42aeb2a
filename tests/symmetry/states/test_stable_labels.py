"""Labels appear in users' files, so they must not change, whatever the version of a library."""

import networkx as nx
import pytest

import symmetry

# Classes that tie in everything but bliss's canonical form, each with one cluster of its state.
HALVES = {
    "A5": [0, 1, 4, 6, 12, 13, 14, 15, 16, 17, 20, 22, 28, 29, 30, 31],
    "A6": [0, 1, 2, 7, 10, 11, 13, 14, 16, 17, 18, 23, 26, 27, 29, 30],
}
THIRDS = {"A11": [16, 17, 20, 22, 28, 29, 30, 31], "A13": [16, 17, 18, 23, 26, 27, 29, 30]}


@pytest.fixture(scope="module")
def states():
    steps = (0, 1), (1, 0), (1, 1)
    edges = [((a, b), ((a + c) % 4, (b + d) % 4)) for a in range(4) for b in range(4) for c, d in steps]
    shrikhande = nx.Graph(edges)
    return symmetry.catalogue(symmetry.Network(nx.disjoint_union(shrikhande, shrikhande)), kind="symmetry")


def test_the_labels_of_two_shrikhande_graphs(states):
    assert len(states) == 527
    assert {label: list(states[label].clusters[0]) for label in HALVES} == HALVES
    assert {label: list(states[label].clusters[1]) for label in THIRDS} == THIRDS
