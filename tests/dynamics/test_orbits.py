"""Orbits of single nodes and of quotients, with their multipliers."""

import cmath
import math

import numpy as np
import pytest
from scipy import linalg

import dynamics
from dynamics import ClusterSystem, Node, Region, TransverseBlock, find_orbit, models
from dynamics.engines import exact
from tests.dynamics import oracle, toy_nodes

PLANAR = models.integrate_and_fire_planar


@pytest.mark.parametrize(
    ("node", "period", "spikes", "multiplier"),
    [
        (models.absolute(), 8.4313213897, 0, math.exp(-0.1531487732 * 8.4313213897)),
        (models.morris_lecar(), 5.5577941812, 0, math.exp(-0.1485352384 * 5.5577941812)),
        (PLANAR(), 3.5425361984, 1, -0.6516097660),
        (models.integrate_and_fire(), 3.5425361984, 1, -0.6516097660),
        (PLANAR(aw=0.08), 9.9832462035, 2, 0.3407441910),
        (PLANAR(kappa=2, tau=75), 116.8706231191, 11, 0),
        (PLANAR(kappa=1.9, tau=75), 120.0596318548, 12, 0),
    ],
)
def test_single_nodes_from_their_default_starts(node, period, spikes, multiplier):
    orbit = find_orbit(node)
    assert orbit.period == pytest.approx(period, abs=1e-9)
    assert orbit.multipliers[:2] == pytest.approx([1, multiplier], abs=1e-9 if multiplier else 1e-12)
    assert (orbit.spikes.tolist(), orbit.stable) == ([spikes], True)
    assert orbit.trivial_error < 1e-11


def time_above(orbit, level):
    """The time in each period for which the first variable is above a level that it crosses twice."""
    first, second = (event.time for event in orbit.events if abs(event.state[0] - level) < 1e-9)
    return second - first if orbit((first + second) / 2)[0, 0] > level else orbit.period - (second - first)


def test_the_closed_form_exponent_of_the_absolute_model():
    orbit = find_orbit(models.absolute(g=0.4))
    assert orbit.exponent == pytest.approx(-0.4 - (orbit.period - 2 * time_above(orbit, 0)) / orbit.period, abs=1e-11)


def test_the_closed_form_exponent_of_the_morris_lecar_model():
    orbit = find_orbit(models.morris_lecar())
    expected = -1 + (orbit.period - 2 * time_above(orbit, 0.625)) / (0.825 * orbit.period)
    assert orbit.exponent == pytest.approx(expected, abs=1e-11)


def test_the_closed_form_exponent_of_tonic_firing_is_complex():
    orbit = find_orbit(PLANAR())
    w = orbit.events[0].state[1]
    expected = 1 - 1 / 3 + cmath.log((0.2 - (w + 0.25) + 0.1) / (1 - w + 0.1)) / orbit.period
    assert orbit.nontrivial.exponents == pytest.approx([expected], abs=1e-11)
    assert expected.imag == pytest.approx(math.pi / orbit.period)


def test_a_multiplier_far_below_rounding_keeps_its_exponent():
    """In the plane, the multiplier is exp(integral of the trace) times the ratio of v' across each spike."""
    orbit = find_orbit(PLANAR(kappa=2, tau=75))
    ratios = [(0.3 - e.state[1] - 2 / 75) / (1.1 - e.state[1]) for e in orbit.events if e.kind == "reset"]
    expected = 2 * time_above(orbit, 0) / orbit.period - 1 - 1 / 75 + np.log(np.abs(ratios)).sum() / orbit.period
    assert orbit.exponent == pytest.approx(expected, abs=1e-9)


def test_a_node_of_one_variable_has_only_the_trivial_multiplier():
    orbit = find_orbit(toy_nodes.leaky())
    assert (orbit.period, *orbit.multipliers) == pytest.approx((math.log(2), 1))
    assert (orbit.stable, orbit.exponent) == (True, -math.inf)


def test_an_orbit_can_be_evaluated_at_any_time():
    orbit = find_orbit(models.mckean())
    times = np.array([[0.3, 4.0], [-2.0, 1000.0]])
    for time, state in zip(times.ravel(), orbit(times).reshape(4, 1, 2), strict=True):
        assert state == pytest.approx(oracle.integrate("mckean", np.zeros((1, 1)), orbit.state, time % orbit.period))


def test_a_guess_of_twice_the_period_gives_the_least_period():
    assert find_orbit(models.absolute(), [0, -0.29], period=16.9).period == pytest.approx(8.4313213897, abs=1e-9)


@pytest.mark.parametrize("period", [None, 3.5, 1e-3, 400])
def test_a_start_on_a_threshold_and_a_poor_period_do_no_harm(period):
    assert find_orbit(PLANAR(), [1, 0.1107602908], period=period).period == pytest.approx(3.5425361984, abs=1e-9)


def test_an_unstable_orbit_is_found_from_near_it():
    tonic = find_orbit(PLANAR(aw=0.074))
    orbit = find_orbit(PLANAR(aw=0.08), tonic.state, period=tonic.period)
    assert (orbit.spikes.tolist(), orbit.stable) == ([1], False)
    assert orbit.multipliers[1].real < -1


@pytest.mark.parametrize(("start", "stable"), [([0.1, 0], True), ([0.12, 0.01], True), ([0.2, 0.05], False)])
def test_equilibria_are_reported_as_such(start, stable):
    orbit = find_orbit(models.morris_lecar(), start)
    slope = -1 if stable else 1
    assert (orbit.period, orbit.stable) == (None, stable)
    assert orbit([0, 7])[1, 0] == pytest.approx([0.1, 0] if stable else [0.2, 0.05])
    eigenvalues = np.linalg.eigvals([[slope / 0.825, -1 / 0.825], [0.5, -1]])
    assert oracle.mismatch(orbit.nontrivial.exponents, eigenvalues) < 1e-12


@pytest.mark.parametrize(("time", "a", "b"), [(1e3, 1, 1), (1e-3, 1, 1), (1, 1e3, 1e-3), (1, 1e-7, 1), (1, 1e6, 1e6)])
def test_the_units_of_time_and_of_each_variable_do_not_matter(time, a, b):
    recovery = "time*b*(v/a - 0.5*w/b - 0.15)"
    regions = [Region(side, [f"time*({sign}v - a*w/b)", recovery]) for side, sign in (("v < 0", "-"), ("v > 0", ""))]
    node = Node(["v", "w"], regions, parameters={"time": time, "a": a, "b": b})
    assert find_orbit(node).period * time == pytest.approx(8.4313213897, abs=1e-9)
    system = ClusterSystem(node, [[2, -2], [-3, 3]], sigma=-0.03 * time)
    orbit = find_orbit(system, np.array([[3, 2.13], [-1.81, 0.09]]) * [a, b])
    assert (orbit.period * time, orbit.multipliers[1]) == pytest.approx((9.1601596583, 0.5648735669), abs=1e-9)


def test_a_tiny_synapse_with_a_huge_gain_is_the_same_synapse():
    regions = [Region(field=["v - w + 0.1", "-w/3", "0.4*(u - s)", "-0.4*u"])]
    orbits = []
    for size in 1, 1e-6:
        resets = [dynamics.Reset("v >= 1", {"v": 0.2, "w": "w + 0.25", "u": f"u + {0.4 * size}"})]
        node = Node(["v", "w", "s", "u"], regions, resets=resets, output={"v": f"s / {size}"})
        orbits.append(find_orbit(ClusterSystem(node, [[1]], sigma=0.02), [0.2, 0.36, 0.24 * size, 0.53 * size]))
    assert orbits[1].period == pytest.approx(orbits[0].period, abs=1e-9)
    assert orbits[1].multipliers == pytest.approx(orbits[0].multipliers, abs=1e-8)


def test_the_orbits_round_a_centre_are_not_stable():
    orbit = find_orbit(Node(["x", "y"], [Region(field=["y", "-x"])]), [1, 0])
    assert orbit.period == pytest.approx(2 * math.pi)
    assert not orbit.stable


@pytest.mark.parametrize("beta", [0.3, 40, 1e5, -3, -200])
def test_stiff_and_explosive_blocks_neither_overflow_nor_lose_digits(beta):
    """With H = I the block's multipliers are the node's own, times exp(-beta T)."""
    regions = [Region(side, [f"{sign}v - w", "v - 0.5*w - 0.15"]) for side, sign in (("v < 0", "-"), ("v > 0", ""))]
    node = Node(["v", "w"], regions, H=np.eye(2))
    orbit = find_orbit(ClusterSystem(node, sigma=beta), [0, -0.29])
    block = orbit.transverse(TransverseBlock([[1]], [0]))
    assert block.exponents.real + beta == pytest.approx([0, -0.1531487732], abs=1e-8)
    assert np.isfinite(block.multipliers).all()


def test_a_large_sparse_block_has_the_multipliers_of_its_eigenvalues(monkeypatch):
    monkeypatch.setattr(exact, "WORK_PER_CALL", 1e6)
    orbit = find_orbit(ClusterSystem(node := models.mckean(), sigma=0.1), node.start)
    matrix = linalg.toeplitz([2, -1, *[0] * 118])
    whole = orbit.transverse(TransverseBlock(matrix, np.zeros(120))).multipliers
    parts = [orbit.transverse(TransverseBlock([[value]], [0])).multipliers for value in np.linalg.eigvalsh(matrix)]
    assert oracle.mismatch(whole, np.concatenate(parts)) < 1e-9


@pytest.mark.parametrize("height", [0, 1e-13, -1e-13])
def test_an_orbit_that_grazes_a_discontinuity_is_refused(height):
    node = toy_nodes.arch(height)
    with pytest.raises(dynamics.GrazingError, match="grazes"):
        find_orbit(node, node.start, period=2)


@pytest.mark.parametrize(("height", "push"), [(0, 0), (1e-4, 1), (-1e-4, 1)])
def test_grazing_a_continuous_field_or_passing_close_is_sound(height, push):
    assert find_orbit(toy_nodes.arch(height, push)).multipliers == pytest.approx([1, math.exp(-2), 0], abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((models.chua(),), dynamics.NoOrbitError, "chaos"),
        ((toy_nodes.sliding(),), dynamics.SlidingError, "sliding"),
        ((toy_nodes.resonator(kick=4),), dynamics.GrazingError, "grazes"),
        ((Node(["x"], [Region(field=["x + 1"])]),), dynamics.DivergenceError, "without bound"),
        ((Node(["x"], [Region(field=[1])]),), dynamics.NoOrbitError, "did not settle"),
        ((models.absolute(vbar=0, wbar=0), [0, 0]), dynamics.GrazingError, "lies on a switching plane"),
        ((ClusterSystem(PLANAR(), [[1]], sigma=0.1), [0.2, 0.36]), dynamics.JumpingOutputError, "order"),
        ((ClusterSystem(models.absolute(), np.eye(201)), np.ones((201, 2))), dynamics.SizeError, "at most 400"),
    ],
)
def test_refusals_name_their_cause(arguments, error, words):
    with pytest.raises(error, match=words):
        find_orbit(*arguments)
