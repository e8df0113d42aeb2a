"""The ways to name a state, and what is said when it is none."""

import networkx as nx
import numpy as np
import pytest

import symmetry

FIVE = symmetry.load("five-node")
L3 = ((1, 3, 5), (2, 4))


@pytest.mark.parametrize(
    "clusters",
    [
        "1,3,5;2,4",
        " 2, 4 ; 5 ,3,1;",
        "1 3 5; 2 4",
        "L3",
        [[1, 3, 5], [2, 4]],
        [{"2", "4"}, np.array([1, 3, 5])],
        {1: "a", 3: "a", 5: "a", 2: 0, 4: 0},
        ["x", "y", "x", "y", "x"],
        np.array([7, -2, 7, -2, 7]),
    ],
)
def test_every_way_to_give_a_partition(clusters):
    state = symmetry.cluster_state(FIVE, clusters)
    assert (state.clusters, state.label, state.quotient.toarray().tolist()) == (L3, "L3", [[2, -2], [-3, 3]])


@pytest.mark.parametrize("text", ["1,3,5\n2,4\n", "1 3 5\r\n\r\n2\t4", "1;3;5\n2;4;\n", "# mine\n1,3,5;2,4"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_has_one_cluster_per_line(text, encoding, tmp_path):
    (tmp_path / "clusters.txt").write_bytes(text.encode(encoding))
    assert symmetry.cluster_state(FIVE, str(tmp_path / "clusters.txt")).clusters == L3


def test_labels_may_hold_spaces_commas_and_semicolons():
    labels = ["George Fox", "ABBOTT, H.", "a;b", "x"]
    network = symmetry.Network(1 - np.eye(4), nodes=labels)
    assert symmetry.cluster_state(network, 'George Fox,"ABBOTT, H.";"a;b",x').clusters == (
        ("George Fox", "ABBOTT, H."),
        ("a;b", "x"),
    )


def test_an_unbalanced_partition_is_explained():
    with pytest.raises(symmetry.InputError) as refusal:
        symmetry.cluster_state(FIVE, "1,2,5;3,4")
    assert str(refusal.value) == (
        "Nodes 1 and 5 cannot stay synchronised: cluster {3, 4} drives node 1 with weight 1 and node 5 with weight 2.\n"
        'The coarsest state that refines yours is "1,2;3,4".'
    )
    with pytest.raises(symmetry.InputError, match="weight 3 and node 5 with weight 4"):
        symmetry.cluster_state(FIVE.with_coupling("adjacency"), "sync")


@pytest.mark.parametrize(
    ("clusters", "message"),
    [
        ("1,9", "no node 9"),
        ("1,3;3,5", "Node 3 is named in two"),
        ("L2", "no state L2. Its states are A1, A2"),
        ("missing.txt", "no file, node or state"),
        ([1, 3], "one colour to each of the 5 nodes"),
        ([[1, 3], 2], "mix collections"),
        (7, "Expected clusters"),
    ],
)
def test_what_names_no_state_is_refused(clusters, message):
    with pytest.raises(symmetry.InputError, match=message):
        symmetry.cluster_state(FIVE, clusters)


def test_refinement_runs_the_length_of_a_long_path():
    network = symmetry.Network(nx.path_graph(20_001), coupling="adjacency")
    assert symmetry.coarsest_refinement(network, "sync").clusters[-1] == (9999, 10_001)
