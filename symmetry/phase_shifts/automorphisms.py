"""The automorphisms of one state's quotient, up to the symmetries that map the state onto itself."""

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..groups.decomposition import Decomposition, decompose
from ..groups.graph import Graph
from ..groups.permutations import Permutations
from ..groups.shapes import shape_of
from ..search.conjugacy import symmetries
from .elements import ElementClasses, ListedElements, ProductElements, tree_classes
from .wiring import Wiring

_SMALL_ORDER = 100  # listing a factor of this order costs less than asking whether all of it lifts


def quotient_classes(wiring: Wiring, colouring: Ints) -> ElementClasses:
    """The classes, as permutations of the clusters. Where symmetries induce them all, they follow by formula."""
    quotient = wiring.quotient(colouring)
    group = decompose(quotient)
    if group.order == 1:
        return ProductElements(len(quotient), [])
    lifts = _Lifts(wiring.graph, colouring)
    if lifts.order == group.order:
        return _by_formula(group)
    induced = lifts.generators
    factor = partitions.join(_supports(group.generators, len(quotient)), _supports(induced, len(quotient)))
    factors = [np.array(clusters) for clusters in partitions.cells(factor, least=2)]
    return ProductElements(len(quotient), [(own, _factor_classes(quotient, own, lifts)) for own in factors])


class _Lifts:
    """The permutations of a partition's clusters that the symmetries of a graph induce."""

    def __init__(self, graph: Graph, colouring: Ints) -> None:
        self._graph = graph
        self._colouring = colouring
        self._isotropy_order = symmetries(graph.split_by(colouring))[0]
        order, generators = symmetries(graph.with_cells(colouring))
        added = np.flatnonzero(np.bincount(colouring) > 1)
        self.order = order // self._isotropy_order
        self.generators = generators.renamed(np.concatenate([colouring, added]))

    def order_on(self, clusters: Ints) -> int:
        """The number of them that move only some clusters."""
        held = np.where(np.isin(self._colouring, clusters), -1, self._colouring)
        graph = self._graph.split_by(partitions.normalise(held))
        return symmetries(graph.with_cells(self._colouring))[0] // self._isotropy_order


def _by_formula(group: Decomposition) -> ElementClasses:
    return ProductElements(len(group.layout), [(group.layout, tree_classes(shape_of(group)))])


def _factor_classes(quotient: Graph, clusters: Ints, lifts: _Lifts) -> ElementClasses:
    """The classes on some clusters that both groups move independently of the others."""
    held = np.arange(len(quotient))
    held[clusters] = -1
    apart = quotient.split_by(partitions.normalise(held))
    own = Graph(apart.equitable(0), apart.arcs, apart.directed).induced(clusters)
    group = decompose(own)
    if group.order > _SMALL_ORDER and lifts.order_on(clusters) == group.order:
        return _by_formula(group)
    return ListedElements(
        len(own), group.order, group.generators, _restricted(lifts.generators, clusters, len(quotient))
    )


def _supports(generators: Permutations, size: int) -> Ints:
    """The finest partition in which the points that any one generator moves lie together."""
    owner = np.repeat(np.arange(len(generators)), np.diff(generators.edges))
    moves = generators.moved != generators.images
    linked = partitions.components(size + len(generators), generators.moved[moves], size + owner[moves])
    return partitions.normalise(linked[:size])


def _restricted(generators: Permutations, points: Ints, size: int) -> Permutations:
    """Those generators that move some of the points, which they must keep as a set, acting on the points' places."""
    place = np.full(size, -1)
    place[points] = np.arange(len(points))
    touching = np.flatnonzero((place[generators.moved] >= 0) & (generators.moved != generators.images))
    chosen = np.unique(np.searchsorted(generators.edges, touching, "right") - 1)
    return Permutations.from_arrays([place[generators.array(which, size)[points]] for which in chosen], len(points))
