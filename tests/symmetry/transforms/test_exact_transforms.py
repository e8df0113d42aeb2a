"""Exact transforms, verified symbolically."""

import networkx as nx
import numpy as np
import pytest
import sympy

import symmetry
from tests.symmetry.transform_oracle import (
    PAPER,
    assert_sound,
    finest_by_commutant,
    named_state,
    random_state,
    ring,
    state_of,
)


def assert_exact(exact):
    """Check Q Q^T = I, Q G Q^T, its pattern and every J^(k) by algebra alone."""
    state, Q, row_block = exact.numerical.state, exact.Q, exact.numerical.row_block
    G = sympy.Matrix(state.network.matrix.toarray()).applyfunc(lambda x: sympy.Rational(x).limit_denominator(1000))
    assert not Q.atoms(sympy.Float)
    assert (Q * Q.T).expand() == sympy.eye(Q.rows)
    assert (Q * G * Q.T - exact.matrix).expand().is_zero_matrix
    for i, j in exact.matrix.todok():
        assert row_block[i] == row_block[j] or (row_block[i] == 0 and exact.numerical.triangular)
    for k in range(state.cluster_count):
        assert exact.J(k) * Q == Q * sympy.diag(*map(int, state.colouring == k))


@pytest.mark.parametrize("label", PAPER)
def test_the_five_node_transforms_verify_and_have_the_papers_spectra(label):
    clusters, parallel, transverse = PAPER[label]
    exact = symmetry.exact_transform(named_state("five-node", clusters))
    assert_exact(exact)
    assert sorted(sorted(block.eigenvals(multiple=True)) for block in exact.blocks) == transverse
    assert sorted(exact.matrix[: len(parallel), : len(parallel)].eigenvals(multiple=True)) == parallel


def test_the_pentagon_needs_the_golden_ratio():
    exact = symmetry.exact_transform(named_state("ring:5", "sync"))
    assert_exact(exact)
    low, high = (5 - sympy.sqrt(5)) / 2, (5 + sympy.sqrt(5)) / 2
    assert [block[0] for block in exact.blocks] == [low, low, high, high]
    assert [block.copies for block in exact.numerical.blocks] == [2, 2]


@pytest.mark.parametrize(
    ("weights", "colours", "sizes"),
    [
        (ring(8, directed=True), np.zeros(8), [2, 2, 2, 1]),
        (ring(12), np.arange(12) % 3, [6, 3]),
        ([[0, 0, 0], [0.1, 0, 0], [0, 1 / 3, 0]], np.zeros(3), [2]),
    ],
)
def test_directed_weighted_and_complex_cases_verify(weights, colours, sizes):
    exact = symmetry.exact_transform(state_of(weights, colours))
    assert_exact(exact)
    assert exact.transverse_sizes == sizes


@pytest.mark.parametrize("size", [15, 16])
def test_nested_square_roots_give_the_eigenvalues_of_a_ring(size):
    exact = symmetry.exact_transform(named_state(f"ring:{size}", "sync"))
    assert_sound(exact.numerical)
    expected = np.sort(2 - 2 * np.cos(2 * np.pi * np.arange(1, size) / size))
    assert [float(block[0]) for block in exact.blocks] == pytest.approx(expected, abs=1e-14)


CUBIC_SEED = 14


def test_a_random_state_with_a_cubic_eigenvalue_is_refused():
    state = random_state(CUBIC_SEED)
    factors = sympy.Matrix(state.network.matrix.toarray().astype(int)).charpoly().factor_list()[1]
    assert state.cluster_count == 1
    assert 3 in [factor.degree() for factor, _ in factors]
    with pytest.raises(symmetry.LimitError, match="degree 3"):
        symmetry.exact_transform(state)


def test_random_states_get_the_blocks_of_the_commutant():
    for seed in set(range(25)) - {CUBIC_SEED}:
        exact = symmetry.exact_transform(state := random_state(seed))
        assert_sound(exact.numerical)
        assert exact.transverse_sizes == [size for size, copies in finest_by_commutant(state) for _ in range(copies)]


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        ("ring:7", "degree 3"),
        ("karate", "degree 26"),
        ("balanced-ring:31", "neither a short decimal nor a simple fraction"),
        ("ring:1000", "1,000 nodes"),
    ],
)
def test_a_refusal_gives_its_cause(network, cause):
    with pytest.raises(symmetry.LimitError, match=cause):
        symmetry.exact_transform(named_state(network, "sync"))


def test_balance_that_holds_only_to_rounding_is_refused():
    weights = np.zeros((5, 5))
    weights[0, 2:], weights[1, 2] = 0.333333333333, 1
    with pytest.raises(symmetry.LimitError, match="only to rounding"):
        symmetry.exact_transform(state_of(weights, [0, 0, 1, 1, 1]))


def test_too_many_coupled_coordinates_are_refused():
    network = symmetry.Network(nx.gnp_random_graph(100, 0.1, seed=0))
    with pytest.raises(symmetry.LimitError, match="too many"):
        symmetry.exact_transform(symmetry.cluster_state(network, "sync"))
