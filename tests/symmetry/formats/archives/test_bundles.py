"""Archives whose members together make one network."""

import bz2

import pytest

from symmetry import InputError
from tests.symmetry.formats.network_files import arcs, layer_arcs, remarks, zipped

BRAIN = {
    "weights.txt.bz2": bz2.compress(b"0 2 0\n0 0 0\n1 0 0\n"),
    "tract_lengths.txt": "0 10 30\n10 0 5\n30 5 0\n",
    "centres.txt": "rA1 -9.8 -47.0 -3.1\nleft hippocampus 0 1 2\nlV1 1 2 3 None\n",
    "cortical.txt": "1\n0\n1\n",
    "areas.txt": "1.5\n2.5\n3.5\n",
}
CATALOGUED = {
    "edges.csv": "# source, target, connectivity\n2,0,3\n0,1,1\n",
    "nodes.csv": '# index, name, node_type, _pos\n0,"Al \\"Jr\\", X",in,"array([1., 2.])"\n'
    "1,b,in,0\n2,c,out,0\n3,d,out,0\n",
    "gprops.csv": '# prop_name, value\nname,toy\ndescription,"Two\nlines"\n',
}


def test_the_virtual_brain(read):
    network = read(zipped(**BRAIN), layers="tract_lengths", types="cortical")
    assert layer_arcs(network) == {"10": {("left hippocampus", "rA1"): 2}, "30": {("rA1", "lV1"): 1}}
    assert network.types == (1, 0, 1)
    assert list(read(zipped(**BRAIN), variable="tract_lengths.txt", format="matrix").nodes) == [1, 2, 3]


def test_netzschleuder(read):
    network = read(zipped(**CATALOGUED), types="node_type")
    assert (network.nodes, network.types) == (('Al "Jr", X', "b", "c", "d"), ("in", "in", "out", "out"))
    assert not network.directed and "--directed" in remarks(network)
    stated = CATALOGUED | {"gprops.csv": CATALOGUED["gprops.csv"] + "directed,1.0\n"}
    assert arcs(read(zipped(**stated))) == {("c", 'Al "Jr", X'): 3, ('Al "Jr", X', "b"): 1}


def test_gephis_two_tables(read):
    members = {
        "my-nodes.csv": "Id,Label\nn1,Al\nn2,Bo\nn3,Cy\n",
        "my-edges.csv": "Source,Target,Type\nn2,n1,Directed\n",
    }
    network = read(zipped(**members))
    assert (network.nodes, arcs(network)) == (("Al", "Bo", "Cy"), {("Bo", "Al"): 1})


def test_a_multiplex_with_the_names_of_its_layers_and_nodes(read):
    members = {
        "Toy/README.txt": "words",
        "Toy/Dataset/toy_multiplex.edges": "1 1 2 1\n2 3 2 4\n",
        "Toy/Dataset/toy_layers.txt": "layerID layerLabel\n1 marriage\n2 business\n",
        "Toy/Dataset/toy_nodes.txt": "nodeID nodeLabel\n1 Al\n2 Bo\n3 Cy\n4 Di\n",
    }
    network = read(zipped(**members))
    assert network.nodes == ("Al", "Bo", "Cy", "Di")
    assert layer_arcs(network) == {"marriage": {("Al", "Bo"): 1}, "business": {("Bo", "Cy"): 4}}


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (BRAIN | {"centres.txt": "a 0 0 0\n"}, "centres.txt has 1 region, but the weights have 3"),
        (BRAIN | {"tract_lengths.txt": "0 1\n1 0\n"}, "tract_lengths.txt has 2 rows"),
        (BRAIN | {"weights.txt.bz2": bz2.compress(bytes(2**22)) * 20}, "limit"),
        (CATALOGUED | {"nodes.csv": "# index, name\n0,a\n1,b\n"}, 'nodes.csv: It lacks the node "2"'),
    ],
)
def test_a_fault_is_named(read, members, message):
    with pytest.raises(InputError, match=message):
        read(zipped(**members))
