"""Placing the nodes of a network that is too large for a layout by forces."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from dynamics.interface import Floats

_PIVOTS = 40
# Nodes that the pivots cannot tell apart are scattered by this much, in a layout that reaches from -1 to 1.
_SCATTER = 0.012
# The smaller components lie between these radii.
_RING = 1.15, 1.5


def pivot_layout(links: sparse.csr_array) -> Floats:
    """A place for each node: the largest component in the middle, by its distances, and the others around it."""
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
