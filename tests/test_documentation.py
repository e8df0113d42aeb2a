"""The README, the manual and the examples run, and the manual names everything that is public."""

import inspect
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest
import typer

import bridge
import dynamics
import symmetry
from bridge.cli.app import COMMANDS, build
from tests.surface import is_method, member_names

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK = {"README.md", "catalogues.md", "transforms.md", "networks.md"}
PUBLIC = (symmetry, dynamics, bridge, bridge.plots)
# In the manual's shell blocks, make only checks that it has the target, and pip installs nothing.
SHELL_FUNCTIONS = f"""
python() {{ command {shlex.quote(sys.executable)} "$@"; }}
clustersync() {{ python -m bridge "$@"; }}
make() {{ command make --dry-run --directory {shlex.quote(str(ROOT))} "$@"; }}
pip() {{ true; }}
"""


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@dataclass
class Block:
    """A fenced block. One that opens as ```` ```sh realdata ```` needs published networks, and no earlier block."""

    language: str
    needs_real_data: bool
    text: str


def blocks(page):
    found = re.findall(r"^```(python|console|sh|toml)( realdata)?\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    return [Block(language, bool(mark), text) for language, mark, text in found]


def run_blocks(chosen, cli):
    names = {"__name__": "example"}
    for block in chosen:
        if block.language == "python":
            exec(compile(block.text, "the manual", "exec"), names)
        elif block.language == "toml":
            load_toml(block.text)
        elif block.language == "sh":
            run_shell(block.text, cli)
        else:
            compare_console(block.text, cli)


def load_toml(text):
    """A TOML block is a whole model or network. A comment on its first line may name it, for later blocks to use."""
    named = re.match(r"# (\S+\.toml)", text)
    path = Path(named[1] if named else "unnamed.toml")
    path.write_text(text, "utf-8")
    if "variables" in tomllib.loads(text):
        dynamics.models.load(path)
    else:
        symmetry.load(path)


def run_shell(text, cli):
    """Every line must succeed. Plain commands run in this process, which saves starting Python for each."""
    lines = [shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines() if "<<" not in text]
    if lines and all(words[:1] == ["clustersync"] and not {"|", ">", "<", "&&"} & set(words) for words in lines):
        for words in lines:
            outcome = cli(*words[1:])
            assert outcome.status == 0, f"{shlex.join(words)}\n{outcome.err}"
    else:
        done = subprocess.run(["bash", "-ec", SHELL_FUNCTIONS + text], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


def compare_console(text, cli):
    """Each line that is shown must be in its command's output."""
    for command, shown in re.findall(r"^\$ clustersync (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        outcome = cli(*shlex.split(command))
        assert outcome.status == 0 or shown.startswith("Error"), outcome.err
        printed = " ".join((outcome.out + outcome.err).split())
        assert [line for line in shown.splitlines() if " ".join(line.rstrip(".").split()) not in printed] == []


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[] if page.name in QUICK else pytest.mark.slow) for page in PAGES if blocks(page)],
    ids=lambda page: page.name,
)
def test_a_page_runs_from_top_to_bottom(page, cli):
    run_blocks([block for block in blocks(page) if not block.needs_real_data], cli)


@pytest.mark.realdata
@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(block.needs_real_data for block in blocks(page))], ids=lambda page: page.name
)
def test_a_page_runs_on_published_networks(page, cli, shared):
    for published in (*shared.glob("networks/*"), *shared.glob("formats/*")):
        if not Path(published.name).exists():
            Path(published.name).symlink_to(published)
    run_blocks([block for block in blocks(page) if block.needs_real_data], cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def is_described(value):
    """Whether someone wrote a docstring. A dataclass without one is given its own signature."""
    return bool(value.__doc__) and not value.__doc__.startswith(f"{value.__name__}(")


@pytest.mark.parametrize("package", PUBLIC, ids=lambda package: package.__name__)
def test_every_public_name_is_in_the_manual_and_has_a_docstring(package):
    api = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in package.__all__ if not re.search(rf"`{name}[`(]", api)] == []
    assert [name for name in package.__all__ if not is_described(getattr(package, name))] == []


@pytest.mark.parametrize("package", PUBLIC, ids=lambda package: package.__name__)
def test_every_method_for_users_has_a_docstring(package):
    """`member_names` leaves out the members whose docstring starts "Internal.", which are not for users."""
    classes = [value for name in package.__all__ if inspect.isclass(value := getattr(package, name))]
    methods = [(kind, name) for kind in classes for name in member_names(kind) if is_method(kind, name)]
    bare = [f"{kind.__name__}.{name}" for kind, name in methods if not inspect.getdoc(getattr(kind, name))]
    assert [name for name in bare if not name.endswith("__")] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_in_the_manual_as_shared_or_as_its_commands_own(name):
    manual = (ROOT / "docs" / "commands.md").read_text("utf-8")
    shared_options = manual.partition("## Shared options")[2].partition("\n## ")[0]
    own_rows = [row for row in manual.splitlines() if re.match(rf"\|[^|]*`{name}`", row)]
    assert own_rows
    documented = set(re.findall(r"--[\w-]+", " ".join([shared_options, *own_rows])))
    options = typer.main.get_command(build([])).commands[name].params
    flags = {max(option.opts, key=len) for option in options if option.opts[0].startswith("-")}
    assert flags - documented - {"--json"} == set()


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


@pytest.mark.slow
def test_the_example_of_a_circuit():
    printed = example("circuit.py")
    assert "order 16" in printed
    assert "of 0.05, the rhythm of period 37.0692 is stable" in printed
    assert "of -0.02, the rhythm of period 37.0692 is unstable" in printed


def test_the_architecture_names_only_paths_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    paths = re.findall(r"`((?:symmetry|dynamics|bridge|docs|tests|examples|data)/[\w/.]+)`", page)
    assert len(paths) > 50
    assert [path for path in paths if not (ROOT / path).exists()] == []
