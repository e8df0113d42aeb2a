"""Timing a job in this checkout and in an earlier commit, each in a process of its own, in turn."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack, contextmanager

from benchmarks.harness import ROOT

RELEASE = "eac1b28"
# Each line of input is Python. The worker runs it and answers with the processor time that it took.
WORKER = """
import sys, time
names = {}
for line in sys.stdin:
    start = time.process_time()
    exec(line, names)
    print(time.process_time() - start, flush=True)
"""


@contextmanager
def checkouts():
    """Yield the folders of this checkout and of the release, or None if that is not in this clone's history."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield ROOT, folder


@contextmanager
def workers():
    """Yield a function for this checkout and one for the release, which each run a line and return its time.

    Yield None if the release is not in this clone's history.
    """
    with checkouts() as roots, ExitStack() as stack:
        yield roots and [stack.enter_context(_worker(root)) for root in roots]


def least_times(runners, line, repeats):
    """The least time of a line in each worker."""
    rounds = [[run(line) for run in runners] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


@contextmanager
def _worker(root):
    environment = os.environ | {"PYTHONPATH": str(root)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WORKER], cwd=root, env=environment, text=True, **pipes) as process:

        def run(line):
            print(line, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield run
