"""The jobs of `benchmarks.smooth`, written once for each library.

``python -m benchmarks.smooth_jobs LIBRARY JOB TOLERANCE`` does one in a fresh interpreter, and prints JSON.
"""

import contextlib
import importlib
import json
import os
import sys
import tempfile
import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

import symmetry
from benchmarks.harness import SHARED

A, B, C = 0.2, 0.2, 9.0
SIGMA = 0.12
# Perturbations are rescaled at this interval.
INTERVAL = 5.0
# Chaos parts any two runs in the end, so errors are measured at this time.
CHECK_TIME = 50.0


@dataclass(frozen=True)
class Job:
    """Rössler nodes coupled through y by a Laplacian, with a perturbation in each of some blocks.

    Row r of ``blocks`` lies at node ``clusters[r]``, and belongs to the perturbation ``groups[r]``.
    """

    laplacian: sparse.csr_array
    blocks: sparse.csr_array
    clusters: np.ndarray
    groups: np.ndarray
    time: float

    @property
    def start(self):
        return [5, 0, 0.05] + np.random.default_rng(0).normal(size=(self.laplacian.shape[0], 3)) * [1, 1, 0.01]

    @property
    def vector(self):
        return np.ones((len(self.groups), 3)) / (3 * np.bincount(self.groups)[self.groups, None])


def job_named(name):
    if name == "master":
        betas = sparse.diags_array(np.linspace(0.05, 5, 100) / SIGMA).tocsr()
        return Job(sparse.csr_array((1, 1)), betas, np.zeros(100, int), np.arange(100), 2000)
    network = symmetry.load("karate" if name == "karate" else SHARED / "networks" / "power.gml")
    laplacian = sparse.csr_array(network.matrix).astype(float)
    if name == "karate":
        return Job(laplacian, laplacian, np.arange(len(network)), np.zeros(len(network), int), 2000)
    return Job(laplacian, sparse.csr_array((0, 0)), np.zeros(0, int), np.zeros(0, int), 100)


def with_clustersync(job, tolerance):
    """Each of these sets a job up, and returns a function that gives the state and the growths after some time."""
    import dynamics
    from dynamics.engines.choice import engine_for
    from dynamics.system.blocks import Bundle

    system = dynamics.ClusterSystem(dynamics.models.rossler().via("y"), job.laplacian, sigma=SIGMA)
    matrix = job.blocks.toarray()
    members = [np.flatnonzero(job.groups == group) for group in np.unique(job.groups)]
    bundle = Bundle(tuple(dynamics.TransverseBlock(matrix[np.ix_(rows, rows)], job.clusters[rows]) for rows in members))
    engine = engine_for(system, tolerance)

    def run(duration):
        vector = job.vector / system.units
        stretch = engine.carry(job.start, duration, max(round(duration / INTERVAL), 1), bundle, vector)
        sizes = np.bincount(job.groups, abs(vector * system.units).sum(axis=1))
        return stretch.end, stretch.growths.sum(axis=1) + np.log(sizes)

    run(1e-3)
    return run


def equations(job, symbol, total):
    """The derivative of each variable, and then of each entry of the perturbations. ``symbol(k)`` is number k."""

    def coupling(matrix, row, first):
        entries = slice(*matrix.indptr[row : row + 2])
        pairs = zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True)
        return [-SIGMA * weight * symbol(first + 3 * column + 1) for column, weight in pairs]

    count = job.laplacian.shape[0]
    for node in range(count):
        x, y, z = (symbol(3 * node + a) for a in range(3))
        yield from (-y - z, total([x, A * y, *coupling(job.laplacian, node, 0)]), B + z * (x - C))
    for row, node in enumerate(job.clusters.tolist()):
        x, z = symbol(3 * node), symbol(3 * node + 2)
        dx, dy, dz = (symbol(3 * (count + row) + a) for a in range(3))
        yield from (-dy - dz, total([dx, A * dy, *coupling(job.blocks, row, 3 * count)]), z * dx + (x - C) * dz)


def rescaling(job, advance):
    """The function of `with_clustersync`, from one that takes all the variables some time ahead."""

    def run(duration):
        values = np.vstack([job.start, job.vector])
        count = job.laplacian.shape[0]
        interval = INTERVAL if len(job.groups) else duration
        growths = 0.0
        for _ in range(round(duration / interval)):
            values = advance(values.ravel(), interval).reshape(-1, 3).copy()
            sizes = np.bincount(job.groups, abs(values[count:]).sum(axis=1))
            values[count:] /= sizes[job.groups, None]
            growths = growths + np.log(sizes)
        return values[:count], growths

    return run


def with_jitcode(job, tolerance):
    import jitcode
    import symengine

    field = list(equations(job, jitcode.y, lambda terms: symengine.Add(*terms)))
    solver = jitcode.jitcode(field, n=len(field), verbose=False)
    solver.generate_f_C(simplify=False)
    # Its build would read this project's pyproject.toml, fail, and leave JiTCODE to fall back on Python.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        solver.compile_C()
    solver.set_integrator("dop853", atol=tolerance, rtol=tolerance, nsteps=10**8)

    def advance(values, duration):
        solver.set_initial_value(values, 0.0)
        return solver.integrate(duration)

    return rescaling(job, advance)


def with_heyoka(job, tolerance):
    import heyoka

    heyoka.llvm_state.set_diskcache_enabled(False)
    heyoka.set_nthreads(1)
    if job.laplacian.shape[0] == 1:
        return _with_heyoka_batches(heyoka, job, tolerance)
    symbols = [heyoka.expression(f"x{k}") for k in range(job.start.size + job.vector.size)]
    system = list(zip(symbols, equations(job, symbols.__getitem__, heyoka.sum), strict=True))
    solver = heyoka.taylor_adaptive(system, [0.0] * len(symbols), tol=tolerance, compact_mode=True)

    def advance(values, duration):
        solver.time = 0.0
        solver.state[:] = values
        solver.propagate_until(duration)
        return solver.state

    return rescaling(job, advance)


def _with_heyoka_batches(heyoka, job, tolerance):
    """One node and one perturbation, with a value of beta in each SIMD lane. That is heyoka's fastest way."""
    x, y, z, dx, dy, dz = symbols = heyoka.make_vars("x", "y", "z", "dx", "dy", "dz")
    field = [-y - z, x + A * y, B + z * (x - C), -dy - dz, dx + (A - heyoka.par[0]) * dy, z * dx + (x - C) * dz]
    width = 8
    solver = heyoka.taylor_adaptive_batch(list(zip(symbols, field, strict=True)), np.zeros((6, width)), tol=tolerance)
    count = len(job.groups)
    batches = np.resize(SIGMA * job.blocks.diagonal(), (-(-count // width), width))

    def run(duration):
        growths = np.zeros(batches.shape)
        state = solver.state
        for betas, growth in zip(batches, growths, strict=True):
            solver.pars[0] = betas
            solver.set_time(0.0)
            state[:] = np.append(job.start, job.vector[0])[:, None]
            for _ in range(round(duration / INTERVAL)):
                solver.propagate_for(INTERVAL)
                sizes = abs(state[3:]).sum(axis=0)
                state[3:] /= sizes
                growth += np.log(sizes)
        return state[:3, :1].T.copy(), growths.ravel()[:count]

    return run


LIBRARIES = {
    "clustersync": (with_clustersync, ["dynamics.engines.choice", "dynamics.models", "scipy.linalg"]),
    "JiTCODE": (with_jitcode, ["jitcode", "symengine"]),
    "heyoka": (with_heyoka, ["heyoka"]),
}


def processor_time():
    """That of this process and of the compilers that it has run."""
    return time.process_time() + os.times().children_user + os.times().children_system


def outcome(run):
    """The numbers by which a run's error is judged."""
    state, growths = run(CHECK_TIME)
    return np.append(state, growths)


def main(library, name, tolerance):
    job = job_named(name)
    set_up, modules = LIBRARIES[library]
    for module in modules:
        importlib.import_module(module)
    began = processor_time()
    run = set_up(job, float(tolerance))
    ready = processor_time()
    run(job.time)
    done = processor_time()
    print(json.dumps({"set_up": ready - began, "run": done - ready, "outcome": outcome(run).tolist()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
