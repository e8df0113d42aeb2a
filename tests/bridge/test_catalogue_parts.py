"""The parts of a catalogue in the command, the picture and the report."""

import bridge
import symmetry
from bridge.cli.commands import catalogue
from bridge.plots.canvas import figure_of


def test_the_karate_club_is_a_product_of_three_parts(cli):
    parts = cli("catalogue", "karate", "--limit", 0, "--json").json["parts"]
    assert [part["nodes"] for part in parts] == [[[18, 22]], [[5, 6, 7, 11]], [[15, 16, 19, 21, 23]]]
    assert [part["counts"]["symmetry"]["classes"] for part in parts] == ["2", "2", "7"]
    assert [state["clusters"] for state in parts[1]["states"]] == [[[5, 11], [6, 7]], []]
    assert parts[1]["lattice"] == [[1, 0]]
    assert "each of 3 independent parts" in cli("catalogue", "karate").out
    assert "independent part" not in cli("catalogue", "five-node").out


def test_a_few_states_do_not_wait_for_a_long_search(cli, monkeypatch):
    monkeypatch.setattr(catalogue, "_QUICK_SECONDS", 0)
    quick = cli("catalogue", "grid:4x4", "--limit", 1, "--json")
    assert not quick.json["complete"] and quick.json["states"][0]["label"] == "L1" and "--time-limit" in quick.err
    assert cli("catalogue", "grid:4x4", "--limit", 1, "--time-limit", 60, "--json").json["complete"]
    assert cli("catalogue", "grid:4x4", "--limit", 0, "--json").json["complete"]


def test_the_picture_has_a_lattice_for_each_part():
    states = symmetry.catalogue(symmetry.load("karate"))
    (ax,) = figure_of(lambda ax: bridge.plots.parts(states, ax=ax)).axes
    assert [len(inset.texts) for inset in ax.child_axes] == [2, 2, 7]


def test_an_analysis_has_the_parts_in_its_json_and_report(cli, tmp_path):
    (tmp_path / "net.csv").write_text("from,to\na,<i>\na,j\na,b\nb,c\nc,x\nc,y\nc,z\n")
    found = cli("analyse", tmp_path / "net.csv", "--limit", 1, "-o", tmp_path / "out", "--json").json
    assert [part["nodes"] for part in found["parts"]] == [[["<i>", "j"]], [["x", "y", "z"]]]
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "<h2>Independent parts</h2>" in page and "&lt;i&gt;,j" in page and "<i>" not in page
