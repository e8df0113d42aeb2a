"""Whole bifurcation diagrams of the five-node network, with default options.

The absolute diagram runs warm on one core, and is set against 100 of the finite-difference monodromies that the
benchmarks of dynamics use. The Morris-Lecar diagram runs on one process and then on two, the start of the workers
included, so it needs two idle cores.
"""

import bridge
import dynamics
import symmetry
from benchmarks.dynamics_speed import five_node_orbit, peer_monodromy_time
from benchmarks.harness import best_time, versus


def diagram_time(node, low, high, jobs):
    network = symmetry.load("five-node")
    return best_time(lambda: bridge.scan(network, node, vary={"sigma": (low, high)}, jobs=jobs), repeats=1, warm=False)


def rows():
    peer = 100 * peer_monodromy_time(five_node_orbit())
    ours = min(diagram_time(dynamics.models.absolute(), -0.06, 0.02, jobs=1) for _ in range(2))
    yield versus("absolute diagram, one core", ours, "100 finite-difference monodromies", peer, 1)
    one, two = (diagram_time(dynamics.models.morris_lecar(), -0.03, 0.3, jobs) for jobs in (1, 2))
    yield versus("Morris-Lecar diagram, two workers", two, "one worker", one, 1.6)
