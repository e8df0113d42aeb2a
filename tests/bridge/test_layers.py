"""Dynamics on networks with types of node and layers of edges."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import bridge
import dynamics
import symmetry
from dynamics import Node, Region, models
from tests.dynamics import oracle

RING = np.roll(np.eye(4), 1, axis=1) + np.roll(np.eye(4), -1, axis=1)
# Two cells of type "e" and two of type "i". Gap junctions join them in a ring, and each "e" drives both "i".
TYPES = ["e", "i", "e", "i"]
SYNAPSES = np.outer([0, 1, 0, 1], [1, 0, 1, 0]).astype(float)
NETWORK = symmetry.Network({"gap": RING, "synapse": SYNAPSES}, types=TYPES, coupling={"synapse": "adjacency"})
SIGMA = {"gap": 0.15, "synapse": 0.05}

TWO_INPUTS = """
variables = ["v", "w"]
start = [0, -0.3]
field = ["abs(v) - w + gap", "v - 0.1 - g*(w + 0.1) + synapse"]
parameters = { g = 0.5 }
[input]
gap = "v_j"
synapse = "w_j"
"""


@pytest.fixture
def files(tmp_path):
    """The network and the model, with the options that read them."""
    edges = [f"{k},{(k + step) % 4},gap" for step in (1, -1) for k in range(4)]
    edges += [f"{j},{i},synapse" for i, j in zip(*np.nonzero(SYNAPSES), strict=True)]
    (tmp_path / "edges.csv").write_text("\n".join(["source,target,kind", *edges]))
    (tmp_path / "types.csv").write_text("node,type\n" + "".join(f"{k},{kind}\n" for k, kind in enumerate(TYPES)))
    (tmp_path / "cell.toml").write_text(TWO_INPUTS)
    reading = "--directed", "--layers", "kind", "--types", tmp_path / "types.csv", "--coupling", "synapse=adjacency"
    return tmp_path / "edges.csv", *reading, "--model", tmp_path / "cell.toml", "--set", "i:g=0.52"


def end_of(field, state, duration):
    run = solve_ivp(field, (0, duration), state.ravel(), "DOP853", rtol=1e-12, atol=1e-12, max_step=0.2)
    return run.y[:, -1]


def assert_solves(verdict, field, used=slice(None)):
    """The orbit closes under SciPy, and its multipliers are those of central differences in the entries `used`."""
    state = verdict.state.ravel()
    assert end_of(field, state, verdict.period) == pytest.approx(state, abs=1e-7)
    columns = [
        (end_of(field, state + change, verdict.period) - end_of(field, state - change, verdict.period)) / 2e-4
        for change in 1e-4 * np.eye(len(state))[used]
    ]
    expected = np.linalg.eigvals(np.column_stack(columns)[used])
    assert oracle.mismatch(oracle.all_multipliers(verdict), expected) < 1e-4


def two_inputs_field(_, flat):
    v, w = flat.reshape(4, 2).T
    g = np.array([0.5, 0.52, 0.5, 0.52])
    gap = SIGMA["gap"] * (RING @ v - 2 * v)
    synapse = SIGMA["synapse"] * SYNAPSES @ w
    return np.column_stack([abs(v) - w + gap, v - 0.1 - g * (w + 0.1) + synapse]).ravel()


def test_each_layer_has_its_own_input_and_each_type_its_own_parameter(tmp_path):
    (tmp_path / "cell.toml").write_text(TWO_INPUTS)
    cell = models.load(tmp_path / "cell.toml")
    nodes = {"e": cell, "i": cell.with_parameters(g=0.52)}
    verdict = bridge.stability(symmetry.cluster_state(NETWORK, "coarsest"), nodes, sigma=SIGMA, effort=0.2)[0]
    assert (verdict.clusters, verdict.sigma, verdict.node) == (((0, 2), (1, 3)), SIGMA, nodes)
    assert_solves(verdict, two_inputs_field)


def test_types_may_have_models_with_other_variables():
    follower = Node(["v"], [Region(field=["0.3 - 2*v"])])
    network = symmetry.Network(RING, types=TYPES)
    state = symmetry.cluster_state(network, "coarsest")
    verdict = bridge.stability(state, {"e": models.absolute(), "i": follower}, sigma=0.01, effort=0.2)[0]
    is_e = np.array(TYPES) == "e"

    def field(_, flat):
        v, w = flat.reshape(4, 2).T
        own = np.where(is_e, abs(v) - w, 0.3 - 2 * v)
        return np.column_stack([own + 0.01 * (RING @ v - 2 * v), is_e * (v - 0.1 - 0.5 * (w + 0.1))]).ravel()

    assert verdict.state[~is_e, 1].tolist() == [0, 0]
    assert_solves(verdict, field, used=np.column_stack([np.ones(4, bool), is_e]).ravel())


def test_equal_types_and_layers_that_add_up_give_the_plain_orbit():
    node = models.absolute()
    plain = bridge.stability(symmetry.cluster_state(symmetry.Network(RING), "0,2;1,3"), node, sigma=-0.02)[0]
    split = symmetry.Network({"a": RING, "b": RING}, types=["x"] * 4)
    (same,) = bridge.stability(split, {"x": node}, sigma={"a": -0.03, "b": 0.01}, start=plain.state)
    assert same.period == pytest.approx(plain.period, rel=1e-11)
    assert oracle.mismatch(oracle.all_multipliers(same), oracle.all_multipliers(plain)) < 1e-9


def test_the_command_line_gives_the_same_orbit_in_every_command(cli, files, tmp_path):
    options = *files, "--sigma", "gap=0.15", "--sigma", "synapse=0.05"
    orbit = cli("stability", *options, "--clusters", "coarsest", "--json").json["orbits"][0]
    state = np.array(orbit["state"])
    assert end_of(two_inputs_field, state, orbit["period"]) == pytest.approx(state.ravel(), abs=1e-7)
    (tmp_path / "start.json").write_text(json.dumps(orbit))
    run = cli("simulate", *options, "--start", tmp_path / "start.json", "--time", orbit["period"], "--json").json
    assert run["state"] == pytest.approx(state, abs=1e-8)
    analysis = cli("analyse", *options, "-o", tmp_path / "out", "--json").json
    assert any(each["period"] == pytest.approx(orbit["period"]) for each in analysis["orbits"])
    assert analysis["model"]["types"]["i"]["parameters"] == {"g": 0.52}
    assert analysis["sigma"] == SIGMA


@pytest.mark.parametrize(
    ("fixed", "vary", "value"),
    [(["synapse=0.05"], "sigma.gap=0.1:0.2:2", 0.15), (["0.15", "synapse=0.05"], "i:g=0.51:0.53:2", 0.52)],
)
def test_a_layers_strength_and_a_types_parameter_can_be_scanned(cli, files, tmp_path, fixed, vary, value):
    sigmas = [word for each in fixed for word in ("--sigma", each)]
    options = *files, "--clusters", "coarsest", "--json"
    period = cli("stability", *options, "--sigma", 0.15, "--sigma", "synapse=0.05").json["orbits"][0]["period"]
    diagram = cli("scan", *options, *sigmas, "--vary", vary, "--jobs", 1, "-o", tmp_path / "scan").json
    points = next(branch["points"] for branch in diagram["branches"] if branch["stable_intervals"])
    parameters, periods = np.array(sorted((point["parameter"], point["period"]) for point in points)).T
    assert np.interp(value, parameters, periods) == pytest.approx(period, rel=1e-4)
    assert bridge.load_scan(tmp_path / "scan").network.types == tuple(TYPES)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--sigma", "gap=0.1"), 'The layer "synapse" has no sigma'),
        (("--sigma", 0.1, "--sigma", "gapp=0.1"), 'no layer "gapp". The layers are gap'),
        (("--sigma", "gap=much"), "--sigma takes a number"),
        (("--sigma", 0.1, "--set", "x:g=1"), 'no type "x". The types are e'),
        (("--sigma", 0.1, "--set", "e:h=1"), 'no parameter "h"'),
        (("--sigma", 0.1, "--model", "x=absolute"), 'no type "x"'),
    ],
)
def test_an_unknown_layer_or_type_is_named(cli, files, options, words):
    outcome = cli("stability", *files, *options)
    assert (outcome.status, words in outcome.err) == (2, True), outcome.err


def test_a_type_needs_a_model_and_a_layer_needs_an_input():
    with pytest.raises(bridge.UsageError, match='The type "i" has no model'):
        bridge.stability(NETWORK, {"e": models.absolute()}, sigma=0.1)
    deaf = Node(["v"], field=["1 - v + gap"], inputs={"gap": "v_j"})
    with pytest.raises(dynamics.ModelError, match='uses the layer "synapse"'):
        bridge.stability(NETWORK, deaf, sigma=0.1)


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["absolute, four clusters", "morris-lecar, folded path"])
def test_the_reference_orbits(shared, name):
    reference = json.loads((shared / "reference" / "layers.json").read_text())
    case = reference["orbits"][name]
    wiring = reference["networks"][case["network"]]
    matrices = {}
    for layer, given in wiring["layers"].items():
        senders, receivers, weights = np.array(given["arcs"]).T
        matrices[layer] = np.zeros((wiring["nodes"],) * 2)
        matrices[layer][receivers.astype(int) - 1, senders.astype(int) - 1] = weights
    couplings = {layer: given["coupling"] for layer, given in case["layers"].items()}
    network = symmetry.Network(matrices, nodes=range(1, 9), types=wiring["types"], coupling=couplings)

    inputs = {}
    added = {"v": "", "w": ""}
    for layer, given in case["layers"].items():
        ((receiver, sender),) = given["output"].items()
        inputs[layer] = f"{sender}_j"
        added[receiver] += f" + {layer}"
    base = models.load(case["model"])
    regions = [
        Region(region["where"], [region["field"][0] + added["v"], region["field"][1] + added["w"]])
        for region in base.document()["region"]
    ]
    nodes = {
        kind: Node(["v", "w"], regions, inputs=inputs, parameters=values, start=base.start)
        for kind, values in case["parameters"].items()
    }
    sigma = {layer: given["sigma"] for layer, given in case["layers"].items()}

    (verdict,) = bridge.stability(network, nodes, sigma=sigma, start=case["state"], period=case["period"])
    assert [list(cluster) for cluster in verdict.clusters] == case["clusters"]
    assert (verdict.period, verdict.stable) == (pytest.approx(case["period"], abs=1e-9), case["stable"])
    assert verdict.state == pytest.approx(np.array(case["state"]), abs=1e-9)
    expected = [complex(*pair) for pair in case["parallel"] + case["transverse"]]
    assert oracle.mismatch(oracle.all_multipliers(verdict), expected) < 1e-6
