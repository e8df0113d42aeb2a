"""Transforms of random networks, against the commutant and under changes that must not matter."""

import itertools

import numpy as np
import pytest
from scipy import linalg

from symmetry import block_diagonalise
from symmetry.transforms import dense
from symmetry.transforms.alignment import Alignment
from symmetry.transforms.splitting import Splitting
from tests.symmetry.transform_oracle import (
    GROUPS,
    assert_sound,
    cover,
    finest_by_commutant,
    random_state,
    ring,
    shapes,
    state_of,
)


@pytest.mark.parametrize("seeds", [range(250), pytest.param(range(250, 4000), marks=pytest.mark.slow)])
def test_blocks_and_copies_are_those_of_the_commutant(seeds):
    for seed in seeds:
        state = random_state(seed)
        transform = block_diagonalise(state, seed=seed)
        assert_sound(transform)
        assert shapes(transform) == finest_by_commutant(state), seed


@pytest.mark.parametrize("factor", [1e-200, 1e-13, 1e200])
def test_the_unit_of_weight_does_not_matter(factor):
    for seed in range(30):
        state = random_state(seed)
        scaled = block_diagonalise(state_of(state.network.weights * factor, state.colouring, state.network.coupling))
        assert_sound(scaled)
        assert shapes(scaled) == shapes(block_diagonalise(state)), seed


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
def test_each_pair_of_clusters_can_have_its_own_scale(coupling):
    for seed, group in enumerate(GROUPS):
        random = np.random.default_rng(seed)
        weights, colours = cover(random, GROUPS[group], 3, True, density=0.4)
        scales = 10.0 ** random.integers(-7, 7, (3, 3))
        transform = block_diagonalise(state_of(weights * scales[colours[:, None], colours], colours, coupling))
        assert_sound(transform)
        assert shapes(transform) == finest_by_commutant(state_of(weights, colours, coupling)), group


@pytest.mark.parametrize("weakness", [1e-3, 1e-6, 1e-9])
def test_a_weak_perturbation_gives_the_blocks_of_a_strong_one(weakness):
    for seed, (group, directed) in enumerate(itertools.product(GROUPS, [False, True])):
        random = np.random.default_rng(seed)
        strong, colours = cover(random, GROUPS[group], 2, directed, density=0.15)
        weak, _ = cover(random, GROUPS[group], 2, directed, random.random(20) + 0.5, density=0.6)
        transform = block_diagonalise(state_of(strong + weakness * weak, colours))
        assert_sound(transform)
        assert shapes(transform) == finest_by_commutant(state_of(strong + 0.37 * weak, colours)), (group, directed)


def test_weights_that_are_too_small_to_join_blocks_still_count_within_one():
    random = np.random.default_rng(0)
    weights = 10 ** random.uniform(-13, 0, (60, 60)) * (random.random((60, 60)) < 0.05)
    transform = block_diagonalise(state_of(weights + ring(60, directed=True), np.zeros(60)))
    assert transform.transverse_sizes == [59]
    assert_sound(transform, tolerance=1e-14)


def test_nearly_equal_eigenvalues_stay_apart():
    weights = linalg.block_diag(ring(5).toarray(), (1 + 1e-9) * ring(5).toarray())
    assert shapes(block_diagonalise(state_of(weights, np.zeros(10)))) == [(1, 2)] * 4 + [(1, 1)]


def test_the_order_of_summation_does_not_break_a_symmetry():
    random = np.random.default_rng(0)
    weights = linalg.circulant(random.random(60))
    order = random.permutation(60)
    transform = block_diagonalise(state_of((weights + weights.T)[np.ix_(order, order)], np.arange(60)[order] % 3))
    assert_sound(transform)
    assert transform.transverse_sizes == [6] * 9 + [3]


def test_weights_that_cancel_between_components_leave_the_clusters_apart():
    signed = np.kron(np.eye(3), [[0.3, -0.1 - 0.2], [-0.1 - 0.2, 0.3]])
    state = state_of(np.kron([[0, 1], [1, 0]], signed), np.arange(12) // 6, "adjacency")
    assert shapes(block_diagonalise(state)) == finest_by_commutant(state) == [(2, 3), (1, 2), (1, 2)]


def hidden_sum(random, angle):
    """Three blocks, two of them equal, in two clusters; and a rotation within the clusters by about this angle."""
    twice, once = random.standard_normal((2, 10, 10)) / 4
    order = np.tile(np.arange(10) // 5, 3).argsort(kind="stable")
    turn = linalg.block_diag(*random.standard_normal((2, 15, 15)))
    rotation = linalg.expm(angle * (turn - turn.T))
    rows = order.argsort().reshape(3, 10)
    matrix = linalg.block_diag(twice, twice, once)[np.ix_(order, order)]
    return rotation @ matrix @ rotation.T, np.arange(30) // 15, [rows[:2], rows[2:]]


def test_polishing_removes_a_rotation_but_not_a_real_coupling():
    random = np.random.default_rng(0)
    matrix, clusters, blocks = hidden_sum(random, 1e-7)
    polished = Splitting(np.eye(30), matrix[None], blocks).polished(clusters, 1e-13)
    assert polished.error < 1e-13
    assert polished.basis @ matrix @ polished.basis.T == pytest.approx(polished.matrices[0], abs=1e-14)
    assert not polished.basis[clusters[:, None] != clusters].any()
    coupled = Splitting(np.eye(30), matrix + 1e-7 * random.standard_normal((1, 30, 30)), blocks)
    assert coupled.polished(clusters, 1e-13).error > 1e-7


def test_rounding_that_has_grown_past_the_tolerance_does_not_join_blocks(monkeypatch):
    random = np.random.default_rng(1)
    matrix, clusters, _ = hidden_sum(random, 1.0)
    rotate = Alignment.rotate

    def rotate_sloppily(alignment, spaces, rotation):
        turn = 1e-10 * random.standard_normal(rotation.shape)
        rotate(alignment, spaces, rotation @ linalg.expm(turn - turn.T))

    monkeypatch.setattr(Alignment, "rotate", rotate_sloppily)
    assert Alignment(matrix[None], clusters, False, 1e-11, random).settle()[0].fineness == (1, -1)
    splitting = dense.split(matrix[None], clusters, 1e-11, random)
    assert sorted(rows.shape for rows in splitting.blocks) == [(1, 10), (2, 10)]
    assert splitting.error < 1e-11


@pytest.mark.slow
@pytest.mark.parametrize("group", GROUPS)
def test_large_covers_keep_their_blocks_whatever_the_order_of_nodes_and_the_seed(group):
    random = np.random.default_rng(0)
    count = 400 // len(GROUPS[group])
    weights, _ = cover(random, GROUPS[group], count, True, 10 ** random.uniform(-2, 0, 500), density=0.03)
    found = set()
    for seed in range(10):
        order = random.permutation(len(weights))
        transform = block_diagonalise(state_of(weights[np.ix_(order, order)], 0 * order), seed=seed)
        assert_sound(transform)
        found.add(tuple(shapes(transform)))
    assert len(found) == 1
    assert len(transform.blocks) > 1
