"""The part of the coupling that acts on the perturbations which sum to zero in every cell of a partition."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import partitions
from ..base.arrays import Floats, Ints
from ..base.runs import run_starts
from ..groups.background import Arcs, foreground
from ..groups.graph import Graph
from .entries import Entries, numbered


@dataclass(frozen=True)
class Cells:
    """Some nodes of the network, their cells, and the coupling among them. Indices are positions in `nodes`.

    Row c of `weights` is the entry of an arc of colour c, and row i of `diagonal` that of node i. Both have a column
    for each layer.
    """

    nodes: Ints
    cell: Ints
    arcs: Arcs
    weights: Floats
    diagonal: Floats
    directed: bool

    @cached_property
    def sizes(self) -> Ints:
        """The number of nodes in each cell."""
        return np.bincount(self.cell)

    @cached_property
    def leaders(self) -> Ints:
        """The first node of each cell."""
        return partitions.leaders(self.cell)

    @cached_property
    def members(self) -> Ints:
        """The nodes, cell after cell."""
        return self.cell.argsort(kind="stable")

    def quotient(self) -> Entries:
        """Return the coupling among the cells' normalised indicators, whose span must be invariant."""
        every = np.arange(len(self.sizes))
        sums = Entries.joined(self._leading_links, Entries(every, every, self.diagonal[self.leaders]))
        sums = sums.reduced(len(every))
        ratios = np.sqrt(self.sizes[sums.rows] / self.sizes[sums.columns])
        return replace(sums, values=sums.values * ratios[:, None])

    def linked_sets(self) -> Ints:
        """Number the sets of cells that links tie together, once the partition is equitable."""
        return self._leading_links.components(len(self.sizes))

    def by_components(self) -> "Cells":
        """Divide the cells among the connected components."""
        return self._divided(partitions.components(len(self.nodes), self.arcs.rows, self.arcs.columns))

    def equitable(self) -> "Cells":
        """Divide the cells until mates have the same diagonal, and the same weights from and to every cell."""
        graph = Graph.from_arcs(numbered(self.cell, *self.diagonal.T), *self.arcs, self.directed)
        return self._divided(graph.equitable(seed=0))

    def individualised(self) -> "Cells":
        """Set apart one node of a smallest cell in each set of linked cells."""
        sets = self.linked_sets()
        order = np.lexsort((self.sizes, sets))
        labels = np.ones_like(self.cell)
        labels[self.leaders[order[run_starts(sets[order])]]] = 0
        return self._divided(labels)

    def simplified(self) -> "Cells":
        """Drop all that a perturbation cannot feel if it sums to zero in each cell."""
        return _without_background(self._without_singletons())

    @cached_property
    def _leading_links(self) -> Entries:
        """The links into the first node of each cell, with the cells that they join in place of the nodes."""
        leads = np.zeros(len(self.nodes), dtype=bool)
        leads[self.leaders] = True
        chosen = np.flatnonzero(leads[self.arcs.rows])
        rows, columns, colours = (part[chosen] for part in self.arcs)
        return Entries(self.cell[rows], self.cell[columns], self.weights[colours])

    def _divided(self, labels: Ints) -> "Cells":
        """Divide the cells by a label on each node. The parts of a cell get consecutive numbers, in label order."""
        return replace(self, cell=numbered(self.cell, labels))

    def _without_singletons(self) -> "Cells":
        kept = self.sizes[self.cell] > 1
        if kept.all():
            return self
        rows, columns, colours = self.arcs
        among = np.flatnonzero(kept[rows] & kept[columns])
        node_names = kept.cumsum() - 1
        cell_names = (self.sizes > 1).cumsum() - 1
        return replace(
            self,
            nodes=self.nodes[kept],
            cell=cell_names[self.cell[kept]],
            arcs=Arcs(node_names[rows[among]], node_names[columns[among]], colours[among]),
            diagonal=self.diagonal[kept],
        )


def _without_background(cells: Cells) -> Cells:
    """Subtract the background of each pair of cells from all its places, those on the diagonal included."""
    if not len(cells.arcs.rows):
        return cells
    arcs, backgrounds, within = foreground(cells.cell, cells.arcs)
    diagonal = cells.diagonal - cells.weights[within[cells.cell]]
    if not backgrounds.any():
        return replace(cells, arcs=arcs, diagonal=diagonal)
    kinds = partitions.normalise(arcs.colours * len(cells.weights) + backgrounds)
    first = partitions.leaders(kinds)
    differences = cells.weights[arcs.colours[first]] - cells.weights[backgrounds[first]]
    weights = np.concatenate([cells.weights[:1], differences])
    recoloured = Arcs(arcs.rows, arcs.columns, kinds + 1)
    return replace(cells, arcs=recoloured, weights=weights, diagonal=diagonal)
