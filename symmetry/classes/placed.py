"""A product of families, laid out on the nodes of a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from .product import ProductClasses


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
