"""Which states branch off at a bifurcation, and the units that start those branches."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import symmetry
from dynamics.interface import PARALLEL, Complexes, Floats, Guess, SpecialPoint, equal_rows

from ...core.reduction import Reduction, reduction
from .tasks import Task
from .units import Switch

# The most finer partitions that are tried for each block, coarse ones first.
MOST_REFINEMENTS = 400
# A block with more numbers than this in its rows of Q is too large to be analysed densely.
LARGEST_BASIS = 500_000
# The most states of one class at which a branch is started, and the most dimensions of critical vectors in one.
MOST_OF_A_CLASS, MOST_DIMENSIONS = 2, 3
# The most mixtures of two blocks' vectors at which a branch is started.
MOST_MIXED = 3
# At a bifurcation, clusters that agree to this share of the orbit's size have merged.
MERGED = 2e-5


@dataclass(frozen=True, eq=False)
class FixedSubspace:
    """The copies of a block that lie in a finer state. ``basis`` (copies held, block size, clusters) spans them.

    It is ``axial`` if no coarser state holds any, which is when the equivariant branching lemma promises a branch.
    """

    reduced: Reduction
    basis: Floats
    axial: bool


@dataclass(frozen=True, eq=False)
class _Mode:
    """The critical vectors of a block that a finer state holds, each with a row for each of its clusters."""

    block: int
    axial: bool
    reduced: Reduction
    vectors: Complexes


class BranchSwitching:
    """Answers from the lattice of one network, remembered for each block."""

    def __init__(self, network: "symmetry.Network", time_limit: float) -> None:
        self._network = network
        self._time_limit = time_limit
        self._subspaces = functools.cache(self._find_subspaces)
        self._refinements = functools.cache(self._list_refinements)

    def expected(self, task: Task, special: SpecialPoint) -> list["symmetry.ClusterState"]:
        """The states that a bifurcation leads to, as far as symmetry alone tells."""
        if special.kind == "grazing" or special.role in ("fold", "end"):
            return []
        if PARALLEL in special.blocks:
            return [merged_at(task, special).state]
        subspaces = (subspace for block in special.blocks for subspace in self._subspaces(task.reduced, block))
        return [subspace.reduced.state for subspace in subspaces if subspace.axial]

    @staticmethod
    def gives_birth(special: SpecialPoint) -> bool:
        """Whether a branch of periodic orbits or of equilibria may leave a bifurcation."""
        return special.role == "crossing" and special.kind in ("tangent", "period-doubling", "hopf")

    def switches(self, task: Task, special: SpecialPoint) -> Iterator[tuple[Reduction, Switch]]:
        """A unit for each state in which a branch may leave a bifurcation."""
        if not self.gives_birth(special):
            return
        reduced = task.reduced
        at = special.orbit
        period = period_born(special)
        modes: list[_Mode] = []
        for block, vectors in zip(special.blocks, special.vectors, strict=True):
            if block == PARALLEL:
                if merged_at(task, special) is reduced:
                    yield reduced, Switch(Guess(at.parameter, period, at.state), vectors)
                continue
            by_row = vectors.reshape(len(vectors), -1, at.state.shape[1])
            for subspace in self._subspaces(reduced, block):
                if subspace.axial or len(subspace.basis) <= MOST_DIMENSIONS:
                    lifted = np.einsum("crk,vrm->cvkm", subspace.basis, by_row)
                    modes.append(_Mode(block, subspace.axial, subspace.reduced, lifted.reshape(-1, *lifted.shape[2:])))
        starts = [(mode.reduced, mode.vectors) for mode in modes]
        for finer, vectors in starts + list(itertools.islice(self._mixed(modes), MOST_MIXED)):
            guess = Guess(at.parameter, period, reduced.spread_to(finer, at.state))
            yield finer, Switch(guess, vectors.reshape(len(vectors), -1))

    def _mixed(self, modes: list[_Mode]) -> Iterator[tuple[Reduction, Complexes]]:
        """Where two blocks are critical at once, a branch may break the clusters of both."""
        for one, other in itertools.combinations([mode for mode in modes if mode.axial], 2):
            if one.block == other.block:
                continue
            colours = one.reduced.state.colouring * len(self._network) + other.reduced.state.colouring
            finer = reduction(symmetry.coarsest_refinement(self._network, colours))
            vectors = np.array([mode.reduced.spread_to(finer, mode.vectors[0]) for mode in (one, other)])
            yield finer, vectors / abs(vectors).max(axis=(1, 2), keepdims=True)

    def _list_refinements(self, reduced: Reduction) -> list[Reduction]:
        catalogue = symmetry.catalogue(self._network, time_limit=self._time_limit)
        return [Reduction(state) for state in catalogue.refinements(reduced.state, limit=MOST_REFINEMENTS)]

    def _find_subspaces(self, reduced: Reduction, block: int) -> list[FixedSubspace]:
        """The coarsest finer state for each subspace of a block's copies that some finer state holds."""
        rows = reduced.transform.blocks[block].rows
        nodes = len(self._network)
        if rows.size * nodes > LARGEST_BASIS:
            return []
        copies = reduced.transform.Q[rows.ravel()].toarray().reshape(*rows.shape, nodes)
        # The state that one copy generates is always a candidate, however long the list of refinements.
        colours = equal_rows(np.column_stack([reduced.state.colouring, copies[0].T]), 1e-9)
        generated = Reduction(symmetry.coarsest_refinement(self._network, colours))
        kept: list[FixedSubspace] = []
        for finer in sorted([*self._refinements(reduced), generated], key=lambda each: each.state.cluster_count):
            basis = _held(copies, finer)
            coarser = [len(other.basis) for other in kept if len(basis) and finer.state.refines(other.reduced.state)]
            if len(basis) > max(coarser, default=0):
                kept.append(FixedSubspace(finer, basis, axial=not coarser))
        return list(_few_of_each_class(kept))


def _few_of_each_class(subspaces: list[FixedSubspace]) -> Iterator[FixedSubspace]:
    counts: Counter[object] = Counter()
    for subspace in subspaces:
        reduced = reduction(subspace.reduced.state)
        key = reduced.state.label or reduced.state, len(subspace.basis)
        counts[key] += 1
        if counts[key] <= MOST_OF_A_CLASS:
            yield FixedSubspace(reduced, subspace.basis, subspace.axial)


def period_born(special: SpecialPoint) -> float | None:
    """The period of the orbits that leave a bifurcation, or None if they are equilibria."""
    period = special.orbit.period
    if period is None:
        return 2 * math.pi / special.frequency if special.kind == "hopf" else None
    return 2 * period if special.kind == "period-doubling" else period


def merged_at(task: Task, special: SpecialPoint) -> Reduction:
    """The state of the orbit at a bifurcation, which is coarser than its branch's where that meets another."""
    system = task.systems.system
    rows = special.orbit.state
    merged = task.reduced.merged(equal_rows(rows / system.units, MERGED * system.scale(rows)))
    return task.reduced if merged.state == task.reduced.state else merged


def _held(copies: Floats, finer: Reduction) -> Floats:
    """The combinations of a block's copies that are constant on each cluster of a state, by their values there."""
    misfit = (copies - copies[:, :, finer.leaders[finer.state.colouring]]).reshape(len(copies), -1)
    sizes, combinations = np.linalg.eigh(misfit @ misfit.T)
    return np.tensordot(combinations[:, sizes < 1e-12].T, copies[:, :, finer.leaders], axes=1)
