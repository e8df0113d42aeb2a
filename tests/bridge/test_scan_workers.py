"""A scan gives the same result however it is run: on any workers, and after being killed."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import bridge
import symmetry
from bridge.documents.scans import scan_document
from bridge.tasks.scans import tasks
from dynamics import models

COMMAND = ["scan", "ring:4", "--model", "absolute", "--vary", "sigma=-0.06:0.02:3", "--effort", "0.5", "--json"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs process groups and SIGKILL")


def scan(**options):
    vary = {"sigma": (-0.06, 0.02, 3)}
    diagram = bridge.scan(symmetry.load("ring:4"), models.absolute(), vary=vary, effort=0.5, **options)
    return json.loads(json.dumps(scan_document(diagram)))


@pytest.fixture(scope="module")
def serial():
    return scan(jobs=1)


def stored(folder):
    return list(folder.glob("units/*/*.json"))


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def start(folder, *options):
    command = [sys.executable, "-m", "bridge", *COMMAND, "-o", folder, *options]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True)
    wait_until(lambda: len(stored(folder)) >= 8 or process.poll() is not None)
    return process


def test_any_executor_gives_the_same_result(serial):
    with ThreadPoolExecutor(5) as threads:
        assert scan(executor=threads, jobs=5) == serial
    assert len(serial["branches"]) > 5


@pytest.mark.slow
def test_spawned_processes_need_no_main_guard(serial, tmp_path):
    (tmp_path / "script.py").write_text(
        "import bridge, dynamics, symmetry\n"
        "from bridge.tasks.batch import workers\n"
        "workers.start_method = lambda: 'spawn'\n"
        "print('started')\n"
        "node, vary = dynamics.models.absolute(), {'sigma': (-0.06, 0.02, 3)}\n"
        "bridge.scan(symmetry.load('ring:4'), node, vary=vary, effort=0.5, jobs=2).save('out.json')\n"
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == "started\n"
    assert json.loads(json.dumps(scan_document(bridge.load_scan(tmp_path / "out.json")))) == serial


@posix_only
def test_a_killed_scan_resumes_and_leaves_no_worker(serial, tmp_path, monkeypatch):
    process = start(tmp_path, "--jobs", "2")
    process.kill()
    process.communicate(timeout=60)  # The pipes close only when every worker has gone.
    with pytest.raises(bridge.UsageError, match="has not finished"):
        bridge.load_scan(tmp_path)
    stored(tmp_path)[0].write_text('{"type": "Outco')
    assert scan(jobs=1, folder=tmp_path) == serial
    monkeypatch.setattr(tasks, "perform", lambda *_: pytest.fail("a stored unit was run again"))
    assert scan(jobs=1, folder=tmp_path) == serial


@posix_only
@pytest.mark.slow
def test_ctrl_c_ends_cleanly(tmp_path, ctrl_c):
    process = start(tmp_path, "--jobs", "2")
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, out, b"Traceback" in err) == (130, b"", False)
    assert not list(tmp_path.rglob("*.part"))


def test_a_folder_that_holds_something_else_is_left_alone(cli, tmp_path):
    command = ["scan", "single", "--model", "absolute", "--vary", "g=0.4:0.5:2", "--jobs", "1", "-o"]
    assert cli(*command, tmp_path / "scan").status == 0
    (tmp_path / "result.csv").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*") if path.is_file()}
    outcome = cli(*command, tmp_path / "scan", "--set", "vbar=0.2")
    assert (outcome.status, "different scan (it differs in: model)" in outcome.err) == (2, True)
    assert cli(*command, tmp_path).status == 2
    assert before == {path: path.read_bytes() for path in tmp_path.rglob("*.*") if path.is_file()}


@posix_only
@pytest.mark.slow
def test_losing_a_dask_worker_loses_nothing(serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, distributed.Client(cluster) as client:
        workers = client.run(os.getpid)
        process = start(tmp_path, "--scheduler", cluster.scheduler_address)
        assert process.poll() is None
        os.kill(min(workers.values()), signal.SIGKILL)
        out, err = process.communicate(timeout=240)
    assert process.returncode == 0, err
    assert json.loads(out) == serial


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_bad_input(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("bridge.tasks.batch.workers.PATIENCE", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = cli(*COMMAND, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert (outcome.status, "Cannot reach a Dask scheduler" in outcome.err) == (2, True)
