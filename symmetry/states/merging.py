"""Merging clusters: the paper's test, and the merges that keep a state flow-invariant."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.budget import Budget
from ..base.errors import InputError, LimitError
from ..groups.graph import Graph
from ..groups.permutations import Permutations
from ..network.network import Network
from ..search.enumeration import passes_merge_test
from .naming import Clusters, invariant_refinement, read_partition
from .state import ClusterState


@dataclass(frozen=True, eq=False)
class MergeTest:
    """``passed`` is the paper's verdict, and ``flow_invariant`` the truth. The first implies the second.

    ``laplacian`` is the dynamically equivalent Laplacian: that of the network less the edges inside clusters.
    """

    passed: bool
    flow_invariant: bool
    laplacian: Sparse = field(repr=False)


def merge_test(network: Network, clusters: Clusters) -> MergeTest:
    """Delete the edges inside the clusters, and ask whether the clusters are then the orbits of a subgroup.

    >>> import symmetry
    >>> merge_test(symmetry.load("five-node"), [[1, 3, 5], [2, 4]])
    MergeTest(passed=True, flow_invariant=True)
    """
    colouring = read_partition(network, clusters)
    if network.coupling != "laplacian":
        raise InputError("The merge test needs Laplacian coupling: only there do edges inside a cluster cancel.")
    links = network.links.tocoo()
    kept = colouring[links.row] != colouring[links.col]
    between = sparse.csr_array((links.data[kept], (links.row[kept], links.col[kept])), links.shape)
    return MergeTest(
        passed=passes_merge_test(Graph.of(network), colouring),
        flow_invariant=np.array_equal(invariant_refinement(network, colouring), colouring),
        laplacian=sparse.csr_array(sparse.diags_array(between.sum(axis=1), dtype=float) - between),
    )


def open_merges(state: ClusterState, time_limit: float) -> list[ClusterState]:
    """The states just above one, in the lattice of all flow-invariant partitions."""
    from ..search.coarsening import MOST_NODES, Coarsenings

    if state.cluster_count > MOST_NODES:
        raise LimitError(f"The search for merges takes at most {MOST_NODES:,} clusters, not {state.cluster_count:,}.")
    network, budget = state.network, Budget(time_limit)
    found: list[Ints] = []
    top = invariant_refinement(network, np.zeros(len(network), np.int64))
    with budget.spending():
        search = Coarsenings(network.matrix, state.colouring, top, Permutations.from_arrays([], 0), budget)
        finest_first = sorted(search.covers(), key=partitions.cell_count, reverse=True)
        for colouring in finest_first:
            budget.check()
            if not any(partitions.refines(finer, colouring) for finer in found):
                found.append(colouring)
    budget.pass_on_interrupt()
    if budget.stopped:
        raise LimitError(f"The search for merges {budget.stopped}.")
    return [ClusterState(network, colouring) for colouring in found]
