"""A group as a JSON document and as tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from symmetry.interface import counted, decimal, listed, plain, short

from ..base.wording import complex_text
from .networks import types_and_layers
from .orbits import pairs

if TYPE_CHECKING:
    from symmetry import CharacterTable, Factor, Group

FACTOR_HEADER = ("Factor", "Order", "Nodes", "How many", "For example")
_MOST_FACTOR_ROWS = 15
_LONGEST_NAME = 48


def group_document(group: "Group") -> dict[str, Any]:
    """Describe a group. Like ``clusters`` elsewhere, ``orbits`` lists only those of two or more nodes."""
    network = group.network
    return {
        "nodes": len(network),
        "edges": network.edge_count,
        "directed": network.directed,
        **types_and_layers(network),
        "order": decimal(group.order),
        "orbit_count": group.orbit_count,
        "orbits": [plain(orbit) for orbit in group.orbits if len(orbit) > 1],
        "factors": [
            {"nodes": plain(factor.nodes), "order": decimal(factor.order), "structure": factor.structure}
            for factor in group.factors
        ],
    }


def group_summary(group: "Group") -> str:
    """The order, orbits and factors in one sentence."""
    if group.order == 1:
        return "The group is trivial: no permutation but the identity is a symmetry."
    moved = sum(len(factor.nodes) for factor in group.factors)
    return (
        f"The group has order {short(group.order)}, {counted(group.orbit_count, 'orbit')} and "
        f"{counted(len(group.factors), 'factor')}. It moves {moved:,} of {counted(len(group.network), 'node')}."
    )


def factor_rows(group: "Group") -> Iterator[tuple[str, ...]]:
    """Yield the rows under `FACTOR_HEADER`: equal factors together, the commonest first."""
    alike: dict[tuple[str, int], list[Factor]] = {}
    for factor in group.factors:
        alike.setdefault((factor.structure, len(factor.nodes)), []).append(factor)
    ranked = sorted(alike.items(), key=lambda item: (-len(item[1]), item[0][1]))
    for (name, size), factors in ranked[:_MOST_FACTOR_ROWS]:
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
        yield name, short(factors[0].order), f"{size:,}", f"{len(factors):,}", listed(factors[0].nodes)
    if rest := ranked[_MOST_FACTOR_ROWS:]:
        yield f"({counted(len(rest), 'other kind')})", "", "", f"{sum(len(factors) for _, factors in rest):,}", ""


def character_document(table: "CharacterTable") -> dict[str, Any]:
    """The conjugacy classes, and each irreducible representation with its multiplicity on the nodes."""
    classes = zip(table.class_sizes, table.element_orders, strict=True)
    rows = zip(table.dimensions, table.types, table.multiplicities, table.characters, strict=True)
    return {
        "classes": [{"size": decimal(size), "element_order": order} for size, order in classes],
        "representations": [
            {"dimension": dimension, "type": kind, "multiplicity": times, "character": pairs(character)}
            for dimension, kind, times, character in rows
        ],
    }


def character_table_rows(table: "CharacterTable") -> tuple[list[str], list[list[str]]]:
    """A header and rows. Each class is headed by the order of its elements and, in brackets, their number."""
    classes = [f"{order} ({short(size)})" for size, order in zip(table.class_sizes, table.element_orders, strict=True)]
    rows = zip(table.multiplicities, table.types, table.characters, strict=True)
    return ["Multiplicity", "Type", *classes], [
        [str(times), kind, *map(complex_text, row)] for times, kind, row in rows
    ]
