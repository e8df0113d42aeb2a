"""The states that symmetry does not explain, sorted by kind."""

from dataclasses import replace

import numpy as np

from ..base.budget import Budget
from ..base.kinds import KINDS, Kind
from ..classes.family import Family, Indexed
from ..classes.listed import Entry, ListedClasses
from ..classes.product import ProductClasses
from ..classes.union import UnionClasses
from ..groups.group import Group
from .invariant import states_beneath
from .symmetric import Placed
from .upper_bound import upper_bound


def non_symmetry_states(group: Group, budget: Budget, counting: Budget) -> tuple[Placed, dict[Kind, Indexed]]:
    """Find the lattice of states of every kind, and its Laplacian and balanced classes.

    The lattice leaves out global synchrony if that is the only state above some other.
    """
    network = group.network
    size = len(network)
    top, note = upper_bound(group, budget)
    placed = states_beneath(network, group.graph, np.arange(size) if top is None else top, budget, counting)
    members = {kind: _of_kind(placed.family, kind) for kind in KINDS[1:]}
    if network.is_diffusive and placed.top.any():
        synchrony = Entry(b"", np.zeros(size, np.int64), 1, 1, "laplacian")
        members["laplacian"].insert(0, ListedClasses([synchrony], {}, lambda colouring: bytes(int(colouring.any()))))
    by_kind: dict[Kind, Indexed] = {kind: UnionClasses(size, found) for kind, found in members.items()}
    return replace(placed, notes=(note,) if note else placed.notes), by_kind


def _of_kind(whole: ProductClasses, kind: Kind) -> list[Indexed]:
    """A state is of the latest kind that any of its parts has. Sort the states by the first part that has it."""
    earlier = KINDS[: KINDS.index(kind)]
    narrowed: dict[tuple[Family, tuple[Kind, ...]], Family | None] = {}

    def only(part: Family, kinds: tuple[Kind, ...]) -> Family | None:
        if not isinstance(part, ListedClasses):
            return part if "symmetry" in kinds else None
        if (part, kinds) not in narrowed:
            narrowed[part, kinds] = part.only(kinds)
        return narrowed[part, kinds]

    members: list[Indexed] = []
    for place, first in enumerate(whole.parts):
        if (leading := only(first, (kind,))) is not None:
            # Every part has a symmetry state, with all its nodes alone, so none of the others comes out empty.
            before = [only(part, earlier) or part for part in whole.parts[:place]]
            after = [only(part, (*earlier, kind)) or part for part in whole.parts[place + 1 :]]
            members.append(ProductClasses(whole.size, whole.offsets, [*before, leading, *after]))
    return members
