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
from ..kernels.mates import PRIME, Drivers, Krylov, Lanczos, possible_members, project_out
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
    component, is_sink = strong_components(links)
    if links.data.min(initial=1) <= 0 or np.count_nonzero(is_sink) > 1:
        return None
    whole = _in_whole_numbers(links)
    is_fixed = np.bincount(orbits)[orbits] == 1
    proof = _Proof(links if whole is None else whole, directed, whole is not None, is_sink[component], budget)
    eligible = np.flatnonzero(is_fixed & is_sink[component])
    candidates = eligible[np.argsort(-proof.drivers.degrees[eligible], kind="stable")][:_MOST_CANDIDATES].tolist()
    for node in candidates:
        if proof.is_alone(node, spaces=0):
            return int(node)
    if whole is None:
        return None
    proof.guess_witness(is_fixed)
    affordable = min(_MOST_KRYLOV_SPACES, int(_MOST_KRYLOV_WORK / (len(orbits) * (links.nnz + len(orbits)))))
    return next((node for node in candidates[:2] if proof.is_alone(node, spaces=affordable)), None)


def strong_components(links: Sparse) -> tuple[Ints, Bools]:
    """Each node's strongly connected component, and whether each of those is a sink, which drives no other."""
    count, component = connected_components(links, connection="strong")
    arcs = links.tocoo()
    is_sink = np.ones(count, bool)
    is_sink[component[arcs.col[component[arcs.col] != component[arcs.row]]]] = False
    return component, is_sink


def _in_whole_numbers(links: Sparse) -> Sparse | None:
    """The weights in a unit that makes them all whole and coprime, if there is a plain one."""
    values = np.unique(links.data)
    for scale in (1 / values[0], *_DECIMAL_SCALES) if len(values) else ():
        whole = np.round(values * scale)
        if whole[-1] < _LARGEST_WHOLE_DEGREE and (np.abs(values * scale - whole) <= _WHOLE_TOLERANCE * whole).all():
            scaled = canonical(links)
            scaled.data = np.round(scaled.data * scale) / np.gcd.reduce(whole.astype(np.int64))
            largest = max(scaled.sum(axis=0).max(), scaled.sum(axis=1).max())
            return scaled if largest < _LARGEST_WHOLE_DEGREE else None
    return None


class _Proof:
    """The tests by which the mates of a node are ruled out."""

    def __init__(self, links: Sparse, directed: bool, is_whole: bool, reached_by_all: Bools, budget: Budget) -> None:
        self._links = links
        self._is_whole = is_whole
        self._budget = budget
        arcs = links.tocoo()
        lightest = np.full(links.shape[0], np.inf)
        np.minimum.at(lightest, arcs.row, arcs.data)
        self.drivers = Drivers(rows_of(sparse.csr_array(links.T)), links.sum(axis=1), lightest, directed)
        self._slack = _SLACK * self.drivers.degrees.max()
        self._witnesses = reached_by_all & (self.drivers.degrees > 0)
        self._witness: int | None = None
        self._random = np.random.default_rng(0)

    def guess_witness(self, is_fixed: Bools) -> None:
        """Choose the node to try first in `_force_synchrony`: one that no symmetry moves, nor any of its drivers."""
        self._witness = self._with_fewest_drivers(self._witnesses & is_fixed & (self._links @ ~is_fixed == 0))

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
        """Nodes of which one must be a mate: the drivers, unless all of the node's weight comes from outside."""
        others = np.flatnonzero(members)
        if outside < self.drivers.degrees[node] - self._slack:
            others = np.intersect1d(others, self._drivers_of(node))
        return [other for other in others.tolist() if other != node]

    def _force_synchrony(self, first: int, second: int) -> bool:
        """Whether joining two nodes forces a node that all reach to join its drivers, which leaves only synchrony.

        The clusters' indicators are orthogonal to the Krylov space that the transposed Laplacian makes of
        e_first - e_second. So two other nodes must join too if their difference lies in that space.
        """
        start = _difference(len(self._witnesses), first, second)
        if self._witness is not None and self._is_witness(self._witness, start):
            return True
        # A random vector that is orthogonal to the space suggests such nodes, but proves nothing.
        rest = self._random_vector()[None]
        lanczos = self._lanczos(start)
        self._project_out(lanczos._replace(basis=lanczos.dual, dual=lanczos.basis), rest)
        arcs = self._links.tocoo()
        joined = self._witnesses.copy()
        joined[arcs.row[rest[0, arcs.row] != rest[0, arcs.col]]] = False
        self._witness = self._with_fewest_drivers(joined)
        return self._witness is not None and self._is_witness(self._witness, start)

    def _with_fewest_drivers(self, chosen: Bools) -> int | None:
        nodes = np.flatnonzero(chosen)
        return int(nodes[np.diff(self._links.indptr)[nodes].argmin()]) if len(nodes) else None

    def _is_witness(self, node: int, start: Ints) -> bool:
        differences = np.array([_difference(len(start), node, other) for other in self._drivers_of(node)])
        self._project_out(self._lanczos(start), differences)
        return not differences.any()

    def _drivers_of(self, node: int) -> Ints:
        return np.asarray(self._links.indices[self._links.indptr[node] : self._links.indptr[node + 1]], np.int64)

    def _random_vector(self) -> Ints:
        return self._random.integers(PRIME, size=len(self._witnesses))

    def _lanczos(self, start: Ints) -> Lanczos:
        matrix = laplacian(self._links)
        basis = Krylov(rows_of(sparse.csr_array(matrix.T)), np.zeros_like(start), start.copy())
        dual = Krylov(rows_of(matrix), np.zeros_like(start), self._random_vector()) if self.drivers.directed else basis
        return Lanczos(basis, dual, np.zeros(1, np.int64), not self.drivers.directed)

    def _project_out(self, lanczos: Lanczos, targets: Ints) -> None:
        steps = 1 + _ENTRIES_BETWEEN_CHECKS // (self._links.nnz + targets.size)
        while not project_out(lanczos, targets, steps):
            self._budget.report("Ruling out the mates of a node", 0)


def _difference(size: int, first: int, second: int) -> Ints:
    vector = np.zeros(size, np.int64)
    vector[first] += 1
    vector[second] -= 1
    return vector % PRIME
