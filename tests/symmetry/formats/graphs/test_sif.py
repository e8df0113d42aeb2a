"""The Simple Interaction Format."""

import pytest

from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import arcs, layer_arcs, remarks


@pytest.mark.parametrize("seed", range(6))
def test_writing_then_reading_is_the_identity(read, seed):
    separator = " \t"[seed % 2]
    layers = {
        kind: files.random_weights(seed + len(kind), directed=True, weighted=False) for kind in ("pd", "inhibits")
    }
    rows = [
        (tail + 1, kind, *(column.nonzero()[0] + 1))
        for kind, weights in layers.items()
        for tail, column in enumerate(weights.T)
        if column.any()
    ]
    network = read(files.table([*rows, ["99"]], delimiter=separator), "a.sif", layers="interaction", directed=True)
    assert layer_arcs(network) == {kind: {arc[:2]: 1 for arc in files.triples(w)} for kind, w in layers.items()}
    assert network.nodes[-1] == 99


def test_tabs_let_labels_have_spaces_and_a_repeat_counts_once(read):
    network = read("source\tinteraction\ttarget\nMAP kinase\tpp\tp53\t\nMAP kinase\tpp\tp53\n", "a.sif")
    assert arcs(network) == {("MAP kinase", "p53"): 1} and "--directed" not in remarks(network)


def test_an_interaction_that_may_have_a_direction_is_named(read):
    assert "--directed" in remarks(read("a activates b\n", format="sif"))


def test_a_line_of_two_fields_is_refused(read):
    with pytest.raises(InputError, match="Line 2 should give"):
        read("a pp b\nb pp\n", "a.sif")
