"""Fixtures that all tests share."""

import json
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest

from bridge.cli.app import run

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of published networks and reference values. Tests that use it are marked `realdata`."""
    if not (SHARED / "reference").is_dir():
        pytest.skip("the real data is not beside this checkout")
    return SHARED


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process: `cli("group", "petersen", "--json").json`."""

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke


def pytest_make_parametrize_id(val, argname):
    """Bytes can hold a time stamp, and parallel workers must agree on the name of every test."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def ctrl_c():
    """Let child processes hear Ctrl-C. They would ignore it if the tests were started as a background job."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
