"""Node-link JSON in its dialects."""

import json

import networkx as nx
import pytest

from symmetry import InputError
from tests.symmetry.formats.network_files import arcs

NAMED = [{"name": "a"}, {"name": "b"}, {"name": "c"}]
IDENTIFIED = [{"id": "a"}, {"id": "b"}, {"id": "c"}]


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": NAMED, "links": [{"source": 0, "target": 1, "value": 2}]},
        {"nodes": NAMED, "links": [{"source": "a", "target": "b", "value": 2}]},
        {"nodes": IDENTIFIED, "links": [{"source": 0, "target": 1, "weight": 2}]},
        {"nodes": IDENTIFIED, "links": [{"source": {"id": "a"}, "target": {"id": "b"}, "weight": 2}]},
        {"nodes": ["a", "b", "c"], "edges": [["a", "b", 2]]},
        {"nodes": [{"id": n, "label": x} for n, x in enumerate("abc", 1)], "edges": [{"from": 1, "to": 2, "value": 2}]},
        {"multigraph": True, "nodes": IDENTIFIED, "links": [{"source": u, "target": v} for u, v in ("ab", "ba")]},
        {
            "graph": {
                "nodes": {x: {} for x in "abc"},
                "edges": [{"source": "a", "target": "b", "metadata": {"weight": 2}}],
            }
        },
        {"nodes": [{"key": x} for x in "abc"], "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]},
    ],
)
def test_one_network_in_many_dialects(read, document):
    network = read(json.dumps(document))
    assert (network.nodes, arcs(network)) == (tuple("abc"), {("a", "b"): 2})


def test_positions_count_from_zero_even_if_the_names_are_numbers(read):
    document = {"nodes": [{"name": "1"}, {"name": "2"}, {"name": "0"}], "links": [{"source": 0, "target": 1}]}
    assert arcs(read(json.dumps(document))) == {(1, 2): 1}


def test_tuples_name_nodes(read):
    assert arcs(read(json.dumps(nx.node_link_data(nx.grid_2d_graph(1, 2), edges="links")))) == {("(0, 0)", "(0, 1)"): 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"nodes": [{"id": 1}],\n"links": [\n{"source": 1}]}', "edge on line 3 lacks a source or a target"),
        ('{"nodes": [],\n"links": [\n{"source": 1, "target": 2, "weight": NaN}]}', "Line 3 has NaN"),
        ('{"nodes": [{"id": 1},\n{"id": 1}], "links": []}', "Line 2 declares the node"),
        ('{"nodes": [], "links": 5}', "must be a list of objects"),
        ('{"buses": []}', "but this has: buses"),
        ('{"nodes": [', "truncated at line 1"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
