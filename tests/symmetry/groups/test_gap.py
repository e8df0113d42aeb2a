"""What GAP adds, and our catalogues against its classes of subgroups."""

import importlib.metadata
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import symmetry
from symmetry.groups import gap
from symmetry.search import conjugacy, cores
from tests.symmetry import brute
from tests.symmetry.graphs import hung

# GAP's own account: keep the subgroups that are the whole stabiliser of their orbits, and order them by inclusion.
ISOTROPY_CLASSES = """
local orbits, closed;
orbits := H -> Set(Orbits(H, [1..n]), Set);
closed := Filtered(ConjugacyClassesSubgroups(G), class ->
    Size(Stabilizer(G, orbits(Representative(class)), OnTuplesSets)) = Size(Representative(class)));
return List(closed, class -> [orbits(Representative(class)), Size(Representative(class)), Size(class),
    Filtered([1..Length(closed)], k -> ForAny(AsList(closed[k]), K -> IsSubset(K, Representative(class))))]);
"""


def network_of(source):
    return symmetry.load(source) if isinstance(source, str) else symmetry.Network(source)


@pytest.mark.parametrize(
    "source",
    [
        "petersen",
        nx.disjoint_union_all([nx.cycle_graph(5)] * 2 + [nx.empty_graph(2)]),
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("hypercube:4", "shrikhande", "torus:6x6", "karate")),
        pytest.param(hung(nx.cycle_graph(5), nx.star_graph(2)), marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_lattices_are_those_of_gaps_subgroup_classes(source):
    network = network_of(source)
    catalogue = symmetry.catalogue(network, kind="symmetry")
    classes = gap.ask(ISOTROPY_CLASSES, symmetry.automorphisms(network).decomposition.generators, len(network), 600)
    states = [catalogue.classify([[network.nodes[i - 1] for i in orbit] for orbit in found[0]]) for found in classes]
    assert sorted(state.label for state in states) == sorted(state.label for state in catalogue)
    assert [[state.isotropy_order, state.conjugates] for state in states] == [found[1:3] for found in classes]
    inclusions = [
        (low.label, states[k - 1].label) for low, found in zip(states, classes, strict=True) for k in found[3]
    ]
    order = nx.DiGraph((low, high) for low, high in inclusions if low != high)
    assert set(catalogue.lattice()) == set(nx.transitive_reduction(order).edges)


def test_gap_takes_on_a_core_that_our_searches_cannot(monkeypatch):
    expected = symmetry.catalogue(symmetry.load("hypercube:3"), kind="symmetry")
    expected = expected.counts, len(expected.lattice())
    monkeypatch.setattr(conjugacy, "_MOST_ELEMENTS", 1)
    monkeypatch.setattr(cores, "MOST_NODES", 1)
    found = symmetry.catalogue(symmetry.load("hypercube:3"), kind="symmetry")
    assert found.complete and (found.counts, len(found.lattice())) == expected
    monkeypatch.setattr(gap, "is_installed", lambda: False)
    assert "pip install" in symmetry.catalogue(symmetry.load("hypercube:3"), kind="symmetry").notes[0]


def test_gap_names_a_core_and_reads_our_export(tmp_path):
    group = symmetry.automorphisms(symmetry.load("petersen"))
    assert group.factors[0].structure == "S5"
    group.save(tmp_path / "petersen.g")
    reading = f'Read("{tmp_path / "petersen.g"}"); return Size(ValueGlobal("G"));'
    assert gap.ask(reading, symmetry.automorphisms(symmetry.load("single")).decomposition.generators, 1, 60) == 120


def test_multiplicities_give_the_sizes_of_the_transverse_blocks():
    network = symmetry.load("ring:30")
    state = symmetry.cluster_state(network, np.arange(30) % 5)
    table = symmetry.character_table(state)
    sizes, gram = np.array(table.class_sizes), table.characters.conj().T
    assert np.allclose((table.characters * sizes) @ gram, state.isotropy_order * np.eye(6))
    assert table.multiplicities == (5,) * 6 and Counter(table.types) == {"real": 2, "complex": 4}
    assert symmetry.block_diagonalise(state).transverse_sizes == [10, 10, 5]
    weights = network.weights.toarray()
    for element in table.representatives:
        image = [element.get(label, label) - 1 for label in network.nodes]
        assert (weights[image][:, image] == weights).all()
        assert brute.normal(state.colouring[image]) == brute.normal(state.colouring)


def test_without_gap_a_feature_says_how_to_install_it(monkeypatch, cli):
    def absent(name):
        raise importlib.metadata.PackageNotFoundError(name)

    monkeypatch.setattr(gap, "is_installed", gap.is_installed.__wrapped__)
    monkeypatch.setattr(importlib.metadata, "version", absent)
    outcome = cli("group", "petersen", "--characters")
    assert outcome.status == 3 and "pip install 'clustersync[gap]'" in outcome.err
    assert cli("group", "petersen", "--json").json["factors"][0]["structure"] == "group of order 120"
