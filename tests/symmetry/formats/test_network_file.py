"""The file that joins several sources as the layers of one network."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import symmetry
from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import layer_arcs, remarks

SAMPLE = Path(__file__).parents[2] / "samples" / "network_v1" / "circuit.toml"


def couplings(network):
    return [layer.coupling for layer in network.layers.values()]


def test_the_sample_opens():
    network = symmetry.load(SAMPLE)
    assert (network.nodes, network.types) == (("a", "b", "c"), ("E", "E", "I"))
    assert layer_arcs(network) == {"gap": {("a", "b"): 1}, "synapse": {("c", "a"): 2, ("c", "b"): 2}}
    assert couplings(network) == ["laplacian", "adjacency"]


def test_the_caller_overrides_the_file():
    assert couplings(symmetry.load(SAMPLE, coupling="laplacian")) == ["laplacian"] * 2
    assert couplings(symmetry.load(SAMPLE, coupling={"gap": "adjacency"})) == ["adjacency"] * 2
    assert not symmetry.load(SAMPLE, simple=True).directed
    assert list(symmetry.load(SAMPLE, keep="synapse").layers) == ["synapse"]


def test_kinds_may_be_merged_into_layers(read, write):
    write("one,two,type,count\na,b,S,1\na,b,Sp,2\nb,a,R,3\nb,c,EJ,1\nc,b,EJ,1\n", "worm.csv")
    text = 'file = "worm.csv"\nlayers = "type"\n[layer.gap]\nkeep = "EJ"\n'
    text += '[layer.chem]\nkeep = ["S", "Sp"]\ndirected = true'
    assert layer_arcs(read(text)) == {"gap": {("b", "c"): 1}, "chem": {("a", "b"): 3}}


def test_a_layer_with_no_labels_takes_those_of_another(read, write):
    write("x y\ny z\n", "links")
    network = read('[layer.a]\nfile = "directed-ring:3"\n[layer.b]\nfile = "links"\n')
    assert layer_arcs(network)["a"] == {("x", "y"): 1, ("y", "z"): 1, ("z", "x"): 1}
    assert "Layer a has no labels" in remarks(network)


def test_a_file_with_no_layers_keeps_the_options_of_one_source(read, write):
    write("a b\nb c\nx y\n", "links")
    network = read('file = "links"\ndirected = true\ncomponent = "largest"\n', "net.toml")
    assert files.arcs(network) == {("a", "b"): 1, ("b", "c"): 1} and network.directed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format_version = 2\n[layer.a]\nfile = 'ring:3'", "format version 2"),
        ("[layer.a]\nfile = 'ring:3'\nrow = 'senders'", r'unknown key "row" in \[layer.a\]'),
        ("[layer.a]\nfile = 'ring:3'\ndirected = 'no'", "directed must be true or false"),
        ("[layer.a]\nfile = 'ring:3'\ncoupling = 'linear'", "Unknown coupling"),
        ("[layer.a]\nrows = 'senders'", r"\[layer.a\] needs a key such as file"),
        ("[layer.a]\nfile = 'absent.csv'", "Layer a: There is no file.*absent.csv"),
        ("[layer.a]\nfile = 'net.toml'", "a network file too"),
        ("types = 'cells.csv'\n[layer.a]\nfile = 'ring:3'", "neither a file nor an attribute"),
        ("[layer.a\n", "not valid TOML"),
        ("", "needs a table such as"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "net.toml")


@pytest.mark.parametrize("name", ["cells.csv", "links.csv", "synapses.csv"])
def test_no_command_writes_over_a_file_that_it_names(cli, tmp_path, name):
    folder = shutil.copytree(SAMPLE.parent, tmp_path / "copy")
    outcome = cli("catalogue", folder / SAMPLE.name, "-o", folder / name)
    assert outcome.status == 2 and "would replace" in outcome.err
    assert (folder / name).read_bytes() == (SAMPLE.parent / name).read_bytes()


@pytest.mark.realdata
def test_the_reference_networks_load_from_one_table_and_one_file_of_types(shared, read, write):
    for name, expected in json.loads((shared / "reference" / "layers.json").read_text())["networks"].items():
        layers = expected["layers"]
        rows = [(*arc, layer) for layer in layers for arc in layers[layer]["arcs"]]
        alone = [(node + 1, "", "", "") for node in range(expected["nodes"])]
        network = read(
            files.table([("source", "target", "weight", "layer"), *alone, *rows]),
            layers="layer",
            directed=True,
            types=write(files.table(enumerate(expected["types"], 1)), "types.csv"),
            coupling={layer: layers[layer]["coupling"] for layer in layers},
        )
        assert symmetry.automorphisms(network).order == int(expected["order"]), name


@pytest.mark.realdata
def test_the_two_layers_of_c_elegans(shared, read):
    path = shared / "networks" / "ConnOrdered_040903.mat"
    network = read(
        f"file = '{path}'\n[layer.gap]\nvariable = 'Ag_t_ordered'\n"
        "[layer.chemical]\nvariable = 'A_init_t_ordered'\nrows = 'senders'\ncoupling = 'adjacency'\n"
    )
    assert (len(network), [layer.weights.nnz for layer in network.layers.values()]) == (279, [1031, 2194])
    assert len(np.unique(symmetry.cluster_state(network, "coarsest").colouring)) == 276
