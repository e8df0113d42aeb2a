"""Orbits, simulation and the master stability function, against SciPy.

The peer for orbits and simulation is `solve_ivp` (DOP853, rtol 1e-12) on the whole five-node network with a vectorised
field, stopped at each event. Its monodromy takes one-sided differences, which is the cheaper kind. Our orbit starts
1e-4 from the answer, and includes Newton's method, the true clusters and every multiplier. The peer for the master
stability function is batched `scipy.linalg.expm` and `numpy.linalg.eigvals`, given our orbit and saltation matrix.
A two-cluster verdict on a complete bipartite network or a star starts from a network that has been read, and includes
the transform. Sigma is -0.1 over the number of nodes. All times are warm.
"""

import numpy as np
from scipy import linalg, sparse

import bridge
import dynamics
import symmetry
from benchmarks.harness import SHARED, Row, best_time, seconds, versus
from bridge.core import reduction
from tests.dynamics import oracle

SIGMA = -0.03


def five_node_orbit():
    state = symmetry.cluster_state(symmetry.load("five-node"), "1,3,5;2,4")
    return bridge.stability(state, dynamics.models.absolute(), sigma=SIGMA)[0]


def peer_monodromy(verdict):
    arguments = "absolute", -SIGMA * oracle.FIVE_NODE, verdict.state, verdict.period
    return lambda: oracle.finite_difference_monodromy(*arguments, central=False)


def orbit_and_simulation():
    verdict = five_node_orbit()
    state, node = verdict.cluster_state, verdict.node
    start = verdict.state + 1e-4 * np.random.default_rng(0).normal(size=(5, 2))
    ours = best_time(
        lambda: bridge.stability(state, node, sigma=SIGMA, start=start, period=9.16)[0].leading, repeats=200
    )
    peer = best_time(peer_monodromy(verdict), repeats=5)
    yield versus("five-node orbit with all multipliers", ours, "finite differences", peer, 50)
    ours = best_time(lambda: bridge.simulate(state.network, node, sigma=SIGMA, time=500, start=start), repeats=20)
    peer = best_time(lambda: oracle.integrate("absolute", -SIGMA * oracle.FIVE_NODE, start, 500))
    yield versus("five-node simulation to time 500", ours, "solve_ivp", peer, 30)


def master_grid():
    node = dynamics.models.integrate_and_fire()
    orbit = dynamics.find_orbit(node)
    beta = np.linspace(-0.3, 0.1, 200) + 1j * np.linspace(-0.2, 0.2, 200)[:, None]
    matrix = np.array([[1, -1, 0, 0], [0, -1 / 3, 0, 0], [0, 0, -0.4, 0.4], [0, 0, 0, -0.4]])

    def peer():
        products = orbit.path.saltations[0] @ linalg.expm((matrix + beta[..., None, None] * node.H) * orbit.period)
        return np.log(abs(np.linalg.eigvals(products)).max(axis=-1)) / orbit.period

    def ours():
        return dynamics.master_stability(node, beta, coupling="adjacency")

    assert abs(ours() - peer()).max() < 1e-7
    return versus("master stability, 200 x 200", best_time(ours, repeats=10), "expm and eigvals", best_time(peer), 4)


def two_cluster_verdict(name, first, second):
    """The verdict on the orbit in which the two sides of a complete bipartite network are out of phase."""
    weights = sparse.block_array([[None, np.ones((first, second))], [np.ones((second, first)), None]], format="csr")
    network, node = symmetry.Network(weights), dynamics.models.absolute()
    colours, sigma = np.repeat([0, 1], [first, second]), -0.1 / (first + second)
    known = bridge.stability(symmetry.cluster_state(network, colours), node, sigma=sigma)[0]

    def verdict():
        reduction._remembered.cache_clear()
        state = symmetry.cluster_state(network, colours)
        return bridge.stability(state, node, sigma=sigma, start=known.state * 1.0001, period=known.period)[0]

    assert verdict().cluster_state.cluster_count == 2
    case = f"two-cluster verdict, {name} of {first + second:,} nodes"
    return Row(case, seconds(best_time(verdict)), result=f"distinct transverse blocks: {len(verdict().transverse)}")


def power_grid():
    path, case = SHARED / "networks" / "power.gml", "stable sigma of the power grid, Morris-Lecar"
    if not path.exists():
        return Row(case, "skipped", result="the real networks are absent")
    network, node = symmetry.load(path), dynamics.models.morris_lecar()

    def job():
        return bridge.msf(node, np.linspace(-0.5, 2, 101), network=network)

    return Row(case, seconds(best_time(job)), result=f"{len(job().eigenvalues)} of {len(network) - 1:,} eigenvalues")


def rows():
    yield from orbit_and_simulation()
    yield master_grid()
    for size in (100, 1000, 10_000):
        yield two_cluster_verdict("star", 1, size - 1)
    for size in (100, 1000):
        yield two_cluster_verdict("complete bipartite", 2 * size // 5, 3 * size // 5)
    yield power_grid()
