"""Automorphism groups beside bliss, nauty and Traces.

Ours is `symmetry.automorphisms` on a fresh copy of the network, warm, with its order, generators and their check.
bliss is igraph's `count_automorphisms`, which gives the order alone. pynauty and Traces (Debian's `nauty`) run in
processes of their own, capped at 30 s and 4 GB. Traces is timed by its own clock, which leaves out reading the graph.
That clock counts hundredths of a second, so a time of 10 ms is rough. The tree grows by preferential attachment, one
edge for each new node, from seed 0.
"""

import copy
import re
import resource
import shutil
import subprocess
import sys

import igraph
import numpy as np
from scipy import sparse

import symmetry
from benchmarks.harness import SHARED, Row, best_time, in_turn, peak_memory, seconds, versus

PEER_SECONDS, PEER_BYTES = 30, 4 * 10**9
PYNAUTY = """
import json, sys, time, pynauty
rows = json.load(sys.stdin)
graph = pynauty.Graph(len(rows), adjacency_dict=dict(enumerate(rows)))
start = time.perf_counter()
pynauty.autgrp(graph)
print("cpu time =", time.perf_counter() - start)
"""


def attachment_tree(size=10**6):
    """Each new node joins an end of a random earlier edge, which picks a node in proportion to its degree."""
    ends = [0, 1]
    for node, draw in enumerate(np.random.default_rng(0).random(size - 2).tolist(), 2):
        ends += [ends[int(draw * len(ends))], node]
    edges = sparse.coo_array((np.ones(size - 1), (ends[::2], ends[1::2])), (size, size))
    return symmetry.Network(edges + edges.T)


def real(name):
    return symmetry.load(SHARED / "networks" / name, simple=True)


def solving(network):
    return lambda: symmetry.automorphisms(copy.copy(network)).order


def ours(network):
    return best_time(solving(network), repeats=5)


def bliss(network):
    graph = igraph.Graph(len(network), np.column_stack(sparse.triu(network.weights).coords).tolist())
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return best_time(graph.count_automorphisms, repeats=1, warm=False)
    finally:
        sys.set_int_max_str_digits(limit)


def neighbours(network):
    upper = sparse.triu(network.weights, format="csr")
    return [row.tolist() for row in np.split(upper.indices, upper.indptr[1:-1])]


def capped(command, text):
    """The time that a peer reports, or None if it gave no answer within the caps."""
    try:
        done = subprocess.run(
            command,
            input=text,
            capture_output=True,
            text=True,
            timeout=PEER_SECONDS,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (PEER_BYTES, PEER_BYTES)),
        )
    except subprocess.TimeoutExpired:
        return None
    found = re.search(r"cpu time = ([\d.e-]+)", done.stdout)
    return max(float(found[1]), 0.01) if found else None  # Traces prints hundredths


def traces(network):
    lists = ";\n".join(" ".join(map(str, row)) for row in neighbours(network))
    return capped(["dreadnaut"], f"At -a -m n={len(network)} g\n{lists}.\nx q\n")


def beside_traces(name, network, time, at_least=None):
    if not shutil.which("dreadnaut"):
        return Row(f"Group of {name}", seconds(time), "Traces: not installed")
    return beside(name, time, "Traces", traces(network), at_least)


def beside(name, time, peer_name, peer, at_least=None):
    if peer is None:
        return Row(f"Group of {name}", seconds(time), f"{peer_name}: no answer within the caps")
    return versus(f"Group of {name}", time, peer_name, peer, at_least)


def rows():
    tree = attachment_tree()
    yield beside_traces("a tree of 1,000,000 nodes", tree, ours(tree), 1 / 4)
    run = "import symmetry, benchmarks.groups as b; symmetry.automorphisms({}).order"
    yield peak_memory("Memory for that tree", run.format("b.attachment_tree()"), 2)
    if not SHARED.is_dir():
        yield Row("Groups of real networks", "skipped: no real data")
        return
    power = real("power.gml")
    peer = capped([sys.executable, "-c", PYNAUTY], str(neighbours(power)))
    yield beside("the power grid", ours(power), "pynauty", peer)
    internet, enron, web = real("as-22july06.gml.gz"), real("email-Enron.txt.gz"), real("NDwww.net.gz")
    times = {}
    for name, network in (("as-22july06", internet), ("Enron", enron)):
        times[name] = ours(network), bliss(network)
        yield beside(name, times[name][0], "bliss", times[name][1], 30)
        yield beside_traces(name, network, times[name][0])
    counting = best_time(lambda: symmetry.catalogue(copy.copy(enron), kind="symmetry").counts, repeats=2)
    yield versus("Counting Enron's classes and partitions", counting, "bliss, order alone", times["Enron"][1], 1)
    time, _, small = in_turn(solving(web), solving(internet), solving(internet), repeats=9)  # once to warm the cache
    yield beside("NDwww", time, "ours on as-22july06", small, 1 / 60)
    yield beside_traces("NDwww", web, time)
    yield peak_memory("Memory for NDwww, with reading", run.format("b.real('NDwww.net.gz')"), 2)
