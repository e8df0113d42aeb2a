"""A decomposition as a tree, in which parts that are alike are one object."""

from dataclasses import dataclass
from functools import cached_property
from math import factorial

from ..base.bigint import product
from .decomposition import Core, Decomposition


@dataclass(frozen=True, eq=False)
class Product:
    """A direct product on ``size`` positions. Each part acts on its own run, and the other positions are fixed."""

    size: int
    offsets: tuple[int, ...]
    parts: tuple["Wreath | Core", ...]

    @cached_property
    def order(self) -> int:
        """The order of the group."""
        return product([part.order for part in self.parts])


@dataclass(frozen=True, eq=False)
class Wreath:
    """``base`` wr S_copies, on that many runs of the base's size."""

    base: Product
    copies: int

    @property
    def size(self) -> int:
        """The number of positions."""
        return self.base.size * self.copies

    @cached_property
    def order(self) -> int:
        """The order of the group."""
        return int(self.base.order**self.copies) * factorial(self.copies)


def shape_of(decomposition: Decomposition) -> Product:
    """Nest the runs of a decomposition. The parts of the result are the geometric factors."""
    # A row is (start, minus the span, size, copies), so outer parts sort first. A core has minus its place for copies.
    wreaths = decomposition.wreaths[:, :3].tolist()
    rows = [(start, -size * copies, size, copies) for start, size, copies in wreaths]
    for place, (start, core, _) in enumerate(decomposition.cores):
        rows.append((start, -core.size, core.size, -place))
    pending = sorted(rows, reverse=True)
    bases: dict[tuple[object, ...], Product] = {}
    parts: dict[tuple[Product, int] | bytes, Wreath | Core] = {}

    def within(first: int, size: int) -> Product:
        offsets = []
        found = []
        while pending and pending[-1][0] < first + size:
            start, _, run, copies = pending.pop()
            offsets.append(start - first)
            if copies > 0:
                key = within(start, run), copies
                found.append(parts.get(key) or parts.setdefault(key, Wreath(*key)))
            else:
                core = decomposition.cores[-copies][1]
                found.append(parts.setdefault(core.graph.key(), core))
        fields = size, tuple(offsets), tuple(found)
        return bases.get(fields) or bases.setdefault(fields, Product(*fields))

    return within(0, len(decomposition.layout))
