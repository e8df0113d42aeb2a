"""Catalogues of all kinds beside a plain split-and-refine search.

Ours is `symmetry.catalogue` on a fresh copy of the network, warm, with its group, counts, states and lattice.
The peer starts from one cluster, splits each cell in two in every way, and refines to invariance. It uses our
compiled refinement but no symmetry, and is stopped after 20 s. The published solver is not run here: its times,
10 s for the 4-cube and over 25 s for the ring, were measured on the same kind of machine.

Large networks are the largest components of the published ones, made simple. Ours is the group and the exact numbers of
classes and partitions of every kind, on a fresh copy, warm. The peers are one dense `numpy.linalg.eigh` of the power
grid's Laplacian, and bliss, through igraph's `count_automorphisms`, which gives only the order of the group.
"""

import copy
import itertools
import time

import numpy as np

import symmetry
from benchmarks.groups import bliss
from benchmarks.harness import SHARED, Row, best_time, peak_memory, seconds, versus

PEER_SECONDS = 20
PUBLISHED = {"hypercube:4": 10, "ring:50": 25}


def split_and_refine(network, time_limit=float("inf")):
    """Every flow-invariant partition, as a set of states; or None if the time runs out."""
    deadline = time.monotonic() + time_limit
    queue = [symmetry.coarsest_refinement(network, "sync")]
    found = set(queue)
    for state in queue:
        for cluster in np.flatnonzero(state.sizes > 1):
            others = np.flatnonzero(state.colouring == cluster)[1:]
            for leaving in itertools.islice(itertools.product([False, True], repeat=len(others)), 1, None):
                if time.monotonic() > deadline:
                    return None
                colours = state.colouring.copy()
                colours[others[list(leaving)]] = state.cluster_count
                if (finer := symmetry.coarsest_refinement(network, colours)) not in found:
                    found.add(finer)
                    queue.append(finer)
    return found


def whole_catalogue(network, kind="all"):
    catalogue = symmetry.catalogue(copy.copy(network), kind=kind)
    assert catalogue.complete
    catalogue.lattice()
    return sum(counts.partitions for counts in catalogue.counts.values())


def largest_component(name):
    return symmetry.load(SHARED / "networks" / name, simple=True, component="largest")


def whole_count(network):
    catalogue = symmetry.catalogue(copy.copy(network))
    assert catalogue.complete
    return catalogue.counts


def large_rows():
    power = largest_component("power.gml")
    laplacian = power.matrix.toarray()
    eigh = best_time(lambda: np.linalg.eigh(laplacian), repeats=1, warm=False)
    yield versus("Counting all states of the power grid", best_time(lambda: whole_count(power)), "dense eigh", eigh, 10)
    enron = largest_component("email-Enron.txt.gz")
    ours = best_time(lambda: whole_count(enron), repeats=2, warm=False)
    yield versus("Counting all states of Enron", ours, "bliss, order alone", bliss(enron), 1 / 5)
    code = "import benchmarks.catalogues as b; b.whole_count(b.largest_component('email-Enron.txt.gz'))"
    yield peak_memory("Memory for that count, with reading", code, 2)


def rows():
    yield from searched_rows()
    if SHARED.is_dir():
        yield from large_rows()


def searched_rows():
    networks = {name: symmetry.load(name) for name in ("hypercube:4", "grid:4x4", "ring:50", "path:100", "buckyball")}
    if SHARED.is_dir():
        networks["IEEE 118"] = symmetry.load(SHARED / "networks" / "ieee118_edges.csv", simple=True)
    for name, network in networks.items():
        case, ours = f"All states of {name}", best_time(lambda network=network: whole_catalogue(network))
        if name in PUBLISHED:
            yield versus(case, ours, "published solver, not rerun", PUBLISHED[name], 10)
        start = time.perf_counter()
        # A cell of n nodes has 2^(n-1) splits, so past 16 nodes one run shows all that there is to see.
        found = split_and_refine(network, PEER_SECONDS) if len(network) <= 16 or name == "ring:50" else False
        if found:
            assert len(found) == whole_catalogue(network)
            yield versus(case, ours, "split and refine", time.perf_counter() - start)
        else:
            yield Row(case, seconds(ours), f"split and refine: not done in {PEER_SECONDS} s" if found is None else "")
    for name in ("ring:1000", "torus:12x12", "hypercube:5"):
        network = symmetry.load(name)
        ours = best_time(lambda network=network: whole_catalogue(network, "symmetry"), repeats=1)
        yield Row(f"Symmetry states of {name}", seconds(ours))
