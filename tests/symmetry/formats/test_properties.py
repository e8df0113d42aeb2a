"""Writing then reading is the identity, and damaged input raises only the package's own error."""

import bz2
import gzip
import json
import lzma

import numpy as np
import pytest

import symmetry
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import LISTS, UNDIRECTED, UNWEIGHTED, WRITERS, random_weights

SPLINTERS = [b"", b"\n", b" ", b",", b'"', b"-", b"0", b"nan", b"9" * 30, b"[", b"]", b"<", b"*", b"#", b"\xff", b"\0"]


def content(name, weights):
    written = WRITERS[name](weights)
    return written.encode() if isinstance(written, str) else written


def in_number_order(network):
    order = [network.index(number + 1) for number in range(len(network))]
    return network.weights.toarray()[np.ix_(order, order)]


@pytest.mark.parametrize("name", WRITERS)
def test_writing_then_reading_is_the_identity(read, name):
    for seed in range(8):
        directed = seed % 2 == 1 and name not in UNDIRECTED | UNWEIGHTED
        weights = random_weights(seed, directed=directed, weighted=name not in UNWEIGHTED)
        network = read(content(name, weights), directed=directed and name in LISTS)
        assert in_number_order(network) == pytest.approx(weights, rel=1e-15, abs=0)
        assert network.directed == directed
        assert np.array_equal(
            in_number_order(read(content(name, weights), simple=True)), (weights != 0) | (weights.T != 0)
        )


@pytest.mark.parametrize("kind", ["gml", "graphml", "pajek"])
def test_what_igraph_writes_is_read(read, tmp_path, kind):
    for seed in range(4):
        weights = random_weights(seed, directed=seed % 2)
        assert read(files.by_igraph(kind, tmp_path, weights)).weights.toarray() == pytest.approx(weights, rel=1e-12)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("corner", [[""], ["name"], []])
def test_awkward_labels_survive(read, separator, corner):
    weights = random_weights(3, directed=True)
    labels = files.NAMES[: len(weights)]
    network = read(files.table(files.labelled(weights, corner, labels), delimiter=separator))
    assert list(network.nodes) == labels
    assert np.array_equal(network.weights.toarray(), weights)
    edges = {(labels[u - 1], labels[v - 1]): weight for u, v, weight in files.triples(weights)}
    listed = files.table([(*ends, weight) for ends, weight in edges.items()], delimiter=separator)
    assert files.arcs(read(listed, directed=True)) == edges


RESAVINGS = {
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "stray spaces": lambda text: " " + text.replace("\n", "  \n "),
    "no last line end": str.rstrip,
}


@pytest.mark.parametrize("name", [name for name in WRITERS if not files.BINARY.search(name)])
def test_saving_again_makes_no_difference(read, name):
    weights = random_weights(5, weighted=name not in UNWEIGHTED)
    text = content(name, weights).decode().replace("\r", "")
    for how, resave in RESAVINGS.items():
        assert in_number_order(read(resave(text))) == pytest.approx(weights, rel=1e-15), how


def damage(data, rng):
    for _ in range(rng.integers(1, 4)):
        place = rng.integers(len(data) + 1) if rng.random() < 0.7 else rng.integers(min(len(data), 40) + 1)
        splinter = SPLINTERS[rng.integers(len(SPLINTERS))] if rng.random() < 0.7 else rng.bytes(1)
        data = (
            data[:place] if rng.random() < 0.15 else data[:place] + splinter + data[place + rng.choice([0, 1, 1, 9]) :]
        )
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rounds", [25, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", WRITERS)
def test_damaged_input_raises_only_input_error(read, name, rounds):
    rng = np.random.default_rng(rounds)
    data = content(name, random_weights(11, weighted=name not in UNWEIGHTED))
    for _ in range(rounds):
        try:
            network = read(damage(data, rng), simple=bool(rng.integers(2)))
        except symmetry.InputError as error:
            assert str(error).startswith("network: ")
        else:
            assert np.isfinite(network.weights.data).all() and len(set(network.nodes)) == network.weights.shape[0]


@pytest.mark.parametrize(
    "name",
    [
        "matrix csv",
        "labelled",
        "mtx",
        "gml",
        "graphml",
        "gexf",
        "konect",
        "dimacs",
        "metis",
        "mat",
        "npy",
        "npz",
        "xlsx matrix",
        "graph6",
        "dot",
        "node-link",
        "matpower",
        "mat 7.3",
        "ods",
        "virtual brain",
    ],
)
def test_a_truncated_file_is_refused(read, name):
    data = content(name, random_weights(2, weighted=name not in UNWEIGHTED))
    for share in (0.3, 0.55, 0.8):
        with pytest.raises(symmetry.InputError):
            read(data[: int(share * len(data))], {"metis": "cut.graph", "graph6": "cut.g6"}.get(name, "cut"))


@pytest.mark.realdata
@pytest.mark.parametrize(("folder", "key"), [("formats", "files"), ("networks", "networks")])
def test_published_files_have_their_counts(shared, folder, key):
    reference = json.loads((shared / "reference" / f"{folder}.json").read_text())[key]
    assert set(reference) == {path.name for path in (shared / folder).iterdir()}
    for name, expected in reference.items():
        path, variable = shared / folder / name, expected.get("variable")
        network = symmetry.load(path, simple=True, variable=variable)
        assert (len(network), network.edge_count) == (expected["nodes"], expected["edges"]), name
        assert symmetry.load(path, variable=variable).nodes == network.nodes
