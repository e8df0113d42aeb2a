"""The master stability function of nodes that have no stable cycle."""

import json

import numpy as np
import pytest

import bridge
import dynamics
import symmetry
from dynamics import models
from dynamics.master.intervals import SPARSE, search_grid
from dynamics.master.noisy import noisy_stable_set

# From 32 long runs of RK4: beta, the exponent and its error; and the zero.
CHUA = np.array([[0, 0.431338, 6.6e-4], [2, 0.337366, 3.1e-4], [10, 0.0358723, 7e-5], [20, -0.166064, 3e-5]])
CHUA_ZERO = 11.2812


def test_chuas_circuit_has_exponents_and_intervals_with_errors(cli):
    document = cli("msf", "path:2", "--model", "chua", "--real", "0:20:11", "--time", "300", "--json").json
    chosen = (CHUA[:, 0] // 2).astype(int)
    errors = np.array(document["errors"])[0, chosen]
    assert (abs(np.array(document["values"])[0, chosen] - CHUA[:, 1]) < 4 * errors).all() and errors.max() < 0.05
    ((low, high),) = document["stable_intervals"]
    ((error, none),) = document["stable_interval_errors"]
    assert abs(low - CHUA_ZERO) < 4 * error < 1 and (high, none) == (20, 0)
    assert document["sigma_intervals"] == [pytest.approx([low / 2, 10])]
    assert document["sigma_interval_errors"] == [pytest.approx([error / 2, 0])]
    assert document["period"] is None


def test_the_exact_function_still_refuses_a_chaotic_node():
    with pytest.raises(dynamics.NoOrbitError):
        dynamics.master_stability(models.chua(), 1.0)


def test_a_motion_that_never_recurs_gets_no_exponents():
    with pytest.raises(dynamics.NoOrbitError):
        bridge.msf(models.absolute(g=1e13), [0, 1])


def test_the_errors_of_ends_cover_the_true_zeros_as_often_as_they_claim():
    """The noise is common to all points of one estimate, as that of one run is."""
    random = np.random.default_rng(0)

    def estimate(x, effort):
        error = 0.02 / np.sqrt(effort)
        return np.cos(x) + error * random.normal(), np.full(len(x), error)

    found = [noisy_stable_set(estimate, search_grid(0, 12, 1, SPARSE)) for _ in range(100)]
    misses = [(np.ravel(each.intervals) - np.pi * np.arange(0.5, 4)) / np.ravel(each.errors) for each in found]
    assert 0.9 < (np.abs(misses) < 2).mean() < 0.99


def test_an_interval_that_noise_hides_is_sought_with_more_effort_and_else_doubted():
    def shallow(depth):
        return lambda x, effort: (np.maximum((x - 5) ** 2 - 1, -depth), np.full(len(x), 0.01 / np.sqrt(effort)))

    grid = search_grid(0, 10, 1, SPARSE)
    assert noisy_stable_set(shallow(0.02), grid).intervals == [pytest.approx((4, 6), abs=0.05)]
    hidden = noisy_stable_set(shallow(0.01), grid)
    assert hidden.intervals == [] and hidden.is_doubtful


@pytest.mark.realdata
@pytest.mark.parametrize("case", ["rossler_x", "rossler_y", "lorenz_z", "chua_x"])
def test_by_default_chaotic_zeros_and_values_are_those_of_the_reference(shared, case):
    reference = json.loads((shared / "reference" / "smooth.json").read_text())["msf"][case]
    betas, values, errors = np.transpose(reference["values"])
    result = bridge.msf(models.load(reference["model"]).via(*reference["output"]), [*betas, *reference["scanned"]])
    zeros = [end for end in np.ravel(result.stable_intervals) if end not in reference["scanned"]]
    assert zeros == [pytest.approx(each["beta"], abs=3 * each["scatter_at_2000"]) for each in reference["crossings"]]
    assert (abs(result.values[0, :-2] - values) < 5 * np.hypot(result.errors[0, :-2], errors)).all()


def test_the_logistic_map_has_its_closed_form():
    """Coupled through f, a perturbation is multiplied by (1 - beta) f'(x), and at r = 4 the exponent of f is log 2."""
    result = bridge.msf(models.logistic(r=4), [-1, 0.2, 0.9, 3], [0, 0.3], network=symmetry.load("directed-ring:3"))
    beta = result.real + 1j * result.imag[:, None]
    assert result.values == pytest.approx(np.log(2 * abs(1 - beta)), abs=1e-3)
    assert result.stable_intervals == [pytest.approx((0.5, 1.5), abs=1e-3)]
    # The eigenvalues are (3 +- i sqrt 3)/2, for which |1 - sigma lambda| = 1/2 has the double root 1/2.
    assert all(high - low < 0.05 for low, high in result.sigma_intervals)
    ring = bridge.msf(models.logistic(r=4), [0, 2], network=symmetry.load("ring:5"))
    assert ring.sigma_intervals == [pytest.approx((0.5 / 1.381966, 1.5 / 3.618034), abs=1e-3)]


def test_a_map_whose_synchronous_motion_changes_with_sigma():
    """The fixed point's multiplier is 1/2 + sigma lambda, where lambda is 2 along synchrony and -1 across it."""
    node = dynamics.Node(["x"], map=["x/2 + 1"], start=[0.1])
    result = bridge.msf(node, [-1, 1], network=symmetry.load("ring:3", coupling="adjacency"))
    assert result.sigma_intervals == [pytest.approx((-0.5, 0.25), abs=0.01)]
