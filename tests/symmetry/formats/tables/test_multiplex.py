"""Multiplex edge lists."""

import numpy as np
import pytest

from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import layer_arcs

LAYOUTS = {
    "layer first": lambda layer, tail, head, weight: (layer, tail, head, weight),
    "layer of each end": lambda layer, tail, head, weight: (tail, layer, head, layer, weight),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", range(6))
def test_writing_then_reading_is_the_identity(read, layout, seed):
    layers = {str(layer): files.triples(files.random_weights(9 * seed + layer, directed=True)) for layer in (1, 2)}
    text = files.lines(LAYOUTS[layout](layer, *arc) for layer in layers for arc in layers[layer])
    network = read(text, format="multiplex", directed=True)
    assert layer_arcs(network) == {name: {arc[:2]: arc[2] for arc in arcs} for name, arcs in layers.items()}
    for name in ("network", "network.edges"):
        with pytest.raises(InputError, match="--format multiplex"):
            read(text, name, simple=True)


@pytest.mark.parametrize(
    "content",
    [
        "x a b\ny b c\ny c d\n",
        "a b x\nb c y\nc d y\n",
        "a x b x\nb y c y\nc y d y\n",
        "layerID nodeID nodeID weight\nx a b 1\ny b c 1\ny c d 1\n",
        "node.from,layer.from,node.to,layer.to,weight\na,x,b,x,1\nb,y,c,y,1\nc,y,d,y,1\n",
        "weight,layer,target,source\n1,x,b,a\n1,y,c,b\n1,y,d,c\n",
        "target,source,layer\nb,a,x\nc,b,y\nd,c,y\n",
    ],
)
def test_one_network_in_many_layouts(read, content):
    expected = {"x": {("a", "b"): 1}, "y": {("b", "c"): 1, ("c", "d"): 1}}
    assert layer_arcs(read(content, format="multiplex", directed=True)) == expected


def test_an_array_may_hold_the_list(read):
    content = files.saved(np.save, [[1, 5, 6, 2], [2, 6, 7, 3]])
    assert layer_arcs(read(content, format="multiplex")) == {"1": {(5, 6): 2}, "2": {(6, 7): 3}}


@pytest.mark.parametrize("text", ["1 1 2 1 1\n1 2 2 2 1\n1 1 1 2 1\n", "1 1 2 1\n1 2 2 2\n1 1 3 2\n"])
def test_links_between_layers_are_refused_by_name(read, text):
    with pytest.raises(InputError, match=r"1 link between layers, the first from layer 1 to layer 2 \(line 3\)"):
        read(text, format="multiplex")


def test_the_advice_for_a_list_that_only_looks_like_layers_is_sound(read):
    text = "1 3 4 9\n1 4 5 9\n1 5 6 9\n2 3 6 9\n2 4 7 9\n"
    with pytest.raises(InputError, match="--ends 1,2"):
        read(text)
    assert files.arcs(read(text, ends="1,2", directed=True))[2, 4] == 7
