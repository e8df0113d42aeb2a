"""Transforms of networks with types and layers, and their files."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import sympy

import symmetry
from symmetry.transforms.checks import measured
from symmetry.transforms.files.record import SUFFIXES
from tests.symmetry.layered import network_of, two_rings
from tests.symmetry.transform_oracle import assert_sound, ring

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.fixture(scope="module")
def transform():
    return symmetry.block_diagonalise(symmetry.cluster_state(two_rings(), "orbits"))


def test_the_residual_sees_an_error_in_any_layer(transform):
    first, *others = transform.blocks
    for layer in range(2):
        matrices = np.stack(list(first.matrices.values()))
        matrices[layer, 0, 0] += 1e-6
        blocks = [replace(first, _matrices=matrices), *others]
        wrong = measured(transform.state, transform.Q, blocks, transform.row_cluster, np.random.default_rng(0))
        assert wrong.residual > 1e-7


def test_a_weak_layer_counts_as_much_as_a_strong_one():
    odd = np.kron(np.eye(3), [[0, 1], [1, 0]])
    even = np.roll(odd, (1, 1), (0, 1))
    network = network_of([(1e9 * odd, "laplacian"), (1e-9 * even, "laplacian")])
    found = symmetry.block_diagonalise(symmetry.cluster_state(network, "sync"))
    assert_sound(found)
    assert found.transverse_sizes == [2, 2, 1]


def test_a_large_block_stays_sparse():
    path = np.diag(np.arange(1.0, 100), 1)
    layers = [(np.kron(np.eye(2), path + path.T), "laplacian"), (np.kron(np.eye(2), path), "adjacency")]
    found = symmetry.block_diagonalise(symmetry.cluster_state(network_of(layers), "orbits"))
    assert_sound(found)
    assert [matrix.nnz for matrix in found.blocks[0].compact_matrices.values()] == [298, 99]


def test_the_exact_transform_splits_every_layer(transform):
    exact = symmetry.exact_transform(transform.state)
    assert exact.transverse_sizes == [4, 2]
    for name, layer in transform.state.network.layers.items():
        matrix = sympy.Matrix(layer.matrix.toarray().astype(int))
        assert (exact.Q * matrix * exact.Q.T).expand() == exact.matrices[name].expand()


def test_an_npz_file_reads_back_with_its_types_and_layers(transform, tmp_path):
    transform.save(tmp_path / "q.npz")
    for path in (tmp_path / "q.npz", SAMPLES / "transform-v2.npz"):
        loaded = symmetry.load_transform(path)
        assert_sound(loaded)
        assert (loaded.state, loaded.transverse_sizes) == (transform.state, [4, 2])
        assert loaded.state.network.types == tuple("eeeeiiii")
        couplings = {name: layer.coupling for name, layer in loaded.state.network.layers.items()}
        assert couplings == {"gap": "laplacian", "synapse": "adjacency"}


def test_other_formats_carry_each_layers_quotient_and_blocks(transform, tmp_path):
    for suffix in SUFFIXES:
        transform.save(tmp_path / f"q{suffix}")
    document = json.loads((tmp_path / "q.json").read_text())
    stored = scipy.io.loadmat(tmp_path / "q.mat")
    assert document.keys() == json.loads((SAMPLES / "transform-v2.json").read_text()).keys()
    assert stored.keys() == scipy.io.loadmat(SAMPLES / "transform-v2.mat").keys()
    assert (document["format_version"], document["layers"]) == (2, ["gap", "synapse"])
    first = transform.blocks[0]
    for place, name in enumerate(document["layers"]):
        assert document["quotients"][name]["values"] == transform.quotients[name].data.tolist()
        assert (
            document["blocks"][0]["matrices"][name]["values"]
            == first.matrices[name][first.matrices[name] != 0].tolist()
        )
        assert not (stored["quotient"][place, 0] != transform.quotients[name]).nnz
        assert (stored["blocks"][place, 0].toarray()[2:6, 2:6] == first.matrices[name]).all()
        assert rf"Layer \texttt{{{name}}}" in (tmp_path / "q.tex").read_text()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_one_type_and_one_layer_give_the_files_of_a_plain_network(suffix, tmp_path):
    networks = {"plain": symmetry.Network(ring(6)), "named": symmetry.Network({"gap": ring(6)}, types=["cell"] * 6)}
    for name, network in networks.items():
        symmetry.block_diagonalise(symmetry.catalogue(network)["A2"]).save(tmp_path / f"{name}{suffix}")
    assert (tmp_path / f"plain{suffix}").read_bytes() == (tmp_path / f"named{suffix}").read_bytes()
