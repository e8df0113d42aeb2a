"""The symmetry states of a core, by whichever method suits its group."""

import math

from ..base.bigint import short
from ..base.budget import Budget
from ..base.errors import LimitError
from ..classes.listed import ListedClasses
from ..groups import gap
from ..groups.decomposition import Core
from ..network.couplings import CouplingMatrices
from .coarsening import MOST_NODES
from .conjugacy import Conjugacy
from .enumeration import Enumeration, invariant_covers
from .joins import Joins

_LARGEST_ORDER_FOR_GAP = 10**7  # GAP lists every class of subgroups, which is hopeless well before this
_MOST_NODES_FOR_GAP = 20_000


def core_classes(core: Core, budget: Budget) -> tuple[ListedClasses, str | None]:
    """The classes found, and a note if they are not all."""
    conjugacy = Conjugacy(core.graph, core.order, core.generators, core.graph.colouring)
    found = Enumeration(conjugacy)
    suits_gap = not conjugacy.is_listed and core.order <= _LARGEST_ORDER_FOR_GAP and core.size <= _MOST_NODES_FOR_GAP
    ask_gap = suits_gap and gap.is_installed()
    if conjugacy.is_listed:
        found.run(Joins(conjugacy).covers, budget)
    elif core.size <= MOST_NODES:
        # Orbits are equitable, so the search for invariant partitions meets them all.
        reserve = budget.left * 2 / 3 if ask_gap and math.isfinite(budget.left) else 0
        couplings = CouplingMatrices((core.graph.arcs,), laplacian=(False,), directed=core.graph.directed)
        found.run(invariant_covers(couplings, conjugacy, budget), budget, reserve=reserve)
    if ask_gap and not found.complete:
        _from_subgroups(core, found, budget)
    if found.complete:
        return found.symmetric(), None
    reason = f"the search {budget.stopped}" if budget.stopped else "it is beyond the search's reach"
    advice = f" GAP may manage it. {gap.INSTALL}" if suits_gap and not ask_gap else ""
    return found.symmetric(), (
        f"Not all symmetry states of a part with {core.size:,} nodes and {short(core.order)} symmetries were found: "
        f"{reason}.{advice}"
    )


def _from_subgroups(core: Core, found: Enumeration, budget: Budget) -> None:
    with budget.spending():
        budget.report("Asking GAP for subgroups", 0)
        try:
            colourings, inclusions = gap.subgroup_orbits(core.generators, core.size, budget.left)
        except LimitError:
            budget.check()
            return
        keys: list[bytes] = []
        for colouring in colourings:
            budget.report("Classes of subgroups read", len(keys), len(colourings))
            keys.append(found.add(colouring).key)
        for smaller, larger in inclusions:
            if keys[smaller] != keys[larger]:
                found.above.setdefault(keys[smaller], set()).add(keys[larger])
        found.complete = True
