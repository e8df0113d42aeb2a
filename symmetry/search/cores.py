"""The symmetry states of a core, by whichever method suits its group."""

import math

from ..base.bigint import short
from ..base.budget import Budget
from ..base.errors import LimitError
from ..classes.listed import ListedClasses
from ..groups import gap
from ..groups.decomposition import Core
from .conjugacy import Conjugacy
from .enumeration import Climb, invariant_covers

_LARGEST_ORDER_FOR_GAP = 10**7  # GAP lists every class of subgroups, which is hopeless well before this
_MOST_NODES_FOR_GAP = 20_000


def core_classes(core: Core, budget: Budget) -> tuple[ListedClasses, str | None]:
    """The classes found, and a note if they are not all."""
    from .coarsening import MOST_NODES
    from .joins import Joins

    conjugacy = Conjugacy(core.graph, core.order, core.generators, core.graph.colouring)
    climb = Climb(conjugacy)
    suits_gap = not conjugacy.is_listed and core.order <= _LARGEST_ORDER_FOR_GAP and core.size <= _MOST_NODES_FOR_GAP
    ask_gap = suits_gap and gap.is_installed()
    if conjugacy.is_listed:
        climb.run(Joins(conjugacy).covers, budget)
    elif core.size <= MOST_NODES:
        # Orbits are equitable, so the search for invariant partitions meets them all.
        reserve = budget.left * 2 / 3 if ask_gap and math.isfinite(budget.left) else 0
        climb.run(invariant_covers(core.graph.arcs, conjugacy, budget), budget, reserve=reserve)
    if ask_gap and not climb.complete:
        _from_subgroups(core, climb, budget)
    if climb.complete:
        return climb.symmetric(), None
    reason = f"the search {budget.stopped}" if budget.stopped else "it is beyond the search's reach"
    advice = f" GAP may manage it. {gap.INSTALL}" if suits_gap and not ask_gap else ""
    return climb.symmetric(), (
        f"Not all symmetry states of a part with {core.size:,} nodes and {short(core.order)} symmetries were found: "
        f"{reason}.{advice}"
    )


def _from_subgroups(core: Core, climb: Climb, budget: Budget) -> None:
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
            keys.append(climb.add(colouring).key)
        for smaller, larger in inclusions:
            if keys[smaller] != keys[larger]:
                climb.above.setdefault(keys[smaller], set()).add(keys[larger])
        climb.complete = True
