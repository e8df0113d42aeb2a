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
    """The weights that matter. Python integers stay exact."""
    weights = np.array(weights, object if np.asarray(weights).dtype == object else float)
    return weights if coupling == "adjacency" else weights - np.diag(np.diag(weights))


def elements(*matrices):
    """Every permutation that keeps some matrices."""
    kept = all_permutations(len(matrices[0]))
    for matrix in matrices:
        kept = kept[(matrix[kept[:, :, None], kept[:, None, :]] == matrix).all(axis=(1, 2))]
    return kept


def isotropy(group, colouring):
    colouring = np.array(colouring)
    return group[(colouring[group] == colouring).all(axis=1)]


def is_orbits(group, colouring):
    return normal(isotropy(group, colouring).min(axis=0)) == colouring


def is_invariant(weights, colouring, coupling):
    colouring = np.array(colouring)
    own = np.eye(colouring.max() + 1, dtype=int)[colouring].astype(weights.dtype)
    driven = weights @ own * (1 - own if coupling == "laplacian" else 1)
    return np.abs(driven - driven[own.argmax(axis=0)[colouring]]).max() < 1e-9


def refines(finer, coarser):
    return len(set(zip(finer, coarser, strict=True))) == len(set(finer))


class Truth:
    """Every flow-invariant partition of a matrix, with its kind and its conjugacy class.

    ``more_layers`` holds further pairs of weights and a coupling, and ``types`` a number for each node.
    """

    def __init__(self, weights, coupling="laplacian", more_layers=(), types=None):
        layers = [(felt(matrix, kind), kind) for matrix, kind in [(weights, coupling), *more_layers]]
        types = np.zeros(len(layers[0][0]), int) if types is None else np.array(types)
        self.group = elements(np.diag(types), *(matrix for matrix, _ in layers))
        self.states = [
            found
            for found in all_partitions(len(types))
            if refines(found, types) and all(is_invariant(matrix, found, kind) for matrix, kind in layers)
        ]
        self.leader, self.kind = {}, {}
        for state in self.states:
            if state not in self.leader:
                colours = np.array(state)
                self.leader |= {normal(image): state for image in np.unique(colours[self.group], axis=0)}
                between = colours[:, None] != colours
                cut = [matrix * between if kind == "laplacian" else matrix for matrix, kind in layers]
                if is_orbits(self.group, state):
                    self.kind[state] = "symmetry"
                elif is_orbits(elements(np.diag(types), *cut), state):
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


def planted_weights(random, colouring, coupling, values):
    """Integer weights under which a partition is flow-invariant, though it is seldom kept by any symmetry."""
    size = len(colouring)
    weights = np.zeros((size, size), object)
    cells = [np.flatnonzero(colouring == cell) for cell in np.unique(colouring)]
    choices = np.array([0, *values], object)
    for targets, sources in itertools.product(cells, repeat=2):
        inputs = random.choice(choices, len(sources)) * int(random.random() < 0.7)
        for node in targets:
            is_free = coupling == "laplacian" and targets is sources
            weights[node, sources] = random.choice(choices, len(sources)) if is_free else random.permutation(inputs)
    return weights


def random_layers(seed):
    """Two or three pairs of weights and a coupling, and the nodes' types, which all suit one planted partition."""
    random = np.random.default_rng(seed)
    size = int(random.integers(4, 7))
    colouring = random.integers(random.integers(1, 4), size=size)
    types = random.integers(2, size=3)[colouring]
    swap = np.arange(size)
    for cell in np.unique(colouring):
        swap[colouring == cell] = np.roll(swap[colouring == cell], 1)
    layers = []
    for coupling in random.choice(["laplacian", "adjacency"], random.integers(2, 4)).tolist():
        weights = planted_weights(random, colouring, coupling, [[1], [1, 2], [1, -1]][seed % 3]).astype(float)
        if random.random() < 0.6:  # make it symmetric under a permutation of the cells' members
            pattern = (random.random((size, size)) < 0.12).astype(float)
            pattern = np.maximum(pattern, pattern.T) if random.random() < 0.6 else pattern
            for _ in range(size**2):
                pattern = np.maximum(pattern, pattern[np.ix_(swap, swap)])
            weights = pattern
        layers.append((weights, coupling))
    return layers, types
