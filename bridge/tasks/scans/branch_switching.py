"""Which states branch off at a bifurcation, and the units that start those branches."""

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import symmetry
from dynamics.interface import PARALLEL, Floats, Guess, Mark, equal_rows

from ...core.reduction import Reduction, reduction
from .units import Switch

# The most finer partitions that are tried for each block, coarse ones first.
MOST_REFINEMENTS = 400
# A block with more numbers than this in its rows of Q is too large to be analysed densely.
LARGEST_BASIS = 500_000
# The most states of one class at which a branch is started, and the most dimensions of critical vectors in one.
MOST_OF_A_CLASS, MOST_DIMENSIONS = 2, 3
# At a bifurcation, clusters that agree to this share of the orbit's size have merged.
MERGED = 2e-5


@dataclass(frozen=True, eq=False)
class Holder:
    """A finer state that holds some copies of a block. ``basis`` (copies held, block size, clusters) spans them.

    It is ``axial`` if no coarser state holds any, which is when the equivariant branching lemma promises a branch.
    """

    reduced: Reduction
    basis: Floats
    axial: bool


class Offshoots:
    """Answers from the lattice of one network, remembered for each block."""

    def __init__(self, network: "symmetry.Network", time_limit: float) -> None:
        self._network, self._time_limit = network, time_limit
        self.holders = functools.cache(self._holders)
        self._refinements = functools.cache(self._list_refinements)

    def expected(self, reduced: Reduction, mark: Mark) -> list["symmetry.ClusterState"]:
        """The states that a bifurcation leads to, as far as symmetry alone tells."""
        if mark.kind == "grazing" or mark.role in ("fold", "end"):
            return []
        if PARALLEL in mark.blocks:
            return [merged_at(reduced, mark).state]
        return [
            holder.reduced.state for block in mark.blocks for holder in self.holders(reduced, block) if holder.axial
        ]

    def switches(self, reduced: Reduction, mark: Mark) -> Iterator[tuple[Reduction, Switch]]:
        """A unit for each state in which a periodic branch may leave a bifurcation."""
        if mark.role != "crossing" or mark.kind not in ("tangent", "period-doubling"):
            return
        at = mark.orbit
        period = at.period * (1 + (mark.kind == "period-doubling"))
        for block, vectors in zip(mark.blocks, mark.vectors, strict=True):
            if block == PARALLEL:
                if merged_at(reduced, mark) is reduced:
                    yield reduced, Switch(Guess(at.parameter, period, at.state), vectors.real.copy())
                continue
            by_row = vectors.real.reshape(len(vectors), -1, at.state.shape[1])
            for holder in self.holders(reduced, block):
                if holder.axial or len(holder.basis) <= MOST_DIMENSIONS:
                    lifted = np.einsum("crk,vrm->cvkm", holder.basis, by_row).reshape(
                        len(holder.basis) * len(vectors), -1
                    )
                    rows = at.state[reduced.state.colouring[holder.reduced.leaders]]
                    yield holder.reduced, Switch(Guess(at.parameter, period, rows), lifted)

    def _list_refinements(self, reduced: Reduction) -> list[Reduction]:
        catalogue = symmetry.catalogue(self._network, time_limit=self._time_limit)
        return [Reduction(state) for state in catalogue.refinements(reduced.state, limit=MOST_REFINEMENTS)]

    def _holders(self, reduced: Reduction, block: int) -> list[Holder]:
        """The coarsest finer state for each subspace of a block's copies that some finer state holds."""
        rows, nodes = reduced.transform.blocks[block].rows, len(self._network)
        if rows.size * nodes > LARGEST_BASIS:
            return []
        copies = reduced.transform.Q[rows.ravel()].toarray().reshape(*rows.shape, nodes)
        # The state that one copy generates is always a candidate, however long the list of refinements.
        colours = equal_rows(np.column_stack([reduced.state.colouring, copies[0].T]), 1e-9)
        generated = Reduction(symmetry.coarsest_refinement(self._network, colours))
        kept: list[Holder] = []
        for finer in sorted([*self._refinements(reduced), generated], key=lambda each: each.state.cluster_count):
            basis = _held(copies, finer)
            coarser = [len(other.basis) for other in kept if len(basis) and finer.state.refines(other.reduced.state)]
            if len(basis) > max(coarser, default=0):
                kept.append(Holder(finer, basis, axial=not coarser))
        classes: Counter[object] = Counter()
        chosen = []
        for holder in kept:
            state = reduction(holder.reduced.state).state
            classes[key := (state.label or state, len(holder.basis))] += 1
            if classes[key] <= MOST_OF_A_CLASS:
                chosen.append(Holder(reduction(state), holder.basis, holder.axial))
        return chosen


def merged_at(reduced: Reduction, mark: Mark) -> Reduction:
    """The state of the orbit at a bifurcation, which is coarser than its branch's where that meets another."""
    rows = mark.orbit.state
    merged = reduced.merged(equal_rows(rows, MERGED * abs(rows).max()))
    return reduced if merged.state == reduced.state else merged


def _held(copies: Floats, finer: Reduction) -> Floats:
    """The combinations of a block's copies that are constant on each cluster of a state, by their values there."""
    misfit = (copies - copies[:, :, finer.leaders[finer.state.colouring]]).reshape(len(copies), -1)
    sizes, combinations = np.linalg.eigh(misfit @ misfit.T)
    return np.tensordot(combinations[:, sizes < 1e-12].T, copies[:, :, finer.leaders], axes=1)
