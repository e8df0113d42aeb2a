"""Proving that, under Laplacian coupling, some node is alone in every state but global synchrony.

Cluster mates get the same weight t from outside their cluster. If the weights are positive and every node has a path
to a node v, then t > 0 for v's cluster unless it holds all nodes. Each t leaves few nodes that could be v's mates.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..base.arrays import Bools, Ints, Sparse
from ..base.budget import Budget
from ..kernels.mates import PRIME, Drivers, Lanczos, possible_members, project_out
from ..kernels.records import rows_of
from ..network.layer import laplacian
from ..network.weights import canonical

_MOST_CANDIDATES = 8  # nodes for which a proof is tried
_MOST_RANGES = 4000  # of t, for each of them
_MOST_KRYLOV_SPACES = 200
_MOST_KRYLOV_WORK = 3e10  # nodes times entries, over all the spaces: about a minute
_ENTRIES_BETWEEN_CHECKS = 10**7  # of the clock
_SLACK = 1e-11  # on t, as a share of the largest degree: ten times the tolerance within which two sums are equal
_WHOLE_TOLERANCE = 1e-14  # relative: a scaled weight this near to a whole number is one
_DECIMAL_SCALES = tuple(10.0**places for places in range(7))
_LARGEST_WHOLE_DEGREE = 2**30  # so that a row of the Laplacian times a vector of residues fits in 64 bits


def lone_node(links: Sparse, directed: bool, orbits: Ints, budget: Budget) -> int | None:
    """A node that is proved to be always alone, or None if no proof was found."""
    if links.data.min(initial=1) <= 0:
        return None
    whole = _in_whole_numbers(links)
    proof = _Proof(links if whole is None else whole, directed, whole is not None, budget)
    eligible = np.flatnonzero((np.bincount(orbits)[orbits] == 1) & _reached_by_all(links))
    candidates = eligible[np.argsort(-proof.drivers.degrees[eligible], kind="stable")][:_MOST_CANDIDATES].tolist()
    for node in candidates:
        if proof.is_alone(node, spaces=0):
            return int(node)
    if whole is None or directed:
        return None
    affordable = min(_MOST_KRYLOV_SPACES, int(_MOST_KRYLOV_WORK / (len(orbits) * (links.nnz + len(orbits)))))
    return next((node for node in candidates[:2] if proof.is_alone(node, spaces=affordable)), None)


def _reached_by_all(links: Sparse) -> Bools:
    """The nodes to which every node has a path: those of the one strongly connected part that drives no other."""
    count, part = connected_components(links, connection="strong")
    arcs = links.tocoo()
    driving = np.unique(part[arcs.col[part[arcs.col] != part[arcs.row]]])
    return np.isin(part, driving, invert=True) if len(driving) == count - 1 else np.zeros(len(part), bool)


def _in_whole_numbers(links: Sparse) -> Sparse | None:
    """The weights in a unit that makes them all whole and coprime, if there is a plain one."""
    values = np.unique(links.data)
    for scale in (1 / values[0], *_DECIMAL_SCALES) if len(values) else ():
        whole = np.round(values * scale)
        if whole[-1] < _LARGEST_WHOLE_DEGREE and (np.abs(values * scale - whole) <= _WHOLE_TOLERANCE * whole).all():
            scaled = canonical(links)
            scaled.data = np.round(scaled.data * scale) / np.gcd.reduce(whole.astype(np.int64))
            return scaled if scaled.sum(axis=1).max() < _LARGEST_WHOLE_DEGREE else None
    return None


class _Proof:
    """The tests by which the mates of a node are ruled out."""

    def __init__(self, links: Sparse, directed: bool, is_whole: bool, budget: Budget) -> None:
        self._links = links
        self._is_whole = is_whole
        self._budget = budget
        arcs = links.tocoo()
        lightest = np.full(links.shape[0], np.inf)
        np.minimum.at(lightest, arcs.row, arcs.data)
        self.drivers = Drivers(rows_of(sparse.csr_array(links.T)), links.sum(axis=1), lightest, directed)
        self._slack = _SLACK * self.drivers.degrees.max()

    def is_alone(self, node: int, spaces: int) -> bool:
        """Whether every mate can be ruled out, with the help of at most so many Krylov spaces."""
        allowed = np.ones(len(self.drivers.degrees), bool)
        ranges = [(self.drivers.lightest[node], self.drivers.degrees[node])]
        for _ in range(_MOST_RANGES):
            self._budget.check()
            if not ranges:
                return True
            low, high = ranges.pop()
            members = possible_members(self.drivers, allowed, low - self._slack, high + self._slack)
            if not members[node] or np.count_nonzero(members) == 1:
                continue
            if high - low > self._slack:
                ranges += self._halves(low, high)
                continue
            mates = self._mates(node, members, high)
            if not 0 < len(mates) <= spaces or not self._force_synchrony(node, mates[0]):
                return False
            spaces -= 1
            allowed[mates[0]] = False
            ranges.append((low, high))
        return False

    def _halves(self, low: float, high: float) -> Iterator[tuple[float, float]]:
        middle = (low + high) / 2
        yield low, math.floor(middle) if self._is_whole else middle
        yield math.floor(middle) + 1 if self._is_whole else middle, high

    def _mates(self, node: int, members: Bools, outside: float) -> list[int]:
        """Nodes of which one must be a mate: the neighbours, unless all of the node's weight comes from outside."""
        others = np.flatnonzero(members)
        if outside < self.drivers.degrees[node] - self._slack:
            others = np.intersect1d(others, self._neighbours(node))
        return [other for other in others.tolist() if other != node]

    def _neighbours(self, node: int) -> Ints:
        return np.asarray(self._links.indices[self._links.indptr[node] : self._links.indptr[node + 1]], np.int64)

    def _force_synchrony(self, first: int, second: int) -> bool:
        """Whether joining two nodes forces some node to join all its neighbours, which leaves only synchrony.

        The clusters' indicators are orthogonal to the Krylov space of e_first - e_second. So two nodes must join too
        if their difference lies in it. A random vector suggests such nodes, and their own differences are the proof.
        """
        size = len(self.drivers.degrees)
        (rest,) = self._projected(first, second, np.random.default_rng(0).integers(PRIME, size=(1, size)))
        arcs = self._links.tocoo()
        joined = np.setdiff1d(np.arange(size), arcs.row[rest[arcs.row] != rest[arcs.col]])
        if not len(joined):
            return False
        witness = joined[np.diff(self._links.indptr)[joined].argmin()]
        differences = np.array([_difference(size, witness, other) for other in self._neighbours(witness)])
        return not self._projected(first, second, differences).any()

    def _projected(self, first: int, second: int, targets: Ints) -> Ints:
        """Take the Krylov space of e_first - e_second out of each row, in place."""
        size = targets.shape[1]
        matrix = rows_of(laplacian(self._links))
        lanczos = Lanczos(np.zeros(size, np.int64), _difference(size, first, second), np.zeros(1, np.int64))
        steps = 1 + _ENTRIES_BETWEEN_CHECKS // (len(matrix.values) + targets.size)
        while not project_out(matrix, lanczos, targets, steps):
            self._budget.report("Ruling out the mates of a node", 0)
        return targets


def _difference(size: int, first: int, second: int) -> Ints:
    vector = np.zeros(size, np.int64)
    vector[first] += 1
    vector[second] -= 1
    return vector % PRIME
