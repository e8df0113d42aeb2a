"""The block-triangular form of the blocks of a directed network."""

import numpy as np
import pytest
from scipy import linalg

import symmetry
from symmetry.interface import stability_blocks
from tests.symmetry.brute import random_layers
from tests.symmetry.layered import network_of
from tests.symmetry.transform_oracle import ring


def parts_of(weights, clusters="sync"):
    state = symmetry.cluster_state(symmetry.Network(weights), clusters)
    transform = symmetry.block_diagonalise(state)
    return [
        part.matrices["edges"]
        for block, parts in zip(transform.blocks, stability_blocks(transform), strict=True)
        for part in parts * block.copies
    ]


@pytest.mark.parametrize("background", [0, 0.5])
@pytest.mark.parametrize("size", [3, 20, 90])
def test_a_chain_falls_into_equal_blocks_of_one(size, background):
    order = np.random.default_rng(size).permutation(size)
    weights = (np.eye(size, k=-1) + background)[np.ix_(order, order)]
    assert np.array(parts_of(weights)) == pytest.approx(np.full((size - 1, 1, 1), 1 + background * size), abs=1e-11)


def test_a_chain_of_rings_falls_into_rings():
    weights = np.kron(np.eye(6), ring(3, directed=True).toarray())
    weights[np.arange(3, 18, 3), np.arange(0, 15, 3)] = 1
    assert sorted(map(len, parts_of(weights))) == [2, 3, 3, 3, 3, 3]


def test_weak_feedback_is_not_taken_for_none():
    weights = np.eye(8, k=-1)
    weights[0, -1] = 1e-13
    assert list(map(len, parts_of(weights))) == [7]


@pytest.mark.parametrize("seed", range(20))
def test_the_parts_have_the_traces_of_their_block(seed):
    """Any sum of the layers and the clusters' projections has the same eigenvalues on the parts as on the whole."""
    layers, types = random_layers(seed)
    network = network_of([(np.tril(weights), "laplacian") for weights, _ in layers], types * (seed % 2))
    transform = symmetry.block_diagonalise(symmetry.cluster_state(network, "coarsest"))
    random = np.random.default_rng(seed)
    strengths = dict(zip(network.layers, random.random(3), strict=False))
    rates = random.random(len(network))

    def combined(block):
        return np.diag(rates[block.clusters]) + sum(strengths[name] * block.matrices[name] for name in strengths)

    for block, parts in zip(transform.blocks, stability_blocks(transform), strict=True):
        assert all(len(part.clusters) == 1 for part in parts)
        assert np.poly(linalg.block_diag(*map(combined, parts))) == pytest.approx(np.poly(combined(block)), abs=1e-8)
