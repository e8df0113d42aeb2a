"""Whole bifurcation diagrams and searches of the five-node network, with default options.

The absolute diagram runs warm on one core, and is set against 10 of the finite-difference monodromies that the
benchmarks of dynamics use. The Morris-Lecar diagram runs on one process and then on two, the start
of the workers included, so it needs two idle cores. The analysis is that of `make demo`, warm, in processor time,
beside the first release, commit eac1b28. Each time is the best of a few, taken in turn with its peer.
"""

from functools import partial

import bridge
import dynamics
import symmetry
from benchmarks import release
from benchmarks.dynamics_speed import five_node_orbit, peer_monodromy
from benchmarks.harness import Row, in_turn, versus

ANALYSE = (
    "import bridge, dynamics, symmetry; "
    "bridge.analyse(symmetry.load('five-node'), dynamics.models.absolute(), sigma=-0.03)"
)


def diagram(network, node, low, high, jobs):
    return partial(bridge.scan, symmetry.load(network), node, vary={"sigma": (low, high)}, jobs=jobs)


def analysis():
    case = "`analyse five-node`, absolute"
    with release.workers() as runners:
        if runners is None:
            return Row(case, "skipped: the first release is not in this clone's history")
        ours, theirs = release.least_times(runners, ANALYSE, repeats=3)
    return versus(case, ours, "the first release", theirs, 3)


def rows():
    monodromy = peer_monodromy(five_node_orbit())
    absolute = diagram("five-node", dynamics.models.absolute(), -0.06, 0.02, jobs=1)
    ours, peer = in_turn(absolute, lambda: [monodromy() for _ in range(10)], repeats=5)
    yield versus("absolute diagram, one core", ours, "10 finite-difference monodromies", peer, 1)
    node = dynamics.models.morris_lecar()
    one, two = in_turn(*(diagram("five-node", node, -0.03, 0.3, jobs) for jobs in (1, 2)), repeats=2)
    yield versus("Morris-Lecar diagram, two workers", two, "one worker", one, 1.6)
    yield analysis()
