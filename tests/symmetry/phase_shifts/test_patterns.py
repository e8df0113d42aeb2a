"""Patterns of phase shifts, against their definition, closed forms and reference counts."""

import json
import math
import pickle
from collections import Counter
from itertools import islice

import networkx as nx
import numpy as np
import pytest

import symmetry
from symmetry import InputError, LimitError, Network, Pattern, PatternCounts, load, patterns
from tests.symmetry import brute
from tests.symmetry.planted import seeds


def relabelled(colouring, permutation, element):
    """The pattern that a symmetry makes of another, as a colouring and a permutation of its colours."""
    moved = np.array(colouring)[element]
    names = dict(zip(moved.tolist(), brute.normal(moved), strict=True))
    return brute.normal(moved), tuple(names[permutation[colour]] for colour in names)


def true_classes(layers, types=None):
    """Each class, as the set of its patterns and whether it is lifted. A layer is a matrix with its coupling."""
    felt = [(brute.felt(weights, coupling), coupling) for weights, coupling in layers]
    types = np.zeros(len(felt[0][0]), int) if types is None else np.array(types)
    group = common_symmetries([weights for weights, _ in felt], types)
    classes, seen = [], set()
    for state in brute.all_partitions(len(types)):
        if brute.refines(state, types) and all(brute.is_invariant(weights, state, how) for weights, how in felt):
            own = np.eye(max(state) + 1)[list(state)]
            leaders = own.argmax(axis=0)
            quotients = [brute.felt(np.round(weights @ own, 9)[leaders], how) for weights, how in felt]
            induced = {tuple(image[leaders]) for image in np.array(state)[group] if brute.normal(image) == state}
            for permutation in map(tuple, common_symmetries(quotients, types[leaders])[1:].tolist()):
                if (state, permutation) not in seen:
                    members = {relabelled(state, permutation, element) for element in group}
                    seen |= members
                    classes.append((members, permutation in induced))
    return classes


def common_symmetries(matrices, types):
    kept = [set(map(tuple, brute.elements(matrix).tolist())) for matrix in [*matrices, np.diag(types)]]
    return np.array(sorted(set.intersection(*kept)))


def check_against(network, classes):
    found = patterns(network)
    place_of = {member: place for place, (members, _) in enumerate(classes) for member in members}
    listed = list(found)
    places = [place_of[tuple(each.state.colouring), tuple(each.permutation)] for each in listed]
    assert sorted(places) == list(range(len(classes)))
    lifted = sum(is_lifted for _, is_lifted in classes)
    multirhythms = sum(len({len(cycle) for cycle in each.cycles}) > 1 for each in listed)
    assert found.complete and found.counts == PatternCounts(len(classes), lifted, len(classes) - lifted, multirhythms)
    for pattern, place in list(zip(listed, places, strict=True))[:: 1 + len(listed) // 6]:
        members, is_lifted = classes[place]
        assert (pattern.conjugates, pattern.lifted) == (len(members), is_lifted)
        assert found[pattern.label] == pattern
        colouring, permutation = max(members)
        assert Pattern(symmetry.cluster_state(network, colouring), permutation).label == pattern.label


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
@pytest.mark.parametrize("seed", seeds(6, 80))
def test_patterns_match_their_definition(seed, coupling):
    weights = brute.random_weights(seed, most=5 if seed < 14 else 6)
    check_against(Network(weights, coupling=coupling, entries="weights"), true_classes([(weights, coupling)]))


@pytest.mark.parametrize("seed", seeds(3, 36))
def test_patterns_keep_every_type_and_layer(seed):
    random = np.random.default_rng(seed)
    ring = np.roll(np.eye(6), 1, axis=0)
    shapes = [ring, ring + ring.T, np.roll(np.eye(6), 3, axis=0), np.kron(np.eye(3), 1 - np.eye(2)), 1 - np.eye(6)]
    shapes.append(nx.to_numpy_array(nx.path_graph(6)))
    weights = {name: shapes[random.integers(len(shapes))] for name in "ab"}
    coupling = {name: str(random.choice(["laplacian", "adjacency"])) for name in "ab"}
    types = [[0] * 6, [0, 1] * 3, [0, 1, 1, 1, 1, 0]][seed % 3]
    network = Network(weights, coupling=coupling, types=types)
    check_against(network, true_classes([(weights[name], coupling[name]) for name in "ab"], types))


@pytest.mark.parametrize(
    "graph",
    [nx.DiGraph([(0, 1), (0, 2), (0, 3), (0, 4)]), nx.DiGraph([(1, 0), (2, 0), (3, 0)]), nx.empty_graph(4)],
    ids=["a hub that drives", "a hub that listens", "no edges"],
)
def test_clusters_that_drive_nothing_may_change_size(graph):
    network = Network(graph, coupling="adjacency")
    check_against(network, true_classes([(network.weights.toarray(), "adjacency")]))


def twin_pairs(count):
    return nx.Graph([(0, leaf + 1, {"weight": leaf // 2 + 1}) for leaf in range(2 * count)])


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
def test_vast_numbers_are_counted_without_being_listed(coupling):
    assert patterns(load("complete:50", coupling=coupling)).counts.classes == 143_685_723
    assert patterns(load("complete:100", coupling=coupling)).counts.classes == 12_249_874_754_151
    assert patterns(Network(twin_pairs(20), coupling=coupling)).counts.classes == 3**20 - 2**20


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(8), nx.balanced_tree(2, 2), nx.complete_bipartite_graph(3, 3), nx.windmill_graph(3, 3)],
    ids=["complete", "tree", "bipartite", "windmill"],
)
def test_the_formulas_agree_with_the_list(graph):
    found = patterns(Network(graph))
    listed = list(found)
    lifted = sum(each.lifted for each in listed)
    assert found.counts == PatternCounts(len(listed), lifted, 0, sum(each.multirhythm for each in listed))


def test_a_directed_ring_has_a_pattern_for_each_rotation_of_each_quotient():
    divisors = [size for size in range(1, 61) if 60 % size == 0]
    assert len(patterns(load("directed-ring:60"))) == sum(size - 1 for size in divisors)


def test_the_patterns_of_a_state_keep_its_clusters_and_the_networks_labels():
    network = load("five-node")
    state = symmetry.cluster_state(network, "1,4;2,3")
    (pattern,) = patterns(state)
    assert pattern.state == state and pattern.cycles == (((1, 4), (2, 3)), ((5,),))
    assert patterns(network)[pattern.label].state.label == state.label
    assert patterns(state)[pattern.label] == pattern and "P8" not in patterns(state)


def test_a_state_with_a_vast_group_is_counted_by_formula():
    found = patterns(symmetry.cluster_state(load("complete:50"), "none"))
    assert found.counts.classes == 204_226 - 1  # the partitions of 50
    assert next(iter(found)).conjugates == math.comb(50, 2)


def test_labels_are_pinned():
    assert {each.label: (each.state.label, each.permutation.tolist()) for each in patterns(load("ring:4"))} == {
        "P1": ("A2", [1, 0]),
        "P2": ("A3", [1, 0]),
        "P3": ("A4", [0, 2, 1]),
        "P4": ("A5", [1, 0, 3, 2]),
        "P5": ("A5", [2, 3, 0, 1]),
        "P6": ("A5", [0, 3, 2, 1]),
        "P7": ("A5", [1, 2, 3, 0]),
    }


def test_a_count_that_is_cut_short_says_so():
    found = patterns(load("petersen"), time_limit=0)
    assert not found.complete and "time limit" in found.notes[-1] and found.counts.classes < 16
    with pytest.raises(LimitError, match="state by state"):
        patterns(load("complete:50"), time_limit=0.05)["P100000000"]


def test_a_group_that_is_too_large_to_list_is_reported():
    network = Network(nx.DiGraph([(0, leaf) for leaf in range(1, 14)]))
    found = patterns(symmetry.cluster_state(network, "1,2"))
    assert not found.complete and "left out" in found.notes[0]


@pytest.mark.parametrize(
    ("permutation", "reason"),
    [([0, 1, 2, 3], "moves no cluster"), ([1, 0, 2, 3], "does not keep"), ([0, 0, 1, 2], "numbered 0 to 3")],
)
def test_a_permutation_that_is_no_pattern_is_refused(permutation, reason):
    with pytest.raises(InputError, match=reason):
        Pattern(symmetry.cluster_state(load("path:4"), "none"), permutation)


def test_an_unknown_label_is_refused():
    with pytest.raises(InputError, match="from P1 to P2"):
        patterns(load("path:4"))["P3"]


def test_a_pattern_survives_pickling_and_shows_labels_as_text():
    found = patterns(Network([[0, 1], [1, 0]], nodes=["<a>", "b"]))
    (pattern,) = islice(found, 5)
    assert pickle.loads(pickle.dumps(pattern)) == pattern
    assert "&lt;a&gt;" in found._repr_html_() and "&lt;a&gt;" in pattern._repr_html_()


def reference_counts(listed):
    """The reference's fields, from a list of patterns."""
    orders = Counter((each.order, each.lifted) for each in listed)
    return {
        "pairs": sum(each.conjugates for each in listed),
        "by_n": {str(order): [orders[order, True], orders[order, False]] for order, _ in orders},
        "h_mod_k": sum(each.lifted and each.state.kind == "symmetry" for each in listed),
        "size_changing": sum((each.state.sizes[each.permutation] != each.state.sizes).any() for each in listed),
        "no_full_cycle": sum(max(map(len, each.cycles)) < each.order for each in listed),
        "never_isolated": sum(not each.can_be_isolated for each in listed),
    }


@pytest.mark.realdata
@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
def test_the_reference_counts(shared, coupling):
    for name, entry in json.loads((shared / "reference/patterns.json").read_text())["networks"].items():
        weights = np.zeros((entry["nodes"],) * 2)
        for tail, head, weight in entry["arcs"]:
            weights[head - 1, tail - 1] = weight
        found = patterns(Network(weights, coupling=coupling))
        counts = vars(found.counts) | reference_counts(list(found))
        assert found.complete and counts == {key: entry[coupling][key] for key in counts}, name


@pytest.mark.realdata
def test_the_reference_growth(shared):
    for family, counts in json.loads((shared / "reference/patterns.json").read_text())["growth"].items():
        for size, count in counts.items():
            if family == "k twin pairs":
                network = Network(twin_pairs(int(size)), coupling="adjacency")
            else:
                network = load(f"{family[:-2].replace(' ', '-')}:{size}", coupling="adjacency")
            assert patterns(network).counts.classes == count, (family, size)
