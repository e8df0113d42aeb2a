"""The search for the states that symmetry does not explain."""

from dataclasses import replace

from .. import partitions
from ..base.budget import Budget
from ..groups.group import Group
from ..network.couplings import coarsest_colouring
from ..parts.all_states import AllStates
from ..parts.solver import Solver
from ..parts.subnetwork import Subnetwork
from ..parts.upper_bound import components, suits_pair_search


def all_states(group: Group, budget: Budget, counting: Budget) -> AllStates:
    """Find the states of every kind. If some are missing from a disconnected network, a note says what would help."""
    whole = Subnetwork.of(group, coarsest_colouring(group.network))
    # Labels follow the order of a search wherever a search alone could have found every state.
    is_searchable = not whole.is_diffusive or group.orbit_count == 1 or suits_pair_search(whole)
    found = Solver(budget, counting, search_order=is_searchable).all_states(whole)
    if found.placed.notes and (count := partitions.cell_count(components(whole))) > 1:
        advice = (
            f"The network has {count:,} components, and the states in which they share clusters can be too many to "
            "count. --component largest keeps only the largest."
        )
        return replace(found, placed=replace(found.placed, notes=(*found.placed.notes, advice)))
    return found
