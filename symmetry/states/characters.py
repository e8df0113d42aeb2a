"""How an isotropy subgroup acts on the nodes, in terms of its irreducible representations."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..base.bigint import short
from ..base.budget import TIME_LIMIT, Budget
from ..base.caching import read_only
from ..base.errors import InputError, SymmetryError
from ..groups import gap
from ..groups.group import Group
from .state import ClusterState

_TYPES = {1: "real", 0: "complex", -1: "quaternionic"}  # by the Frobenius-Schur indicator


@dataclass(frozen=True, eq=False)
class CharacterTable:
    """``characters[r, c]`` is the character of irreducible representation r, the trivial one first, on class c.

    Representation r has dimension ``dimensions[r]``, is of type ``types[r]`` (real, complex or quaternionic), and
    occurs ``multiplicities[r]`` times in the action on the nodes. Class c has ``class_sizes[c]`` elements of order
    ``element_orders[c]``, and ``representatives[c]`` is one of them, as a mapping of the nodes that it moves.
    """

    characters: NDArray[np.complex128]
    dimensions: tuple[int, ...]
    types: tuple[str, ...]
    multiplicities: tuple[int, ...]
    class_sizes: tuple[int, ...]
    element_orders: tuple[int, ...]
    representatives: tuple[dict[Hashable, Hashable], ...] = field(repr=False)

    def __repr__(self) -> str:
        return f"<CharacterTable of a group of order {short(sum(self.class_sizes))}, {len(self.dimensions)} classes>"


def character_table(source: ClusterState | Group, *, time_limit: float = TIME_LIMIT) -> CharacterTable:
    """Return the character table of a group, or of a state's isotropy subgroup. This needs the extra ``gap``."""
    group = source.isotropy if isinstance(source, ClusterState) else source
    if not isinstance(group, Group):
        raise InputError(f"Expected a cluster state or a group, not a {type(source).__name__}.")
    labels = group.network.nodes
    sizes, orders, images, exact, multiplicities, indicators = gap.characters(
        group.decomposition.generators, len(labels), Budget(time_limit).seconds
    )
    is_trivial = [all(value == [1] for value in character) for character in exact]
    rows = sorted(range(len(exact)), key=lambda row: (exact[row][0], not is_trivial[row]))
    characters = [list(map(_evaluate, exact[row])) for row in rows]
    table = CharacterTable(
        characters=read_only(np.array(characters)),
        dimensions=tuple(exact[row][0][0] for row in rows),
        types=tuple(_TYPES[indicators[row]] for row in rows),
        multiplicities=tuple(multiplicities[row] for row in rows),
        class_sizes=tuple(sizes),
        element_orders=tuple(orders),
        representatives=tuple(
            {labels[node]: labels[point - 1] for node, point in enumerate(image) if point != node + 1}
            for image in images
        ),
    )
    spanned = sum(size * times for size, times in zip(table.dimensions, table.multiplicities, strict=True))
    found = sum(sizes), spanned, table.multiplicities[0]
    if found != (group.order, len(labels), group.orbit_count):
        raise SymmetryError("GAP's character table does not fit the group. This is a fault in clustersync.")
    return table


def _evaluate(coefficients: list[int]) -> complex:
    """A sum of roots of unity, with the rounding cleared from a part that is zero."""
    roots = np.exp(2j * np.pi * np.arange(len(coefficients)) / len(coefficients))
    value = np.dot(np.array(coefficients, float), roots)
    return complex(np.round(value, 13)) + 0
