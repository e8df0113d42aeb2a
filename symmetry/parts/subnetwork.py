"""A set of nodes whose states are sought, and the independent parts into which it falls.

Where every node of one cell drives every node of another alike, the two cells can be refined independently. So the
states beneath a partition are a product over the parts that remain connected.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.caching import prefilled
from ..base.runs import bounds
from ..groups.background import strip_background
from ..groups.colours import colours_within_clusters
from ..groups.decomposition import Decomposition, decompose
from ..groups.graph import Graph
from ..groups.group import Group
from ..kernels.interning import number_sequences
from ..network.couplings import CouplingMatrices
from ..network.weights import without_diagonal
from ..search.conjugacy import Conjugacy


@dataclass(frozen=True, eq=False)
class Subnetwork:
    """The states sought are those beneath ``top`` that the ``couplings`` leave invariant, up to ``graph``'s symmetries.

    ``top`` is such a state, and the symmetries keep its cells. ``within_clusters`` is `colours_within_clusters`.
    """

    graph: Graph
    top: Ints
    couplings: CouplingMatrices
    within_clusters: Ints | None

    @classmethod
    def of(cls, group: Group, top: Ints) -> "Subnetwork":
        """A whole network under one of its groups."""
        network = group.network
        part = cls(group.graph, top, CouplingMatrices.of(network), colours_within_clusters(network))
        return prefilled(part, group=group.decomposition)

    def __len__(self) -> int:
        return len(self.top)

    @cached_property
    def group(self) -> Decomposition:
        """The symmetries."""
        return decompose(self.graph)

    @cached_property
    def conjugacy(self) -> Conjugacy:
        """Their action on the states."""
        return Conjugacy(self.graph, self.group.order, self.group.generators, self.top)

    @property
    def is_diffusive(self) -> bool:
        """Whether the top is synchrony under Laplacian coupling, which holds whatever the wiring."""
        return all(self.couplings.laplacian) and not self.top.any()

    @cached_property
    def links(self) -> Sparse:
        """The weights between different nodes, summed over the layers."""
        layers = zip(self.couplings.matrices, self.couplings.laplacian, strict=True)
        first, *others = (-matrix if is_laplacian else matrix for matrix, is_laplacian in layers)
        return without_diagonal(sum(others, first))

    @property
    def has_only_symmetry_states(self) -> bool:
        """So it is, by induction over the tree, if a plain graph has its orbits as cells and comes apart completely."""
        colours = self.graph.arcs.data
        is_plain = not self.graph.directed and bool((colours == colours[:1]).all())
        return is_plain and not self.group.cores and np.array_equal(self.group.orbits, self.top)

    def beneath(self, top: Ints) -> "Subnetwork":
        """The same nodes beneath a finer state, coloured by all that the parts need to know of each other."""
        return replace(self, graph=self.graph.split_by(top).split_by(_lone_targets(self.graph, top)), top=top)

    def independent_parts(self) -> list[tuple[Ints, bool]]:
        """The nodes of each part, cell by cell, and whether they are all twins of each other. Call `beneath` first."""
        top = self.top
        shared = np.bincount(top)[top] > 1
        rows, columns, colours = self.graph.triples()
        kept = shared[rows] & shared[columns]
        rows, columns, _ = strip_background(top, rows[kept], columns[kept], colours[kept])
        part = partitions.components(partitions.cell_count(top), top[rows], top[columns])[top]
        unlike_leader = self.graph.colouring != self.graph.colouring[partitions.leaders(top)][top]
        irregular = {*part[rows].tolist(), *part[unlike_leader].tolist()}
        members = (np.array(nodes) for nodes in partitions.cells(part, least=2))
        return [(nodes[np.argsort(top[nodes], kind="stable")], part[nodes[0]] not in irregular) for nodes in members]

    def key_of(self, nodes: Ints) -> bytes:
        """Bytes that two of the independent parts share only if they have the same states."""
        loops = [diagonal[nodes].tobytes() for diagonal in self._loops]
        return b"".join([self._graph_on(nodes).key(), partitions.normalise(self.top[nodes]).tobytes(), *loops])

    def on(self, nodes: Ints) -> "Subnetwork":
        """One of the independent parts."""
        top = partitions.normalise(self.top[nodes])
        return Subnetwork(self._graph_on(nodes), top, self.couplings.among(nodes), self.within_clusters)

    @cached_property
    def _loops(self) -> list[np.ndarray]:
        layers = zip(self.couplings.matrices, self.couplings.laplacian, strict=True)
        return [matrix.diagonal() for matrix, is_laplacian in layers if not is_laplacian]

    def _graph_on(self, nodes: Ints) -> Graph:
        own = self.graph.induced(nodes)
        return replace(own, colouring=partitions.normalise(own.colouring))


def _lone_targets(graph: Graph, top: Ints) -> Ints:
    """Colour each node by the lone nodes that it drives. They are in no part, but they still break symmetries."""
    rows, columns, colours = graph.triples()
    onto_lone = np.flatnonzero(np.bincount(top)[top[rows]] == 1)
    onto_lone = onto_lone[np.argsort(columns[onto_lone], kind="stable")]
    edges = bounds(np.bincount(columns[onto_lone], minlength=len(top)))
    return partitions.normalise(number_sequences(edges, colours[onto_lone] * len(top) + rows[onto_lone]))
