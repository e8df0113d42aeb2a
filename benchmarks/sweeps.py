"""Large networks of Morris-Lecar nodes at sigma 0.1: the local engine, and sweeps.

The local engine runs at its usual accuracy, from the same random phases as the exact engine. Its error is the largest
difference of any variable after 5 time units. A sweep point is `bridge.sweep` for 500 time units without settling, from
a network that has been read, so it includes the group, the transform and the kind of motion. Its peer is a Numba RK4 of
the whole network and one tangent vector, written for this one model, at step 0.02. Growth compares one such point, for
50 time units, on two random networks that grow by preferential attachment with two edges for each new node. The last
two rows are the whole command, in a new process, with settling, once the kernels are compiled.
"""

import tempfile
import time

import networkx as nx
import numpy as np

import bridge
import dynamics
import symmetry
from benchmarks.harness import SHARED, Row, best_time, in_turn, peak_memory, seconds, versus
from dynamics.interface import Starts
from tests.dynamics import runge_kutta

NODE = dynamics.models.morris_lecar()
SIGMA = 0.1
POWER = SHARED / "networks" / "power.gml"
INTERNET = SHARED / "networks" / "as-22july06.gml.gz"


def point(network, duration):
    """One point on a fresh copy of a network, which remembers no group or transform."""
    return lambda: bridge.sweep(symmetry.Network(network.weights), NODE, sigma=SIGMA, time=duration, settle=False)


def power_grid():
    network = symmetry.load(POWER)
    system = dynamics.ClusterSystem(NODE, network.matrix, sigma=SIGMA)
    start = Starts(system, np.random.default_rng(0)).on_cycle()
    ends = {}

    def follow(accuracy):
        ends[accuracy] = dynamics.simulate(system, start, 5, samples=2, accuracy=accuracy).state

    exact = best_time(lambda: follow(0), repeats=1, warm=False)
    yield versus("Power grid, 5 time units", best_time(lambda: follow(None), repeats=5), "exact engine", exact, 300)
    error = abs(ends[None] - ends[0]).max()
    yield Row("The error of that run", f"{error:.1e}", target="below 1e-4", met=error < 1e-4)
    runge_kutta.run(network.matrix, SIGMA, start, 0.1)
    point(network, 1)()
    ours, peer = in_turn(point(network, 500), lambda: runge_kutta.run(network.matrix, SIGMA, start, 500), repeats=2)
    yield versus("Power grid, one sweep point", ours, "RK4", peer, 1)


def growth():
    small, large = (symmetry.Network(nx.barabasi_albert_graph(size, 2, seed=0)) for size in (3_000, 30_000))
    point(small, 1)()
    brief, long = in_turn(point(small, 50), point(large, 50), repeats=2)
    ratio = long / brief
    yield Row(
        "One point on 30,000 nodes",
        seconds(long),
        f"3,000 nodes: {seconds(brief)}",
        f"{ratio:.1f}x the time",
        "at most 15x",
        ratio <= 15,
    )


def whole_command(case, arguments, most_seconds):
    arguments = [*map(str, arguments), "--model", "morris-lecar", "--sigma", str(SIGMA)]
    begun = time.perf_counter()
    memory = peak_memory(case, f"from bridge.cli.app import run\nassert run({arguments!r}) == 0", 2)
    taken = time.perf_counter() - begun
    met = memory.met and taken < most_seconds
    return Row(case, f"{seconds(taken)}, {memory.ours}", target=f"under {most_seconds} s and 2 GB", met=met)


def rows():
    yield from growth()
    if POWER.exists():
        yield from power_grid()
        with tempfile.TemporaryDirectory() as folder:
            yield whole_command("`analyse` of the power grid, with its report", ["analyse", POWER, "-o", folder], 120)
    if INTERNET.exists():
        yield whole_command("`sweep` of the autonomous systems, 22,963 nodes", ["sweep", INTERNET], 600)
