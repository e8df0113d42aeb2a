"""`group`, `catalogue` and `analyse`, as a script would use them."""

import json
import math
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import symmetry

SAMPLES = Path(__file__).parents[1] / "samples"
DEMO = "analyse", "five-node", "--model", "absolute", "--sigma", "-0.03"


def test_group_of_the_five_node_network(cli):
    assert cli("group", "five-node", "--json").json == {
        "nodes": 5,
        "edges": 8,
        "directed": False,
        "order": "8",
        "orbit_count": 2,
        "orbits": [[1, 2, 3, 4]],
        "factors": [{"nodes": [1, 2, 3, 4], "order": "8", "structure": "D4"}],
    }
    assert cli("group", "five-node", "--clusters", "L3", "--json").json["order"] == "4"
    assert "trivial" in cli("group", "frucht").out


def test_the_table_puts_equal_factors_together(cli, tmp_path):
    graph = nx.path_graph(5)
    graph.add_edges_from((hub, 10 * hub + leaf) for hub in (1, 2, 4) for leaf in range(3 - (hub == 1)))
    nx.write_edgelist(graph, tmp_path / "tree.txt", data=False)
    (row,) = [line.split() for line in cli("group", tmp_path / "tree.txt").out.splitlines() if line.startswith("S3")]
    assert row[:4] == ["S3", "6", "3", "3"]


def test_an_order_of_thousands_of_digits_is_printed_whole(cli):
    order = cli("group", "star:2001", "--json").json["order"]
    assert len(order) == 5736 and order.startswith("3316275092") and order.endswith("0" * 499)


def test_catalogue_of_the_five_node_network(cli):
    found = cli("catalogue", "five-node", "--json").json
    assert found["complete"] and found["counts"] == {
        "symmetry": {"classes": "5", "partitions": "7"},
        "laplacian": {"classes": "3", "partitions": "5"},
    }
    assert found["states"][2] == {
        "label": "L3",
        "kind": "laplacian",
        "clusters": [[1, 3, 5], [2, 4]],
        "cluster_count": 2,
        "conjugates": "2",
        "isotropy_order": "4",
    }
    assert sorted("<".join(edge) for edge in found["lattice"]) == [
        *("A1<L1", "A2<A1", "A3<A1", "A3<L3", "A4<A3", "A4<L4", "A5<A2", "A5<A4", "L3<L1", "L4<L3")
    ]


def test_limits_samples_and_files(cli, tmp_path):
    counted = cli("catalogue", "complete:200", "--limit", 0, "--json").json
    assert (counted["states"], counted["counts"]["symmetry"]["classes"]) == ([], "3972999029388")
    assert [state["label"] for state in cli("catalogue", "star:50", "--limit", 3, "--json").json["states"]] == [
        *("L1", "A1", "A2")
    ]
    first, again, other = (cli("catalogue", "star:50", "--sample", 4, "--seed", seed, "--json") for seed in (1, 1, 2))
    assert first.json == again.json != other.json and len(first.json["states"]) == 4
    assert "Listing the first 30" in cli("catalogue", "star:50").err
    assert cli("catalogue", "star:13", "-o", tmp_path / "all.jsonl").status == 0
    assert len((tmp_path / "all.jsonl").read_text().splitlines()) == 78
    assert cli("catalogue", "star:200", "-o", tmp_path / "vast.csv").status == 3


@pytest.mark.parametrize("command", ["catalogue", "analyse", "stability --model absolute --sigma 0.1"])
def test_a_limit_may_be_larger_than_any_list(cli, command):
    assert (
        cli(*command.split(), "path:2", "--limit", 10**30, "--json").json
        == cli(*command.split(), "path:2", "--json").json
    )


def test_a_search_that_is_cut_short_says_so(cli):
    outcome = cli("catalogue", "buckyball", "--time-limit", 0, "--json")
    assert not outcome.json["complete"] and "time limit" in outcome.err
    assert "at least" in cli("catalogue", "buckyball", "--time-limit", 0).out


def test_the_demo_finds_both_stable_states(cli, tmp_path):
    found = cli(*DEMO, "-o", tmp_path / "out", "--json").json
    labels = [state["label"] for state in found["catalogue"]["states"]]
    assert len(labels) == 8 and found["not_analysed"] == []
    stable = {orbit["label"]: orbit["period"] for orbit in found["orbits"] if orbit["stable"]}
    assert stable == pytest.approx({"A1": 9.0839916510, "L3": 9.1601596583}, abs=1e-8)
    files = {path.name for path in (tmp_path / "out").iterdir()}
    assert files == {"report.html", "analysis.json", "sweep.csv", *(f"{label}.npz" for label in labels)}
    assert json.loads((tmp_path / "out" / "analysis.json").read_text()) == found
    assert symmetry.load_transform(tmp_path / "out" / "L3.npz").state.clusters == ((1, 3, 5), (2, 4))
    assert (
        "<h1>Stable for absolute nodes at sigma = -0.03: L3, A1.</h1>" in (tmp_path / "out" / "report.html").read_text()
    )


def test_an_analysis_keeps_the_keys_and_values_of_its_stored_sample(cli):
    stored, found = json.loads((SAMPLES / "analysis-1.json").read_text()), cli("analyse", "five-node", "--json").json
    for transform in (*stored["transforms"], *found["transforms"]):
        assert transform.pop("residual") < 1e-10
    assert {key: found[key] for key in stored} == stored


def test_what_is_left_out_is_named_and_the_rest_goes_on(cli, tmp_path):
    found = cli("analyse", "ring:24", "--limit", 3, "--dense-limit", 2, "--json").json
    assert "first 3 of" in found["not_analysed"][0] and "has no transform" in found["not_analysed"][1]
    (tmp_path / "drift.toml").write_text('variables = ["v"]\n[[region]]\nfield = ["1"]\n')
    refused = cli("analyse", "ring:3", "--model", tmp_path / "drift.toml", "--sigma", 0.1, "--json").json
    assert "Stability was not decided" in refused["not_analysed"][0] and len(refused["transforms"]) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["transform", "five-node", "--clusters", "1,2,5;3,4"], "cannot stay synchronised"),
        (["group", "five-node", "--clusters", "1,7"], "no node 7"),
        (["group", "five-node", "-o", "group.txt"], "saved as .g"),
        (["group", "five-node", "--plot", "group.bmp"], "--plot writes"),
        (["catalogue", "absent.gml"], "absent.gml"),
        (["analyse", "five-node", "--model", "absolute"], "--sigma"),
        (["analyse", "five-node", "--model", "nobody", "--sigma", "1"], "nobody"),
        ([*DEMO, "--set", "zeta=1"], "zeta"),
        ([*DEMO, "-o", f"{__file__}/out"], "a file stands where a folder should be"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("Error:")) == (2, "", 1)
    assert message in outcome.err and "Traceback" not in outcome.err


@pytest.mark.realdata
def test_the_power_grid_from_file_to_transform(cli, shared, tmp_path):
    expected = json.loads((shared / "reference" / "networks.json").read_text())["networks"]["power.gml"]
    found = cli("analyse", shared / "networks" / "power.gml", "-o", tmp_path, "--json").json
    assert (found["group"]["orbit_count"], found["group"]["order"][:7]) == (4466, "5185072")
    assert math.prod(int(factor["order"]) for factor in found["group"]["factors"]) == int(found["group"]["order"])
    assert found["catalogue"]["counts"]["symmetry"]["classes"] == expected["symmetry_classes"]
    assert found["catalogue"]["complete"] and "the orbits and the first 10 of 2.606723e114" in found["not_analysed"][0]
    assert found["parts"][0]["copies"] == 197
    sizes = Counter(map(str, np.bincount(np.load(tmp_path / "A1.npz")["row_block"])[1:]))
    assert sizes == expected["transverse_blocks_by_size"] and sparse.load_npz(tmp_path / "A1.npz").nnz < 10_000
    assert (tmp_path / "report.html").stat().st_size < 2e6
