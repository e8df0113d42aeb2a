"""Catalogues too large for brute force: closed forms, published counts, second methods, and the lazy interface."""

import csv
import gc
import json
import math
import sys
from collections import Counter, deque
from itertools import islice
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy import stats

import symmetry
from benchmarks.catalogues import split_and_refine
from symmetry.base.budget import Budget
from symmetry.classes import counting, numbering, wreath
from symmetry.search.subspace import Subspace
from tests.symmetry.graphs import assembled, hung, shuffled

SAMPLES = Path(__file__).parents[2] / "samples"


def catalogue_of(source, **options):
    return symmetry.catalogue(symmetry.load(source) if isinstance(source, str) else symmetry.Network(source), **options)


def totals(catalogue):
    assert catalogue.complete
    return catalogue.class_count, sum(counts.partitions for counts in catalogue.counts.values())


def test_the_five_node_network_has_the_papers_states_and_lattice():
    catalogue = catalogue_of("five-node")
    assert {state.label: (state.clusters, state.conjugates, state.isotropy_order) for state in catalogue} == {
        "A1": (((1, 2, 3, 4),), 1, 8),
        "A2": (((1, 2), (3, 4)), 2, 2),
        "A3": (((1, 3), (2, 4)), 1, 4),
        "A4": (((2, 4),), 2, 2),
        "A5": ((), 1, 1),
        "L1": (((1, 2, 3, 4, 5),), 1, 8),
        "L3": (((1, 3, 5), (2, 4)), 2, 4),
        "L4": (((2, 4, 5),), 2, 2),
    }
    assert catalogue.classify("1,3;2,4,5").label == "L3"
    neighbours = catalogue["A3"].coarser(), catalogue["A3"].coarser(kind="symmetry"), catalogue["A3"].finer()
    assert [{state.label for state in found} for found in neighbours] == [{"A1", "L3"}, {"A1"}, {"A4"}]
    symmetric = catalogue_of("five-node", kind="symmetry").to_networkx()
    assert set(symmetric.edges) == {("A2", "A1"), ("A3", "A1"), ("A4", "A3"), ("A5", "A2"), ("A5", "A4")}
    assert [state.label for state in symmetry.catalogue(catalogue.network.with_coupling("adjacency"))] == [
        *("A1", "A2", "A3", "A4", "A5")
    ]


def test_the_merge_test_follows_the_papers_examples():
    network = symmetry.load("five-node")
    good, bad = symmetry.merge_test(network, "1,3,5;2,4"), symmetry.merge_test(network, "1,2,5;3,4")
    assert (good.passed, good.flow_invariant, bad.passed, bad.flow_invariant) == (True, True, False, False)
    assert good.laplacian.toarray().tolist() == [
        [2, -1, 0, -1, 0],
        [-1, 3, -1, 0, -1],
        [0, -1, 2, -1, 0],
        [-1, 0, -1, 3, -1],
        [0, -1, 0, -1, 2],
    ]
    missed = symmetry.merge_test(symmetry.load("grid:4x4"), "B1")
    assert (missed.passed, missed.flow_invariant) == (False, True)
    with pytest.raises(symmetry.InputError, match="Laplacian coupling"):
        symmetry.merge_test(network.with_coupling("adjacency"), "sync")


@pytest.mark.parametrize(
    ("name", "classes", "partitions"),
    [
        ("ring:50", 12, 96),
        ("path:100", 11, 11),
        ("buckyball", 37, 340),
        ("hypercube:4", 57, 735),
        ("grid:4x4", 17, 23),
        ("karate", 29, 209),
        ("dodecahedron", None, 200),
        ("grid:5x5", None, 15),
    ],
)
def test_published_counts(name, classes, partitions):
    found = totals(catalogue_of(name))
    assert found == (classes or found[0], partitions)


@pytest.mark.parametrize(("name", "twins", "beyond"), [("complete:200", 200, 0), ("star:1000", 999, 1)])
def test_twins_have_a_class_for_each_integer_partition(name, twins, beyond):
    expected = int(sympy.partition(twins)) + beyond, int(sympy.bell(twins)) + beyond
    assert totals(catalogue_of(name)) == expected


def test_a_ring_has_the_states_of_its_dihedral_subgroups():
    """A divisor d gives a rotation and d reflections, in one class or two. For d of 1 or 2, one adds nothing."""
    divisors = sympy.divisors(1000)
    classes = sum(2 + (d % 2 == 0) for d in divisors) - 3
    partitions = sum(1 + d for d in divisors) - 3
    assert totals(catalogue_of("ring:1000", kind="symmetry")) == (classes, partitions)


def test_twins_do_not_swamp_the_search():
    """A cluster that meets both sides needs every other to be half and half. With unequal sides there is none."""
    catalogue = catalogue_of("bipartite:30x50")
    assert totals(catalogue) == (sympy.partition(30) * sympy.partition(50) + 1, sympy.bell(30) * sympy.bell(50) + 1)


def test_bell_numbers():
    assert [counting.bell(n, Budget(60)) for n in range(1, 80)] == [sympy.bell(n) for n in range(1, 80)]


def twinned(seed):
    graph = nx.gnp_random_graph(4, 0.6, seed, directed=seed % 2)
    copies = np.random.default_rng(seed).permutation([[1, 1, 3, 3], [1, 2, 2, 3], [2, 2, 2, 2]][seed % 3])
    nodes = np.repeat(np.arange(4), copies)
    return nx.to_numpy_array(graph)[nodes][:, nodes]


def two_weights(seed):
    graph = nx.random_regular_graph(3, 10, seed)
    graph.add_weighted_edges_from((*edge, 2) for edge in nx.max_weight_matching(graph))
    return graph


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 14))])
def test_splitting_from_the_top_finds_the_same_partitions(seed, coupling):
    arcs = nx.DiGraph(nx.random_k_out_graph(9, 1 + seed % 2, 5, self_loops=False, seed=seed).reverse())
    for graph in (nx.random_regular_graph(3 + seed % 2, 10, seed), two_weights(seed), arcs, twinned(seed)):
        network = symmetry.Network(graph, coupling=coupling)
        found = [member for state in symmetry.catalogue(network) for member in state.members()]
        assert len(found) == totals(symmetry.catalogue(network))[1]
        assert set(found) == split_and_refine(network)


@pytest.mark.parametrize(
    "graph",
    [
        nx.ladder_graph(9),
        nx.grid_2d_graph(4, 6),
        nx.grid_2d_graph(3, 6, periodic=True, create_using=nx.DiGraph),
        nx.circulant_graph(18, [1, 4], nx.DiGraph),
        nx.DiGraph((node, (node * 2 + step) % 12) for node in range(12) for step in (1, 6)),
        nx.DiGraph((node, (node + step) % 24) for node in range(24) for step in (1, 7)),
        nx.Graph((node, (node + 1) % 24, {"weight": [math.pi, 1e-4][node % 2]}) for node in range(24)),
    ],
    ids=str,
)
def test_the_eigenspaces_prune_nothing_that_the_plain_search_finds(graph, monkeypatch):
    pruned = catalogue_of(graph)
    expected = totals(pruned), pruned.counts, pruned.lattice()
    monkeypatch.setattr(Subspace, "closure", lambda self, partners, apart: partners)
    plain = catalogue_of(graph)
    assert (totals(plain), plain.counts, plain.lattice()) == expected


def test_rows_that_sum_to_one_only_up_to_rounding_can_synchronise():
    weights = np.random.default_rng(0).random((30, 30))
    catalogue = symmetry.catalogue(symmetry.Network(weights / weights.sum(axis=1)[:, None], coupling="adjacency"))
    assert [(state.label, state.cluster_count) for state in catalogue] == [("B1", 1), ("A1", 30)]


@pytest.mark.parametrize("seed", range(12))
def test_relabelling_changes_no_count(seed):
    graph = assembled(seed, most=11)
    assert catalogue_of(graph).counts == catalogue_of(shuffled(graph, 1)).counts
    large = assembled(seed + 50, most=24)
    assert catalogue_of(large, kind="symmetry").counts == catalogue_of(shuffled(large, 1), kind="symmetry").counts


def nested():
    """Wreath products of products of wreath products and cores, beside parts that have Laplacian states."""
    fan = nx.full_join(nx.empty_graph(["hub"]), nx.disjoint_union(nx.empty_graph(2), nx.path_graph(2)))
    graph = nx.disjoint_union_all([nx.cycle_graph(5)] * 2 + [fan] * 2)
    return nx.full_join(nx.empty_graph(["top"]), graph)


def mixed():
    """A path with two fans on it. A fan's leaves can synchronise with its triangle, which no symmetry explains."""
    graph = nx.path_graph(7)
    for hub, leaves in ((1, 1), (3, 3)):
        graph.add_edges_from((hub, (hub, leaf)) for leaf in range(leaves + 2))
        graph.add_edge((hub, 0), (hub, 1))
    return graph


@pytest.mark.parametrize(("graph", "kind"), [(nested(), "symmetry"), (mixed(), "all"), (nx.star_graph(13), "all")])
def test_labels_beyond_the_sorted_head_name_every_class_once(graph, kind, monkeypatch):
    whole = catalogue_of(graph, kind=kind)
    expected = {state.colouring.tobytes() for state in whole}
    monkeypatch.setattr(numbering, "_SORTED_WHOLE", 5)
    monkeypatch.setattr(numbering, "_SORTED_HEAD", 5)
    catalogue = catalogue_of(graph, kind=kind)
    states = list(catalogue)
    assert {state.colouring.tobytes() for state in states} == expected
    assert (len(states), sum(state.conjugates for state in states)) == totals(catalogue)
    numbers = [int(state.label[1:]) for state in states if state.kind == "symmetry"]
    assert numbers == list(range(1, len(numbers) + 1))
    for state in states[:: 1 + len(states) // 60]:
        image = deque(islice(state.members(), 4), 1)[0]
        assert catalogue[state.label] == state == catalogue.classify(image)
        assert (image.conjugates, image.isotropy_order, image.kind) == (
            state.conjugates,
            state.isotropy_order,
            state.kind,
        )
    assert f"A{len(numbers) + 1}" not in catalogue and "A0" not in catalogue


def test_a_vast_catalogue_is_indexed_without_being_listed():
    catalogue = catalogue_of(nx.barabasi_albert_graph(3000, 1, seed=0), kind="symmetry")
    assert catalogue.class_count > 10**100
    sizes = [state.cluster_count for state in islice(catalogue, 300)]
    assert sizes == sorted(sizes) and sizes[0] == symmetry.automorphisms(catalogue.network).orbit_count
    assert catalogue[f"A{catalogue.class_count}"].cluster_count == 3000
    for state in catalogue.sample(3, seed=1):
        fresh = symmetry.cluster_state(catalogue.network, state.clusters)
        assert catalogue[state.label] == state
        assert (fresh.label, fresh.isotropy_order, fresh.kind) == (state.label, state.isotropy_order, "symmetry")
    assert all(catalogue["A1"] in catalogue.coarser(state) for state in islice(catalogue, 1, 4))
    for too_much in (len, list, type(catalogue).lattice):
        with pytest.raises(symmetry.LimitError):
            too_much(catalogue)


def test_sampling_is_uniform_and_follows_the_seed():
    catalogue = catalogue_of(mixed())
    drawn = Counter(catalogue.sample(1, seed=seed)[0].label for seed in range(20 * len(catalogue)))
    assert len(drawn) == len(catalogue) and stats.chisquare(list(drawn.values())).pvalue > 0.001
    assert catalogue.sample(5, seed=3) == catalogue.sample(5, seed=3) != catalogue.sample(5, seed=4)
    assert set(catalogue.sample(10**6)) == set(catalogue)


def test_a_search_with_no_time_says_so_and_keeps_the_exact_symmetry_counts():
    catalogue = catalogue_of("karate", time_limit=0)
    assert not catalogue.complete and "time limit" in catalogue.notes[0]
    assert catalogue.is_exact("symmetry") and not catalogue.is_exact("laplacian")
    assert (catalogue.counts["symmetry"].classes, catalogue["L1"].cluster_count) == (28, 1)
    assert totals(symmetry.catalogue(catalogue.network)) == (29, 209)


def test_a_core_beyond_reach_gives_lower_bounds():
    catalogue = catalogue_of(hung(nx.cycle_graph(700), nx.star_graph(2)), kind="symmetry")
    assert not catalogue.complete and "2,100 nodes" in catalogue.notes[0]
    assert [state.cluster_count for state in catalogue] == [2, 2100]
    with pytest.raises(symmetry.LimitError, match="did not reach"):
        catalogue.classify([catalogue.network.nodes[-2:]])


def test_ctrl_c_returns_what_was_found(monkeypatch):
    calls = []

    def progress(task, done, total):
        calls.append(done)
        if done >= 5:
            raise KeyboardInterrupt

    monkeypatch.setattr("symmetry.base.budget._REPORT_INTERVAL", 0)
    network = symmetry.load("hypercube:4")
    catalogue = symmetry.catalogue(network, progress=progress)
    assert not catalogue.complete and "interrupted" in catalogue.notes[0]
    assert 5 <= len(catalogue) < 57 and max(calls) == 5
    assert all(symmetry.cluster_state(network, state.clusters) == state for state in catalogue)
    assert totals(symmetry.catalogue(network)) == (57, 735)


def test_ctrl_c_while_listing_changes_no_label(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    catalogue = catalogue_of("star:12", kind="symmetry")
    assert catalogue["A3"].cluster_count == 3
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(wreath, "_encode", interrupt)
        catalogue["A20"]
    assert list(catalogue) == list(catalogue_of("star:12", kind="symmetry"))


def test_a_states_own_label_never_comes_from_another_search_than_the_catalogues():
    clusters = catalogue_of("grid:4x4")["L3"].clusters
    hurried = catalogue_of("grid:4x4", time_limit=0)
    assert "L3" not in hurried and symmetry.cluster_state(hurried.network, clusters).label is None
    assert symmetry.catalogue(hurried.network).complete
    assert symmetry.cluster_state(hurried.network, clusters).label == "L3"


def test_a_large_network_says_what_was_not_searched():
    catalogue = catalogue_of(nx.path_graph(2500))
    assert not catalogue.complete and "were not searched for" in catalogue.notes[0]
    first = list(islice(catalogue, 3))
    assert catalogue.lattice(first) == [("A1", "L1"), ("A2", "A1")]
    assert [state.label for state in catalogue.finer("L1")] == ["A1"]
    assert symmetry.catalogue(catalogue.network.with_coupling("adjacency")).complete


@pytest.mark.parametrize("suffix", [".jsonl", ".csv"])
def test_exports_match_their_stored_samples(suffix, tmp_path):
    assert catalogue_of("five-node").save(tmp_path / f"states{suffix}") == 8
    assert (tmp_path / f"states{suffix}").read_text() == (SAMPLES / f"catalogue-1{suffix}").read_text()


def test_labels_stay_text_in_exports(tmp_path):
    labels = ["=1+1", '@x,"y"\n', "\N{SNOWMAN}"]
    catalogue = symmetry.catalogue(symmetry.Network(1 - np.eye(3), nodes=labels))
    catalogue.save(tmp_path / "states.csv")
    with open(tmp_path / "states.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert json.loads(rows[0]["clusters"]) == [labels]
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row.values())


def test_an_export_streams_and_leaves_nothing_if_it_fails(tmp_path):
    catalogue = catalogue_of("star:60", kind="symmetry")
    live = []

    def watched():
        for number, state in enumerate(islice(catalogue, 3001)):
            if number in (1500, 3000):
                gc.collect()
                live.append(sys.getallocatedblocks())
            yield state

    assert catalogue.save(tmp_path / "warm.jsonl", watched()) == 3001
    assert live[1] - live[0] < 500  # far less than one object for each state written
    with pytest.raises(symmetry.LimitError, match="first few or a sample"):
        catalogue_of("star:200").save(tmp_path / "all.jsonl")
    with pytest.raises(symmetry.InputError, match=r"\.jsonl or \.csv"):
        catalogue.save(tmp_path / "states.txt")
    assert [path.name for path in tmp_path.iterdir()] == ["warm.jsonl"]
