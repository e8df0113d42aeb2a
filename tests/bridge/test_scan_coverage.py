"""What a scan must not miss: narrow windows, equilibria and what is born from them, in any units."""

import math
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import brentq

import bridge
import symmetry
from benchmarks import scan_agreement
from bridge.documents.scans import interval_rows, scan_document
from bridge.tasks.scans import rounds
from dynamics import Node, Region, models
from dynamics.continuation import locating, steps, windows
from tests.bridge.test_scans import assert_simulation_confirms

SAMPLES = Path(__file__).parents[1] / "samples"
HOMOCLINIC = SAMPLES / "models" / "homoclinic.toml"
PAIR = symmetry.load("path:2")


def synchrony(network):
    return symmetry.cluster_state(network, "sync")


def assert_every_point_is_a_start(diagram, stride=1):
    """Along a canard explosion sigma hardly changes, so it fixes the period only roughly."""
    for branch in diagram.branches + diagram.equilibria:
        for point in branch.points[::stride]:
            (verdict,) = bridge.stability(
                diagram.network, diagram.node, sigma=point.parameter, start=point.state, period=point.period
            )
            assert (verdict.label, verdict.period) == (
                branch.label,
                point.period and pytest.approx(point.period, rel=1e-4),
            )


def test_the_master_stability_function_catches_a_window_that_the_steps_pass_over(monkeypatch):
    monkeypatch.setattr(steps, "_movement", lambda *_: 0.0)
    monkeypatch.setattr(locating, "FEW_UNSTABLE", -1)
    monkeypatch.setattr(windows, "WATCHED", -1)
    diagram = bridge.scan(synchrony(PAIR), models.load(HOMOCLINIC), vary={"sigma": (0, 2.5, 2)}, jobs=1, effort=0.2)
    assert diagram.branches[0].stable_intervals[0] == pytest.approx((0.039500, 0.043904), abs=1e-6)
    assert (diagram.searched.checked_against_msf, diagram.complete) == (True, True)


@pytest.mark.slow
def test_a_pair_of_fitzhugh_nagumo_nodes_has_its_hopf_point_and_pitchfork():
    """At rest the transverse Jacobian is [[1 - v^2 - 2 sigma, -1], [eps, -eps b]]."""
    rest = brentq(lambda v: v - v**3 / 3 - (v + 0.7) / 0.8 + 0.5, -2, 0, xtol=1e-15)
    hopf = (1 - rest**2 - 0.08 * 0.8) / 2
    pitchfork = (1 - rest**2 - 1 / 0.8) / 2
    diagram = bridge.scan(PAIR, models.load("fitzhugh-nagumo"), vary={"sigma": (-1, 0.5)}, jobs=1, effort=0.3)
    level, split = diagram.equilibria
    found = [(item.type, item.transverse, item.parameter) for item in level.bifurcations]
    assert found == [
        ("tangent", True, pytest.approx(pitchfork, abs=1e-8)),
        ("hopf", True, pytest.approx(hopf, abs=1e-8)),
    ]
    assert level.bifurcations[1].frequency == pytest.approx(math.sqrt(0.08 - 0.064**2), abs=1e-8)
    assert split.bifurcations[-1].parameter == pytest.approx(pitchfork, abs=1e-8)
    born = [(b.symmetry.name, x.parameter) for b in diagram.branches for x in b.bifurcations if x.type == "hopf"]
    assert ("anti-phase", pytest.approx(hopf, abs=1e-8)) in born
    assert_every_point_is_a_start(diagram, 5)


def linear_centre(length=1.0, time=1.0, knob=1.0):
    """Within |x| < 1 a focus of trace a, and outside it a strong damping, in any units of x, of time and of a."""
    inner, outer = f"(a/{knob}*x/{length} - y)", f"(-x/{length} - y)"
    edge = f"(a/{knob} + 1)"
    fields = {f"-{length} < x < {length}": inner, f"x > {length}": f"({outer} + {edge})"}
    fields[f"x < -{length}"] = f"({outer} - {edge})"
    regions = [Region(where, [f"{length / time}*{dx}", f"x/{length * time}"]) for where, dx in fields.items()]
    return Node(["x", "y"], regions, parameters={"a": -0.1 * knob}, start=[0.5 * length, 0])


@pytest.mark.parametrize(("length", "time", "knob"), [(1, 1, 1), (1e-9, 1e7, 1e11), (1e8, 1e-9, 1e-12)])
def test_a_linear_focus_gives_birth_to_a_cycle_of_finite_size_in_any_units(length, time, knob):
    vary = {"a": (-0.5 * knob, 0.3 * knob, 2)}
    diagram = bridge.scan(symmetry.load("single"), linear_centre(length, time, knob), vary=vary, jobs=1, effort=0.1)
    (rest,), (cycles,) = diagram.equilibria, diagram.branches
    (hopf,) = rest.bifurcations
    assert (hopf.type, hopf.parameter / knob, hopf.frequency * time) == ("hopf", pytest.approx(0), pytest.approx(1))
    assert np.array(rest.stable_intervals + cycles.stable_intervals) / knob == pytest.approx(
        np.array([(-0.5, 0), (0, 0.3)]), abs=1e-4
    )


def test_the_table_and_the_report_say_what_was_searched(cli, tmp_path):
    command = "scan path:2 --model morris-lecar --clusters sync --vary sigma=0.1:0.2:2 --effort 0.1 --jobs 1 -o"
    table = cli(*command.split(), tmp_path).out
    for text in table, (tmp_path / "report.html").read_text():
        assert all(words in text for words in ("equilibrium", "Searched 1 state", "May be missing", "master stability"))


def test_the_sample_of_version_two_opens():
    diagram = bridge.load_scan(SAMPLES / "scan_v2")
    assert [branch.pattern for branch in diagram.branches] == [None, "P1"]
    assert (diagram.equilibria[0].points[0].period, diagram.searched.patterns) == (None, 1)


def test_a_directed_chain_has_one_bifurcation():
    chain = symmetry.Network(np.eye(12, k=-1))
    diagram = bridge.scan(synchrony(chain), models.morris_lecar(), vary={"sigma": (0.3, 0.8, 2)}, jobs=1, effort=0.1)
    assert [item.parameter for item in diagram.branches[0].bifurcations] == [pytest.approx(0.544059, abs=1e-6)]


def test_one_layer_or_one_type_can_be_varied(tmp_path):
    """Two equal layers act as one of the summed strength, and a pair of equal types as one type."""
    link = [[0, 1], [1, 0]]
    node = models.morris_lecar()
    options = {"jobs": 1, "effort": 0.1}
    plain = bridge.scan(synchrony(PAIR), node, vary={"sigma": (0.2, 0.4, 2)}, **options)
    layered = synchrony(symmetry.Network({"a": link, "b": link}))
    diagram = bridge.scan(layered, node, vary={"sigma.a": (0.1, 0.3, 2)}, sigma={"b": 0.1}, folder=tmp_path, **options)
    assert np.add(diagram.branches[0].stable_intervals, 0.1) == pytest.approx(
        np.array(plain.branches[0].stable_intervals)
    )
    assert scan_document(bridge.load_scan(tmp_path)) == scan_document(diagram)
    diagram.to_html(tmp_path / "report.html")
    typed = symmetry.Network(link, types=["e", "i"])
    diagram = bridge.scan(typed, models.absolute(), vary={"e:g": (0.5, 0.51, 2)}, sigma=0.1, **options)
    (locked,) = [branch for branch in diagram.branches if branch.stable_intervals]
    assert locked.points[0].period == pytest.approx(8.43132139)
    assert locked.points[-1].period != pytest.approx(8.43132139)


def test_a_scan_that_spends_its_budget_keeps_its_branches_and_names_sweep(monkeypatch):
    monkeypatch.setattr("bridge.tasks.scans.running.BUDGET", 2e8)
    diagram = bridge.scan(symmetry.load("path:3"), models.absolute(), vary={"sigma": (-0.05, 0.05)}, jobs=1)
    assert diagram.branches
    assert not diagram.complete
    assert any("budget of 2e+08" in note and "sweep" in note for note in diagram.notes)


@pytest.mark.slow
def test_stretches_that_overlap_in_sigma_keep_their_own_periods():
    state = symmetry.cluster_state(symmetry.load("star:6"), "orbits")
    diagram = bridge.scan(state, models.load(HOMOCLINIC), vary={"sigma": (1.5, 2.5)}, jobs=1)
    assert {"19.26-19.67", "20.09-20.37"} <= {row[6] for row in interval_rows(diagram)}


@pytest.mark.slow
def test_every_point_of_a_discontinuous_model_is_a_start():
    diagram = bridge.scan(symmetry.load("directed-ring:3"), models.mckean(), vary={"sigma": (-0.1, 0.5)}, jobs=1)
    assert_every_point_is_a_start(diagram)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_narrow_windows_and_small_basins_are_found_on_every_seed(seed):
    order = np.random.default_rng(seed).permutation(3).tolist()
    path = symmetry.Network(nx.to_numpy_array(nx.path_graph(3), nodelist=order))
    diagram = bridge.scan(path, models.morris_lecar(), vary={"sigma": (-0.1, 0.4)}, jobs=1, seed=seed)
    found = [interval for branch in diagram.branches for interval in branch.stable_intervals]
    assert pytest.approx((0, 0.0462), abs=3e-4) in found
    assert pytest.approx((-0.0754, -0.0622), abs=1e-4) in found
    diagram = bridge.scan(PAIR, models.load(HOMOCLINIC), vary={"sigma": (0, 2.5)}, jobs=1, seed=seed)
    assert pytest.approx((0.039500, 0.043904), abs=1e-6) in diagram.branches[0].stable_intervals


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_wave_of_several_spikes_with_a_tiny_basin_is_found(seed):
    triangle = symmetry.load("complete:3")
    diagram = bridge.scan(triangle, models.integrate_and_fire(), vary={"sigma": (0, 0.1)}, jobs=1, seed=seed)
    (wave,) = [each for each in diagram.branches if pytest.approx((0.086591, 0.1), abs=1e-6) in each.stable_intervals]
    assert wave.symmetry.name == "rotating wave"
    assert_simulation_confirms(replace(diagram, branches=(wave,)), 3)


@pytest.mark.slow
def test_that_wave_is_found_from_its_pattern_alone():
    triangle = symmetry.load("complete:3")
    (pattern,) = [each for each in symmetry.patterns(triangle) if each.order == 3]
    found = bridge.stability(pattern, models.integrate_and_fire(), sigma=0.093)
    assert [round(verdict.period, 2) for verdict in found if verdict.stable] == [10.13]


@pytest.mark.slow
@pytest.mark.parametrize("graph", scan_agreement.GRAPHS, ids=lambda graph: str(graph.edges))
def test_wide_intervals_agree_across_seeds_and_orders(graph):
    runs = [scan_agreement.stable_intervals(graph, models.absolute(), (-0.1, 0.05), seed, 1) for seed in range(5)]
    count, misses = scan_agreement.missed(runs, 0.15)
    assert count >= 2
    assert misses == []


@pytest.mark.slow
def test_a_stable_interval_runs_on_to_the_branch_that_it_meets():
    diagram = bridge.scan(symmetry.load("five-node"), models.absolute(), vary={"sigma": (-0.06, 0.02)}, jobs=1)
    ((begins, _),) = [interval for each in diagram.branches if each.label == "A1" for interval in each.stable_intervals]
    assert begins in [high for each in diagram.branches if each.label == "A3" for _, high in each.stable_intervals]


def test_two_blocks_that_are_critical_together_start_a_branch_that_breaks_both(monkeypatch):
    """Both pairs of the two-cluster state of four nodes, all joined, break at once. No random start is tried."""
    monkeypatch.setattr(rounds, "_add_round", lambda *_: None)
    diagram = bridge.scan(symmetry.load("complete:4"), models.absolute(), vary={"sigma": (-0.1, 0.05)}, jobs=1)
    (branch,) = [each for each in diagram.branches if each.cluster_state.cluster_count == 4 and each.stable_intervals]
    assert branch.stable_intervals == (pytest.approx((-0.058264, -0.054878), abs=1e-6),)
    assert_simulation_confirms(replace(diagram, branches=(branch,)), 3)


@pytest.mark.slow
def test_five_fitzhugh_nagumo_nodes_need_no_guess():
    node = models.load("fitzhugh-nagumo")
    network = symmetry.load("five-node")
    diagram = bridge.scan(network, node, vary={"sigma": (-0.02, -0.005)}, jobs=1, effort=0.3)
    periods = [
        np.interp(-0.01, *np.transpose(sorted((point.parameter, point.period) for point in branch.points)))
        for branch in diagram.branches
        if branch.label == "L3" and any(low < -0.01 < high for low, high in branch.stable_intervals)
    ]
    assert pytest.approx(39.10874570935654, abs=1e-2) in periods
    assert_simulation_confirms(diagram, 4)
