"""Simulating a whole network, or the quotient of one of its states."""

from typing import Any

import dynamics
import symmetry
from dynamics import Node
from dynamics.interface import Progress, Starts, finite_number

from ..base.limits import TOGETHER
from ..core.reduction import generator, network_and_state, reduction
from ..core.starts import conjugate_holding, start_rows
from ..results.simulation import Simulation

# By default there are this many samples in the node's fastest time scale, within these bounds on all the numbers kept.
SAMPLE_DENSITY, FEWEST_SAMPLES, MOST_NUMBERS = 5, 201, 4_000_000


def simulate(
    state: "symmetry.ClusterState | symmetry.Network",
    node: Node,
    *,
    sigma: float,
    time: float,
    start: Any = None,
    samples: int | None = None,
    within: float = TOGETHER,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate a whole network, or a state's quotient with the transverse Lyapunov exponents along the way.

    ``start`` is an (N, m) array. Without it each cluster starts at a random phase of the node's own motion.

    >>> run = simulate(symmetry.load("five-node"), dynamics.models.absolute(), sigma=0.1, time=300)
    >>> run.clusters
    ((1, 2, 3, 4, 5),)
    """
    network, chosen = network_and_state(state)
    reduced = reduction(symmetry.cluster_state(network, []) if chosen is None else chosen)
    system, stream = reduced.system(node, sigma), generator(seed)
    if start is None:
        first = Starts(system, stream).on_cycle()
    else:
        rows = start_rows(start, network, node)
        if chosen is not None:
            reduced = conjugate_holding(rows, chosen)
            system = reduced.system(node, sigma)
        first = reduced.means(rows)
    for block in reduced.blocks:
        system.require_linearisable(block)
    within, time = (
        finite_number(within, "The distance within which nodes form a cluster"),
        finite_number(time, "The time", positive=True),
    )
    if samples is None:
        most = MOST_NUMBERS / (len(network) * system.shape[1])
        samples = max(FEWEST_SAMPLES, int(min(SAMPLE_DENSITY * time * system.population.fastest, most)))
    trajectory = dynamics.simulate(system, first, time, samples=samples, progress=progress)
    exponents = []
    for done, block in enumerate(reduced.blocks):
        if progress:
            progress("Transverse exponents", done, len(reduced.blocks))
        exponents.append(trajectory.lyapunov(block, seed=seed))
    return Simulation(reduced.state, trajectory, tuple(exponents), within)
