"""The flow-invariant partitions just above one: merge two clusters, then whatever else that calls for."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import partitions
from ..base.arrays import Bools, Floats, Ints, Sparse
from ..base.budget import Budget
from ..base.runs import bounds, ranges
from ..groups.permutations import Permutations
from ..kernels.imbalance import merge_apart, repairs
from ..kernels.pairs import pair_orbits
from .subspace import Subspace

MOST_NODES = 2000  # the search keeps dense matrices of this side, and diagonalises one for each class


@dataclass(frozen=True)
class _Attempt:
    """A partition on its way to balance. The first cell of ``choice`` must join one of the others."""

    partners: Ints
    apart: Bools
    subspace: Subspace
    choice: list[int]


def _quotients(matrix: Sparse, colouring: Ints, leaders: Ints) -> tuple[Floats, Floats]:
    """The quotients of a matrix and of its absolute value, as dense arrays."""
    size, lengths = len(leaders), np.diff(matrix.indptr)[leaders]
    entries = ranges(matrix.indptr[leaders], lengths)
    places = np.repeat(np.arange(size) * size, lengths) + colouring[matrix.indices[entries]]
    values = matrix.data[entries]
    signed, absolute = (np.bincount(places, terms, size * size).astype(float) for terms in (values, np.abs(values)))
    return signed.reshape(size, size), absolute.reshape(size, size)


def _pairs_by_orbit(allowed: Bools, symmetries: Permutations) -> tuple[Ints, Ints, list[int]]:
    """The allowed pairs sorted by orbit, the bounds of those runs, and a colouring by which pairs a symmetry swaps."""
    size, pairs = len(allowed), np.argwhere(np.triu(allowed, 1))
    orbit_of = pair_orbits(size, symmetries.edges, symmetries.moved, symmetries.images).reshape(size, size)
    orbit = orbit_of[pairs[:, 0], pairs[:, 1]]
    supports = (sorted(set(moved[moved != images].tolist())) for moved, images in symmetries)
    swaps = [orbit_of[support[0], support[1]] for support in supports if len(support) == 2]
    twins = partitions.components(size, *pairs[np.isin(orbit, swaps)].T)
    orbit = partitions.normalise(orbit)
    return pairs[np.argsort(orbit, kind="stable")], bounds(np.bincount(orbit)), twins.tolist()


class Coarsenings:
    """The search above ``colouring``, which ``matrix`` leaves invariant, and within the cells of ``top``.

    It works on the quotient, so that its nodes are the clusters of ``colouring``, which ``symmetries`` permute.
    """

    def __init__(self, matrix: Sparse, colouring: Ints, top: Ints, symmetries: Permutations, budget: Budget) -> None:
        self._colouring, self._budget = colouring, budget
        leaders, sizes = partitions.leaders(colouring), np.bincount(colouring)
        quotient, bulk = _quotients(matrix, colouring, leaders)
        rows, columns = np.nonzero(bulk)
        self._starts = bounds(np.bincount(rows, minlength=len(leaders))).astype(np.int32)
        self._columns = columns.astype(np.int32)
        rounding = np.maximum(partitions.SUM_TOLERANCE * bulk[rows, columns], np.finfo(float).tiny)
        self._terms = np.column_stack([quotient[rows, columns], rounding])
        weighted = quotient * sizes[:, None]
        symmetric = np.allclose(weighted, weighted.T, rtol=4 * np.finfo(float).eps, atol=0)
        exact = np.array_equal(matrix.data, np.round(matrix.data)) and bulk.max() < 1 / partitions.SUM_TOLERANCE
        subspace = Subspace.whole(quotient, sizes if symmetric else None, exact)
        self._start = _Attempt(np.arange(len(leaders)), top[leaders, None] != top[leaders], subspace, [])
        self._pairs, self._edges, self._twins = _pairs_by_orbit(~self._start.apart, symmetries)

    def covers(self) -> Iterator[Ints]:
        """Coarser invariant partitions that include, up to the symmetries, all the finest ones."""
        for pairs in self.pairs():
            yield from self.containing(*pairs[0])
            self.keep_apart(pairs)

    def pairs(self) -> Iterator[Ints]:
        """The pairs of clusters that may merge, one orbit at a time."""
        return (self._pairs[start:end] for start, end in pairwise(self._edges))

    def keep_apart(self, pairs: Ints) -> None:
        """Leave out, from now on, every partition that merges any of these pairs."""
        self._start.apart[pairs[:, 0], pairs[:, 1]] = self._start.apart[pairs[:, 1], pairs[:, 0]] = True

    def containing(self, first: int, second: int) -> Iterator[Ints]:
        """Invariant partitions that merge two clusters. Up to symmetry, every one that does is above one of these."""
        stack = [_Attempt(self._start.partners, self._start.apart, self._start.subspace, [first, second])]
        while stack:
            self._budget.check()
            attempt = stack[-1]
            cell, other = attempt.choice[0], attempt.choice.pop()
            merged = self._merge(attempt, cell, other)
            if len(attempt.choice) > 1:
                self._rule_out(attempt, other)
            if len(attempt.choice) == 1:
                stack.pop()
            if merged and merged.choice:
                stack.append(merged)
            elif merged:
                yield partitions.normalise(merged.partners[self._colouring])

    def _rule_out(self, attempt: _Attempt, tried: int) -> None:
        """Keep a tried choice apart from now on. So too its twins, if nothing yet tells them from it."""
        cell, *options = attempt.choice
        alike = [other for other in options if self._twins[other] == self._twins[tried]]
        if alike:
            alone, apart = np.bincount(attempt.partners) == 1, attempt.apart
            differences = (apart[alike] != apart[tried]).sum(axis=1) - 2 * apart[tried, alike]
            alike = np.array(alike)[alone[alike] & alone[tried] & (differences == 0)].tolist()
            attempt.choice[1:] = [other for other in options if other not in alike]
        for other in (tried, *alike):
            attempt.apart[cell, other] = attempt.apart[other, cell] = True

    def _merge(self, attempt: _Attempt, cell: int, other: int) -> _Attempt | None:
        """Merge two cells and draw every consequence. None means that no invariant partition lies this way."""
        before, apart, subspace = attempt.partners, attempt.apart, attempt.subspace
        after = np.where(before == max(cell, other), min(cell, other), before)
        while True:
            subspace = subspace.constrained(before, after)
            closed = subspace.closure(after, apart)
            if not len(closed) or not len(apart := merge_apart(apart, before, after)):
                return None
            if closed.tobytes() == after.tobytes():
                closed, choice = repairs(self._starts, self._columns, self._terms, after, apart)
                if not len(closed):
                    return None
                if closed.tobytes() == after.tobytes():
                    return _Attempt(after, apart, subspace, choice.tolist())
            before, after = after, closed
