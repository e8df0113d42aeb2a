"""Orbits of networks, with all their multipliers."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import bridge
import dynamics
import symmetry
from dynamics import models
from tests.dynamics import oracle

FIVE_NODE = symmetry.load("five-node")
L3 = symmetry.cluster_state(FIVE_NODE, "1,3,5;2,4")
ABSOLUTE = ("stability", "five-node", "--model", "absolute")


@pytest.fixture(scope="module")
def l3():
    return bridge.stability(L3, models.absolute(), sigma=-0.03)[0]


def coupling_of(verdict):
    network = verdict.cluster_state.network
    return (1 if network.coupling == "adjacency" else -1) * verdict.sigma * network.matrix.toarray()


def assert_matches_finite_differences(verdict):
    """Repeated multipliers are ill-conditioned, so compare the sums of their powers, which determine them, as well."""
    arguments = verdict.node.name, coupling_of(verdict), verdict.state, verdict.period
    assert oracle.integrate(*arguments) == pytest.approx(verdict.state, abs=1e-8)
    expected, found = np.linalg.eigvals(oracle.finite_difference_monodromy(*arguments)), oracle.all_multipliers(verdict)
    size = max(1, abs(found).max())
    assert oracle.mismatch(found, expected) < 5e-3 * size
    for power in 1, 2, 3:
        assert ((found / size) ** power).sum() == pytest.approx(((expected / size) ** power).sum(), abs=2e-4)


def test_the_l3_orbit_is_found_with_no_start(l3):
    assert (l3.label, l3.clusters, l3.stable) == ("L3", ((1, 3, 5), (2, 4)), True)
    assert l3.period == pytest.approx(9.1601596583, abs=1e-9)
    pairs = [
        0.1590926311 + 0.3299643975j,
        0.7016292542 + 0.2360624987j,
        0.4805062367 + 0.2922515621j,
        0.4794484901 + 0.2925166563j,
    ]
    assert oracle.mismatch(oracle.all_multipliers(l3), [1, 0.5648735669, *pairs, *np.conj(pairs)]) < 1e-9
    assert l3.leading == pytest.approx(pairs[1], abs=1e-9)
    assert_matches_finite_differences(l3)


def test_a_verdict_gives_every_node_at_any_time(l3):
    assert l3(2.5 - 3 * l3.period) == pytest.approx(oracle.integrate("absolute", coupling_of(l3), l3.state, 2.5))
    assert l3(np.zeros((4, 3))).shape == (4, 3, 5, 2)


@pytest.mark.realdata
@pytest.mark.parametrize("with_period", [True, False])
def test_every_reference_orbit_is_recovered_from_a_perturbed_start(shared, with_period):
    random = np.random.default_rng(0)
    for name, known in json.loads((shared / "reference" / "orbits.json").read_text())["orbits"].items():
        start = np.array(known["state"]) + 1e-4 * random.normal(size=np.shape(known["state"]))
        period = known["period"] * with_period or None
        (found,) = bridge.stability(
            FIVE_NODE, models.load(known["model"]), sigma=known["sigma"], start=start, period=period
        )
        assert (found.label, found.stable) == (known["label"], known["stable"]), name
        assert [list(cluster) for cluster in found.clusters] == known["clusters"], name
        assert found.period == pytest.approx(known["period"], abs=1e-9), name
        assert abs(found.leading) == pytest.approx(np.hypot(*known["leading"]), abs=1e-6), name
        expected = [complex(*pair) for pair in known["parallel"] + known["transverse"]]
        assert oracle.mismatch(found.parallel, expected[: len(found.parallel)]) < 1e-3, name
        assert oracle.mismatch(oracle.all_multipliers(found), expected) < 1e-3, name
        assert found.state == pytest.approx(np.array(known["state"]), abs=2e-3), name


def balanced_network(random, directed, coupling):
    """A weighted network with clusters of 2 and 3 nodes, each driven equally by the other and by itself."""
    colours = np.array([0, 0, 1, 1, 1])
    weights = random.uniform(0.2, 1, (5, 5))
    weights = weights if directed else weights + weights.T
    same = (colours[:, None] == colours) / np.bincount(colours)[colours]
    mixed = (np.eye(5) - same) @ weights
    weights = same @ weights @ same + (mixed if directed else mixed + mixed.T) @ (np.eye(5) - same) / 2
    weights -= np.diag(weights.sum(axis=1) - 2)  # Equal row sums give the clusters one frequency, so that they lock.
    return symmetry.cluster_state(symmetry.Network(weights, coupling=coupling, entries="weights"), colours)


CASES = [
    pytest.param(
        name,
        directed,
        coupling,
        marks=[] if (number + directed) % 2 == (coupling == "adjacency") and number < 2 else pytest.mark.slow,
    )
    for number, name in enumerate(["mckean", "integrate-and-fire", "absolute", "morris-lecar"])
    for directed in (False, True)
    for coupling in ("laplacian", "adjacency")
]


@pytest.mark.parametrize(("name", "directed", "coupling"), CASES)
def test_the_blocks_together_give_the_multipliers_of_the_whole_network(name, directed, coupling):
    state = balanced_network(np.random.default_rng([len(name), directed]), directed, coupling)
    verdicts = bridge.stability(state, models.load(name), sigma=0.004, effort=0.5)
    assert verdicts[0].cluster_state == state
    assert_matches_finite_differences(verdicts[0])


def test_an_unstable_orbit_of_a_chaotic_node_has_the_right_multipliers():
    state = symmetry.cluster_state(symmetry.load("path:2"), "sync")
    verdict = min(bridge.stability(state, models.chua(), sigma=2), key=lambda verdict: verdict.period)
    assert not verdict.stable
    assert_matches_finite_differences(verdict)


@pytest.mark.parametrize("seed", range(3))
def test_orbits_with_small_basins_are_found(seed):
    verdicts = bridge.stability(L3, models.morris_lecar(), sigma=0.1, seed=seed)
    stable = [verdict.period for verdict in verdicts if verdict.stable]
    assert len(stable) == 2
    assert min(abs(period - 3.9121919690) for period in stable) < 1e-9
    (rest,) = verdicts.equilibria
    assert (rest.label, rest.period, rest.stable) == ("L1", None, True)


def test_a_search_of_the_catalogue_finds_both_stable_states_once():
    verdicts = bridge.stability(FIVE_NODE, models.absolute(), sigma=-0.03, effort=0.4)
    assert sorted(verdict.label for verdict in verdicts if verdict.stable) == ["A1", "L3"]
    assert len({round(verdict.period, 8) for verdict in verdicts}) == len(verdicts)


def test_the_multirhythm_is_named():
    start = [[0.1, 0], [0.1, 0], *dynamics.find_orbit(models.morris_lecar())([0, 2.78])[:, 0], [0.1, 0]]
    (verdict,) = bridge.stability(FIVE_NODE, models.morris_lecar(), sigma=0.01, start=start)
    assert (verdict.label, verdict.period) == ("A5", pytest.approx(5.6447159673, abs=1e-9))
    shift = verdict.symmetry
    assert (shift.name, shift.fraction, shift.permutation) == ("multirhythm", Fraction(1, 2), ((1, 2), (3, 4)))
    assert shift.frequencies == (1, 1, 1, 1, 2)


def test_a_rotating_wave_passes_along_its_cycle():
    cycle = dynamics.find_orbit(models.absolute())
    start = cycle(-cycle.period * np.arange(5) / 5)[:, 0]
    (verdict,) = bridge.stability(symmetry.load("ring:5"), models.absolute(), sigma=0.005, start=start)
    shift = verdict.symmetry
    assert (shift.name, shift.fraction, shift.permutation) == ("rotating wave", Fraction(1, 5), ((1, 2, 3, 4, 5),))
    assert verdict(verdict.period / 5)[1] == pytest.approx(verdict.state[0])


def test_an_orbit_of_a_coarser_state_is_reported_with_its_true_clusters():
    verdicts = bridge.stability(symmetry.cluster_state(FIVE_NODE, "orbits"), models.absolute(), sigma=0.1)
    assert [(verdict.label, len(verdict.parallel)) for verdict in verdicts] == [("L1", 2)]
    assert "coarser" in verdicts.notes[0]


def test_a_start_far_from_any_orbit_says_so():
    far = bridge.stability(FIVE_NODE, models.absolute(), sigma=0.1, start=np.full((5, 2), 3.0))
    assert (far[0].label, "No orbit was found near" in far.notes[0]) == ("L1", True)
    assert bridge.stability(FIVE_NODE, models.absolute(), sigma=0.1, start=far[0](1.0)).notes == ()


def test_a_start_in_a_conjugate_of_the_state_is_accepted(l3):
    (turned,) = bridge.stability(L3, models.absolute(), sigma=-0.03, start=l3.state[[1, 2, 3, 0, 4]])
    assert (turned.clusters, turned.period) == (((1, 3), (2, 4, 5)), pytest.approx(l3.period))
    with pytest.raises(bridge.UsageError, match="does not lie in the given state"):
        bridge.stability(L3, models.absolute(), sigma=-0.03, start=np.arange(10).reshape(5, 2))


@pytest.mark.parametrize("name", ["absolute", "morris-lecar", "integrate-and-fire", "mckean"])
def test_marginal_multipliers_are_never_stable(name):
    cycle = dynamics.find_orbit(node := models.load(name))
    two_pairs = symmetry.Network(np.kron(np.eye(2), [[0, 1], [1, 0]]))
    for network, phases, sigma in (
        (FIVE_NODE, [0, 0, 0, 0, 0], 0),
        (FIVE_NODE, [0, 1, 0, 1, 2], 0),
        (two_pairs, [0, 0, 0, 0], 0.02),
        (two_pairs, [0, 0, 1, 1], 0.02),
    ):
        (verdict,) = bridge.stability(network, node, sigma=sigma, start=cycle(phases)[:, 0], period=cycle.period)
        assert not verdict.stable
        assert verdict.marginal or (sigma and abs(verdict.leading) > 1.001)


def test_a_search_of_a_long_catalogue_says_what_it_left_out():
    verdicts = bridge.stability(symmetry.load("star:60"), models.absolute(), sigma=0.01, limit=2, effort=0.2)
    assert (verdicts.complete, verdicts[0].stable) == (False, True)
    assert "Only the first 2 states" in verdicts.notes[0]


def test_a_printed_orbit_is_a_start_file(cli, tmp_path):
    first = cli(*ABSOLUTE, "--sigma", -0.03, "--clusters", "L3", "--json").json["orbits"][0]
    assert first["period"] == pytest.approx(9.1601596583, abs=1e-9)
    assert len(first["parallel"]) + sum(b["copies"] * len(b["multipliers"]) for b in first["transverse"]) == 10
    (tmp_path / "start.json").write_text(json.dumps(first))
    (again,) = cli(*ABSOLUTE, "--sigma", -0.04, "--start", tmp_path / "start.json", "--json").json["orbits"]
    assert (again["label"], again["period"]) == ("L3", pytest.approx(9.5081882109, abs=1e-9))
    assert "9.1601596583  stable" in cli(*ABSOLUTE, "--sigma", -0.03, "--start", tmp_path / "start.json").out


def test_the_stored_start_file_opens_and_a_newer_one_is_refused(cli, tmp_path):
    sample, newer = Path(__file__).parents[1] / "samples" / "start_v1.json", tmp_path / "newer.json"
    (orbit,) = cli(*ABSOLUTE, "--sigma", -0.03, "--start", sample, "--json").json["orbits"]
    assert (orbit["label"], orbit["period"]) == ("L3", pytest.approx(9.1601596583, abs=1e-9))
    newer.write_text(json.dumps(json.loads(sample.read_text()) | {"format_version": 2}))
    outcome = cli(*ABSOLUTE, "--sigma", -0.03, "--start", newer)
    assert outcome.status == 2 and "format version 2" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("--model hodgkin", 2, 'no model "hodgkin"'),
        ("--model absent.toml", 2, "Cannot read the model file"),
        ("--set h=1", 2, 'no parameter "h"'),
        ("--set g", 2, "a name and a number"),
        ("--set g=inf", 2, "finite"),
        ("--sigma nan", 2, "finite"),
        ("--clusters 1,2,5;3,4", 2, "cannot stay synchronised"),
        ("--start absent.json", 2, "Cannot read the start file"),
        ("--model integrate-and-fire-planar", 2, "jumps at a reset"),
        ("--sigma -0.3 --clusters L3", 3, "grows without bound"),
    ],
)
def test_refusals_are_one_message_and_a_status(cli, arguments, status, words):
    outcome = cli(*ABSOLUTE, "--sigma", 0.1, *arguments.split(), "--json")
    assert (outcome.status, outcome.out, outcome.err.count("Error:")) == (status, "", 1)
    assert words in outcome.err


@pytest.mark.parametrize(
    "text",
    ["", "[1]", '{"state": [[1, 2]]}', '{"state": [[1, 2], [3]]}', '{"state": "far"}', '{"state": ROWS, "period": -1}'],
)
def test_a_faulty_start_file_is_bad_input(cli, tmp_path, text):
    (tmp_path / "start.json").write_text(text.replace("ROWS", str([[1, 2]] * 5)))
    assert cli(*ABSOLUTE, "--sigma", 0.1, "--start", tmp_path / "start.json").status == 2


def test_the_node_and_models_commands(cli):
    burst = cli("node", "--model", "integrate-and-fire-planar", "--set", "kappa=2", "--set", "tau=75", "--json").json
    assert (burst["period"], burst["spikes"], len(burst["events"])) == (pytest.approx(116.8706231191), 11, 13)
    assert "-0.1531487732" in cli("node", "--model", "absolute").out
    assert cli("node", "--model", "morris-lecar", "--set", "I=0", "--json").json["kind"] == "equilibrium"
    assert "equilibrium" in cli("node", "--model", "morris-lecar", "--set", "I=0").out
    assert cli("node", "--model", "chua").status == 3
    assert [model["name"] for model in cli("models", "--json").json["models"]] == list(models.names())
    assert "kappa=0.75" in cli("models").out
