"""The family of all symmetry states, built from the tree of a group."""

from collections.abc import Iterator

from ..base.budget import Budget
from ..classes.placed import Placed
from ..groups.decomposition import Core
from ..groups.group import Group
from ..groups.shapes import Product
from ..parts.trees import family_of
from ..search.cores import core_classes


def symmetric_states(group: Group, budget: Budget, counting: Budget) -> Placed:
    """Search the cores, the smallest first. All else follows by formula."""
    cores = sorted(dict.fromkeys(_cores_in(group.shape)), key=lambda core: (core.order, core.size))
    found = {core: core_classes(core, budget) for core in cores}
    family = family_of(group.shape, lambda core: found[core][0], counting)
    return Placed(family, group.decomposition.layout, tuple(note for _, note in found.values() if note))


def _cores_in(shape: Product) -> Iterator[Core]:
    for part in dict.fromkeys(shape.parts):
        yield from [part] if isinstance(part, Core) else _cores_in(part.base)
