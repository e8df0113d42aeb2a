"""The master stability function."""

import numpy as np
import pytest

import dynamics
from dynamics import ClusterSystem, TransverseBlock, find_orbit, master_stability, models
from dynamics.master.intervals import negative_intervals, search_grid


def test_the_values_for_the_integrate_and_fire_neuron():
    beta = [-0.3, -0.1, 0.05, 0.05j, -0.1 + 0.1j, -0.2 + 0.1j]
    expected = [0.0776223431, -0.0147368149, 0.0089690576, -0.0005562254, -0.0164294428, 0.0252403790]
    assert master_stability(models.integrate_and_fire(), beta, coupling="adjacency") == pytest.approx(
        expected, abs=1e-9
    )


@pytest.mark.parametrize("name", ["absolute", "morris-lecar", "integrate-and-fire", "mckean"])
def test_a_complex_beta_acts_as_a_real_block_of_two_rows(name):
    random = np.random.default_rng(5)
    beta = (random.normal(size=(9, 2)) @ [1, 1j]) * np.logspace(-2, 2, 9)
    orbit = find_orbit(ClusterSystem(node := models.load(name), sigma=1), node.start)
    blocks = (TransverseBlock([[b.real, -b.imag], [b.imag, b.real]], [0, 0]) for b in beta)
    expected = [orbit.transverse(block).exponents[0].real for block in blocks]
    assert master_stability(node, beta) == pytest.approx(expected, abs=1e-8)


def test_any_shape_is_kept_and_threads_change_nothing():
    node, beta = models.morris_lecar(), np.random.default_rng(0).normal(size=(30, 20, 10))
    values = master_stability(node, beta)
    assert values.shape == beta.shape
    assert values[7, 3] == pytest.approx(master_stability(node, beta[7, 3]), abs=1e-11)
    assert master_stability(node, 0).shape == ()
    assert master_stability(node, np.empty((0, 3))).shape == (0, 3)


def test_at_an_equilibrium_it_is_the_largest_real_part():
    rest = find_orbit(models.morris_lecar(), [0.1, 0])
    expected = np.linalg.eigvals([[-1 / 0.825 + 3 - 1j, -1 / 0.825], [0.5, -1]]).real.max()
    assert master_stability(rest, -3 + 1j) == pytest.approx(expected, abs=1e-10)


def test_unsound_requests_are_refused():
    with pytest.raises(dynamics.JumpingOutputError):
        master_stability(models.integrate_and_fire_planar(), 0.1)
    for beta in np.nan, 1e30, "one":
        with pytest.raises(dynamics.ModelError, match="beta"):
            master_stability(models.absolute(), beta)


def test_an_interval_narrower_than_the_grid_is_found():
    found = negative_intervals(lambda x: (x - 0.7003) ** 2 - 1e-12, search_grid(-1, 1, 1), noise=0)
    assert found == [pytest.approx((0.7003 - 1e-6, 0.7003 + 1e-6), abs=1e-12)]
