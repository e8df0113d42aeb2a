"""No caller can change a result that is kept for the next."""

import pickle

import pytest

import symmetry


def test_every_kept_array_is_read_only():
    network = symmetry.load("five-node")
    state = symmetry.cluster_state(network, "1,2;3,4")
    transform = symmetry.block_diagonalise(state)
    (block,) = transform.blocks
    copy = pickle.loads(pickle.dumps(state))
    matrices = [network.weights, network.matrix, state.quotient, transform.Q, copy.quotient, copy.network.weights]
    arrays = [state.colouring, state.sizes, state.cluster_types, copy.colouring, network.type_colouring]
    arrays += [transform.row_cluster, transform.row_block, block.matrix, block.rows, block.clusters]
    for array in arrays + [part for matrix in matrices for part in (matrix.data, matrix.indices, matrix.indptr)]:
        with pytest.raises(ValueError, match="read-only"):
            array += 1


def test_what_can_be_changed_is_a_copy():
    network = symmetry.load("five-node")
    states = symmetry.catalogue(network)
    states.counts.clear()
    symmetry.automorphisms(network).colouring[:] = 0
    assert states.counts["symmetry"].classes == 5
    assert symmetry.automorphisms(network).colouring.tolist() == [0, 0, 0, 0, 1]
