"""The pictures show the numbers that they are given."""

from functools import cache

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import bridge
import dynamics
import symmetry
from bridge import plots
from bridge.plots.canvas import rendered

FIVE = symmetry.load("five-node")


@pytest.fixture
def ax():
    return Figure().add_subplot()


@cache
def two_clusters():
    return bridge.stability(symmetry.cluster_state(FIVE, "L3"), dynamics.models.absolute(), sigma=-0.03)[0]


def line(ax, label):
    (found,) = [each for each in ax.lines if each.get_label() == label]
    return found


def test_the_papers_states_have_different_colours_that_depend_on_the_label_alone():
    colours = {plots.state_colour(state.label) for state in symmetry.catalogue(FIVE)}
    assert len(colours) == 8 and plots.state_colour(None) not in colours
    assert plots.state_colour("A" + "7" * 5000).startswith("#")


def test_cluster_mates_share_a_colour_in_every_picture(ax):
    assert plots.clusters(two_clusters().cluster_state, ax=ax) is ax
    fills = [to_hex(colour) for colour in ax.collections[-1].get_facecolors()]
    assert fills[0] == fills[2] == fills[4] != fills[1] == fills[3]
    series = plots.time_series(two_clusters(), ax=Figure().add_subplot())
    assert [to_hex(line(series, name).get_color()) for name in ("1,3,5", "2,4")] == fills[:2]


def test_a_large_network_is_summarised(ax):
    state = symmetry.cluster_state(symmetry.load("star:1000"), "orbits")
    plots.clusters(state, ax=ax)
    assert [text.get_text() for text in ax.get_xticklabels()] == ["1", "999"] and not ax.collections
    sizes = plots.blocks(symmetry.block_diagonalise(state), ax=Figure().add_subplot())
    assert [bar.get_height() for bar in sizes.patches] == [998]


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.empty_graph(3), nx.cycle_graph(4, nx.DiGraph)], ids=str)
def test_labels_are_drawn_as_text_on_any_small_network(graph, ax):
    labels = ["$\\frac$", "_x", "\N{CJK UNIFIED IDEOGRAPH-4E2D}", "a\x00"][: len(graph)]
    plots.clusters(symmetry.cluster_state(symmetry.Network(graph, nodes=labels), "orbits"), ax=ax)
    assert r"\$\frac\$" in [text.get_text() for text in ax.texts]
    assert rendered(ax.figure, "svg") == rendered(ax.figure, "svg")


def test_the_lattice_has_coarse_states_above_fine_ones(ax):
    catalogue = symmetry.catalogue(FIVE)
    rows = {text.get_text(): text.get_position()[1] for text in plots.lattice(catalogue, ax=ax).texts}
    assert len(rows) == 8 and len(ax.patches) == 10 and ax.yaxis_inverted()
    assert all(rows[finer] > rows[coarser] for finer, coarser in catalogue.lattice())


def test_the_block_pattern_frames_each_block(ax):
    plots.blocks(symmetry.block_diagonalise(symmetry.cluster_state(FIVE, "A2")), ax=ax)
    shown = ax.images[0].get_array()
    assert [frame.get_width() for frame in ax.patches] == [3, 2] and not shown[:3, 3:].any() and shown[3:, 3:].all()


def test_multipliers_are_where_they_belong(ax):
    plots.multipliers(two_clusters(), ax=ax)
    assert line(ax, "parallel").get_xydata() @ [1, 1j] == pytest.approx(two_clusters().parallel)
    assert len(line(ax, "transverse").get_xdata()) == 6


def test_a_nullcline_is_where_the_field_vanishes(ax):
    plots.phase_plane(dynamics.models.absolute(), ax=ax)
    v, w = ax.collections[-2].get_paths()[0].vertices.T
    assert w == pytest.approx(np.abs(v), abs=0.02)
    with pytest.raises(bridge.UsageError, match='no variable "z"'):
        plots.phase_plane(dynamics.models.absolute(), ("v", "z"), ax=ax)


def test_a_raster_has_a_tick_for_each_spike_of_each_node(ax):
    run = bridge.simulate(symmetry.cluster_state(FIVE, "A3"), dynamics.models.integrate_and_fire(), sigma=0.02, time=30)
    ticks = np.array(plots.raster(run, ax=ax).collections[0].get_segments()).mean(axis=1)
    assert len(ticks) > 30 and ticks == pytest.approx(np.column_stack([run.spike_times, run.spike_nodes]))
    assert np.isnan(line(plots.phase_plane(run, ax=Figure().add_subplot()), "5").get_xdata()).sum() >= 7


def test_the_master_stability_region_carries_the_networks_eigenvalues(ax):
    result = bridge.msf(dynamics.models.morris_lecar(), np.linspace(-0.2, 2, 12), [-1, 0, 1], network=FIVE)
    plots.master_stability(result, sigma=0.2, ax=ax)
    assert sorted(set(ax.lines[-1].get_xdata().round(9))) == [0.6, 1.0]


def test_a_diagram_is_solid_just_where_it_is_stable(ax):
    node = dynamics.models.integrate_and_fire_planar()
    result = bridge.scan(symmetry.load("single"), node, vary={"aw": (0, 0.078)}, jobs=1)
    plots.diagram(result, ax=ax)
    tonic = [each for each in ax.lines if len(each.get_xdata()) > 1 and max(each.get_ydata()) < 5]
    spans = {each.get_linestyle(): sorted(np.array(each.get_xdata())[[0, -1]]) for each in tonic}
    assert spans["-"] == pytest.approx([0, 0.0742414447], abs=1e-8)
    assert spans[":"] == pytest.approx([0.0742414447, 0.078], abs=1e-8)
    assert {each.get_color() for each in ax.lines} == {plots.state_colour("A1")}


def test_a_map_colours_the_stable_cells(ax):
    sync, vary = symmetry.cluster_state(FIVE, "sync"), {"sigma": (-0.02, 0.02, 2), "g": (0.45, 0.5, 2)}
    plots.stability_map(bridge.scan(sync, dynamics.models.absolute(), vary=vary, jobs=1), ax=ax)
    picture = ax.images[0].get_array()
    assert (to_hex(picture[0, 0]), to_hex(picture[-1, -1])) == ("#ffffff", plots.state_colour("L1"))


@pytest.mark.parametrize(
    ("command", "suffix", "magic"),
    [
        ("group karate", "png", b"\x89PNG"),
        ("catalogue petersen", "pdf", b"%PDF"),
        ("transform five-node --clusters L3", "svg", b"<?xml"),
        ("analyse path:3", "png", b"\x89PNG"),
        ("node --model integrate-and-fire-planar", "png", b"\x89PNG"),
        ("stability five-node --model absolute --sigma 0.1 --clusters sync", "png", b"\x89PNG"),
        ("msf five-node --model absolute --real -0.2:1:13", "png", b"\x89PNG"),
        ("simulate ring:20 --model integrate-and-fire --sigma 0.01 --time 20", "png", b"\x89PNG"),
        ("scan five-node --model absolute --clusters sync --vary sigma=-0.1:0.1 --jobs 1", "png", b"\x89PNG"),
    ],
)
def test_every_command_draws_its_result(cli, tmp_path, command, suffix, magic):
    assert cli(*command.split(), "--plot", tmp_path / f"picture.{suffix}", "--json").json
    assert (tmp_path / f"picture.{suffix}").read_bytes().startswith(magic)
