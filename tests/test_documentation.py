"""The README, the manual and the examples run, and the manual names everything that is public."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import bridge
import dynamics
import symmetry
from bridge.cli.app import build

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK = {"README.md", "catalogues.md", "transforms.md", "networks.md"}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def runnable(page):
    return re.findall(r"^```(python|console|toml)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[] if page.name in QUICK else pytest.mark.slow) for page in PAGES if runnable(page)],
    ids=lambda page: page.name,
)
def test_a_page_runs_from_top_to_bottom(page, cli):
    """Python runs as it stands. A console block's lines must be in its command's output. TOML names its file."""
    names = {"__name__": "example"}
    for language, text in runnable(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "toml" and (named := re.match(r"# (\S+\.toml)", text)):
            Path(named[1]).write_text(text)
        elif language == "console":
            for command, shown in re.findall(r"^\$ clustersync (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                outcome = cli(*shlex.split(command))
                assert outcome.status == 0 or shown.startswith("Error"), outcome.err
                printed = " ".join((outcome.out + outcome.err).split())
                assert [line for line in shown.splitlines() if " ".join(line.rstrip(".").split()) not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_manual_names_every_public_name_and_flag():
    api, commands = ((ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "commands.md"))
    for package in (symmetry, dynamics, bridge, bridge.plots):
        assert [name for name in package.__all__ if not re.search(rf"`{name}\b", api)] == []
        assert all(getattr(package, name).__doc__ for name in package.__all__)
    for command in typer.main.get_command(build([])).commands.values():
        flags = [max(option.opts, key=len) for option in command.params if option.opts[0].startswith("-")]
        assert [flag for flag in flags if flag not in commands] == []


def example(name, *arguments):
    done = subprocess.run([sys.executable, ROOT / "examples" / name, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_example_of_a_real_network(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["real_network.py"])
    runpy.run_path(str(ROOT / "examples" / "real_network.py"))
    printed = capsys.readouterr().out
    assert "order 480" in printed and "trace of G: 156.000000" in printed  # twice the 78 edges
    assert len(Path("states.jsonl").read_text().splitlines()) == 29


@pytest.mark.slow
def test_the_example_of_a_new_model():
    printed = example("new_model.py")
    assert "Period 6.94421615" in printed and "anti-phase" in printed


@pytest.mark.slow
def test_the_example_of_a_scan_on_dask():
    assert "L3 -0.0477269 to -0.00279" in example("dask_scan.py")


@pytest.mark.slow
def test_the_papers_figures_are_redrawn():
    printed = example("paper", "figures")
    assert len(list(Path("figures").glob("*.png"))) == 14
    for figure in ("11 spikes, period 116.87062312", "beta = -0.16695695", "period 9.16015966", "period 3.90432683"):
        assert figure in printed
    assert "absolute: stable states A1, A3, A4, L1, L3" in printed


@pytest.mark.slow
def test_the_readmes_picture_is_redrawn():
    assert "A2 A3 A4 A5 L1 L3" in example("overview.py") and Path("overview.png").stat().st_size > 10_000
