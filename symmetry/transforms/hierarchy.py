"""A sparse basis of the transverse space, from a chain of ever finer equitable partitions.

If the span of a finer partition is invariant under both G and its transpose, the contrasts between the parts of each
cell are coupled to nothing but each other. What is left sums to zero in every part, and is treated in the same way.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Ints
from ..base.runs import bounds
from .cells import Cells
from .entries import Entries, spread
from .haar import Haar
from .limits import require_room

_FEW_PARTS = 8  # the contrasts among more parts than this are all coupled, so their size can be judged in advance


@dataclass(frozen=True)
class Contrasts:
    """Orthonormal rows over the nodes, one node of each row's cluster, and each layer's coupling among them."""

    basis: Entries
    anchors: Ints
    coupling: Entries


def contrasts(cells: Cells, dense_limit: int) -> Contrasts:
    """Return a basis of all the vectors that sum to zero in every cell."""
    none = cells.nodes[:0]
    bases = [Entries(none, none, np.zeros(0))]
    couplings = [Entries(none, none, cells.weights[:0])]
    anchors = [none]
    count = 0
    for level in _levels(cells, dense_limit):
        bases.append(replace(level.basis, rows=level.basis.rows + count))
        couplings.append(level.coupling.renamed(count + np.arange(len(level.anchors))))
        anchors.append(level.anchors)
        count += len(level.anchors)
    return Contrasts(Entries.joined(*bases), np.concatenate(anchors), Entries.joined(*couplings))


def _levels(cells: Cells, dense_limit: int) -> Iterator[Contrasts]:
    """Split the cells in the cheapest way that is open, until every node stands alone."""
    refined = False
    while len((cells := cells.simplified()).nodes):
        # A directed state is invariant under the transpose only once it has been refined.
        finer = cells.by_components() if refined or not cells.directed else cells
        by_components = len(finer.sizes) > len(cells.sizes)
        if not by_components and not refined:
            finer = cells.equitable()
            refined = True
            if cells.directed and len(finer.sizes) == len(cells.sizes):
                continue
        if len(finer.sizes) == len(cells.sizes):
            finer = cells.individualised().equitable()
        yield _level(cells, finer, by_components, dense_limit)
        cells = finer


def _level(cells: Cells, finer: Cells, by_components: bool, dense_limit: int) -> Contrasts:
    """Return the contrasts between the parts into which `finer` divides the cells."""
    part_counts = np.bincount(cells.cell[finer.leaders])
    haar = Haar.over(part_counts)
    if by_components:
        coupling = _repeated_quotient(cells, part_counts - 1)
    else:
        if len(haar.cell) > dense_limit:
            coupled = (part_counts - 1) * (part_counts > _FEW_PARTS)
            require_room(int(np.bincount(cells.linked_sets(), coupled).max()), dense_limit)
        coupling = _projected_quotient(finer, haar)
    basis = haar.on_nodes(finer.sizes)
    basis = replace(basis, columns=finer.nodes[finer.members][basis.columns])
    return Contrasts(basis, cells.nodes[cells.leaders[haar.cell]], coupling)


def _repeated_quotient(cells: Cells, counts: Ints) -> Entries:
    """Couple the contrasts between components: the j-th contrasts of all cells hold one copy of the quotient."""
    quotient = cells.quotient()
    quotient = quotient[counts[quotient.rows] == counts[quotient.columns]]  # else the entry is a sum that cancels
    entry, copy = spread(counts[quotient.rows])
    copies = quotient[entry].renamed(bounds(counts))
    return Entries(copies.rows + copy, copies.columns + copy, copies.values)


def _projected_quotient(finer: Cells, haar: Haar) -> Entries:
    count = len(finer.sizes)
    rows = haar.on_parts(finer.sizes).to_sparse((len(haar.cell), count))
    quotient = finer.quotient()
    layers = []
    for place in range(finer.weights.shape[1]):
        matrix = quotient.layer(place).to_sparse((count, count))
        layers.append(Entries.of(rows @ matrix @ rows.T))
    return Entries.united(layers, len(haar.cell))
