"""The family of all symmetry states, built from the tree of a group."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..classes.family import Family
from ..classes.product import ProductClasses
from ..classes.wreath import WreathClasses
from ..groups.decomposition import Core
from ..groups.group import Group
from ..groups.shapes import Product, Wreath
from ..search.cores import core_classes


@dataclass(frozen=True)
class Placed:
    """A family whose position p is the node ``layout[p]``, with a note on each part of it that is missing."""

    family: ProductClasses
    layout: Ints
    notes: tuple[str, ...]

    @cached_property
    def top(self) -> Ints:
        """The coarsest partition of the family."""
        return self.colouring(self.family.paint(self.family.coarsest))

    def colouring(self, colours: Ints) -> Ints:
        """The partition of the nodes that has these colours by position."""
        by_node = np.empty_like(colours)
        by_node[self.layout] = colours
        return partitions.normalise(by_node)


def symmetric_states(group: Group, budget: Budget, counting: Budget) -> Placed:
    """Search the cores, the smallest first. All else follows by formula."""
    cores = sorted(dict.fromkeys(_cores_in(group.shape)), key=lambda core: (core.order, core.size))
    found = {core: core_classes(core, budget) for core in cores}
    family = family_of(group.shape, lambda core: found[core][0], counting)
    return Placed(family, group.decomposition.layout, tuple(note for _, note in found.values() if note))


def family_of(shape: Product, of_core: Callable[[Core], Family], counting: Budget) -> ProductClasses:
    """The classes of a tree of products, given those of its cores."""
    built: dict[Wreath, Family] = {}

    def of_part(part: Wreath | Core) -> Family:
        if isinstance(part, Core):
            return of_core(part)
        if part not in built:
            built[part] = WreathClasses(of_product(part.base), part.copies, counting)
        return built[part]

    def of_product(product: Product) -> ProductClasses:
        return ProductClasses(product.size, product.offsets, [of_part(part) for part in product.parts])

    return of_product(shape)


def _cores_in(shape: Product) -> Iterator[Core]:
    for part in dict.fromkeys(shape.parts):
        yield from [part] if isinstance(part, Core) else _cores_in(part.base)
