"""Models and networks on which a careless method gives a confident wrong answer."""

from pathlib import Path

import numpy as np
import pytest

import bridge
import symmetry
from dynamics import models
from tests.dynamics import oracle

MODELS = Path(__file__).parents[1] / "samples" / "models"


def test_a_reset_that_follows_another_at_once_is_no_crossing(cli):
    orbit = cli("node", "--model", MODELS / "chained_resets.toml", "--json").json
    assert orbit["multipliers"][1] == pytest.approx([0.29719, 0], abs=1e-5)


def test_a_neuron_in_si_units_is_stable_and_prints_its_picoamps(cli):
    orbit = cli("node", "--model", MODELS / "picoamps.toml", "--json").json
    assert (orbit["stable"], orbit["outcome"]) == (True, "stable")
    assert orbit["multipliers"][1] == pytest.approx([-0.6516097660, 0], abs=1e-9)
    assert "1.107603e-13" in cli("node", "--model", MODELS / "picoamps.toml").out


def test_a_node_with_no_cycle_is_simulated_from_its_own_start(cli):
    outcome = cli("simulate", "single", "--model", MODELS / "stick_slip.toml", "--sigma", 0, "--time", 100)
    assert outcome.status == 3
    assert "starts sliding" in outcome.err
    first = bridge.simulate(symmetry.load("single"), models.load(MODELS / "stick_slip.toml"), sigma=0, time=1).states[0]
    assert first == pytest.approx(np.zeros((1, 2)), abs=1e-4)


def test_a_family_of_orbits_is_listed_once_and_is_marginal(cli):
    found = cli("stability", "ring:4", "--model", MODELS / "impacts.toml", "--sigma", 1, "--json").json
    (family,) = [orbit for orbit in found["orbits"] if not orbit["clusters"]]
    assert (family["marginal"], family["period"]) == (True, pytest.approx(0.6183875083))
    assert any("continuous family" in note for note in found["notes"])


@pytest.mark.parametrize(("options", "words"), [(("--sigma", 1e6), "too stiff"), (("--sigma", 1e12), "too stiff")])
def test_a_stiff_search_is_refused_at_once(cli, options, words):
    outcome = cli("stability", "five-node", "--model", "absolute", "--clusters", "L3", *options)
    assert (outcome.status, words in outcome.err) == (3, True)


def test_an_endless_run_blames_its_length(cli):
    outcome = cli("simulate", "single", "--model", "absolute", "--sigma", 0, "--time", 1e12)
    assert (outcome.status, "too long" in outcome.err, "stiff" in outcome.err) == (3, True, False)


@pytest.mark.parametrize("seed", range(4))
def test_a_directed_tree_is_as_stable_as_one_of_its_arcs(seed):
    """Every transverse eigenvalue is 1, in Jordan blocks as long as the tree is deep."""
    random = np.random.default_rng(seed)
    weights = np.zeros((24, 24))
    for node in range(1, 24):
        weights[node, node - 1 if node < 20 else random.integers(node)] = 1
    order = random.permutation(24)
    state = symmetry.cluster_state(symmetry.Network(weights[np.ix_(order, order)]), "sync")
    verdicts = bridge.stability(state, models.morris_lecar(), sigma=0.6, effort=0.2)
    assert (verdicts[0].outcome, abs(verdicts[0].leading)) == ("stable", pytest.approx(0.8397, abs=1e-4))
    assert any("transient growth" in note for note in verdicts.notes)


@pytest.mark.parametrize("seed", range(4))
def test_a_verdict_does_not_depend_on_the_order_of_the_nodes(seed):
    network = symmetry.load("five-node")
    best = bridge.stability(symmetry.cluster_state(network, "L3"), models.absolute(), sigma=-0.03)[0]
    order = np.random.default_rng(seed).permutation(5)
    shuffled = symmetry.Network(network.weights.toarray()[np.ix_(order, order)])
    (verdict,) = bridge.stability(shuffled, models.absolute(), sigma=-0.03, start=best.state[order])
    assert verdict.outcome == best.outcome
    assert oracle.mismatch(oracle.all_multipliers(verdict), oracle.all_multipliers(best)) < 1e-9


def test_a_bifurcation_names_the_clusters_that_it_breaks(cli):
    """The least transverse eigenvalue of a star is 1, so its synchrony is stable from where that of one arc is."""
    options = "--model", "morris-lecar", "--clusters", "sync", "--vary", "sigma=0.5:0.6:2", "--jobs", 1, "--json"
    branches = cli("scan", "star:4", *options).json["branches"]
    (cycle,) = [branch for branch in branches if branch["stable_intervals"]]
    (loss,) = cycle["bifurcations"]
    assert loss["parameter"] == pytest.approx(0.544059, abs=1e-6)
    assert loss["clusters"] == cycle["clusters"]
