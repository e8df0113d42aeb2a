"""Maps, against plain iteration and closed forms."""

import math

import numpy as np
import pytest

import dynamics
from dynamics import ClusterSystem, Node, TransverseBlock, find_orbit, models, simulate
from dynamics.engines.choice import engine_for
from dynamics.system.blocks import Bundle


def test_coupled_maps_are_iterated_and_differentiated():
    random = np.random.default_rng(0)
    weights = random.random((6, 6))
    system = ClusterSystem(models.optoelectronic(), weights, sigma=0.7, coupling="adjacency")
    start = random.uniform(0, 6, (6, 1))
    states = [start]
    for _ in range(5):
        intensity = (1 - np.cos(states[-1])) / 2
        states.append((1.45 * math.pi * intensity + 0.7 * weights @ intensity + 0.525) % (2 * math.pi))
    engine = engine_for(system)
    assert engine.flow(start, 5, times=np.arange(6.0)).samples == pytest.approx(np.array(states), abs=1e-11)
    jacobian = (1.45 * math.pi * np.eye(6) + 0.7 * weights) * np.sin(start.T) / 2
    assert engine.jacobian(start, system.parallel) == pytest.approx(jacobian, abs=1e-13)


def test_the_logistic_maps_transverse_exponents_have_their_closed_form():
    engine = engine_for(ClusterSystem(models.logistic(r=4), sigma=1))
    betas = np.array([0, 0.3, 0.75, 1.4, 2.5])
    bundle = Bundle(tuple(TransverseBlock([[beta]], [0]) for beta in betas))
    stretch = engine.carry(np.array([[0.3]]), 20_000, 10, bundle, np.ones((5, 1)))
    assert stretch.growths.sum(axis=1) / 20_000 == pytest.approx(np.log(2 * abs(1 - betas)), abs=1e-3)


def test_a_kinked_map_has_the_exponent_of_its_slopes():
    tent = Node(["x"], map=["1.7*min(x, 1 - x)"])
    assert simulate(tent, [0.3], 10_000).lyapunov().exponent == pytest.approx(math.log(1.7), abs=1e-9)


def test_a_map_that_escapes_or_leaves_its_domain_says_so():
    with pytest.raises(dynamics.DivergenceError, match="without bound"):
        simulate(models.logistic(r=5), [0.3], 100)
    with pytest.raises(dynamics.DomainError, match=r"time 2, .* log"):
        simulate(Node(["x"], map=["log(x)"]), [2], 100)


def test_orbits_of_a_map_are_not_sought():
    with pytest.raises(dynamics.ModelError, match="simulate, sweep and msf"):
        find_orbit(models.logistic())


def test_maps_and_flows_do_not_mix():
    with pytest.raises(dynamics.ModelError, match="one network"):
        ClusterSystem({"a": models.logistic(), "b": models.rossler()}, np.zeros((2, 2)), types=["a", "b"])
