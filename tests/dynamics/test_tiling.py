"""Gaps, overlaps and jumps between regions, also where there are too many cells to visit."""

import itertools

import numpy as np
import pytest

from dynamics import ModelError, Node, Region, Reset
from dynamics.nodes.tiling import is_abrupt


def linear(row):
    return " + ".join(f"{entry}*x{k}" for k, entry in enumerate(row[:-1])) + f" + {row[-1]}"


def node_of(conditions, m, resets=()):
    variables = [f"x{k}" for k in range(m)]
    regions = [Region(where, [number] * m) for number, where in enumerate(conditions)]
    return Node(variables, regions, resets=[Reset(when) for when in resets])


def staircase(planes):
    """Region k is beyond plane k and short of all the earlier ones. The last is short of all."""
    short = [f"{linear(plane)} < 0" for plane in planes]
    return [*([*short[:k], f"{linear(plane)} > 0"] for k, plane in enumerate(planes)), short]


@pytest.mark.parametrize("seed", range(30))
def test_a_verdict_agrees_with_sampling(seed):
    """Cells of planes with small whole coefficients are large, so sampling meets each one."""
    random = np.random.default_rng(seed)
    planes = random.integers(-2, 3, (4, 3))
    planes[:, 0] += ~planes[:, :2].any(axis=1)
    sides = [signs for signs in itertools.product((1, -1), repeat=3) if random.random() < 0.9]
    sides += [tuple(random.choice((1, -1), 3))] * (seed % 3 == 0)
    values = random.uniform(-9, 9, (100_000, 2)) @ planes[:, :2].T + planes[:, 2]
    values = values[values[:, 3] < 0, :3]
    holders = sum((values * signs > 0).all(axis=1) for signs in sides)
    conditions = [[f"{linear(sign * planes[k])} > 0" for k, sign in enumerate(signs)] for signs in sides]
    if (holders == 1).all():
        assert node_of(conditions, 2, [f"{linear(planes[3])} > 0"]).dimension == 2
    else:
        with pytest.raises(ModelError, match="overlap" if holders.max() > 1 else "gap"):
            node_of(conditions, 2, [f"{linear(planes[3])} > 0"])


def test_thirty_planes_in_eight_variables():
    planes = np.random.default_rng(0).uniform(-1, 1, (30, 9)).round(3)
    planes[:, -1] = -1
    regions = staircase(planes)
    assert is_abrupt(node_of(regions, 8).tables, 0)
    assert node_of([[]], 8, [f"{linear(plane)} > 0" for plane in planes]).dimension == 8
    with pytest.raises(ModelError, match="gap"):
        node_of(regions[:-1], 8)
    with pytest.raises(ModelError, match="Regions 30 and 31 overlap"):
        node_of([*regions[:-1], regions[-1][:-1]], 8)


def test_a_check_that_would_not_end_soon_is_refused(monkeypatch):
    monkeypatch.setattr("dynamics.nodes.polyhedra.MOST_PROGRAMMES", 3)
    with pytest.raises(ModelError, match="too intricate"):
        node_of(staircase(np.random.default_rng(0).uniform(-1, 1, (9, 3)).round(3)), 2)


def test_only_a_region_that_borders_a_face_makes_it_abrupt():
    """The field jumps across x = 0 where y < 0, and is continuous across it where y > 0."""
    quadrants = {"x > 0 and y > 0": "x", "x < 0 and y > 0": "-x", "x > 0 and y < 0": "x", "x < 0 and y < 0": "1"}
    tables = Node(["x", "y"], [Region(where, [rate, "1"]) for where, rate in quadrants.items()]).tables
    assert [is_abrupt(tables, face) for face in tables.first_face[:-1]] == [False, False, True, True]
