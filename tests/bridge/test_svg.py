"""Charts written as SVG show what Matplotlib shows, where it belongs."""

import base64
import io
import re
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import symmetry
from bridge import plots
from bridge.plots.charts.blocks import blocks_chart
from bridge.plots.charts.marks import Band, Chart, Curve, Points
from bridge.plots.charts.network import network_chart
from bridge.report.svg.figure import svg_of
from bridge.report.svg.scales import ticks, y_limits


def elements(chart, name):
    return ElementTree.fromstring(svg_of([chart], 100)).findall(f".//{{*}}{name}")


def numbers(path):
    return np.array(re.findall(r"-?[\d.]+", path.get("d")), float)


def test_a_curve_passes_the_ticks_that_name_its_values():
    chart = Chart([Curve(np.array([10.0, 30.0]), np.array([4.0, -2.0]), "#123456", 1)], (10, 50))
    (curve,) = [path for path in elements(chart, "path") if path.get("stroke") == "#123456"]
    texts = {text.text: text for text in elements(chart, "text")}
    x0, y0, x1, y1 = numbers(curve)
    assert [x0, x1] == pytest.approx([float(texts[name].get("x")) for name in ("10", "30")], abs=0.1)
    assert [y0, y1] == pytest.approx([float(texts[name].get("y")) for name in ("4", "\N{MINUS SIGN}2")], abs=4)
    assert y0 < y1


@pytest.mark.parametrize("values", [(0, 0), (3, 3 + 1e-15), (-65.0001, -65.0002), (1e-12, 7e-12), (-1e9, 4e11)])
def test_any_range_has_ticks_that_say_their_values(values):
    low, high = y_limits(Chart([Curve(np.arange(2), np.array(values), "#000000", 1)], (0, 1)))
    found = ticks((low, high))
    assert low < min(values) <= max(values) < high and 3 <= len(found) <= 9
    written = [float(text.replace("\N{MINUS SIGN}", "-")) for text in found.values()]
    assert written == pytest.approx(list(found), rel=0, abs=1e-6 * (high - low))


def test_every_kind_of_mark_has_its_line_in_a_legend():
    x = np.arange(3.0)
    marks = [Band(x, x, x + 1, "#111111", "range"), Curve(x, x, "#222222", 1, "mean")]
    marks += [Points(x, x, "#333333", shape, label=shape) for shape in ".xos^Dvph<>X"]
    words = {text.text for text in elements(Chart(marks, (0, 2), legend=marks), "text")}
    assert words >= {mark.label for mark in marks}


def test_labels_stay_text():
    labels = ["<script>", '"&amp;', "$x^$", "a\x00\ud800"]
    state = symmetry.cluster_state(symmetry.Network(nx.cycle_graph(4, nx.DiGraph), nodes=labels), "orbits")
    assert [text.text for text in elements(network_chart(state), "text")][:4] == [*labels[:3], "a??"]


def test_the_block_pattern_has_matplotlibs_colours():
    transform = symmetry.block_diagonalise(symmetry.cluster_state(symmetry.load("karate"), "orbits"))
    (image,) = elements(blocks_chart(transform), "image")
    pixels = imread(io.BytesIO(base64.b64decode(image.get("href").partition(",")[2])))
    drawn = plots.blocks(transform, ax=Figure().add_subplot()).images[0]
    assert pixels == pytest.approx(np.asarray(drawn.to_rgba(drawn.get_array())), abs=0.01)


@pytest.mark.slow
def test_the_report_of_a_small_network_loads_no_matplotlib(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "bridge", "analyse", "five-node", "-o", tmp_path]
    assert "matplotlib" not in subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert (tmp_path / "report.html").read_text("utf-8").count('<img src="data:image/svg+xml') == 8
