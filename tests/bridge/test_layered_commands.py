"""The commands group, catalogue and transform on a network with types and layers."""

import pytest
from matplotlib.figure import Figure

import bridge
import symmetry
from tests.symmetry.layered import two_rings

LAYERS = {
    "gap": {"edges": 2, "directed": False, "coupling": "laplacian"},
    "synapse": {"edges": 2, "directed": True, "coupling": "adjacency"},
}


@pytest.fixture
def circuit(tmp_path):
    """An inhibitory cell with gap junctions to two excitatory ones, which both have synapses on to it."""
    edges = "source,target,kind\ni,a,gap\na,i,gap\ni,b,gap\nb,i,gap\na,i,synapse\nb,i,synapse\n"
    (tmp_path / "edges.csv").write_text(edges)
    (tmp_path / "types.csv").write_text("node,type\ni,inhibitory\na,excitatory\nb,excitatory\n")
    options = "--directed", "--layers", "kind", "--types", tmp_path / "types.csv", "--coupling", "synapse=adjacency"
    return tmp_path / "edges.csv", *options


@pytest.mark.parametrize("command", ["group", "catalogue", "transform"])
def test_each_document_names_the_types_and_layers(command, circuit, cli):
    document = cli(command, *circuit, "--json").json
    assert (document["types"], document["layers"]) == ({"inhibitory": 1, "excitatory": 2}, LAYERS)
    assert not {"types", "layers"} & cli(command, "five-node", "--json").json.keys()


def test_a_transform_gives_each_layers_blocks(circuit, cli):
    document = cli("transform", *circuit, "--clusters", "coarsest", "--exact", "--json").json
    assert (document["clusters"], document["cluster_types"]) == ([["a", "b"]], ["excitatory"])
    assert document["blocks"][0]["matrices"] == {"gap": [[1]], "synapse": [[0]]}
    assert document["exact"]["matrices"]["synapse"][0] == ["0", "sqrt(2)", "0"]
    text = cli("transform", *circuit, "--exact").out
    assert "gap: 1; synapse: 0" in text and "Q W Q^T of the layer synapse" in text


def test_synchrony_of_two_types_is_refused_with_the_coarsest_state(circuit, cli):
    outcome = cli("transform", *circuit, "--clusters", "sync")
    assert outcome.status == 2
    assert "inhibitory and excitatory" in outcome.err and '"a,b"' in outcome.err


def test_pictures_have_a_key_to_the_types_and_layers():
    state = symmetry.cluster_state(two_rings(), "orbits")
    wiring, blocks = Figure().subplots(1, 2)
    bridge.plots.clusters(state, ax=wiring)
    bridge.plots.blocks(symmetry.block_diagonalise(state), ax=blocks)
    assert [text.get_text() for text in wiring.get_legend().get_texts()] == ["e", "i", "gap", "synapse"]
    assert [text.get_text() for text in blocks.get_legend().get_texts()] == ["gap", "synapse"]
