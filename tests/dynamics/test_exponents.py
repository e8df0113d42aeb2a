"""Lyapunov exponents with their errors, and the kind of motion."""

import math

import numpy as np
import pytest
from scipy import stats

import dynamics
from dynamics import ClusterSystem, Node, Region, TransverseBlock, models
from dynamics.interface import Bundle, ExponentRun, classify, engine_for
from dynamics.solutions import exponents
from tests.dynamics.test_local_engine import KARATE, random_phases


def parallel_run(system, start, interval, seed=0, accuracy=0.0):
    bundle = Bundle((system.parallel,))
    return ExponentRun(engine_for(system, accuracy), np.array(start), bundle, interval, np.random.default_rng(seed))


def coverage(estimates, truth):
    """The shares of the estimates that lie within one error of the truth, and within two."""
    misses = np.array([abs(each.exponent - truth) / each.error for each in estimates])
    return (misses < 1).mean(), (misses < 2).mean()


def test_errors_cover_the_exponent_of_chuas_circuit():
    system = ClusterSystem(models.chua())

    def estimate(seed, intervals):
        run = parallel_run(system, [[0.7 + seed / 1e4, 0, 0]], 0.8, seed)
        run.extend_to(intervals)
        return run.exponents()[0]

    once, twice = coverage([estimate(seed, 400) for seed in range(100)], estimate(0, 30_000).exponent)
    assert 0.6 < once < 0.87
    assert twice >= 0.9


@pytest.mark.slow
def test_errors_cover_the_exponents_of_a_chaotic_network():
    """The blocks are those of twins that copy nodes 5, 15 and 18 of the karate club."""
    system = ClusterSystem(models.morris_lecar(), KARATE, sigma=0.05)
    bundle = Bundle(tuple(TransverseBlock([[KARATE[node, node]]], [node]) for node in (4, 14, 17)))

    def estimates(seed, intervals):
        random = np.random.default_rng(seed)
        run = ExponentRun(engine_for(system, 1e-4), random_phases(system, seed), bundle, 2.8, random)
        run.extend_to(intervals)
        return run.exponents()

    runs = [estimates(seed, 400) for seed in range(1, 81)]
    shares = [coverage(each, truth.exponent) for *each, truth in zip(*runs, estimates(0, 30_000), strict=True)]
    once, twice = np.mean(shares, axis=0)
    assert 0.6 < once < 0.85
    assert twice >= 0.9


def test_extending_a_run_gives_what_one_long_run_does():
    system = ClusterSystem(models.morris_lecar(), sigma=0.1)
    block = TransverseBlock([[3]], [0])
    orbit = dynamics.find_orbit(system, dynamics.find_orbit(system.node).state)
    run = ExponentRun(engine_for(system), orbit.state, Bundle((block,)), 0.3, np.random.default_rng(0))
    for intervals in (64, 1001, 20_001):
        run.extend_to(intervals)
    assert run.time == pytest.approx(20_001 * 0.3)
    assert run.state == pytest.approx(orbit(run.time), abs=1e-8)
    assert run.exponents()[0].exponent == pytest.approx(orbit.transverse(block).exponents[0].real, abs=1e-5)


def test_growth_as_a_power_of_time_gets_no_verdict():
    drifting = Node(["x", "y"], [Region(field=["y", "0*x"])])
    assert dynamics.simulate(drifting, [0, 0], 1e4).lyapunov().verdict == "undecided"


def rotors(frequency):
    return Node(["x", "y", "u", "v"], [Region(field=["-y", "x", f"-{frequency}*v", f"{frequency}*u"])])


@pytest.mark.parametrize(
    ("node", "start", "kind"),
    [
        (models.morris_lecar(), [0.5, 0.165], "periodic"),
        (models.integrate_and_fire_planar(), [0.2, 0.36], "periodic"),
        (models.chua(), [0.7, 0, 0], "chaotic"),
        (Node(["x", "y"], [Region(field=["-y - 0.01*x", "x"])]), [1, 0], "equilibrium"),
        (rotors(math.sqrt(2)), [1, 0, 1, 0], "quasi-periodic"),
        (rotors(7 / 5), [1, 0, 1, 0], "periodic"),
    ],
)
def test_the_kind_of_motion(node, start, kind):
    run = parallel_run(ClusterSystem(node), [start], 3.0)
    assert classify(run, 6.0, 2000, math.inf).kind == kind


@pytest.mark.slow
@pytest.mark.parametrize(("r", "kind"), [(2.5, "equilibrium"), (3.5, "periodic"), (4.0, "chaotic")])
def test_the_logistic_map(r, kind):
    node = Node(["x"], map=["r*x*(1 - x)"], parameters={"r": r}, start=[0.3])
    run = parallel_run(ClusterSystem(node), [[0.3]], 2.0)
    assert classify(run, 4.0, 2000, math.inf).kind == kind
    if r == 4:
        assert dynamics.simulate(node, [0.3], 5000).lyapunov().exponent == pytest.approx(math.log(2), abs=1e-3)


def test_errors_are_widened_by_students_t():
    expected = stats.t.ppf(0.975, exponents.TAPERS - 1) / stats.norm.ppf(0.975)
    assert abs(exponents.WIDENING - expected) < 1e-8
