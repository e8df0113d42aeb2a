"""Defining nodes that are nonlinear, have inputs, or have kinks."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from dynamics import (
    ClusterSystem,
    JumpingOutputError,
    ModelError,
    Node,
    Region,
    Reset,
    TransverseBlock,
    find_orbit,
    models,
)
from dynamics.engines.choice import engine_for
from dynamics.engines.exact import ExactEngine
from dynamics.nodes.files import node_from

SAMPLE = Path(__file__).parents[1] / "samples" / "model_v2.toml"
KINKED = {
    "absolute": ["abs(v) - w", "v - vbar - g*(w - wbar)"],
    "morris-lecar": [
        "(max(-v, min(v - a, 1 - v)) - w + I)/C",
        "min(v - b, 0)/gamma1 + max(v - b, 0)/gamma2 - w + bstar",
    ],
}


def test_the_sample_file_is_a_fitzhugh_nagumo_neuron_with_two_inputs():
    node = models.load(SAMPLE)
    assert find_orbit(node).period == pytest.approx(39.474414980241754, abs=1e-9)
    assert node.input_names == ("synapse", "gap") and not node.H.any()
    assert node_from(node.document(), "other") == node


@pytest.mark.parametrize(
    ("node", "period", "logarithms"),
    [
        (models.van_der_pol(), 6.66328685932313, [-7.058932808798959]),
        (models.stuart_landau(), 2 * np.pi, [-4 * np.pi]),
        (models.izhikevich(), 44.81241366809556, [-20.348435100859728]),
        (models.kuramoto(omega=-2), np.pi, []),
    ],
)
def test_periods_and_multipliers(node, period, logarithms):
    orbit = find_orbit(node)
    assert orbit.period == pytest.approx(period, abs=1e-9)
    assert orbit.nontrivial.exponents.real * period == pytest.approx(logarithms, abs=1e-8)


@pytest.mark.parametrize("is_linear", [True, False])
@pytest.mark.parametrize("name", KINKED)
def test_kinks_give_the_multipliers_of_regions(name, is_linear):
    built_in = models.load(name)
    first, second = KINKED[name]
    field = [first if is_linear else f"{first} + 1e-30*v*w", second]
    node = Node(["v", "w"], field=field, parameters=built_in.parameters, start=built_in.start)
    found, expected = (find_orbit(ClusterSystem(each, sigma=0.1), each.start) for each in (node, built_in))
    block = TransverseBlock([[3]], [0])
    assert isinstance(found.path.engine, ExactEngine) == is_linear
    assert found.period == pytest.approx(expected.period, abs=1e-10)
    assert found.multipliers == pytest.approx(expected.multipliers, abs=1e-9)
    assert found.transverse(block).multipliers == pytest.approx(expected.transverse(block).multipliers, abs=1e-9)


def test_a_linear_input_that_is_added_keeps_the_exact_engine():
    field = ["abs(v) - w + k*gap", "v - w/2"]
    by_input = Node(["v", "w"], field=field, define={"s": "v - w"}, inputs={"gap": "2*s_j"}, parameters={"k": 3})
    assert by_input.tables.inputs["gap"].tolist() == [[6, -6], [0, 0]]
    assert isinstance(engine_for(ClusterSystem(by_input)), ExactEngine)
    assert models.wilson_cowan().tables is None


def test_a_parameter_can_take_a_kink_away():
    node = Node(["v"], field=["max(g*v, 1) - v"], parameters={"g": 0.5})
    assert node.with_parameters(g=0).field([[3]]).tolist() == [[-2]]
    assert find_orbit(node.with_parameters(g=0)).state == pytest.approx(1)


def test_via_replaces_the_output():
    assert np.argwhere(models.rossler().via("y").H).tolist() == [[1, 1]]
    assert np.argwhere(models.integrate_and_fire().via("w", "u").H).tolist() == [[3, 1]]
    with pytest.raises(ModelError, match="x, y, z"):
        models.lorenz().via("v")
    with pytest.raises(ModelError, match="its own inputs"):
        models.kuramoto().via("theta")


def test_what_jumps_at_a_reset_is_known():
    assert models.izhikevich().output_jumps
    assert not models.izhikevich_alpha().output_jumps
    assert not models.kuramoto(alpha=0.3).output_jumps


def test_a_chain_of_definitions_stays_small():
    define = {"f0": "x"} | {f"f{k + 1}": f"sin(f{k}) + f{k}/2" for k in range(300)}
    expected = 0.5
    for _ in range(300):
        expected = np.sin(expected) + expected / 2
    assert Node(["x"], map=["f300"], define=define).field([0.5]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ({"field": ["x"], "map": ["x"]}, "only one of"),
        ({}, "needs a field"),
        ({"map": ["x"], "resets": [Reset("x > 1", [0])]}, "cannot have resets"),
        ({"field": ["a"], "define": {"a": "b", "b": "x"}}, '"b" is not among'),
        ({"field": ["x"], "define": {"x": "1"}}, "used twice"),
        ({"field": ["x"], "define": ["x"]}, "table of names"),
        ({"field": ["x"], "inputs": {"u": "x_j"}}, "never used"),
        ({"field": ["u"], "inputs": {"u": "y_j"}}, '"y_j" is not among'),
        ({"field": ["u"], "inputs": {"u": "u*x_j"}}, '"u" is not among'),
        ({"field": ["u"], "inputs": {"u": "x_j"}, "parameters": {"x_j": 1}}, "Rename it"),
        ({"field": ["u"], "inputs": {"u": "x_j"}, "resets": [Reset("u > 1", [0])]}, "condition cannot use an input"),
        ({"field": ["u"], "inputs": {"u": "x_j"}, "resets": [Reset("x > 1", ["u"])]}, "reset cannot use an input"),
        ({"field": ["x"], "output": ["x*x"]}, "as an input"),
        ({"field": ["__import__('os')"]}, "only numbers"),
        ({"field": ["x*x*1e999"]}, "too large"),
        ({"field": ["sin(" * 101 + "x" + ")" * 101]}, "nested at most 100"),
        ({"regions": [Region("x*x < 1", ["x*x"]), Region("x*x > 2", [0])]}, "gap"),
        ({"regions": [Region("x*x < 2", ["x*x"]), Region("x*x > 1", [0])]}, "overlap"),
        ({"regions": [Region("x < 1", ["x*x"]), Region("x > 2", [0])]}, "gap"),
    ],
)
def test_a_faulty_model_is_refused(parts, reason):
    with pytest.raises(ModelError, match=reason):
        Node(["x"], **parts)


@pytest.mark.parametrize("start", [None, [0, 0, 0]])
def test_the_cycle_of_a_model_of_concentrations_is_found_though_negative_states_are_undefined(start):
    field = ["1/(1 + z**10.5) - x/10", "x - y/10", "y - z/10"]
    orbit = find_orbit(Node(["x", "y", "z"], field=field, start=start))
    run = solve_ivp(
        lambda _, s: [1 / (1 + s[2] ** 10.5) - s[0] / 10, s[0] - s[1] / 10, s[1] - s[2] / 10],
        (0, orbit.period),
        orbit.state[0],
        "DOP853",
        rtol=1e-11,
        atol=1e-13,
    )
    assert orbit.stable and run.y[:, -1] == pytest.approx(orbit.state[0], rel=1e-8)


def test_an_orbit_survives_pickling():
    orbit = find_orbit(ClusterSystem(models.kuramoto(alpha=0.3), sigma=0.1), [0])
    block = TransverseBlock([[2]], [0])
    expected = np.exp(-0.2 * np.cos(0.3) * 2 * np.pi)
    assert orbit.transverse(block).multipliers == pytest.approx([expected])
    assert pickle.loads(pickle.dumps(orbit)).transverse(block).multipliers == pytest.approx([expected])


def test_one_kink_may_be_written_in_several_ways():
    field = ["abs(2*v)/4 + max(-v, 0)/2 - min(0, -3*v)/6 - w", "v - 0.1 - (w + 0.1)/2"]
    assert find_orbit(Node(["v", "w"], field=field, start=[0, -0.3])).period == pytest.approx(8.4313213897, abs=1e-9)


def test_a_kink_between_equal_nodes_has_no_linear_stability():
    def synchrony(pairwise):
        node = Node(["v", "w"], field=["w + u", "(1 - v**2)*w - v"], inputs={"u": pairwise}, start=[2, 0])
        return find_orbit(ClusterSystem(node, sigma=0.1), node.start).transverse(TransverseBlock([[2]], [0])).radius

    assert synchrony("(v_j - v_i)*abs(v_j - v_i)") == pytest.approx(1)
    with pytest.raises(JumpingOutputError, match="kink wherever two nodes are equal"):
        synchrony("max(v_j - v_i, 0)")
