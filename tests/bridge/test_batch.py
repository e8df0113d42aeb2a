"""The machinery that runs and stores units of work, apart from any kind of job."""

import functools
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest

import bridge
from bridge.cli.output import progress_bar
from bridge.tasks.batch import pipeline, workers
from bridge.tasks.batch.contract import FixedPlan, Independent, Storage
from bridge.tasks.batch.folder import Folder, unit_key


@dataclass
class Box:
    content: object


STORAGE = Storage("boxes", 1, Box)


def boxed(count, executor=None, folder=None):
    plan = FixedPlan(Independent(unit_key(number), functools.partial(Box, number)) for number in range(count))
    pipeline.Pipeline(executor, 3, folder).run(plan, lambda *_: None)
    return [box.content for box in plan.outcomes]


def test_outcomes_come_in_order_and_stored_ones_are_used(tmp_path):
    folder = Folder(tmp_path, STORAGE, {})
    folder.store(unit_key(2), Box("stored"))
    with ThreadPoolExecutor(3) as threads:
        assert boxed(5, threads, folder) == [0, 1, "stored", 3, 4]


@pytest.mark.parametrize("array", [np.array([[2**60 + 1, -1]]), np.array([True]), np.array([0.1j]), np.empty((0, 2))])
def test_an_array_is_stored_exactly(tmp_path, array):
    folder = Folder(tmp_path, STORAGE, {})
    folder.store("key", Box((array, None, np.int64(3))))
    back, *rest = folder.recall("key").content
    np.testing.assert_array_equal(back, array, strict=True)
    assert rest == [None, 3]


def test_a_worker_on_another_release_is_refused(monkeypatch):
    monkeypatch.setattr(pipeline, "release", lambda: "0.0.1")
    with ThreadPoolExecutor(1) as threads, pytest.raises(bridge.BridgeError, match=r"came from 0\.0\.1"):
        boxed(1, threads)


@pytest.mark.slow
def test_a_dask_cluster_on_another_release_is_refused_at_once(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "release", lambda: "0.0.1")
    cluster = distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    refused = pytest.raises(bridge.UsageError, match="Install the same release")
    with cluster, refused, workers.dask_workers(cluster.scheduler_address):
        pass


def test_workers_are_not_forked_while_another_thread_runs():
    with ThreadPoolExecutor(1) as threads:
        assert threads.submit(workers.start_method).result() == "spawn"


def test_the_progress_bar_has_no_thread(monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    before = threading.active_count()
    with progress_bar() as progress:
        progress("Working", 1, 2)
        assert threading.active_count() == before
    assert "Working" in capsys.readouterr().err


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert [workers.pool_size(jobs) for jobs in (8, 128)] == [8, 61]
