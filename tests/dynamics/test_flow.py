"""Simulation, event location and Lyapunov exponents."""

import math

import numpy as np
import pytest
from scipy import sparse

import dynamics
from dynamics import ClusterSystem, Node, Region, TransverseBlock, find_orbit, models, simulate
from dynamics.engines.choice import engine_for
from tests.dynamics import oracle, toy_nodes


@pytest.mark.parametrize("name", oracle.MODELS)
def test_a_random_network_follows_scipy(name):
    random, node = np.random.default_rng(3), models.load(name)
    weights = random.uniform(0, 1, (4, 4))
    start = node.start + 0.02 * random.normal(size=(4, node.dimension))
    run = simulate(ClusterSystem(node, weights, sigma=0.02, coupling="adjacency"), start, 12)
    assert len(run.event_times) >= 8
    assert run.state == pytest.approx(oracle.integrate(name, 0.02 * weights, start, 12), abs=1e-7)


@pytest.mark.parametrize("offset", np.linspace(0, 0.9, 7))
def test_a_dip_of_a_microsecond_has_both_events(offset):
    """x = 1e-12 / 8 - (t - 1)^2 / 2 is positive for 1e-6, during which y gains that much."""
    run = simulate(toy_nodes.arch(0), [offset, 1e-12 / 8 - (1 - offset) ** 2 / 2, 0], 1.5 - offset)
    assert run.event_times + offset == pytest.approx([1 - 5e-7, 1 + 5e-7], abs=5e-9)
    assert run.state[0, 2] == pytest.approx(1e-6 * math.exp(-0.5), rel=0.01)


def test_a_dip_of_a_microsecond_is_found_on_a_circle_too():
    field = ["y", "-x"]
    node = Node(["x", "y"], [Region("x < cos(5e-7)", field), Region("x > cos(5e-7)", field)])
    assert simulate(node, [0, 1], 3).event_times == pytest.approx(math.pi / 2 + np.array([-5e-7, 5e-7]), abs=2e-8)


def test_a_near_miss_has_no_events():
    assert len(simulate(toy_nodes.arch(0), [0, -1e-12 - 0.5, 0], 1.5).event_times) == 0


def test_a_huge_variable_does_not_blur_the_planes_of_another():
    regions = [Region(where, [speed, 0]) for where, speed in (("x < 0", 1), ("0 < x < 1", 2), ("x > 1", 1))]
    assert simulate(Node(["x", "y"], regions), [-1, 1e13], 3).event_times == pytest.approx([1, 1.5])


def test_every_node_of_a_synchronous_ring_fires():
    ring = sparse.eye_array(300, k=1) + sparse.eye_array(300, k=-299) - sparse.eye_array(300)
    node = models.integrate_and_fire()
    orbit = find_orbit(node)
    run = simulate(ClusterSystem(node, -ring, sigma=0.01), np.repeat(orbit.state, 300, axis=0), 3 * orbit.period)
    assert np.bincount(run.event_clusters[run.event_is_spike]).tolist() == [3] * 300
    assert run.state == pytest.approx(np.repeat(orbit.state, 300, axis=0), abs=1e-10)


def test_samples_lie_on_the_closed_form_through_a_long_run():
    run = simulate(toy_nodes.leaky(), [0], 5000, samples=1234)
    assert run.states[:, 0, 0] == pytest.approx(2 - 2 * np.exp(-(run.times % math.log(2))), abs=1e-8)
    assert run.event_times == pytest.approx(math.log(2) * np.arange(1, 7214), abs=1e-8)


def test_a_start_beyond_the_threshold_fires_at_once():
    assert simulate(toy_nodes.leaky(), [3], 1).event_times == pytest.approx([0, math.log(2)])


def test_a_singular_region_matrix_does_no_harm():
    """At sigma = 4/33 the Morris-Lecar network has a region whose matrix has no inverse."""
    system = ClusterSystem(models.morris_lecar(), oracle.FIVE_NODE, sigma=4 / 33)
    assert abs(np.linalg.det(engine_for(system).jacobian(np.full((5, 2), 0.3), system.parallel))) < 1e-14
    start = np.column_stack([np.linspace(0.2, 0.45, 5), np.zeros(5)])
    expected = oracle.integrate("morris-lecar", -4 / 33 * oracle.FIVE_NODE, start, 10)
    assert simulate(system, start, 10).state == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("system", "start", "error", "words"),
    [
        (toy_nodes.sliding(), [1, 1], dynamics.SlidingError, "sliding along a switching plane at time 1,"),
        (toy_nodes.bouncing_ball(), [1, 0], dynamics.AccumulationError, r"ever faster.*time 4\.24"),
        (models.integrate_and_fire_planar(vr=1.5), [0.9, 0], dynamics.AccumulationError, "Spikes come ever faster"),
        (Node(["x"], [Region(field=["x"])]), [1], dynamics.DivergenceError, "without bound"),
        (models.chua(), [30, 0, 0], dynamics.DivergenceError, "without bound"),
        (ClusterSystem(models.absolute(), [[1]], sigma=1e12), [1, 1], dynamics.SizeError, "too stiff"),
        (models.absolute(), [1, 2, 3], dynamics.ModelError, "shape"),
        (models.absolute(), [1, math.nan], dynamics.ModelError, "finite"),
    ],
)
def test_refusals_name_their_cause(system, start, error, words):
    with pytest.raises(error, match=words):
        simulate(system, start, 1000)


def test_runaway_excitation_is_stopped():
    node = models.integrate_and_fire()
    with pytest.raises(dynamics.AccumulationError, match="Spikes"):
        simulate(ClusterSystem(node, [[2]], sigma=5, coupling="adjacency"), node.start, 1000)


@pytest.mark.parametrize("name", ["absolute", "morris-lecar", "integrate-and-fire", "mckean"])
def test_lyapunov_exponents_of_a_periodic_orbit_are_its_floquet_exponents(name):
    orbit = find_orbit(ClusterSystem(node := models.load(name), sigma=0.05), node.start)
    run = simulate(orbit.system, orbit.state, 10_000)
    for block in TransverseBlock([[3]], [0]), TransverseBlock([[2, 1], [-2, 4]], [0, 0]):
        estimate, exact = run.lyapunov(block), orbit.transverse(block).exponents[0].real
        assert abs(estimate.exponent - exact) < min(1e-4, 3 * estimate.error + 1e-9)
    assert run.lyapunov().exponent == pytest.approx(0, abs=1e-4)


def test_the_error_of_a_chaotic_exponent_matches_the_scatter_between_runs():
    system = ClusterSystem(models.chua(), sigma=1)
    runs = [simulate(system, [0.7 + 0.01 * k, 0, 0], 1500) for k in range(12)]
    estimates = [run.lyapunov() for run in runs]
    exponents, errors = np.array([[each.exponent, each.error] for each in estimates]).T
    assert exponents.min() > 0.3
    assert 0.4 < exponents.std(ddof=1) / errors.mean() < 2.5
    assert runs[0].lyapunov(TransverseBlock([[20]], [0])).exponent < -0.05
