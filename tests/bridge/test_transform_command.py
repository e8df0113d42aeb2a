"""The ``transform`` command."""

import numpy as np
import pytest
from scipy import sparse

import symmetry


def test_the_default_state_is_the_orbits(cli):
    document = cli("transform", "five-node", "--json").json
    assert document["clusters"] == [[1, 2, 3, 4]]
    assert (document["cluster_count"], document["transverse_sizes"], document["triangular"]) == (2, [1, 1, 1], False)
    assert document["residual"] < 1e-10
    assert [(round(block["matrix"][0][0], 9), block["copies"]) for block in document["blocks"]] == [(3, 2), (5, 1)]


def test_blocks_refer_to_the_documents_own_list_of_clusters(cli):
    document = cli("transform", "ring:6", "--clusters", "2,6;3,5", "--json").json
    assert document["clusters"] == [[2, 6], [3, 5]]
    assert document["intertwined"] == [document["blocks"][0]["clusters"]] == [[0, 1]]


def test_the_table_names_clusters_and_eigenvalues(cli):
    lines = cli("transform", "five-node", "--clusters", "1,2;3,4").out.splitlines()
    assert lines[-1].split("  ")[-1].strip() == "3, 5"
    assert "{1, 2} {3, 4}" in lines[-1]


def test_a_long_table_is_summed_up(cli):
    lines = cli("transform", "ring:201", "--clusters", "sync").out.splitlines()
    assert len(lines) < 30
    assert lines[-1].split() == ["1", "160", "(80", "more", "blocks)"]


def test_a_directed_network_can_be_triangular(cli, tmp_path):
    (tmp_path / "tree.txt").write_text("1 2\n1 3\n2 4\n2 5\n3 6\n3 7\n")
    arguments = "transform", tmp_path / "tree.txt", "--directed", "--clusters", "sync"
    document = cli(*arguments, "--json").json
    assert (document["transverse_sizes"], document["triangular"]) == ([2, 2, 1, 1], True)
    assert "block triangular" in cli(*arguments).out


def test_the_exact_form_is_printed_and_is_what_is_saved(cli, tmp_path):
    arguments = "transform", "five-node", "--clusters", "1,3,5;2,4", "--exact"
    assert "-sqrt(6)" in cli(*arguments).out
    assert cli(*arguments, "--json", "-o", tmp_path / "q.npz").json["exact"]["Q"][1][1] == "sqrt(2)/2"
    assert sparse.load_npz(tmp_path / "q.npz")[1, 1] == np.sqrt(0.5)
    assert symmetry.load_transform(tmp_path / "q.npz").transverse_sizes == [1, 1, 1]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["five-node", "--clusters", "1,5"], 2, "cannot stay synchronised"),
        (["five-node", "-o", "q.pdf"], 2, ".npz"),
        (["ring:7", "--clusters", "sync", "--exact"], 3, "degree 3"),
        (["ring:500", "--clusters", "sync", "--dense-limit", "100"], 3, "--dense-limit"),
    ],
)
def test_refusals(cli, arguments, status, cause):
    outcome = cli("transform", *arguments, "--json")
    assert (outcome.status, outcome.out) == (status, "")
    assert cause in outcome.err
