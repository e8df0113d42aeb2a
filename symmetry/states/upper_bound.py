"""The partition that every state refines, global synchrony apart."""

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..groups.group import Group
from ..network.couplings import CouplingMatrices, coarsest_colouring
from ..search.coarsening import MOST_NODES, Coarsenings

MOST_ORBITS = 1000  # under Laplacian coupling each pair of orbits is tried


def upper_bound(group: Group, budget: Budget) -> tuple[Ints | None, str | None]:
    """Return that partition, or None if it was not searched for; and a note if coarser states may be missing.

    With types or adjacency coupling it is the coarsest state. In a diffusive network that is global synchrony, which
    says nothing. So try each pair of nodes for any other state that holds both, and join those.
    """
    network = group.network
    if not network.is_diffusive or group.orbit_count == 1:
        return coarsest_colouring(network), None
    if len(network) > MOST_NODES or group.orbit_count > MOST_ORBITS:
        return None, (
            "Laplacian and balanced states other than global synchrony were not searched for: under Laplacian coupling "
            f"that search takes networks of at most {MOST_NODES:,} nodes and {MOST_ORBITS:,} orbits."
        )
    top = group.colouring
    alone = np.arange(len(network))
    synchrony = np.zeros(len(network), np.int64)
    with budget.spending():
        budget.check()
        search = Coarsenings(CouplingMatrices.of(network), alone, synchrony, group.decomposition.generators, budget)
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
            budget.report("Pairs of nodes tried", tried, len(network) * (len(network) - 1) // 2)
        return top, None
    return top, f"Not all Laplacian and balanced states were found: the search {budget.stopped}."
