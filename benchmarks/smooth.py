"""Rössler nodes coupled through y at sigma 0.12, against JiTCODE (DOP853) and heyoka, from the `benchmark` extra.

The jobs are the master stability function at 100 values over 2,000 time units, one Lyapunov exponent of the karate
club over as long, and 100 time units of the power grid. Each peer runs at a tolerance of 1e-8. Its error is the largest
in any variable or logarithmic growth at time 50, against our run at full precision. We then run at the loosest power of
ten that has no more error. Times are processor times on one thread, as set-up + run, in a fresh interpreter once the
library is imported. Our set-up includes loading the kernel from Numba's cache, and a peer's includes compiling the
model. heyoka takes the master stability function in SIMD batches of 8, and the networks in its compact mode.
"""

import importlib.util
import json
import os
import subprocess
import sys

import numpy as np

from benchmarks.harness import ROOT, SHARED, Row, versus
from benchmarks.smooth_jobs import job_named, outcome, with_clustersync

PEER_TOLERANCE = 1e-8
CASES = {"master": "master stability, 100 values", "karate": "karate, one exponent", "grid": "power grid"}
# The speed-up aimed for, where it is not simply to be ahead.
AIMS = {("master", "heyoka"): 1 / 1.5, ("master", "JiTCODE"): None}


def measured(library, name, tolerance, repeats):
    """The quickest of some runs."""
    command = [sys.executable, "-m", "benchmarks.smooth_jobs", library, name, str(tolerance)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    runs = [
        subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT, env=environment).stdout
        for _ in range(repeats)
    ]
    return min((json.loads(run.splitlines()[-1]) for run in runs), key=total)


def total(result):
    return result["set_up"] + result["run"]


def compare(name, peer):
    job = job_named(name)
    exact = outcome(with_clustersync(job, 0.0))

    def error(values):
        return abs(np.array(values) - exact).max()

    def text(result):
        return f"{result['set_up']:.2f} + {result['run']:.2f} s, error {error(result['outcome']):.0e}"

    repeats = 1 if name == "grid" else 3
    theirs = measured(peer, name, PEER_TOLERANCE, repeats)
    accuracies = (10.0**-digits for digits in range(4, 17))
    accuracy = next(a for a in accuracies if error(outcome(with_clustersync(job, a))) <= error(theirs["outcome"]))
    ours = measured("clustersync", name, accuracy, repeats)
    row = versus(CASES[name], total(ours), peer, total(theirs), AIMS.get((name, peer), 1))
    return Row(row.case, text(ours), f"{peer}: {text(theirs)}", row.result, row.target, row.met)


def rows():
    for name in CASES:
        if name == "grid" and not (SHARED / "networks" / "power.gml").exists():
            continue
        for peer in ("JiTCODE", "heyoka"):
            if importlib.util.find_spec(peer.lower()) is None:
                yield Row(CASES[name], "", f"{peer} is not installed")
            else:
                yield compare(name, peer)
