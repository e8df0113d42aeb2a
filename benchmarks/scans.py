"""Whole bifurcation diagrams of the five-node network, with default options.

The absolute diagram runs warm on one core, and is set against 100 of the finite-difference monodromies that the
benchmarks of dynamics use. The Morris-Lecar diagram runs on one process and then on two, the start of the workers
included, so it needs two idle cores. Each time is the best of three, taken in turn with its peer.
"""

from functools import partial

import bridge
import dynamics
import symmetry
from benchmarks.dynamics_speed import five_node_orbit, peer_monodromy
from benchmarks.harness import in_turn, versus


def diagram(node, low, high, jobs):
    return partial(bridge.scan, symmetry.load("five-node"), node, vary={"sigma": (low, high)}, jobs=jobs)


def rows():
    monodromy = peer_monodromy(five_node_orbit())
    ours, peer = in_turn(
        diagram(dynamics.models.absolute(), -0.06, 0.02, jobs=1), lambda: [monodromy() for _ in range(100)]
    )
    yield versus("absolute diagram, one core", ours, "100 finite-difference monodromies", peer, 1)
    one, two = in_turn(*(diagram(dynamics.models.morris_lecar(), -0.03, 0.3, jobs) for jobs in (1, 2)))
    yield versus("Morris-Lecar diagram, two workers", two, "one worker", one, 1.6)
