"""What each command does with a map."""

import numpy as np
import pytest

import bridge
import symmetry
from dynamics import Node, models


@pytest.mark.parametrize(
    "command",
    [
        ["node"],
        ["stability", "five-node", "--sigma", 0.1],
        ["scan", "five-node", "--vary", "sigma=0:1"],
        ["analyse", "five-node", "--sigma", 0.1],
    ],
)
def test_a_command_that_needs_orbits_names_those_that_take_a_map(cli, command):
    outcome = cli(*command, "--model", "logistic")
    assert outcome.status == 2 and "simulate, sweep and msf" in outcome.err


def test_a_simulation_keeps_whole_steps_and_is_drawn_as_points():
    henon = Node(["x", "y"], map=["1 - 1.4*x**2 + y", "0.3*x"], start=[0, 0])
    run = bridge.simulate(symmetry.load("single"), henon, sigma=0, time=40, start=[[0, 0]])
    assert run.trajectory.times.tolist() == list(range(41))
    assert run.trajectory.states[:3, 0] == pytest.approx(np.array([[0, 0], [1, 0], [-0.4, 0.3]]))
    assert bridge.plots.phase_plane(run).lines[-1].get_linestyle() == "None"


def test_a_map_has_no_fractional_time(cli):
    outcome = cli("simulate", "single", "--model", "logistic", "--sigma", 0, "--time", 2.5)
    assert outcome.status == 2 and "whole number of steps" in outcome.err


def test_a_sweep_of_logistic_maps_has_the_closed_form():
    """Synchrony of a pair has the exponent log 2 + log |1 - 2 sigma|."""
    result = bridge.sweep(symmetry.load("path:2"), models.logistic(r=4), vary={"sigma": (0.1, 0.4, 2)}, jobs=1)
    for point, expected in zip(result.points, np.log([1.6, 0.4]), strict=True):
        (block,) = point.transverse
        assert abs(block.exponent - expected) < 3 * block.error < 0.03
    assert result.clusters[0].verdicts == ("unstable", "stable")
