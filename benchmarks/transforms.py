"""Block-diagonalising transforms.

Each time is that of `block_diagonalise`, its check included, on a state that has already been found: the best of
three. The peer is one ``scipy.linalg.eigh`` of the dense coupling matrix, the least that a dense method of
simultaneous block diagonalisation pays. It uses the divide-and-conquer driver, which on these matrices is quicker than
the default, and on the power grid it is run once. The matchings join every pair of five clusters of 200 nodes, which
leaves one transverse block of size 995. Memory is the peak of a fresh interpreter that reads the file, finds the orbits
and makes their transform.
"""

import itertools
from functools import partial

import numpy as np
from scipy import linalg

import symmetry
from benchmarks.harness import SHARED, Row, best_time, peak_memory, seconds, versus

NETWORKS = SHARED / "networks"
MEMORY_LIMITS = {"as-22july06.gml.gz": 1, "email-Enron.txt.gz": 1, "NDwww.net.gz": 4}
BUILT_IN = [("five-node", "1,3,5;2,4"), ("star:10000", "orbits"), ("star:10000", "sync"), ("complete:2000", "sync")]


def matchings(clusters=5, size=200):
    random, weights = np.random.default_rng(0), np.zeros((clusters * size, clusters * size))
    for first, second in itertools.combinations(range(clusters), 2):
        weights[first * size + np.arange(size), second * size + random.permutation(size)] = 1
    return symmetry.cluster_state(symmetry.Network(weights + weights.T), np.arange(len(weights)) // size)


def orbits(name):
    return symmetry.cluster_state(symmetry.load(NETWORKS / name, simple=True), "orbits")


def against_eigh(case, state, at_least, **timing):
    ours = best_time(partial(symmetry.block_diagonalise, state))
    peer = best_time(partial(linalg.eigh, state.network.matrix.toarray(), driver="evd"), **timing)
    return versus(f"Transform: {case}", ours, "dense eigh", peer, at_least)


def timed(case, state):
    transform = symmetry.block_diagonalise(state)
    duration = best_time(partial(symmetry.block_diagonalise, state), warm=False)
    result = f"{transform.Q.nnz:,} entries in Q, residual {transform.residual:.0e}"
    return Row(f"Transform: {case}", seconds(duration), result=result)


def rows():
    yield against_eigh("1,000 nodes in five clusters joined by matchings", matchings(), 1 / 3)
    for name, clusters in BUILT_IN:
        yield timed(f"{name}, {clusters}", symmetry.cluster_state(symmetry.load(name), clusters))
    if not NETWORKS.is_dir():
        yield Row("Transform: published networks", "skipped", result="they are not beside this checkout")
        return
    yield against_eigh("orbits of the power grid", orbits("power.gml"), 30, repeats=1, warm=False)
    for name, limit in MEMORY_LIMITS.items():
        case = f"orbits of {name.split('.')[0]}"
        yield timed(case, orbits(name))
        code = f"import symmetry, benchmarks.transforms as b; symmetry.block_diagonalise(b.orbits({name!r}))"
        yield peak_memory(f"Transform: {case}, memory", code, limit)
