"""Seeking an orbit from its pattern of phase shifts."""

import numpy as np
import pytest

import bridge
import symmetry
from dynamics import NoOrbitError, models

FIVE_NODE = symmetry.load("five-node")


def lift_of_a_directed_triangle():
    """Six nodes with no symmetry of order three, whose quotient is a directed ring of three."""
    arcs = [
        (4, 1, 1),
        (5, 1, 1),
        (6, 1, 1),
        (1, 2, 3),
        (1, 3, 3),
        (2, 4, 2),
        (3, 4, 1),
        (2, 5, 2),
        (3, 5, 1),
        (2, 6, 3),
    ]
    weights = np.zeros((6, 6))
    for sender, receiver, weight in arcs:
        weights[receiver - 1, sender - 1] = weight
    return symmetry.Network(weights)


@pytest.mark.parametrize(
    ("network", "colours", "permutation", "sigma", "period", "leading"),
    [
        (symmetry.load("path:4"), [0, 1, 1, 0], [1, 0], -0.01, 8.512239432672317, 1.041905974),
        (lift_of_a_directed_triangle(), [0, 1, 1, 2, 2, 2], [1, 2, 0], 0.01, 8.106257804559288, 0.955227248),
    ],
)
def test_hidden_patterns_have_their_orbits(network, colours, permutation, sigma, period, leading):
    pattern = symmetry.Pattern(symmetry.cluster_state(network, colours), permutation)
    verdicts = bridge.stability(pattern, models.absolute(), sigma=sigma, effort=0.3)
    (verdict,) = [each for each in verdicts if each.period == pytest.approx(period, abs=1e-9)]
    assert (verdict.pattern, verdict.symmetry.name, pattern.lifted) == (pattern.label, "none", False)
    assert verdict.leading == pytest.approx(leading, abs=1e-4)
    assert verdict.orbit(period / pattern.order)[permutation] == pytest.approx(verdict.orbit.state, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_the_multirhythm_of_the_paper_is_found_from_its_pattern(cli, seed):
    label = symmetry.Pattern(symmetry.cluster_state(FIVE_NODE, range(5)), [1, 0, 3, 2, 4]).label
    command = f"stability five-node --model morris-lecar --sigma 0.03 --pattern {label} --seed {seed} --json"
    orbits = cli(*command.split()).json["orbits"]
    (orbit,) = [each for each in orbits if each["period"] == pytest.approx(5.705471959625193, abs=1e-9)]
    assert (orbit["stable"], orbit["symmetry"]["frequencies"]) == (True, [1, 1, 1, 1, 2])
    assert {each["pattern"] for each in orbits} == {label}


def test_a_search_of_a_state_seeks_its_patterns_though_they_attract_nothing(cli):
    outcome = cli(
        "stability", "path:4", "--model", "absolute", "--sigma", 0.01, "--clusters", "1,4;2,3", "--effort", 0.2
    )
    assert "P1: hidden" in outcome.out


def test_a_pattern_of_parts_that_nothing_drives_has_no_isolated_orbit():
    (pattern,) = symmetry.patterns(symmetry.Network(np.zeros((2, 2))))
    with pytest.raises(NoOrbitError, match="nothing drives"):
        bridge.stability(pattern, models.absolute(), sigma=0.1)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("--pattern P9", 2, "P9"),
        ("--pattern P1 --clusters sync", 2, "either --pattern or --clusters"),
        ("--pattern P1 --set g=2 --effort 0.1", 3, "does not show that there is none"),
    ],
)
def test_refusals(cli, arguments, status, words):
    outcome = cli("stability", "path:2", "--model", "absolute", "--sigma", 0.01, *arguments.split())
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err
