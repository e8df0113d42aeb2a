"""The number of classes of patterns of a network, as a product over its independent parts."""

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..classes.family import Family
from ..classes.placed import Placed
from ..classes.product import ProductClasses
from ..classes.wreath import WreathClasses
from ..groups.decomposition import decompose
from .automorphisms import quotient_classes
from .tally import IDENTITY, NOTHING, Tally, product_tally, wreath_tally
from .wiring import Wiring


def splits_into_parts(wiring: Wiring, top: Ints) -> bool:
    """Whether each automorphism of a quotient keeps every cell of ``top``, the coarsest state but for synchrony.

    It maps those cells to cells. So it is enough that their own quotient has no automorphism.
    """
    return decompose(wiring.quotient(top)).order == 1


def count_by_parts(wiring: Wiring, placed: Placed, orbits: Ints, budget: Budget) -> Tally:
    """Count the patterns on the states of ``placed``. If the time runs out, the result is a lower bound."""
    whole = placed.family
    keeps_sizes = _quotient_gives_sizes(wiring)
    tallies = [IDENTITY] * (sum(part.size for part in whole.parts) < whole.size)
    by_formula: dict[Family, Tally | None] = {}
    for offset, family in sorted(zip(whole.offsets, whole.parts, strict=True), key=lambda part: part[1].count):
        nodes = placed.layout[offset : offset + family.size]
        if family not in by_formula:
            by_formula[family] = None
            with budget.spending():
                by_formula[family] = _by_formula(family, budget)
        tally = by_formula[family]
        if tally is None or not keeps_sizes:
            part = wiring.part(nodes, placed.top, orbits)
            if tally is None or not _sends_sizes(part):
                tally = _state_by_state(part, family, budget)
        tallies.append(tally)
    return product_tally(tallies)


def _by_formula(family: Family, budget: Budget) -> Tally | None:
    """The count on a tree of wreath products, if automorphisms keep the sizes of clusters. None for other families.

    The quotient and the sizes together then give the state, so every automorphism is lifted.
    """
    if isinstance(family, WreathClasses):
        base = _by_formula(family.base, budget)
        return base and wreath_tally(base, family.copies, budget, merging=True)
    if not isinstance(family, ProductClasses):
        return None
    solved = {part: _by_formula(part, budget) for part in set(family.parts)}
    factors = [tally for part in family.parts if (tally := solved[part])]
    has_fixed_point = sum(part.size for part in family.parts) < family.size
    return product_tally([IDENTITY] * has_fixed_point + factors) if len(factors) == len(family.parts) else None


def _quotient_gives_sizes(wiring: Wiring) -> bool:
    """So it does in a connected, undirected network, where ``|c| Q[c, d] = |d| Q[d, c]``, if no weights cancel."""
    graph = wiring.graph
    if graph.directed or any(layer.data.min(initial=0) < 0 < layer.data.max(initial=0) for layer in wiring.layers):
        return False
    rows, columns, _ = graph.triples()
    return not partitions.components(len(graph), rows, columns).any()


def _sends_sizes(part: Wiring) -> bool:
    """Whether every node drives one outside. In a tree of wreath products, that node then feels each cluster's size."""
    return len(np.unique(part.outputs.indices)) == len(part.graph)


def _state_by_state(part: Wiring, family: Family, budget: Budget) -> Tally:
    tally = NOTHING
    with budget.spending():
        for done, code in enumerate(family.graded()):
            budget.report("States whose patterns are counted", done)
            tally += quotient_classes(part, partitions.normalise(family.paint(code))).tally
    return tally if tally.total else IDENTITY
