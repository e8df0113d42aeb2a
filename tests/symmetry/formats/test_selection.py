"""The options that choose layers, a direction and a component."""

import json

import networkx as nx
import numpy as np
import pytest

import symmetry
from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import arcs, layer_arcs, remarks

MIXED = "source,target,type,directed,weight\na,b,gap,no,2\nb,c,chem,yes,3\nc,a,chem,yes,1\nc,d,other,no,1\n"


def test_each_layer_has_its_own_direction_and_coupling(read):
    network = read(MIXED, layers="type", coupling={"chem": "adjacency"})
    assert layer_arcs(network) == {
        "gap": {("a", "b"): 2},
        "chem": {("b", "c"): 3, ("c", "a"): 1},
        "other": {("c", "d"): 1},
    }
    traits = [(layer.directed, layer.coupling) for layer in network.layers.values()]
    assert traits == [(False, "laplacian"), (True, "adjacency"), (False, "laplacian")]


def test_some_layers_may_be_kept(read):
    network = read(MIXED, layers="3", keep="gap,chem")
    assert (network.nodes, list(network.layers)) == (tuple("abcd"), ["gap", "chem"])
    assert "Left out 1 edge of other" in remarks(network)


def test_the_column_of_layers_is_not_taken_for_weights(read):
    expected = {"1": {("a", "b"): 1}, "2": {("b", "c"): 1}}
    assert layer_arcs(read("a b 1\nb c 2.0\n", layers="3")) == expected
    assert layer_arcs(read("source,target,line\na,b,1\nb,c,2\n", layers="line")) == expected


def test_pajek_relations_may_be_named_or_numbered_on_each_line(read):
    text = '*Vertices 3\n*Arcs :1 "likes"\n*Edges :2 "knows well"\n1 2\n*Arcs\n1: 2 3 4\n7: 3 1\n'
    expected = {"knows well": {(1, 2): 1}, "likes": {(2, 3): 4}, "7": {(3, 1): 1}}
    assert layer_arcs(read(text, layers="relation")) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (MIXED, {"layers": "colour"}, 'no "colour".*they have: type'),
        (MIXED, {"layers": "type", "keep": "gop"}, 'no layer "gop". The layers are gap, chem, other'),
        (MIXED, {"layers": "type", "coupling": {"gop": "adjacency"}}, "Unknown layer 'gop'"),
        (MIXED, {"keep": "gap"}, "there are none"),
        (MIXED, {"types": "cell"}, "neither a file nor an attribute"),
        (MIXED, {"component": "smallest"}, "Unknown component"),
        (MIXED, {"rows": "columns"}, "Unknown rows"),
        (MIXED, {"ends": "source"}, "two different columns"),
        ("source,target,type\na,b,gap\nb,c,\n", {"layers": "type"}, "from b to c has no layer"),
        ("graph { a [cell=E]; a -- b }", {"types": "cell"}, "Node b has no type"),
        ("0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0\n", {"layers": "type"}, "network file"),
        ("from,layer1,to,layer2\na,x,b,x\na,x,a,y\n", {"layers": "layer1"}, "1 link between layers.*line 3"),
    ],
)
def test_an_option_that_names_nothing_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_too_many_layers_meet_a_limit(read):
    with pytest.raises(InputError, match="limit of 10,000 layers"):
        read("from,to,delay\n" + "".join(f"a,b,{delay}\n" for delay in range(10_001)), layers="delay")


@pytest.mark.parametrize("name", ["labelled", "mtx", "mat", "npy", "virtual brain"])
def test_rows_may_be_senders(read, name):
    weights = files.random_weights(1, directed=True)
    assert np.array_equal(read(files.WRITERS[name](weights), rows="senders").weights.toarray(), weights.T)
    assert np.array_equal(read(files.WRITERS[name](weights), rows="receivers").weights.toarray(), weights)


def test_rows_in_pajek_are_senders_already(read):
    text = "*Vertices 2\n*Matrix\n0 3\n0 0\n"
    assert (arcs(read(text, rows="senders")), arcs(read(text, rows="receivers"))) == ({(1, 2): 3}, {(2, 1): 3})
    assert "--rows changes nothing" in remarks(read("a b\n", rows="senders"))


@pytest.mark.parametrize("seed", range(5))
def test_the_largest_component_is_that_of_networkx(read, seed):
    graph = nx.gnm_random_graph(30, 22, seed=seed, directed=True)
    nx.set_edge_attributes(graph, {edge: sum(edge) % 2 for edge in graph.edges}, "layer")
    nx.set_node_attributes(graph, {node: node % 3 for node in graph}, "kind")
    network = read(
        json.dumps(nx.node_link_data(graph, edges="links")), layers="layer", types="kind", component="largest"
    )
    expected = sorted(max(nx.weakly_connected_components(graph), key=len))
    assert (list(network.nodes), list(network.types)) == (expected, [node % 3 for node in expected])
    assert network.edge_count == graph.subgraph(expected).number_of_edges()


def test_a_tie_between_components_is_reported(read):
    network = read("a b\nc d\nz\n", component="largest")
    assert network.nodes == ("a", "b") and "2 are as large" in remarks(network)
    assert symmetry.load("five-node", component="largest").state_names


def test_the_command_takes_a_coupling_for_each_layer(cli, write):
    path = write(MIXED)
    said = cli("group", path, "--layers", "type", "--coupling", "gap=laplacian", "--coupling", "adjacency").err
    assert said.splitlines()[0].count("adjacency coupling") == 2 and "weighted, laplacian coupling), chem" in said
    assert "LAYER=" in cli("group", path, "--coupling", "gap").err
    assert "no network" in cli("msf", "--model", "absolute", "--real", "0:1", "--coupling", "gap=adjacency").err
