"""Networks with layers beside plain ones.

The edges of as-22july06 are split into three layers in two ways: at random, from seed 0, which leaves little symmetry;
and by the sum of the degrees at their ends, which keeps all of it. Each side is timed warm, on a fresh copy of its
network, in turn. The transform is that of the orbits, with its check.
"""

import copy

import numpy as np
from scipy import sparse

import symmetry
from benchmarks.groups import real, solving
from benchmarks.harness import SHARED, Row, in_turn, versus


def in_three_layers(network, layer_of):
    edges = sparse.triu(network.weights).tocoo()
    chosen = layer_of(edges.row, edges.col)
    halves = (sparse.coo_array((1.0 * (chosen == layer), edges.coords), edges.shape) for layer in range(3))
    return symmetry.Network({name: half + half.T for name, half in zip("abc", halves, strict=True)})


def transforming(network):
    orbits = symmetry.automorphisms(network).colouring
    return lambda: symmetry.block_diagonalise(symmetry.cluster_state(copy.copy(network), orbits))


def rows():
    if not SHARED.is_dir():
        yield Row("Layers of as-22july06", "skipped: no real data")
        return
    plain = real("as-22july06.gml.gz")
    degrees = np.diff(plain.weights.indptr)
    splits = {
        "at random": lambda tails, _: np.random.default_rng(0).integers(3, size=len(tails)),
        "by degree": lambda tails, heads: (degrees[tails] + degrees[heads]) % 3,
    }
    for how, layer_of in splits.items():
        layered = in_three_layers(plain, layer_of)
        for result, job in (("Group", solving), ("Orbit transform", transforming)):
            ours, peer = in_turn(job(layered), job(plain), repeats=15)
            yield versus(f"{result} of as-22july06 in three layers, split {how}", ours, "one layer", peer, 1 / 3)
