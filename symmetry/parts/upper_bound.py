"""The partition that every state refines, global synchrony apart."""

from typing import NamedTuple

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..search.coarsening import MOST_NODES, Coarsenings
from .lone_node import lone_node, strong_components
from .quotients import most_common_clusters
from .subnetwork import Subnetwork

MOST_ORBITS = 1000  # for a search that tries each pair of orbits
_FEWEST_NODES_FOR_A_PROOF = 20  # on fewer, trying each pair takes less time than compiling the proof's kernels


class UpperBound(NamedTuple):
    """``top`` is that partition, unless a ``note`` says that coarser states may be missing."""

    top: Ints
    note: str | None = None


def upper_bound(part: Subnetwork, budget: Budget, searches: Budget) -> UpperBound:
    """The join of the orbits and all states but synchrony. That is the part's own top, unless the part is diffusive.

    A proof spends the ``budget``. If none is found, trying each pair of nodes spends that for ``searches``.
    """
    orbits = part.group.orbits
    if not part.is_diffusive or not orbits.any():
        return UpperBound(part.top)
    with budget.spending():
        budget.check()
        if (top := _by_argument(part, budget)) is not None:
            return UpperBound(top)
    if budget.stopped:
        return _cut_short(orbits, budget)
    if suits_pair_search(part):
        return _by_pairs(part, searches)
    if components(part).any():
        return UpperBound(part.top)
    return UpperBound(
        np.arange(len(part)),
        "Laplacian and balanced states other than global synchrony were not searched for: no node could be shown to "
        f"stand alone in all of them, and without one the search takes at most {MOST_NODES:,} nodes and "
        f"{MOST_ORBITS:,} orbits.",
    )


def suits_pair_search(part: Subnetwork) -> bool:
    """Whether each pair of nodes can be tried."""
    return len(part) <= MOST_NODES and partitions.cell_count(part.group.orbits) <= MOST_ORBITS


def components(part: Subnetwork) -> Ints:
    """The connected components, whatever the directions of the arcs."""
    rows, columns, _ = part.graph.triples()
    return partitions.components(len(part), rows, columns)


def _by_argument(part: Subnetwork, budget: Budget) -> Ints | None:
    strong, is_sink = strong_components(part.graph.arcs)
    if strong.max() >= 2 and np.count_nonzero(is_sink) >= 2:
        return part.top  # all nodes but those of any one sink can be a cluster, and these states join to synchrony
    component = components(part)
    if not component.any():
        return _with_lone_node(part, budget)
    # Two components share clusters only through a common quotient.
    sizes = np.bincount(component)
    most_shared = most_common_clusters(int(sizes[0]), int(sizes[1]), part.graph.directed)
    larger = _with_lone_node(part.on(np.flatnonzero(component == sizes.argmax())), budget)
    is_too_fine = larger is not None and partitions.cell_count(larger) > most_shared
    # Each is strongly connected, so they share all clusters or none, unless weights cancel or layers differ.
    shares_all = len(part.couplings.matrices) == 1 and part.links.data.min(initial=1) > 0
    return component if is_too_fine and shares_all else None


def _with_lone_node(part: Subnetwork, budget: Budget) -> Ints | None:
    """If some node is always alone, every state refines the coarsest one that sets it apart.

    A state of several layers is also one of their sum, so the proof needs only that.
    """
    if len(part) < _FEWEST_NODES_FOR_A_PROOF:
        return None
    node = lone_node(part.links, part.graph.directed, part.group.orbits, budget)
    if node is None:
        return None
    return part.couplings.refine(partitions.normalise((np.arange(len(part)) == node).astype(np.int64)))


def _by_pairs(part: Subnetwork, budget: Budget) -> UpperBound:
    """Try each pair of nodes for any state but synchrony that holds both, and join those."""
    top = part.group.orbits
    with budget.spending():
        budget.check()
        search = Coarsenings(part.couplings, np.arange(len(part)), part.top, part.group.generators, budget)
        tried = 0
        for pairs in search.pairs():
            first, second = pairs[0]
            if top[first] != top[second]:
                found = next((state for state in search.containing(first, second) if state.any()), None)
                if found is None:
                    search.keep_apart(pairs)
                else:
                    top = partitions.join(top, found)
            tried += len(pairs)
            budget.report("Pairs of nodes tried", tried, len(part) * (len(part) - 1) // 2)
        return UpperBound(top)
    return _cut_short(top, budget)


def _cut_short(top: Ints, budget: Budget) -> UpperBound:
    return UpperBound(top, f"Not all Laplacian and balanced states were found: the search {budget.stopped}.")
