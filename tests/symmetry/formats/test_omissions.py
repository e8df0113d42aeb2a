"""Whatever could change the answer is used, or named with the option that uses it."""

import json

import networkx as nx
import numpy as np
import pytest
from scipy.io import savemat

from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import layer_arcs, remarks, saved

PLAIN = (
    "spaces", "csv", "pandas", "R write.csv", "write_edgelist", "xlsx list", "savetxt", "labelled", "mtx", "gml",
    "graphml", "gexf", "pajek", "dimacs", "mat", "npy", "dot", "node-link", "cytoscape", "virtual brain",
)  # fmt: skip


def marked_square():
    graph = nx.cycle_graph("abcd")
    nx.set_node_attributes(graph, dict(zip("abcd", "EEII", strict=True)), "cell")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, ["gap", "gap", "chem", "chem"], strict=True)), "via")
    return graph


def marked_dot(graph):
    nodes = (f"{node} [cell={cell}]" for node, cell in graph.nodes(data="cell"))
    edges = (f"{tail} -- {head} [via={via}]" for tail, head, via in graph.edges(data="via"))
    return f"graph {{ {'; '.join([*nodes, *edges])} }}"


def marked_table(graph):
    cell = graph.nodes(data="cell")
    rows = [(tail, head, via, cell[tail], cell[head]) for tail, head, via in graph.edges(data="via")]
    return files.table([("source", "target", "via", "source_cell", "target_cell"), *rows])


MARKED = {
    "gml": lambda graph: saved(lambda stream: nx.write_gml(graph, stream)),
    "graphml": lambda graph: saved(lambda stream: nx.write_graphml(graph, stream)),
    "gexf": lambda graph: saved(lambda stream: nx.write_gexf(graph, stream)),
    "pajek": lambda graph: saved(lambda stream: nx.write_pajek(graph, stream)),
    "json": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
    "dot": marked_dot,
    "table": marked_table,
}


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_file_gets_no_such_note(read, name):
    notes = remarks(read(files.WRITERS[name](files.random_weights(4))))
    assert not any(option in notes for option in ("--layers", "--types", "--directed", "--rows", "--tolerance"))


@pytest.mark.parametrize("name", MARKED)
def test_kinds_are_named_until_they_are_used(read, name):
    content = MARKED[name](marked_square())
    assert "--layers via" in remarks(read(content)) and "--types cell" in remarks(read(content))
    network = read(content, layers="via", types="cell")
    assert remarks(network) == ""
    assert dict(zip(network.nodes, network.types, strict=True)) == dict(zip("abcd", "EEII", strict=True))
    pairs = {name: set(map(frozenset, edges)) for name, edges in layer_arcs(network).items()}
    assert pairs == {"gap": set(map(frozenset, ["ab", "ad"])), "chem": set(map(frozenset, ["bc", "cd"]))}


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("source,target,weight,sign\na,b,1,+\nb,c,1,-\n", "--layers sign"),
        ("source,target,delay\na,b,5\nb,c,9\n", "--layers delay"),
        ("source,target,weight,km\na,b,1,5\nb,c,1,9\n", "--layers"),
        ("a -> b\nb -| c\n", "--layers 'column 2'"),
        ("gap a b\ngap b c\nchem c d\n", "--format multiplex"),
        ("a b +\nb c -\n", "--layers 'column 3'"),
        ("a b {'weight': 2, 'kind': 'x'}\nb c {'weight': 2, 'kind': 'y'}\n", "--layers kind"),
        ("*Vertices 3\n*Edges\n1: 1 2\n2: 2 3\n", "--layers relation"),
        ("digraph { a -> b [arrowhead=tee]; b -> c; c -> a }", "--layers arrowhead"),
        ("*Vertices 3 1\n*Edges\n1 2\n1 3\n", "--types mode"),
        (saved(savemat, {"A": np.eye(3), "group": [1, 1, 2]}), "--types group"),
        ("pre,post\na,b\nb,c\n", "--directed"),
        ("bodyId_pre,bodyId_post,weight\n1,2,4\n2,3,4\n", "--directed"),
        ("a b\nb a\nb c\n", "--directed"),
        ("Source,Target,Type\na,b,Gerichtet\n", "--directed"),
        ("from \\ to,a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n", "--rows senders"),
        ("2 1 2 1\n1 2 3 1\n2 3 1 1\n1 1 3 1\n3 4 1 1\n", "--format multiplex"),
        ("a b 0.1\nb c 0.10000000149\n", "--tolerance 1e-06"),
    ],
)
def test_the_option_is_named(read, content, option):
    try:
        said = remarks(read(content))
    except InputError as error:
        said = str(error)
    assert option in said


@pytest.mark.parametrize(
    "content",
    [
        "pre,post\na,b\nb,a\n",
        "Source,Target,Type\na,b,Undirected\nb,a,Undirected\nb,c,Undirected\n",
        "source,target,kind\na,b,gap\nb,c,gap\n",
        "source,target,id,label\na,b,1,first\nb,c,2,second\n",
        "pre/post,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "to/from,a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n",
        "a b 1000000\nb c 1000001\n",
    ],
)
def test_what_cannot_change_the_answer_is_passed_over(read, content):
    assert remarks(read(content)) == ""


def test_weights_that_are_near_by_chance_are_passed_over(read):
    weights = np.triu(np.random.default_rng(0).uniform(1, 2, (150, 150)), 1)
    assert np.diff(np.unique(weights)).min() < 1e-6
    assert remarks(read(saved(np.save, weights + weights.T))) == ""


def test_kinds_that_look_alike_stay_apart_with_a_note(read):
    network = read("graph { a [cell=E]; b [cell=e]; a -- b [via=gap]; a -- b [via=Gap] }", layers="via", types="cell")
    assert "two layers" in remarks(network) and "two types" in remarks(network)


def test_a_second_kind_is_named_together_with_the_first(read):
    text = "source,target,sign,delay\na,b,+,1\nb,c,+,2\nc,d,-,2\n"
    assert "--layers sign,delay" in remarks(read(text, layers="sign"))
    assert list(read(text, layers="sign,delay").layers) == ["+/1", "+/2", "-/2"]


def test_unequal_directions_do_not_advise_adding_kinds_together(read):
    with pytest.raises(InputError, match=r"unequal.*--layers type.*--directed as well") as refusal:
        read("pre,post,type,weight\na,b,gap,1\nb,a,gap,1\na,b,chemical,2\n")
    assert "--simple" not in str(refusal.value)
