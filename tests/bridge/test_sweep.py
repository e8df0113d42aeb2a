"""Which clusters hold, against published exponents, Floquet multipliers and whole networks with noise."""

import csv
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bridge
import symmetry
from bridge.documents.sweeps import sweep_document
from bridge.tasks.sweeps import units
from dynamics import models

KARATE = symmetry.load("karate")
FIVE_NODE = symmetry.load("five-node")
SAMPLES = Path(__file__).parents[1] / "samples"
SMALL = "sweep", "five-node", "--model", "absolute"


def held_under_noise(network, node, sigma, point, time):
    """The clusters in which the whole network ends, when every node is nudged again and again."""
    random = np.random.default_rng(0)
    state = point.state
    for _ in range(10):
        start = state + 1e-7 * random.normal(size=state.shape)
        run = bridge.simulate(network, node, sigma=sigma, time=time / 10, start=start, within=1e-4, samples=2)
        state = run.state
    return run.clusters


def exponent_of(point, nodes):
    """The largest exponent among the blocks that lie within some nodes."""
    inside = (block for block in point.transverse if {node for cluster in block.clusters for node in cluster} <= nodes)
    return max(inside, key=lambda block: block.exponent)


@pytest.mark.parametrize(
    ("sigma", "expected", "settled"),
    [
        (0.05, [0.0453, -0.0074, -0.0079], ((15, 16, 19, 21, 23), (18, 22))),
        (0.08, [-0.0074, -0.019, -0.0212], ((5, 11), (6, 7), (15, 16, 19, 21, 23), (18, 22))),
    ],
)
def test_the_karate_club(sigma, expected, settled):
    """The exponents come from RK4 on every node, with no transform, and are good to about 0.001."""
    result = bridge.sweep(KARATE, models.morris_lecar(), sigma=sigma)
    (point,) = result.points
    assert point.motion == "chaotic"
    for nodes, exponent in zip([{5, 6, 7, 11}, {15, 16, 19, 21, 23}, {18, 22}], expected, strict=True):
        block = exponent_of(point, nodes)
        assert abs(block.exponent - exponent) < 3 * np.hypot(block.error, 0.001)
        assert block.verdict == ("stable" if exponent < 0 else "unstable")
    assert point.settled.clusters == settled == held_under_noise(KARATE, result.node, sigma, point, 1500)
    assert result.complete


@pytest.mark.realdata
@pytest.mark.parametrize("network", ["karate", "power.gml"])
def test_the_reference_exponents(shared, network):
    for case in json.loads((shared / "reference" / "sweeps.json").read_text())["cases"].values():
        if case["network"] != network:
            continue
        source = symmetry.load(network if network == "karate" else shared / "networks" / network, simple=True)
        node = models.load(case["model"]).via(case["via"])
        (point,) = bridge.sweep(source, node, sigma=case["sigma"], time=case["time"], settle=False).points
        close = []
        for known in case["sets"]:
            block = exponent_of(point, set(known["nodes"]))
            close.append(abs(block.exponent - known["exponent"]) < 3 * np.hypot(block.error, known["error"]) + 0.005)
        assert np.mean(close) >= 0.9


def test_on_an_orbit_the_exponents_are_those_of_the_multipliers():
    state = symmetry.cluster_state(FIVE_NODE, "1,3,5;2,4")
    verdict = bridge.stability(state, models.absolute(), sigma=-0.03, effort=0.3)[0]
    (point,) = bridge.sweep(state, models.absolute(), sigma=-0.03, start=verdict.state).points
    assert (point.motion, point.settled.label) == ("periodic", "L3")
    for found, known in zip(point.transverse, verdict.transverse, strict=True):
        assert found.clusters == known.clusters
        assert abs(found.exponent - known.exponents[0].real) < 3 * found.error < 1e-3
    assert sorted(block.clusters for block in verdict.transverse) == [((1, 3, 5),), ((1, 3, 5),), ((2, 4),)]


def test_clusters_that_come_together_are_merged():
    (point,) = bridge.sweep(FIVE_NODE, models.absolute(), sigma=0.1).points
    assert point.settled.clusters == ((1, 2, 3, 4, 5),)


def test_unstable_synchrony_settles_in_a_state_that_noise_confirms():
    node = models.absolute()
    (point,) = bridge.sweep(symmetry.cluster_state(FIVE_NODE, "sync"), node, sigma=-0.03).points
    assert point.verdicts == ("unstable",)
    assert point.settled.clusters
    assert point.settled.clusters == held_under_noise(FIVE_NODE, node, -0.03, point, 2000)


@pytest.mark.slow
@pytest.mark.parametrize(("upper", "lower", "holding"), [(1, 0.1, [(1, 2)]), (0.1, 1, []), (1, 1, [(1, 2), (3, 4)])])
def test_a_cluster_holds_only_if_those_upstream_do(upper, lower, holding):
    """Node 0 drives 1 and 2, which drive 3 and 4 in turn. A weakly driven Chua circuit goes its own way."""
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, upper), (0, 2, upper), (1, 3, lower), (2, 4, lower)])
    network = symmetry.Network(graph)
    start = np.tile([0.7, 0, 0], (5, 1))
    node = models.chua().via("y")
    sigma = 3
    result = bridge.sweep(network, node, sigma=sigma, start=start)
    assert [cluster.nodes for cluster in result.clusters if cluster.stable_intervals] == holding
    (point,) = result.points
    assert list(point.settled.clusters) == list(held_under_noise(network, node, sigma, point, 300))


@pytest.mark.slow
def test_ranges_tables_and_files(cli, tmp_path):
    command = *SMALL, "--vary", "sigma=-0.02:0.04:4", "--clusters", "sync", "--jobs", 1, "-o", tmp_path
    document = cli(*command, "--json").json
    assert [point["transverse"][0]["verdict"] for point in document["points"]] == [
        "unstable", "undecided", "stable", "stable"
    ]  # fmt: skip
    (cluster,) = document["clusters"]
    assert (cluster["nodes"], cluster["stable_intervals"]) == ([1, 2, 3, 4, 5], [pytest.approx([0.02, 0.04])])
    assert document["complete"]
    assert sweep_document(bridge.load_sweep(tmp_path)) == document
    rows = list(csv.DictReader((tmp_path / "result.csv").read_text().splitlines()))
    exponents = [block["exponent"] for point in document["points"] for block in point["transverse"]]
    assert [float(row["exponent"]) for row in rows] == exponents
    assert (tmp_path / "report.html").read_text().count("<img") == 2
    outcome = cli(*command[:-2], "--no-settle", "-o", tmp_path)
    assert (outcome.status, "different sweep (it differs in: settle)" in outcome.err) == (2, True)


def test_a_sweep_resumes_and_does_not_depend_on_its_workers(tmp_path, monkeypatch):
    def swept(**options):
        vary = {"g": (0.4, 0.5, 2)}
        return sweep_document(bridge.sweep(FIVE_NODE, models.absolute(), sigma=-0.03, vary=vary, starts=2, **options))

    serial = swept(jobs=1)
    with ThreadPoolExecutor(3) as threads:
        assert swept(executor=threads, jobs=3, folder=tmp_path) == serial
    next(tmp_path.glob("units/*/*.json")).write_text("{")
    performed = []
    perform = units.Unit.perform
    monkeypatch.setattr(units.Unit, "perform", lambda *arguments: performed.append(1) or perform(*arguments))
    assert swept(jobs=1, folder=tmp_path) == serial
    assert len(performed) == 1


@pytest.mark.slow
def test_processes_and_dask_give_the_same_result(cli):
    distributed = pytest.importorskip("distributed")
    command = *SMALL, "--vary", "sigma=-0.03:0.03:3", "--json"
    serial = cli(*command, "--jobs", 1).json
    assert cli(*command, "--jobs", 2).json == serial
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert cli(*command, "--scheduler", cluster.scheduler_address).json == serial


def test_the_stored_sample_opens_and_resumes(tmp_path):
    stored = bridge.load_sweep(SAMPLES / "sweep_v1")
    assert [point.settled.label for point in stored.points] == ["A1", "L1"]
    folder = shutil.copytree(SAMPLES / "sweep_v1", tmp_path / "sweep")
    again = bridge.sweep(stored.network, stored.node, vary={"sigma": (-0.03, 0.1, 2)}, starts=2, jobs=1, folder=folder)
    assert again.clusters == stored.clusters


def test_starts_that_reach_different_attractors_are_said_to_disagree(cli):
    """At sigma -0.04 both L3 and A1 have a stable orbit."""
    command = *SMALL, "--clusters", "none", "--starts", 8, "--jobs", 1, "--json"
    apart, together = cli(*command, "--vary", "sigma=-0.04:0.1:2").json["points"]
    assert {run["settled"]["label"] for run in apart["runs"]} >= {"L3", "A1"}
    assert "different states" in apart["disagreements"][-1]
    assert together["disagreements"] == []


def test_a_point_is_a_start_and_may_choose_the_state(cli, tmp_path):
    (point,) = cli(*SMALL, "--sigma", -0.03, "--clusters", "L3", "--json").json["points"]
    (tmp_path / "start.json").write_text(json.dumps(point))
    again = cli(*SMALL, "--sigma", -0.03, "--start", tmp_path / "start.json", "--json").json
    assert [cluster["nodes"] for cluster in again["clusters"]] == point["settled"]["clusters"] == [[1, 3, 5], [2, 4]]
    assert "its own clusters" in again["notes"][0]


def test_a_point_that_fails_does_not_stop_the_rest(cli):
    document = cli(*SMALL, "--vary", "sigma=-2:0.1:2", "--jobs", 1, "--json").json
    assert [point["state"] is None for point in document["points"]] == [True, False]
    assert "grows without bound" in document["failures"][0]["reason"]
    assert not document["complete"]
    outcome = cli(*SMALL, "--sigma", -2)
    assert (outcome.status, "grows without bound" in outcome.err) == (3, True)


def test_a_spent_budget_is_reported():
    """The pair {5, 11} changes stability near here."""
    result = bridge.sweep(KARATE, models.morris_lecar(), sigma=0.077, effort=0.01, settle=False)
    assert "undecided" in result.points[0].verdicts
    assert not result.complete
    assert "budget was spent" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "needs a coupling strength"),
        (["--sigma", 1, "--vary", "sigma=0:1:3"], "both fixed and varied"),
        (["--vary", "g=0:1:3"], "give sigma"),
        (["--sigma", 1, "--vary", "h=0:1:3"], 'no parameter "h"'),
        (["--vary", "sigma=0:1:3", "--vary", "g=0:1:3"], "one parameter"),
        (["--sigma", 1, "--time", 0], "positive"),
        (["--sigma", 1, "--time", 1e-320], "too short"),
        (["--sigma", 1, "--accuracy", 1], "accuracy must be"),
        (["--sigma", 1, "--starts", 10**9], "number of starts"),
        (["--sigma", 1, "--starts", 2, "--start", SAMPLES / "start_v1.json"], "not both"),
        (["--sigma", 1, "--model", "integrate-and-fire-planar"], "jumps at a reset"),
    ],
)
def test_bad_input(cli, options, message):
    outcome = cli(*SMALL, *options)
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


def test_pictures_show_each_verdict():
    result = bridge.sweep(KARATE, models.morris_lecar(), vary={"sigma": (0.05, 0.11, 2)}, settle=False, jobs=1)
    chart = bridge.plots.sweep(result)
    assert [label.get_text() for label in chart.get_yticklabels()][:2] == ["5,11", "6,7"]
    assert chart.collections[0].get_array().tolist() == [[1, 0], [1, 0], [0, 0], [0, 0]]
    key = bridge.plots.held_clusters(result).get_legend()
    assert [text.get_text() for text in key.get_texts()] == ["holds: 2", "breaks: 2"]


@pytest.mark.slow
def test_analyse_leads_with_the_sweep_only_if_no_stable_orbit_has_clusters(cli):
    command = "analyse", "karate", "--model", "morris-lecar", "--sigma", 0.05, "--limit", 1
    assert cli(*command).out.startswith("With morris-lecar nodes at sigma = 0.05, 2 of 4 clusters hold and 2 break.")
    command = "analyse", "five-node", "--model", "absolute", "--sigma", 0.1, "--limit", 1
    assert cli(*command).out.startswith("Stable for absolute nodes")
    assert cli(*command, "--json").json["sweep"]["settled"]["label"] == "L1"


def test_analyse_gives_no_verdict_on_a_state_that_has_no_transform(cli):
    command = "analyse", "ring:24", "--model", "absolute", "--sigma", 0.1, "--dense-limit", 2, "--limit", 1, "--json"
    document = cli(*command).json
    assert any(" has no transform" in line for line in document["not_analysed"])
    assert (document["transforms"], document["orbits"], document["sweep"]) == ([], [], None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_noise_confirms_what_random_networks_settle_in(seed):
    """Each network has three pairs of twins. Every other one is directed."""
    random = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(6, 0.4, seed=seed, directed=seed % 2)
    for node in random.choice(6, 3, replace=False).tolist():
        drivers = list(graph.predecessors(node) if graph.is_directed() else graph[node])
        graph.add_edges_from((driver, node + 6) for driver in drivers)
    network = symmetry.Network(graph)
    node = models.load(["morris-lecar", "mckean", "absolute"][seed % 3])
    sigma = random.uniform(0.03, 0.2)
    (point,) = bridge.sweep(network, node, sigma=sigma).points
    held = [set(cluster) for cluster in held_under_noise(network, node, sigma, point, 3000)]
    assert held == [set(cluster) for cluster in point.settled.clusters]


def test_a_stiff_system_is_refused_at_once(cli):
    outcome = cli("sweep", "karate", "--model", "morris-lecar", "--sigma", 1e6)
    assert (outcome.status, "too stiff" in outcome.err) == (3, True)
