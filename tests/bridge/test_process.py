"""The command as a process: what it imports, and how it ends."""

import json
import os
import signal
import subprocess
import sys

import pytest

from bridge.cli.app import COMMANDS

COMMAND = [sys.executable, "-m", "bridge"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pipes")


def test_help_imports_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    imported = {line.split("|")[-1].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "typer" in imported
    assert not imported & {"numba", "sympy", "matplotlib", "scipy", "networkx"}
    assert all(name in done.stdout for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    outcome = cli(name, "--help")
    assert outcome.status == 0 and f"clustersync {name}" in outcome.out and "--json" in outcome.out


@pytest.mark.slow
def test_only_the_first_run_compiles(tmp_path):
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run([*COMMAND, "group", "karate", "--json"], env=variables, capture_output=True, text=True)
        for _ in range(2)
    )
    assert first.stderr.count("Compiling") == 1 and "Compiling" not in second.stderr
    assert json.loads(first.stdout)["order"] == "480" and first.stdout == second.stdout


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_ends_quietly(unbuffered, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "networks"], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


def interrupted(*arguments, once):
    """Start a command, press Ctrl-C as soon as `once()` holds, and return how it ended."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes) as process:
        try:
            while not once():
                with pytest.raises(subprocess.TimeoutExpired):
                    process.wait(0.05)
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    return process.returncode, errors


@posix
def test_ctrl_c_leaves_an_earlier_file_as_it_was(tmp_path, ctrl_c):
    target = tmp_path / "states.jsonl"
    target.write_text("earlier")
    status, errors = interrupted(
        *("catalogue", "star:70", "--kind", "symmetry", "-o", target),
        once=lambda: any(path.stat().st_size for path in tmp_path.glob(".*.part")),
    )
    assert status == 130 and "Traceback" not in errors
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "earlier"
