"""From a network file to its catalogue, and on to a transform that other programs can open.

Run `python examples/real_network.py FILE`. With no file it writes and uses Zachary's karate club, from NetworkX.
"""

import sys
from itertools import islice

import networkx as nx
import scipy.sparse

import symmetry

if len(sys.argv) == 1:
    nx.write_gml(nx.karate_club_graph(), "karate.gml")
network = symmetry.load(sys.argv[1] if len(sys.argv) > 1 else "karate.gml", simple=True)
print(*network.notes, symmetry.automorphisms(network), sep="\n")

states = symmetry.catalogue(network)
print(states.counts, *states.notes, sep="\n")
states.save("states.jsonl", islice(states, 100))

transform = symmetry.block_diagonalise(states["A1"])
transform.save("orbits.npz")
print(transform)

Q = scipy.sparse.load_npz("orbits.npz")
print(f"Q G Q^T has the trace of G: {(Q @ network.matrix @ Q.T).trace():.6f}")
