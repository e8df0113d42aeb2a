"""The local engine, against the exact one and against Floquet exponents."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest

import dynamics
from dynamics import ClusterSystem, Node, Region, TransverseBlock, models
from dynamics.engines.pacing import Stiffness, choose_pace
from dynamics.interface import Bundle, ExponentRun, Starts, engine_for
from tests.dynamics import oracle, toy_nodes

KARATE = nx.laplacian_matrix(nx.karate_club_graph(), weight=None).astype(float)


def random_phases(system, seed=0):
    return Starts(system, np.random.default_rng(seed)).on_cycle()


def errors(system, accuracies, time=5):
    """Each cluster's distance from the exact run, for each accuracy."""
    start = random_phases(system)
    exact = dynamics.simulate(system, start, time, accuracy=0, samples=0).state
    runs = (dynamics.simulate(system, start, time, accuracy=accuracy, samples=0) for accuracy in accuracies)
    return np.array([abs((run.state - exact) / system.units).max(axis=1) for run in runs])


@pytest.mark.parametrize(
    ("model", "sigma"),
    [
        ("morris-lecar", 0.05),
        ("morris-lecar", 0.5),
        ("mckean", 0.1),
        ("absolute", -0.02),
        pytest.param("integrate-and-fire", 0.02, marks=pytest.mark.slow),
        pytest.param("chua", 0.02, marks=pytest.mark.slow),
    ],
)
def test_it_converges_to_the_exact_engine_within_its_accuracy(model, sigma):
    accuracies = np.array([1e-3, 1e-4, 1e-6, 1e-9])
    found = errors(ClusterSystem(models.load(model), KARATE, sigma=sigma), accuracies).max(axis=1)
    assert (found < 3 * accuracies).all()


def test_it_converges_when_what_a_node_sends_jumps():
    system = ClusterSystem(models.integrate_and_fire_planar(), KARATE, sigma=0.05)
    rough, fine = errors(system, [1e-3, 1e-7]).max(axis=1)
    assert rough < 1e-2
    assert fine < 1e-6


def test_types_and_directed_layers_converge():
    random = np.random.default_rng(1)
    arcs = random.random((34, 34)) * (random.random((34, 34)) < 0.1)
    system = ClusterSystem(
        {"fast": models.mckean(), "slow": models.morris_lecar()},
        {"gap": KARATE, "drive": arcs},
        sigma={"gap": 0.05, "drive": 0.03},
        coupling={"gap": "laplacian", "drive": "adjacency"},
        types=["fast", "slow"] * 17,
    )
    assert errors(system, [1e-6]).max() < 3e-6


def test_a_hub_does_not_shorten_the_step_of_the_rest():
    def star(leaves):
        return ClusterSystem(models.morris_lecar(), nx.laplacian_matrix(nx.star_graph(leaves)), sigma=0.5)

    large = star(2000)
    pace = choose_pace(large, 1e-4, [Stiffness.of(large, large.parallel)])
    assert pace.step * large.sigma * 2000 > 30
    (found,) = errors(star(150), [1e-4], time=3)
    assert found.max() < 1e-3
    assert np.quantile(found, 0.9) < 1e-4


@pytest.mark.parametrize(
    ("model", "sigma"),
    [("morris-lecar", 0.2), ("mckean", 0.1), pytest.param("integrate-and-fire", 0.02, marks=pytest.mark.slow)],
)
def test_exponents_on_an_orbit_are_its_floquet_exponents(model, sigma):
    """The whole Laplacian is one block, so its rows are coupled. The last block is stiff enough to be a hub."""
    system = ClusterSystem(models.load(model), sigma=sigma)
    orbit = dynamics.find_orbit(system, dynamics.find_orbit(system.node).state)
    blocks = [TransverseBlock(oracle.FIVE_NODE + np.eye(5), [0] * 5), TransverseBlock([[2]], [0])]
    if model != "integrate-and-fire":
        blocks.append(TransverseBlock([[400]], [0]))
    run = ExponentRun(engine_for(system, 1e-4), orbit.state, Bundle(tuple(blocks)), 1.0, np.random.default_rng(0))
    run.extend_to(1500)
    for block, found in zip(blocks, run.exponents(), strict=True):
        floquet = orbit.transverse(block).exponents[0].real
        assert abs(found.exponent - floquet) < 2 * found.error < 2e-3


def test_the_tangent_flow_of_several_columns_is_the_exact_one():
    system = ClusterSystem(models.mckean(), oracle.FIVE_NODE, sigma=0.1)
    start = random_phases(system)
    products = []
    for accuracy in (0, 1e-8):
        engine = engine_for(system, accuracy)
        vectors = np.eye(10)
        growths = engine.growths(engine.flow(start, 6), system.parallel, np.array([1.0, 2.0, 6.0]), vectors)
        products.append(vectors * np.exp(growths.sum()))
    assert products[1] == pytest.approx(products[0], abs=1e-5)


def test_spikes_are_kept_and_switches_are_found_again():
    system = ClusterSystem(models.integrate_and_fire_planar(), KARATE, sigma=0.01)
    exact, local = (dynamics.simulate(system, random_phases(system) - 0.3, 8, accuracy=each) for each in (0, 1e-7))
    assert local.path.events.are_resets.all()
    assert not exact.event_is_spike.all()
    assert local.path.event_counts.tolist() == exact.path.event_counts.tolist()
    assert local.event_clusters.tolist() == exact.event_clusters.tolist()
    assert local.event_times == pytest.approx(exact.event_times, abs=1e-5)
    assert local.states == pytest.approx(exact.states, abs=1e-4)


def test_memory_does_not_grow_with_the_run():
    system = ClusterSystem(models.morris_lecar(), KARATE, sigma=0.05)
    start = random_phases(system)

    def peak(time):
        tracemalloc.start()
        dynamics.simulate(system, start, time, accuracy=1e-3, samples=2)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(3000) < 1.1 * peak(30)


def test_other_units_give_the_same_run():
    def run(size, speed):
        regions = [
            Region("v < 0", [f"{speed}*(-v - w/{size})", f"{speed}*({size}*(v - 0.15) - 0.5*w)"]),
            Region("v > 0", [f"{speed}*(v - w/{size})", f"{speed}*({size}*(v - 0.15) - 0.5*w)"]),
        ]
        system = ClusterSystem(Node(["v", "w"], regions), oracle.FIVE_NODE, sigma=0.05 * speed)
        start = np.random.default_rng(0).normal(0, 0.2, (5, 2)) * [1, size]
        return dynamics.simulate(system, start, 20 / speed, accuracy=1e-6, samples=0).state / [1, size]

    assert run(1e-9, 1e10) == pytest.approx(run(1, 1), abs=1e-5)


@pytest.mark.parametrize(
    ("node", "error"),
    [
        (toy_nodes.sliding(), dynamics.SlidingError),
        (toy_nodes.bouncing_ball(), dynamics.AccumulationError),
        (Node(["x", "y"], [Region(field=["x", "-y"])], start=[1, 1]), dynamics.DivergenceError),
    ],
)
def test_it_refuses_what_the_exact_engine_does(node, error):
    with pytest.raises(error):
        dynamics.simulate(node, node.start, 100, accuracy=1e-4)


@pytest.mark.parametrize("accuracy", [-1e-4, 0.5, float("nan"), "fine"])
def test_an_accuracy_must_make_sense(accuracy):
    with pytest.raises(dynamics.ModelError, match="accuracy"):
        dynamics.simulate(models.absolute(), [0, -0.3], 1, accuracy=accuracy)
