"""No command writes over one of its own inputs."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import symmetry

MODEL = 'variables = ["v"]\n[[region]]\nfield = ["-v"]\n'
SIMULATE = "simulate path:2 --sigma 0 --time 1"
posix = pytest.mark.skipif(os.name != "posix", reason="needs links")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "command"),
    [
        ("own.csv", "1,2\n2,3\n", "catalogue own.csv -o own.csv"),
        ("own.csv", "1,2\n2,3\n", "catalogue own.csv -o new/../own.csv"),
        ("own.svg", "1 2\n2 3\n", "group own.svg --plot own.svg"),
        ("own.json", "1,3\n", "transform path:3 --clusters own.json -o own.json"),
        ("own.npz", MODEL, f"{SIMULATE} --model own.npz -o own.npz"),
        ("own.npz", json.dumps({"state": [[0, 1], [1, 0]]}), f"{SIMULATE} --model absolute --start own.npz -o own.npz"),
        ("analysis.json", "1 2\n2 3\n", "analyse analysis.json --format edgelist -o ."),
        ("A1.npz", "1 2\n2 3\n", "analyse A1.npz --format edgelist -o ."),
    ],
)
def test_an_input_is_left_as_it_was(cli, name, text, command):
    Path(name).write_text(text)
    outcome = cli(*command.split())
    assert outcome.status == 2 and f"would replace the input {name}" in outcome.err
    assert Path(name).read_text() == text


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(("source", "target"), [("own.csv", "link.csv"), ("link.csv", "own.csv")])
def test_a_link_is_the_same_file(cli, link, source, target):
    Path("own.csv").write_text("1,2\n")
    link("own.csv", "link.csv")
    assert cli("catalogue", source, "-o", target).status == 2
    assert Path("own.csv").read_text() == Path("link.csv").read_text() == "1,2\n"


def test_a_file_on_standard_input_is_an_input():
    Path("own.csv").write_text("1,2\n")
    with open("own.csv") as file:
        command = [sys.executable, "-m", "bridge", "catalogue", "-", "-o", "own.csv"]
        done = subprocess.run(command, stdin=file, capture_output=True, text=True)
    assert done.returncode == 2 and "would replace the standard input" in done.stderr
    assert Path("own.csv").read_text() == "1,2\n"


def test_an_earlier_output_is_replaced_and_the_protection_ends_with_the_command(cli):
    Path("own.csv").write_text("1,2\n")
    Path("states.csv").write_text("earlier")
    assert cli("catalogue", "own.csv", "-o", "states.csv").status == 0
    symmetry.catalogue(symmetry.load("own.csv")).save("own.csv")
    assert Path("own.csv").read_text() == Path("states.csv").read_text() != "earlier"
