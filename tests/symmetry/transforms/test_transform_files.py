"""The files that a transform is saved in, read back by other readers than ours where there is one."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import sympy
from scipy import sparse

import symmetry
from symmetry.transforms.files.record import SUFFIXES
from tests.symmetry.transform_oracle import PAPER, assert_sound, named_state, random_state, ring, shapes, state_of

SAMPLES = Path(__file__).parents[2] / "samples"
AWKWARD = [
    "\\end{document}",
    "a_b^c & 100% #1 $~{",
    "Zoë Dvořák",
    "東京 🙂",
    "two\nlines\x00!",
    "x" * 5000,
    (1, 2),
    "?`",
]


@pytest.fixture(scope="module")
def transform():
    return symmetry.block_diagonalise(named_state("five-node", "1,2;3,4"))


@pytest.fixture(scope="module")
def awkward():
    network = symmetry.Network(ring(len(AWKWARD)), nodes=AWKWARD, name="\\input{x}_%")
    return symmetry.block_diagonalise(symmetry.cluster_state(network, "sync"))


def from_triplets(entries):
    return sparse.csr_array((entries["values"], (entries["rows"], entries["columns"])), shape=entries["shape"])


READERS = {
    ".npz": sparse.load_npz,
    ".mat": lambda path: scipy.io.loadmat(path)["Q"],
    ".mtx": scipy.io.mmread,
    ".json": lambda path: from_triplets(json.loads(path.read_text())["Q"]),
}


@pytest.mark.parametrize("suffix", READERS)
def test_Q_comes_back_bit_for_bit_whatever_the_labels(suffix, awkward, tmp_path):
    awkward.save(tmp_path / f"q{suffix}")
    assert (READERS[suffix](tmp_path / f"q{suffix}") != awkward.Q).nnz == 0


@pytest.mark.parametrize("suffix", READERS)
def test_the_stored_samples_still_open(suffix, transform):
    Q = READERS[suffix](SAMPLES / f"transform-v1{suffix}").toarray()
    assert abs(Q @ transform.state.network.matrix @ Q.T)[3:] == pytest.approx(
        np.array([[0, 0, 0, 4, 1], [0, 0, 0, 1, 4]])
    )


def test_the_stored_sample_still_loads():
    loaded = symmetry.load_transform(SAMPLES / "transform-v1.npz")
    assert_sound(loaded)
    assert (loaded.state.clusters, loaded.transverse_sizes) == (((1, 2), (3, 4)), [2])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_same_transform_gives_the_same_bytes(suffix, transform, tmp_path, monkeypatch):
    transform.save(tmp_path / f"first{suffix}")
    monkeypatch.setattr("time.asctime", lambda: "another day")
    transform.save(tmp_path / f"second{suffix.upper()}")
    assert (tmp_path / f"first{suffix}").read_bytes() == (tmp_path / f"second{suffix.upper()}").read_bytes()


def test_rows_and_columns_are_named_in_every_format(transform, tmp_path):
    for suffix in READERS:
        transform.save(tmp_path / f"q{suffix}")
    with np.load(tmp_path / "q.npz", allow_pickle=False) as arrays:
        for fields in dict(arrays), scipy.io.loadmat(tmp_path / "q.mat"), json.loads((tmp_path / "q.json").read_text()):
            assert np.ravel(fields["nodes"]).tolist() == [1, 2, 3, 4, 5]
            assert np.ravel(fields["row_cluster"]).tolist() == [0, 1, 2, 0, 1]
            assert np.ravel(fields["row_block"]).tolist() == [0, 0, 0, 1, 1]
            assert fields["format_version"] == 1
    assert "% 4 0 1 4\n" in (tmp_path / "q.mtx").read_text()


def test_loading_restores_everything(awkward, tmp_path):
    states = [*map(random_state, range(15)), state_of(ring(200), np.arange(200) % 100), state_of([[0]], [0])]
    for saved in [*map(symmetry.block_diagonalise, states), awkward]:
        saved.save(tmp_path / "q.npz")
        loaded = symmetry.load_transform(tmp_path / "q.npz")
        assert_sound(loaded)
        assert (loaded.state, shapes(loaded), loaded.triangular) == (saved.state, shapes(saved), saved.triangular)
        assert (loaded.Q != saved.Q).nnz == (loaded.state.network.matrix != saved.state.network.matrix).nnz == 0
    assert list(loaded.state.network.nodes) == list(map(str, AWKWARD))


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("format_version", lambda version: version + 2, "Upgrade"),
        ("data", lambda data: data * 1.001, "relative error"),
        ("data", lambda data: data * np.nan, "relative error"),
        ("indices", lambda indices: indices + 99, "damaged"),
        ("row_cluster", lambda clusters: clusters[::-1], "does not lie in its cluster"),
        ("block_copies", lambda copies: copies + 1, "do not fill"),
        ("nodes", lambda nodes: nodes.astype(object), "damaged"),
    ],
)
def test_a_changed_file_is_refused(key, change, cause, tmp_path):
    with np.load(SAMPLES / "transform-v1.npz") as arrays:
        np.savez(tmp_path / "q.npz", **{**arrays, key: change(arrays[key])})
    with pytest.raises(symmetry.InputError, match=cause):
        symmetry.load_transform(tmp_path / "q.npz")


def test_other_files_are_refused(tmp_path):
    sparse.save_npz(tmp_path / "plain.npz", ring(5))
    (tmp_path / "cut.npz").write_bytes((SAMPLES / "transform-v1.npz").read_bytes()[:900])
    for name, cause in [("plain", "not a saved transform"), ("cut", "not an .npz"), ("missing", "No such file")]:
        with pytest.raises(symmetry.InputError, match=cause):
            symmetry.load_transform(tmp_path / f"{name}.npz")


def test_a_failed_save_leaves_the_old_file_and_nothing_else(transform, tmp_path, monkeypatch):
    def interrupted(file, *_, **__):
        file.write(b"half")
        raise KeyboardInterrupt

    (tmp_path / "q.mtx").write_text("old")
    monkeypatch.setattr(scipy.io, "mmwrite", interrupted)
    with pytest.raises(KeyboardInterrupt):
        transform.save(tmp_path / "q.mtx")
    with pytest.raises(symmetry.InputError, match=r"\.npz, \.mat"):
        transform.save(tmp_path / "q.txt")
    with pytest.raises(symmetry.LimitError, match=r"Save it as \.npz"):
        symmetry.block_diagonalise(named_state("ring:400", "sync")).save(tmp_path / "q.tex")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("q.mtx", "old")]


def test_text_formats_keep_the_radicals(tmp_path):
    exact = symmetry.exact_transform(named_state("five-node", "1,3,5;2,4"))
    exact.save(tmp_path / "q.json")
    exact.save(tmp_path / "q.tex")
    assert sympy.ImmutableMatrix(json.loads((tmp_path / "q.json").read_text())["exact"]["Q"]) == exact.Q
    assert r"2 & - \sqrt{6} & 0 & 0 & 0" in (tmp_path / "q.tex").read_text()


def test_no_label_reaches_tex_as_a_command(awkward, tmp_path):
    awkward.save(tmp_path / "q.tex")
    text = (tmp_path / "q.tex").read_text(encoding="ascii")
    assert text.count("\\end{document}") == 1
    assert "\\input" not in text
    assert 'Zo\\"{e}' in text


@pytest.mark.system
@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_every_kind_of_tex_file_compiles(awkward, tmp_path):
    exact = [named_state("five-node", clusters) for clusters, _, _ in PAPER.values()] + [named_state("ring:15", "sync")]
    numerical = [named_state(name, "sync") for name in ("single", "ring:24", "karate", "star:1000")]
    numerical.append(state_of(1e-30 * np.tri(4, k=-1), np.zeros(4)))
    for result in [*map(symmetry.exact_transform, exact), *map(symmetry.block_diagonalise, numerical), awkward]:
        result.save(tmp_path / "q.tex")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "q.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120, check=False)
        assert done.returncode == 0, done.stdout[-1000:]
