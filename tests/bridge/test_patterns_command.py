"""``clustersync patterns`` and its picture."""

import pytest

import bridge
import symmetry
from bridge.plots.canvas import figure_of


def test_the_hidden_pattern_of_a_path(cli):
    document = cli("patterns", "path:4", "--json").json
    assert document["complete"]
    assert document["counts"] == {"classes": "2", "lifted": "1", "hidden": "1", "multirhythms": "0"}
    hidden = document["patterns"][0]
    assert (hidden["label"], hidden["order"], hidden["lifted"], hidden["conjugates"]) == ("P1", 2, False, "1")
    assert hidden["cycles"] == [hidden["clusters"]] == [[[1, 4], [2, 3]]]


def test_a_vast_list_is_counted_and_cut_short(cli):
    outcome = cli("patterns", "complete:50", "--limit", 2)
    assert "143,685,723" in outcome.out and "P2 " in outcome.out and "P3 " not in outcome.out


def test_a_state_keeps_the_networks_labels(cli):
    listed = cli("patterns", "five-node", "--clusters", "A5", "--json").json["patterns"]
    assert [pattern["label"] for pattern in listed] == ["P5", "P6", "P7", "P8"]


@pytest.mark.parametrize("network", ["single", "path:4"])
def test_a_picture_is_written(cli, tmp_path, network):
    assert cli("patterns", network, "--plot", tmp_path / "patterns.svg").status == 0
    assert (tmp_path / "patterns.svg").read_text("utf-8").count("<path") > 0


def test_a_chart_marks_each_repeat_of_each_cluster():
    wave = symmetry.patterns(symmetry.load("five-node"))["P8"]
    (ax,) = figure_of(lambda ax: bridge.plots.patterns(wave, ax=ax)).axes
    marks = [line.get_xdata().tolist() for line in ax.lines if line.get_marker() == "o"]
    assert marks == [[0], [0.25], [0.5], [0.75], [0, 0.25, 0.5, 0.75]]
