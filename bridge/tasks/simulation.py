"""Simulating a whole network, or the quotient of one of its states."""

from typing import Any

import dynamics
import symmetry
from dynamics import Node
from dynamics.interface import Progress, Starts, finite_number

from ..base.limits import TOGETHER
from ..core.breaking import Breaking
from ..core.reduction import generator, network_and_state, reduction
from ..core.starts import conjugate_holding, start_rows
from ..results.exponents import named_exponents
from ..results.simulation import Simulation

# By default there are this many samples in the node's fastest time scale, within these bounds on all the numbers kept.
SAMPLE_DENSITY, FEWEST_SAMPLES, MOST_NUMBERS = 5, 201, 4_000_000
# With more clusters than this, each sample costs a step and much memory, so the least number is smaller.
LARGE, FEWEST_LARGE_SAMPLES = 1000, 51


def simulate(
    state: "symmetry.ClusterState | symmetry.Network",
    node: Node,
    *,
    sigma: float,
    time: float,
    start: Any = None,
    samples: int | None = None,
    accuracy: float | None = None,
    within: float = TOGETHER,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate a whole network, or a state's quotient with the transverse Lyapunov exponents along the way.

    ``start`` is an (N, m) array. Without it each cluster starts at a random phase of the node's own motion.
    ``accuracy`` is the relative error allowed in each period, and 0 is exact to rounding. By default a run of up to
    100 clusters is exact, and a larger one is made to 1e-4.

    >>> run = simulate(symmetry.load("five-node"), dynamics.models.absolute(), sigma=0.1, time=300)
    >>> run.clusters
    ((1, 2, 3, 4, 5),)
    """
    network, chosen = network_and_state(state)
    reduced = reduction(symmetry.cluster_state(network, []) if chosen is None else chosen)
    system = reduced.system(node, sigma)
    within = finite_number(within, "The distance within which nodes form a cluster")
    time = finite_number(time, "The time", positive=True)
    stream = generator(seed)
    if start is None:
        first = Starts(system, stream).on_cycle()
    else:
        rows = start_rows(start, network, node)
        if chosen is not None:
            reduced = conjugate_holding(rows / system.units, chosen)
            system = reduced.system(node, sigma)
        first = reduced.means(rows)
    for block in reduced.blocks:
        system.require_linearisable(block)
    if samples is None:
        most = MOST_NUMBERS / (len(network) * system.shape[1])
        fewest = FEWEST_SAMPLES if len(first) <= LARGE else FEWEST_LARGE_SAMPLES
        samples = max(fewest, int(min(SAMPLE_DENSITY * time * system.population.fastest, most)))
    trajectory = dynamics.simulate(system, first, time, samples=samples, accuracy=accuracy, progress=progress)
    breaking = Breaking(reduced)
    exponents = trajectory.exponents(breaking.bundle, seed=seed, progress=progress) if breaking.parts else []
    return Simulation(reduced.state, trajectory, named_exponents(reduced, breaking.by_block(exponents)), within)
