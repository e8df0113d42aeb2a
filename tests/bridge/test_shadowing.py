"""A user's own module that has the name of one of our packages is named, and is not run."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import bridge


def run_in(folder, *arguments):
    variables = os.environ | {"PYTHONPATH": str(Path(bridge.__file__).parents[1])}
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=variables, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["dynamics.py", "symmetry.py", "dynamics/__init__.py"])
def test_the_file_in_the_way_is_named(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("print('ran')")
    (tmp_path / "script.py").write_text("import bridge")
    (tmp_path / "clustersync").write_text("from bridge.cli.app import main")
    expected = f"{tmp_path / Path(name).parts[0]} hides the package"
    script = run_in(tmp_path, "script.py")
    assert f"ImportError: {expected}" in script.stderr and not script.stdout
    for command in (run_in(tmp_path, "-m", "bridge", "networks"), run_in(tmp_path, "clustersync")):
        assert command.returncode == 2 and command.stderr.startswith(f"Error: {expected}") and not command.stdout


def test_a_folder_of_data_with_such_a_name_does_no_harm(tmp_path):
    (tmp_path / "dynamics").mkdir()
    assert run_in(tmp_path, "-m", "bridge", "--help").returncode == 0
