"""Nonlinear models against reference values, which were computed with heyoka, DOP853 and RK4."""

import json

import numpy as np
import pytest

import bridge
import symmetry
from dynamics import Node, Reset, models

pytestmark = pytest.mark.realdata

NODES = ["van-der-pol_1", "van-der-pol_20", "fitzhugh-nagumo", "stuart-landau", "izhikevich", "hodgkin-huxley"]
ORBITS = ["fhn_linear_five", "vdp_linear_prism", "fhn_sigmoid_five", "vdp_sine_five", "izhikevich_current_prism"]


@pytest.fixture(scope="module")
def reference(shared):
    return json.loads((shared / "reference" / "smooth.json").read_text())


def as_written(model, pairwise=None, parameters=None):
    """A reference model from its own text, with a pairwise function added to the first equation."""
    first, *others = model["field"]
    return Node(
        model["variables"],
        field=[f"{first} + coupled" if pairwise else first, *others],
        inputs={"coupled": pairwise} if pairwise else None,
        resets=[Reset(**model["reset"])] if "reset" in model else [],
        parameters=model["parameters"] | (parameters or {}),
        start=model["start"],
    )


def moduli(multipliers):
    return np.sort(abs(np.array(multipliers) @ [1, 1j]))


def test_the_built_in_models_are_the_reference_ones(reference):
    for name, model in reference["models"].items():
        node = models.load(name)
        points = node.start + 0.1 * np.random.default_rng(0).normal(size=(20, node.dimension))
        assert (dict(node.parameters), node.start.tolist()) == (model["parameters"], model["start"])
        assert node.field(points) == pytest.approx(as_written(model).field(points), rel=1e-12)


@pytest.mark.parametrize("name", NODES)
def test_each_lone_node(reference, cli, name):
    case = reference["nodes"][name]
    settings = [f"--set={key}={value}" for key, value in case["parameters"].items()]
    found = cli("node", "--model", case["model"], *settings, "--json").json
    assert found["period"] == pytest.approx(case["period"], abs=1e-9)
    assert found["exponent"] == pytest.approx(case["exponents"][0], abs=1e-8)
    assert moduli(found["multipliers"][1:]) == pytest.approx(moduli(case["multipliers"]), rel=1e-7, abs=1e-300)


@pytest.mark.parametrize("name", ORBITS)
def test_each_orbit(reference, name):
    case = reference["orbits"][name]
    coupling = case["coupling"]
    node = as_written(reference["models"][case["model"]], coupling["h"]["v"], coupling.get("parameters"))
    # A function that vanishes between equal nodes is the same under either coupling, and Laplacian has more states.
    is_diffusive = "v_j - v_i" in coupling["h"]["v"]
    network = symmetry.Network(np.array(case["W"]), coupling="laplacian" if is_diffusive else "adjacency")
    start = np.array(case["state"]) * (1 + 1e-5)
    clusters = [[network.nodes[number - 1] for number in cluster] for cluster in case["clusters"]]
    state = symmetry.cluster_state(network, clusters)
    verdict = bridge.stability(state, node, sigma=case["sigma"], start=start, period=case["period"])[0]
    transverse = [abs(value) for block in verdict.transverse for value in block.multipliers.tolist() * block.copies]
    assert verdict.period == pytest.approx(case["period"], abs=1e-8)
    assert verdict.stable == case["stable"]
    assert np.sort(abs(verdict.orbit.multipliers)) == pytest.approx(moduli(case["parallel"]), abs=1e-6)
    assert np.sort(transverse) == pytest.approx(moduli(case["transverse"]), abs=1e-6)


@pytest.mark.parametrize("sigma", [0.03, 0.12])
def test_rossler_nodes_on_the_karate_club(shared, cli, sigma):
    case = json.loads((shared / "reference" / "sweeps.json").read_text())["cases"][f"karate rossler {sigma}"]
    (point,) = cli("sweep", "karate", "--model", "rossler", "--via", "y", "--sigma", sigma, "--json").json["points"]
    for expected in case["sets"]:
        within = [
            block
            for block in point["transverse"]
            if {int(node) for cluster in block["clusters"] for node in cluster} <= set(expected["nodes"])
        ]
        block = max(within, key=lambda block: block["exponent"])
        allowed = 3 * np.hypot(block["error"], expected["error"]) + 0.005
        assert block["exponent"] == pytest.approx(expected["exponent"], abs=allowed)
