"""Labelled matrices in a frame of classes, and with fewer rows than columns."""

import numpy as np
import pytest

from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import arcs, remarks


def framed(weights, labels, classes, rows):
    """The layout of the WormWiring workbooks: bands above and beside, and the labels on all four sides."""
    band = [kind if kind not in classes[:place] else "" for place, kind in enumerate(classes)]
    header = ["", "", "", *labels, "", ""]
    body = [
        [band[row], "", labels[row], *(weight or "" for weight in weights[row].tolist()), labels[row], band[row]]
        for row in range(rows)
    ]
    return [["", "", "", *band, "", ""], [""] * len(header), header, *body, header, ["", "", "", *band, "", ""]]


@pytest.mark.parametrize("save", [files.table, lambda rows: files.workbook(Sheet=rows)])
@pytest.mark.parametrize("seed", range(4))
def test_writing_then_reading_is_the_identity(read, save, seed):
    weights = files.random_weights(seed, directed=True)
    size = len(weights)
    rows = size - 2 * (seed % 2)
    weights[rows:] = 0
    labels = files.NAMES[:size]
    classes = ["SENSORY"] * 2 + ["INTER"] * (size - 3) + ["MUSCLE"]
    network = read(save(framed(weights, labels, classes, rows)), rows="senders", types="class")
    assert (list(network.nodes), list(network.types)) == (labels, classes)
    assert network.weights.toarray() == pytest.approx(weights.T, rel=1e-15)


def test_either_side_may_be_the_shorter_and_in_any_order(read):
    expected = {("b", "c"): 1, ("a", "b"): 2, ("a", "d"): 3}
    assert arcs(read(",a,b,c,d\nb,0,0,1,0\na,0,2,0,3\n", rows="senders")) == expected
    tall = read(",b,a\na,0,0\nb,0,2\nc,1,0\nd,0,3\n")
    assert arcs(tall) == expected and "no column for 2 nodes" in remarks(tall)


def test_an_empty_column_with_no_row_is_a_node(read):
    network = read(",A,B,C,D,E\na,,1,,2,\nb,,,1,,\nc,,,,,\n", rows="senders")
    assert (network.nodes, arcs(network)) == (tuple("abcDE"), {("a", "b"): 1, ("a", "D"): 2, ("b", "c"): 1})


def test_a_symmetric_matrix_that_lacks_its_last_rows_may_be_truncated(read):
    text = files.table(files.labelled(np.ones((5, 5)), labels="abcde")[:-1])
    with pytest.raises(InputError, match=r"truncated.*--rows"):
        read(text)
    assert read(text, rows="senders").edge_count == 20


def test_entries_with_no_label_are_refused(read):
    with pytest.raises(InputError, match="Line 3 has entries of the matrix, but no label"):
        read("class,,a,b,c,d\nE,a,0,1,0,0\nE,,1,0,0,0\nI,c,0,0,0,1\nI,d,0,0,1,0\n")
