"""The flow-invariant partitions just above one: merge two clusters, then whatever else that calls for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .. import partitions
from ..base.arrays import Bools, Ints
from ..base.budget import Budget
from ..base.errors import LimitError
from ..base.runs import bounds, ranges
from ..groups.permutations import Permutations
from ..kernels.imbalance import merge_apart, repairs
from ..kernels.pairs import pair_orbits
from ..kernels.records import Terms
from ..network.couplings import CouplingMatrices, coarsest_colouring
from ..network.network import Network
from .subspace import Subspace, mixed_quotient

MOST_NODES = 2000  # the search keeps dense matrices of this side, and diagonalises one for each class


@dataclass(frozen=True)
class _Attempt:
    """A partition on its way to balance. The first cell of ``choice`` must join one of the others."""

    partners: Ints
    apart: Bools
    subspace: Subspace
    choice: list[int]


class Coarsenings:
    """The search above ``colouring``, which the ``couplings`` leave invariant, and within the cells of ``top``.

    It works on the quotient, so that its nodes are the clusters of ``colouring``, which ``symmetries`` permute.
    """

    def __init__(
        self, couplings: CouplingMatrices, colouring: Ints, top: Ints, symmetries: Permutations, budget: Budget
    ) -> None:
        self._colouring = colouring
        self._budget = budget
        leaders = partitions.leaders(colouring)
        self._terms = _quotient_terms(couplings.terms, colouring, leaders)
        subspace = Subspace.whole(mixed_quotient(self._terms, np.bincount(colouring), couplings.is_wide), budget)
        apart = top[leaders, None] != top[leaders]
        self._start = _Attempt(np.arange(len(leaders)), apart, subspace, [])
        self._pairs, self._edges, self._twins = _pairs_by_orbit(~apart, symmetries)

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
        firsts, seconds = pairs.T
        self._start.apart[firsts, seconds] = True
        self._start.apart[seconds, firsts] = True

    def containing(self, first: int, second: int) -> Iterator[Ints]:
        """Invariant partitions that merge two clusters. Up to symmetry, every one that does is above one of these."""
        stack = [replace(self._start, choice=[first, second])]
        while stack:
            self._budget.check()
            attempt = stack[-1]
            other = attempt.choice.pop()
            merged = self._merge(attempt, attempt.choice[0], other)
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
        apart = attempt.apart
        alike = [other for other in options if self._twins[other] == self._twins[tried]]
        if alike:
            alone = np.bincount(attempt.partners) == 1
            differences = (apart[alike] != apart[tried]).sum(axis=1) - 2 * apart[tried, alike]
            alike = np.array(alike)[alone[alike] & alone[tried] & (differences == 0)].tolist()
            attempt.choice[1:] = [other for other in options if other not in alike]
        for other in (tried, *alike):
            apart[cell, other] = apart[other, cell] = True

    def _merge(self, attempt: _Attempt, cell: int, other: int) -> _Attempt | None:
        """Merge two cells and draw every consequence. None means that no invariant partition lies this way."""
        apart = attempt.apart
        subspace = attempt.subspace
        before = attempt.partners
        after = np.where(before == max(cell, other), min(cell, other), before)
        while True:
            subspace = subspace.constrained(before, after)
            closed = subspace.closure(after, apart)
            if not len(closed) or not len(apart := merge_apart(apart, before, after)):
                return None
            if closed.tobytes() == after.tobytes():
                closed, choice = repairs(self._terms, after, apart)
                if not len(closed):
                    return None
                if closed.tobytes() == after.tobytes():
                    return _Attempt(after, apart, subspace, choice.tolist())
            before = after
            after = closed


def finest_merges(network: Network, colouring: Ints, time_limit: float) -> list[Ints]:
    """The partitions just above one, in the lattice of all flow-invariant partitions."""
    count = partitions.cell_count(colouring)
    if count > MOST_NODES:
        raise LimitError(f"The search for merges takes at most {MOST_NODES:,} clusters, not {count:,}.")
    budget = Budget(time_limit)
    top = coarsest_colouring(network)
    found: list[Ints] = []
    with budget.spending():
        search = Coarsenings(CouplingMatrices.of(network), colouring, top, Permutations.from_arrays([], 0), budget)
        for merged in sorted(search.covers(), key=partitions.cell_count, reverse=True):
            budget.check()
            if not any(partitions.refines(finer, merged) for finer in found):
                found.append(merged)
    budget.pass_on_interrupt()
    if budget.stopped:
        raise LimitError(f"The search for merges {budget.stopped}.")
    return found


def _quotient_terms(terms: Terms, colouring: Ints, leaders: Ints) -> Terms:
    """The rows of the clusters' leaders, with clusters for columns. Entries are not added up, so as to lose nothing."""
    first_rows = np.arange(len(terms.laplacian)) * len(colouring)
    rows = np.add.outer(first_rows, leaders).ravel()
    lengths = np.diff(terms.starts)[rows].astype(np.int64)
    entries = ranges(terms.starts[rows].astype(np.int64), lengths)
    columns = colouring[terms.columns[entries]]
    row_keys = np.repeat(np.arange(len(rows)) * len(leaders), lengths)
    order = np.argsort(row_keys + columns, kind="stable")
    entries = entries[order]
    return Terms(
        starts=bounds(lengths).astype(np.int32),
        columns=columns[order].astype(np.int32),
        values=terms.values[entries],
        remainders=terms.remainders[entries],
        errors=terms.errors[entries],
        laplacian=terms.laplacian,
    )


def _pairs_by_orbit(allowed: Bools, symmetries: Permutations) -> tuple[Ints, Ints, list[int]]:
    """The allowed pairs sorted by orbit, the bounds of those runs, and a colouring by which pairs a symmetry swaps."""
    size = len(allowed)
    pairs = np.argwhere(np.triu(allowed, 1))
    orbit_of = pair_orbits(size, symmetries.moves).reshape(size, size)
    orbit = orbit_of[pairs[:, 0], pairs[:, 1]]
    supports = (sorted(set(moved[moved != images].tolist())) for moved, images in symmetries)
    swaps = [orbit_of[support[0], support[1]] for support in supports if len(support) == 2]
    twins = partitions.components(size, *pairs[np.isin(orbit, swaps)].T)
    orbit = partitions.normalise(orbit)
    by_orbit = np.argsort(orbit, kind="stable")
    return pairs[by_orbit], bounds(np.bincount(orbit)), twins.tolist()
