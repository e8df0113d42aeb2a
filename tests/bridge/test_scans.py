"""Bifurcation diagrams and maps."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import bridge
import symmetry
from bridge.documents.scans import scan_document
from dynamics import Node, Region, Reset, models
from tests.bridge.paper_intervals import RANGES, missing
from tests.dynamics import oracle

FIVE_NODE = symmetry.load("five-node")
SAMPLES = Path(__file__).parents[1] / "samples"


def assert_simulation_confirms(diagram, count, seed=0):
    """Nudge the whole network at points of both kinds. Its distance from the orbit must shrink or grow accordingly."""
    random = np.random.default_rng(seed)
    for stable in True, False:
        clear = [
            point
            for branch in diagram.branches
            for point in branch.points
            if point.stable == stable and 0.002 < abs(np.log(abs(point.leading))) < 3
        ]
        for point in random.choice(clear, count):
            periods = int(np.ceil(15 / abs(np.log(abs(point.leading)))))
            size = 1e-8 * abs(point.state).max()
            start = point.state + size * random.normal(size=point.state.shape)
            run = bridge.simulate(
                diagram.network,
                diagram.node,
                sigma=point.parameter,
                time=(periods + 1) * point.period,
                start=start,
                samples=periods + 2,
            )
            offset = run.state - point.state
            if stable:
                assert abs(run.states[-1] - run.states[-2]).max() < 0.1 * size, point
                offset = across_the_motion(offset, diagram, point)
            assert (abs(offset).max() < 1000 * size) == stable, point


def across_the_motion(offset, diagram, point):
    """A nudge shifts the phase for good, by hundreds of times its size on some stable orbits. That is no distance."""
    options = {"sigma": point.parameter, "time": 1e-7 * point.period, "start": point.state, "samples": 2}
    motion = bridge.simulate(diagram.network, diagram.node, **options).state - point.state
    return offset - motion * (offset * motion).sum() / (motion * motion).sum()


def assert_no_duplicates(diagram):
    """Copies of a branch would have the same symmetry, and the same ends and bifurcations."""

    def signature(branch):
        ends = [point for point in (branch.points[0], branch.points[-1]) if point.parameter in diagram.range]
        marks = [item for item in branch.bifurcations if item.parameter]
        return branch.label, branch.symmetry.name, *sorted(round(x.parameter + x.period, 6) for x in ends + marks)

    signatures = [signature(branch) for branch in diagram.branches]
    assert len(set(signatures)) == len(signatures)


def assert_no_interval_twice(diagram):
    """A branch that steps over its junction goes on along its own image."""
    for branch in diagram.branches:
        ends = [round(end, 7) for interval in branch.stable_intervals for end in interval]
        assert len(set(ends)) == len(ends)


@pytest.mark.slow
@pytest.mark.parametrize("name", RANGES)
def test_the_diagrams_of_the_paper(name):
    diagram = bridge.scan(FIVE_NODE, models.load(name), vary={"sigma": RANGES[name]})
    assert missing(diagram, name) == []
    assert_no_duplicates(diagram)
    assert_simulation_confirms(diagram, 30)
    for branch in diagram.branches:
        for low, high in branch.stable_intervals:
            inside = [p for p in branch.points if p.stable and low <= p.parameter <= high]
            point = min(inside, key=lambda point: abs(point.leading))
            end = oracle.integrate(name, -point.parameter * oracle.FIVE_NODE, point.state, point.period, max_step=0.02)
            assert end == pytest.approx(point.state, abs=1e-6 * abs(point.state).max())
    if name == "absolute":
        assert_no_interval_twice(diagram)
        locked = [b for b in diagram.branches if b.cluster_state.cluster_count > 2]
        assert not any(min(p.parameter for p in b.points) < 0 < max(p.parameter for p in b.points) for b in locked)
    if name == "integrate-and-fire":
        doublets = [
            b for b in diagram.branches if any(low < 0.038 and high > 0.043 for low, high in b.stable_intervals)
        ]
        assert sorted((b.label, b.symmetry.name) for b in doublets) == [("A3", "multirhythm"), ("A3", "none")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("network", "name", "span"),
    [("ring:6", "absolute", (-0.06, 0.02)), ("petersen", "absolute", (-0.05, 0.02)), ("ring:4", "mckean", (-0.1, 0.5))],
)
def test_other_networks_are_confirmed_by_simulation(network, name, span):
    diagram = bridge.scan(symmetry.load(network), models.load(name), vary={"sigma": span})
    assert len(diagram.stable_intervals) >= 2
    assert_simulation_confirms(diagram, 30)


@pytest.mark.slow
def test_a_branch_ends_exactly_where_the_one_that_it_meets_bifurcates():
    """Two ends lie 1e-5 apart: a multirhythm is born at a period doubling, and at once loses its symmetry."""
    diagram = bridge.scan(FIVE_NODE, models.morris_lecar(), vary={"sigma": RANGES["morris-lecar"]}, seed=2)
    near = {
        (b.label, b.symmetry.name, x.type, x.position in (0, len(b.points)), round(x.parameter, 9)): x
        for b in diagram.branches
        for x in b.bifurcations
        if 0.0382 < x.parameter < 0.03823
    }
    assert set(near) == {
        ("A3", "none", "period-doubling", False, 0.038210695),
        ("A4", "multirhythm", "tangent", True, 0.038210695),
        ("A4", "multirhythm", "tangent", False, 0.038222736),
        ("A4", "none", "tangent", True, 0.038222736),
    }
    second = near["A4", "multirhythm", "tangent", False, 0.038222736]
    coupling = -second.parameter * oracle.FIVE_NODE
    monodromy = oracle.finite_difference_monodromy("morris-lecar", coupling, second.state, second.period)
    assert np.sort(abs(np.linalg.eigvals(monodromy) - 1))[1] < 1e-3


def test_symmetry_breaking_leads_to_the_finer_state():
    state = symmetry.cluster_state(FIVE_NODE, "1,3;2,4")
    diagram = bridge.scan(state, models.absolute(), vary={"sigma": (-0.05, -0.04, 2)}, jobs=1)
    assert {branch.cluster_state for branch in diagram.branches} == {state}
    (crossing,) = [x for b in diagram.branches for x in b.bifurcations if x.leads_to == ("L3",)]
    assert (crossing.type, crossing.transverse) == ("tangent", False)
    assert crossing.parameter == pytest.approx(-0.0477268872, abs=1e-9)
    run = bridge.simulate(
        FIVE_NODE, diagram.node, sigma=crossing.parameter, time=crossing.period, start=crossing.state, samples=2001
    )
    assert crossing.norm == pytest.approx(np.sqrt((run.states[1:] ** 2).sum() / 2000), rel=1e-4)
    assert_simulation_confirms(diagram, 4)


def test_a_double_multiplier_leads_to_several_states():
    diagram = bridge.scan(FIVE_NODE, models.integrate_and_fire(), vary={"sigma": (0.03, 0.036, 2)}, limit=1, jobs=1)
    (doubling,) = diagram.branches[0].bifurcations
    assert (doubling.type, doubling.transverse, doubling.multiplicity) == ("period-doubling", True, 2)
    assert (doubling.parameter, doubling.leads_to) == (pytest.approx(0.0333913905, abs=1e-9), ("A1", "L3", "A3"))
    assert diagram.stable_intervals["A3"] == [(pytest.approx(0.0333913905, abs=1e-8), 0.036)]
    assert (list(diagram.stable_intervals), diagram.complete) == (["L1", "A3"], False)
    assert_no_duplicates(diagram)


def test_a_single_node_doubles_its_period(cli):
    command = ["scan", "single", "--model", "integrate-and-fire-planar", "--vary", "aw=0:0.1", "--jobs", "1"]
    tonic, doublet = cli(*command, "--json").json["branches"]
    assert (tonic["bifurcations"][0]["type"], tonic["bifurcations"][0]["transverse"]) == ("period-doubling", False)
    assert tonic["stable_intervals"] == [[0, pytest.approx(0.0742414447, abs=1e-9)]]
    assert doublet["stable_intervals"] == [[pytest.approx(0.0742414447, abs=1e-8), 0.1]]
    periods = np.array([[point["parameter"], point["period"]] for point in doublet["points"]])
    assert np.interp(0.08, *periods.T) == pytest.approx(9.9832462035, abs=0.02)


def test_the_borders_of_the_balanced_ring_have_their_types(cli):
    command = (
        "scan balanced-ring:31 --coupling adjacency --clusters sync --model integrate-and-fire --vary sigma=-0.1:0.1"
    )
    (branch,) = cli(*command.split(), "--jobs", 1, "--json").json["branches"]
    assert branch["stable_intervals"] == [[pytest.approx(-0.0541439349, abs=1e-9), 0]]
    types = {item["parameter"]: (item["type"], item["multiplicity"]) for item in branch["bifurcations"]}
    assert [types[end] for end in branch["stable_intervals"][0]] == [("period-doubling", 2), ("tangent", 30)]


def test_a_point_at_which_the_model_fails_is_recorded_and_passed():
    node = Node(["v"], [Region(field=["2 + sqrt(a) - v"])], resets=[Reset("v >= 1", {"v": 0})], parameters={"a": 1})
    diagram = bridge.scan(symmetry.load("single"), node, vary={"a": (-1, 3, 4)}, jobs=1)
    (failure,), (branch,) = diagram.failures, diagram.branches
    assert failure.parameters["a"] < 0
    assert "cannot be worked out" in failure.reason
    assert branch.stable_intervals == ((pytest.approx(0, abs=1e-5), 3),)
    assert "not valid" in branch.endings[0]


def test_a_map_agrees_with_the_master_stability_function(cli, tmp_path):
    command = (
        "scan five-node --clusters sync --model integrate-and-fire --vary alpha=0.2:0.4:3 --vary sigma=-0.02:0.14:9"
    )
    assert "L1: 0.2 to 0.3" in cli(*command.split(), "--jobs", 1).out
    (state,) = cli(*command.split(), "--jobs", 1, "-o", tmp_path, "--json").json["states"]
    sigma = np.linspace(-0.02, 0.14, 9).round(9)
    expected = [(sigma > 0) & (5 * sigma < border) for border in (0.6434211437, 0.2845699414, 0.1669569523)]
    assert (state["label"], state["stable"]) == ("L1", np.array(expected).tolist())
    assert (bridge.load_scan(tmp_path).stable["L1"] == expected).all()
    rows = list(csv.DictReader((tmp_path / "result.csv").read_text().splitlines()))
    assert (len(rows), list(rows[0])) == (27, ["alpha", "sigma", "label", "stable"])


def test_a_result_loads_back_and_exports_a_tidy_table(tmp_path):
    network = symmetry.Network([[0, 1], [1, 0]], nodes=["=1+1", "b"])
    diagram = bridge.scan(network, models.absolute(g=0.45), vary={"sigma": (-0.05, 0.05, 2)}, jobs=1, folder=tmp_path)
    loaded = bridge.load_scan(tmp_path)
    assert scan_document(loaded) == scan_document(diagram)
    assert (loaded.node, list(loaded.network.nodes)) == (diagram.node, ["=1+1", "b"])
    rows = list(csv.DictReader((tmp_path / "result.csv").read_text().splitlines()))
    assert len(rows) == sum(len(branch.items) for branch in diagram.branches + diagram.equilibria)
    assert (rows[0]["clusters"], float(rows[0]["parameter"])) == ("'=1+1,b", -0.05)


def test_the_table_writes_clusters_as_the_option_takes_them(tmp_path):
    network = symmetry.Network([[0, 1], [1, 0]], nodes=["Fox, G.", "a;b"])
    diagram = bridge.scan(network, models.absolute(), vary={"sigma": (-0.05, 0.05, 2)}, jobs=1, folder=tmp_path)
    rows = csv.DictReader((tmp_path / "result.csv").read_text().splitlines())
    written = {row["clusters"] for row in rows}
    assert written == {'"Fox, G.","a;b"', ""}
    assert symmetry.cluster_state(network, max(written)) == diagram.branches[0].cluster_state


def test_the_samples_of_the_stored_formats_open(tmp_path):
    diagram = bridge.load_scan(SAMPLES / "scan_v1")
    assert diagram.stable_intervals == {"L1": [(0.03, pytest.approx(0.0333913905))]}
    assert bridge.load_scan(SAMPLES / "map_v1.json").stable["L1"].tolist() == [[True, True], [True, False]]
    newer = json.loads((SAMPLES / "map_v1.json").read_text()) | {"format_version": 3}
    for document, words in (newer, "format version 3"), ({"format_version": 1}, "damaged"), ([], "damaged"):
        (tmp_path / "result.json").write_text(json.dumps(document))
        with pytest.raises(bridge.UsageError, match=words):
            bridge.load_scan(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("--vary sigma", 2, "each name once"),
        ("--vary sigma=1", 2, "a range such as"),
        ("--vary sigma=1:1", 2, "ends that differ"),
        ("--vary sigma=0:1e-300", 2, "too narrow"),
        ("--vary sigma=0:1e-30", 2, "lost in rounding"),
        ("--vary h=0:1", 2, 'no parameter "h"'),
        ("--vary g=0.3:0.6", 2, "give sigma"),
        ("--vary sigma=0:1 --sigma 1", 2, "both fixed and varied"),
        ("--vary sigma=0:1 --vary g=0:1", 2, "number of values"),
        ("--vary sigma=0:1 --model integrate-and-fire-planar", 2, "jumps"),
        ("--vary g=2:3 --sigma 0.1 --clusters sync", 3, "no periodic orbit"),
    ],
)
def test_refusals(cli, arguments, status, words):
    outcome = cli("scan", "five-node", "--model", "absolute", "--jobs", 1, *arguments.split())
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err


def test_a_directed_network_changes_stability_at_exactly_no_coupling():
    network = symmetry.Network(np.roll(np.eye(3), 1, axis=0))
    diagram = bridge.scan(
        symmetry.cluster_state(network, "sync"), models.absolute(), vary={"sigma": (-0.1, 0.1, 2)}, jobs=1
    )
    assert diagram.branches[0].stable_intervals == ((0, 0.1),)
    assert [item.type for item in diagram.branches[0].bifurcations if abs(item.parameter) < 1e-6] == ["tangent"]
