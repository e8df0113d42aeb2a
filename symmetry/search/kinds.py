"""Why a flow-invariant partition exists: by symmetry (the paper, Section III A), or by its merge test (III B)."""

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.kinds import Kind
from ..groups.graph import Graph
from .conjugacy import symmetries


def passes_merge_test(graph: Graph, colouring: Ints, within_clusters: Ints) -> bool:
    """Whether a partition is the orbits of its stabiliser once the Laplacian links inside its cells are deleted.

    ``within_clusters`` is the network's `colours_within_clusters`.
    """
    rows, columns, colours = graph.triples()
    colours = np.where(colouring[rows] == colouring[columns], within_clusters[colours], colours)
    kept = colours > 0
    felt = Graph.from_arcs(graph.colouring, rows[kept], columns[kept], colours[kept], graph.directed)
    generators = symmetries(felt.split_by(colouring))[1]
    return partitions.cell_count(generators.orbits(len(graph))) == partitions.cell_count(colouring)


def kind_of(graph: Graph, colouring: Ints, isotropy_orbits: int, within_clusters: Ints | None) -> Kind:
    """The kind of a flow-invariant partition whose isotropy subgroup has that many orbits."""
    if isotropy_orbits == partitions.cell_count(colouring):
        return "symmetry"
    if within_clusters is not None and passes_merge_test(graph, colouring, within_clusters):
        return "laplacian"
    return "balanced"
