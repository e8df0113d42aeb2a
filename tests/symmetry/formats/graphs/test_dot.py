"""The DOT language."""

import pytest

from symmetry import InputError
from tests.symmetry.formats.network_files import arcs, layer_arcs


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("graph{a--b--c}", {("a", "b"): 1, ("b", "c"): 1}),
        ("digraph { a -> {b c} }", {("a", "b"): 1, ("a", "c"): 1}),
        ("digraph { a, b -> c }", {("a", "c"): 1, ("b", "c"): 1}),
        ("digraph { subgraph s { a; b } subgraph s {} -> c }", {("a", "c"): 1, ("b", "c"): 1}),
        ("graph { a -- b; b -- a }", {("a", "b"): 2}),
        ("strict graph { a -- b; b -- a [weight=3] }", {("a", "b"): 3}),
        ("graph { a -- b; { edge [weight=2] b -- c } c -- d }", {("a", "b"): 1, ("b", "c"): 2, ("c", "d"): 1}),
        ("digraph { a -> b [dir=back]; b -> c [dir=none] }", {("b", "a"): 1, ("b", "c"): 1, ("c", "b"): 1}),
        ("digraph { a:out:s -> b:in [color=red][weight=-1.5e-3] }", {("a", "b"): -1.5e-3}),
        ('/* a -- z */ GRAPH "my graph" {\n# 1 "x"\nrankdir=LR; "a" + "b" -- "q\\"r" // c -- d\n}', {("ab", 'q"r'): 1}),
        ('graph { "node" -- "a;b{" [label=<<b>x -- y</b>>] }', {("node", "a;b{"): 1}),
        ('graph { 0 [label="Ann"]; 1 [label="Zoë"]; 0--1 }', {("Ann", "Zoë"): 1}),
        ("digraph { 1->-2 }", {(1, -2): 1}),
    ],
)
def test_each_rule_of_the_language(read, text, expected):
    assert arcs(read(text)) == expected


def test_styles_and_clusters_may_be_kinds(read):
    text = "digraph { subgraph cluster_e { a b } subgraph cluster_i { c } a -> c; c -> b [arrowhead=tee] }"
    network = read(text, types="cluster", layers="arrowhead")
    assert network.types == ("cluster_e", "cluster_e", "cluster_i")
    assert layer_arcs(network) == {"normal": {("a", "c"): 1}, "tee": {("c", "b"): 1}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph {\n a -> b\n}", 'Line 2 has "->" where DOT needs --'),
        ('graph {\n a -- "b\n}', "Line 2.*truncated"),
        ("graph { a -- b [label=<x] }", "never closed"),
        ("graph a { x } graph b { y }", "2 graphs: a, b"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
