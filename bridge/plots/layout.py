"""Placing the nodes of a network."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import symmetry
from dynamics.interface import Floats
from symmetry.interface import remembered

_PIVOTS = 40
# Nodes that the pivots cannot tell apart are scattered by this much, in a layout that reaches from -1 to 1.
_SCATTER = 0.012
# The smaller components lie between these radii.
_RING = 1.15, 1.5


def links_of(network: "symmetry.Network") -> sparse.csr_array:
    """A one for each pair of nodes that any layer joins in either direction."""
    linked: Any = sum(abs(layer.weights) for layer in network.layers.values())
    return ((linked + linked.T) != 0).astype(float)


def force_layout(network: "symmetry.Network") -> Floats:
    """A place for each node of a small network. It serves all the states, so that they can be compared by eye."""
    return remembered(network, "layout", lambda: _by_forces(links_of(network)))


def _by_forces(links: sparse.csr_array) -> Floats:
    import networkx as nx

    graph = nx.from_scipy_sparse_array(links)
    steps = nx.floyd_warshall_numpy(graph, weight=None)
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    start = nx.spring_layout(graph, seed=0)
    found = nx.kamada_kawai_layout(graph, {i: dict(enumerate(row)) for i, row in enumerate(steps)}, start)
    return np.array([found[node] for node in graph])


def pivot_layout(links: sparse.csr_array) -> Floats:
    """Places in a network of any size: the largest component in the middle, by its distances, the others around."""
    random = np.random.default_rng(0)
    count, components = csgraph.connected_components(links, directed=False)
    angles = 2 * math.pi * random.permutation(count) / count
    centres = random.uniform(*_RING, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    places = centres[components]
    largest = np.flatnonzero(components == np.bincount(components).argmax())
    if len(largest) > _PIVOTS:
        places[largest] = _scaled(links[largest][:, largest], random)
    return np.asarray(places + _SCATTER * random.normal(size=places.shape))


def _scaled(links: sparse.csr_array, random: np.random.Generator) -> Floats:
    """Brandes and Pich's pivot scaling of a connected network, with its crowded middle spread out."""
    pivots = random.choice(links.shape[0], _PIVOTS, replace=False)
    squares = csgraph.dijkstra(links, directed=False, indices=pivots, unweighted=True).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    directions = np.linalg.eigh(squares.T @ squares)[1][:, :-3:-1]
    places = squares @ directions
    places /= places.std(axis=0) + 1e-9
    radii = np.hypot(*places.T) + 1e-9
    even_radii = np.sqrt(np.searchsorted(np.sort(radii), radii, side="right") / len(radii))
    return np.asarray(places * ((even_radii + radii / radii.max()) / 2 / radii)[:, None])
