"""Simulating networks and quotients."""

import json
from pathlib import Path

import numpy as np
import pytest

import bridge
import symmetry
from dynamics import models
from tests.dynamics import oracle

FIVE_NODE = symmetry.load("five-node")
L3 = symmetry.cluster_state(FIVE_NODE, "1,3,5;2,4")


def test_a_perturbed_network_ends_in_the_stable_state(cli, tmp_path):
    verdict = bridge.stability(L3, models.absolute(), sigma=-0.03, effort=0.3)[0]
    start = verdict.state + 0.01 * np.random.default_rng(0).normal(size=(5, 2))
    (tmp_path / "start.json").write_text(json.dumps({"state": start.tolist()}))
    command = "simulate", "five-node", "--model", "absolute", "--sigma", -0.03, "--start", tmp_path / "start.json"
    short = cli(*command, "--time", 20, "--json").json
    assert short["state"] == pytest.approx(oracle.integrate("absolute", 0.03 * oracle.FIVE_NODE, start, 20), abs=1e-9)
    assert (short["clusters"], "transverse_exponents" in short) == ([], False)
    assert cli(*command, "--time", 600, "--json").json["clusters"] == [[1, 3, 5], [2, 4]]
    exponents = cli(*command, "--time", 3000, "--clusters", "L3", "--json").json["transverse_exponents"]
    assert exponents == pytest.approx([block.exponents[0].real for block in verdict.transverse], abs=1e-5)
    assert "Lyapunov exponent" in cli(*command, "--time", 50, "--clusters", "L3").out


def test_a_quotient_gives_the_spikes_of_the_whole_network():
    node = models.integrate_and_fire()
    start = (node.start + np.array([[0.0], [0.05]]))[L3.colouring]
    whole, reduced = (bridge.simulate(each, node, sigma=0.02, time=30, start=start) for each in (FIVE_NODE, L3))
    assert reduced.event_count == whole.event_count > 30
    assert reduced.states == pytest.approx(whole.states, abs=1e-10)
    for position in range(5):
        times = [run.spike_times[run.spike_nodes == position] for run in (whole, reduced)]
        assert times[0] == pytest.approx(times[1], abs=1e-10)


@pytest.mark.parametrize(("sigma", "synchronises"), [(0.3, False), (6, True)])
def test_the_exponents_of_chaos_predict_whether_it_synchronises(sigma, synchronises):
    network, node = symmetry.load("complete:3"), models.chua()
    run = bridge.simulate(symmetry.cluster_state(network, "sync"), node, sigma=sigma, time=1000)
    (block,) = run.transverse
    assert (block.exponent < 0, block.copies) == (synchronises, 2)
    assert abs(block.exponent) > 5 * block.error
    nudged = run.state + 1e-5 * np.random.default_rng(0).normal(size=(3, 3))
    duration = 5 / abs(block.exponent)
    assert bool(bridge.simulate(network, node, sigma=sigma, time=duration, start=nudged).clusters) == synchronises


def test_a_jumping_output_can_be_simulated_but_has_no_exponents(cli):
    command = "simulate", "five-node", "--model", "integrate-and-fire-planar", "--sigma", 0.01, "--time", 50
    assert cli(*command, "--json").json["spike_count"] > 30
    assert "jumps at a reset" in cli(*command, "--clusters", "sync").err


def test_a_saved_run_matches_the_sample_of_its_format(cli, tmp_path):
    (tmp_path / "start.json").write_text('{"state": [[0.2, 0.36, 0.24, 0.53], [0.5, 0.2, 0.3, 0.3]]}')
    options = (
        "--sigma",
        0.02,
        "--time",
        10,
        "--samples",
        5,
        "--start",
        tmp_path / "start.json",
        "-o",
        tmp_path / "run.npz",
    )
    assert cli("simulate", "path:2", "--model", "integrate-and-fire", *options).status == 0
    with (
        np.load(tmp_path / "run.npz") as saved,
        np.load(Path(__file__).parents[1] / "samples" / "simulation_v1.npz") as sample,
    ):
        assert (saved["states"].shape, saved["nodes"].tolist()) == ((5, 2, 4), ["1", "2"])
        for name in sample.files:
            assert saved[name].tolist() == sample[name].tolist() or saved[name] == pytest.approx(sample[name])


def test_a_lone_node_gives_its_largest_exponent(cli):
    """Chua's circuit has about 0.43 at these parameters."""
    document = cli("simulate", "single", "--model", "chua", "--sigma", 0, "--time", 4000, "--json").json
    assert abs(document["exponent"] - 0.43) < 3 * document["error"] < 0.05


def test_each_exponent_names_its_clusters(cli):
    command = "simulate", "karate", "--model", "morris-lecar", "--sigma", 0.05, "--time", 10, "--clusters", "orbits"
    named = [block["clusters"] for block in cli(*command, "--json").json["transverse"]]
    assert sorted(named) == [[[5, 11], [6, 7]], [[15, 16, 19, 21, 23]], [[18, 22]]]
    assert "5,11;6,7" in cli(*command).out


def test_only_a_large_network_is_followed_inexactly(cli):
    def run(network, *options):
        return cli("simulate", network, "--model", "mckean", "--sigma", 0.1, "--time", 3, "--json", *options).json

    usual, exact = run("ring:101"), run("ring:101", "--accuracy", 0)
    assert (run("ring:100")["accuracy"], usual["accuracy"], exact["accuracy"]) == (0, 1e-4, 0)
    assert np.array(usual["state"]) == pytest.approx(np.array(exact["state"]), abs=1e-4)
    assert usual["event_count"] == exact["event_count"]


def test_a_time_too_short_for_an_exponent_is_refused(cli):
    command = "simulate", "five-node", "--model", "absolute", "--sigma", 0.1, "--time", 1e-320, "--json"
    outcome = cli(*command, "--clusters", "sync")
    assert (outcome.status, "too short" in outcome.err) == (2, True)
    assert cli(*command).json["event_count"] == 0
