"""Groups and catalogues straight from their definitions, for small matrices. Nothing here uses the product."""

import itertools
from collections import Counter
from functools import cache

import networkx as nx
import numpy as np


def normal(colours):
    names = {}
    return tuple(names.setdefault(colour, len(names)) for colour in np.asarray(colours).tolist())


@cache
def all_partitions(size):
    if size == 0:
        return [()]
    return [(*rest, colour) for rest in all_partitions(size - 1) for colour in range(max(rest, default=-1) + 2)]


@cache
def all_permutations(size):
    return np.array(list(itertools.permutations(range(size))))


def felt(weights, coupling):
    weights = np.array(weights, float)
    return weights if coupling == "adjacency" else weights - np.diag(np.diag(weights))


def elements(weights):
    """Every permutation that keeps a matrix."""
    candidates = all_permutations(len(weights))
    return candidates[(weights[candidates[:, :, None], candidates[:, None, :]] == weights).all(axis=(1, 2))]


def isotropy(group, colouring):
    colouring = np.array(colouring)
    return group[(colouring[group] == colouring).all(axis=1)]


def is_orbits(group, colouring):
    return normal(isotropy(group, colouring).min(axis=0)) == colouring


def is_invariant(weights, colouring, coupling):
    colouring = np.array(colouring)
    own = np.eye(colouring.max() + 1)[colouring]
    driven = weights @ own * (1 - own if coupling == "laplacian" else 1)
    return np.abs(driven - driven[own.argmax(axis=0)[colouring]]).max() < 1e-9


def refines(finer, coarser):
    return len(set(zip(finer, coarser, strict=True))) == len(set(finer))


class Truth:
    """Every flow-invariant partition of a matrix, with its kind and its conjugacy class."""

    def __init__(self, weights, coupling="laplacian"):
        weights = felt(weights, coupling)
        self.group = elements(weights)
        self.states = [found for found in all_partitions(len(weights)) if is_invariant(weights, found, coupling)]
        self.leader, self.kind = {}, {}
        for state in self.states:
            if state not in self.leader:
                colours = np.array(state)
                self.leader |= {normal(image): state for image in np.unique(colours[self.group], axis=0)}
                if is_orbits(self.group, state):
                    self.kind[state] = "symmetry"
                elif coupling == "laplacian" and is_orbits(elements(weights * (colours[:, None] != colours)), state):
                    self.kind[state] = "laplacian"
                else:
                    self.kind[state] = "balanced"
        self.sizes = Counter(self.leader.values())

    def counts(self, kind):
        sizes = [size for state, size in self.sizes.items() if self.kind[state] == kind]
        return len(sizes), sum(sizes)

    def lattice(self, kinds):
        """The neighbours (finer, coarser) among the classes of some kinds."""
        states = [state for state in self.states if self.kind[self.leader[state]] in kinds]
        tops = [state for state in states if self.leader[state] == state]
        order = [(self.leader[low], high) for high in tops for low in states if low != high and refines(low, high)]
        return set(nx.transitive_reduction(nx.DiGraph(order)).edges)


def random_weights(seed, most=7):
    """A small matrix with planted structure, since a plainly random one has no states to find."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, most + 1))
    values = [[1], [1], [1, 2], [1, 2, 3], [-1, 1], [0.1, 0.2, 0.3], [2**0.5, 8**0.5, 18**0.5]][seed % 7]
    weights = random.choice(values, (size, size)) * (random.random((size, size)) < random.choice([0.25, 0.5, 0.8]))
    if random.random() < 0.6:
        np.fill_diagonal(weights, 0)
    moves = [lambda i, j: (j, i)] * (random.random() < 0.5)
    for _ in range(random.integers(3)):
        image = random.permutation(size)
        moves.append(lambda i, j, image=image: (image[i], image[j]))
    places = itertools.product(range(size), repeat=2)
    for tied in nx.connected_components(nx.Graph([(place, move(*place)) for place in places for move in moves])):
        weights[tuple(zip(*tied, strict=True))] = weights[min(tied)]
    return weights.astype(float)
