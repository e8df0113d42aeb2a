"""A catalogue as the product that it is: a table of independent parts, with equal ones grouped."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import short
from ..base.kinds import KINDS, Kind
from ..base.labels import clusters_text
from ..base.notebook import html_table
from ..base.wording import counted
from ..classes.by_kind import only
from ..classes.family import Code, Family, Indexed
from ..classes.placed import Placed
from ..groups.graph import Graph
from ..groups.solvers import canonical_form

_MOST_STATES = 12  # in the lattice of a part


@dataclass(frozen=True)
class Counts:
    """The states of one kind: ``classes`` up to conjugacy, and ``partitions`` in all."""

    classes: int
    partitions: int

    def __repr__(self) -> str:
        return f"Counts(classes={short(self.classes)}, partitions={short(self.partitions)})"


def counts_of(classes: Indexed | None) -> Counts:
    """The counts of some classes. If counting ran out of time, there are still no fewer partitions than classes."""
    return Counts(0, 0) if classes is None else Counts(classes.count, max(classes.count, classes.moment(0)))


@dataclass(frozen=True)
class PartState:
    """One class of the states of a `Part`, with its ``clusters`` of two or more nodes in the part's first copy."""

    kind: Kind
    clusters: tuple[tuple[Hashable, ...], ...]
    cluster_count: int
    conjugates: int


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """Sets of nodes that are wired alike, and each take any of their states whatever the rest of the network does.

    ``nodes`` has the labels of each copy. All else describes one copy. Get it from `Catalogue.parts`.
    """

    nodes: tuple[tuple[Hashable, ...], ...]
    _family: Family
    _positions: Ints
    _kinds: tuple[Kind, ...]

    def __repr__(self) -> str:
        return f"<Part: {self.copies:,} x {counted(self.size, 'node')}, each with {short(self.class_count)} classes>"

    def _repr_html_(self) -> str:
        rows = ((each.kind, clusters_text(each.clusters, 60), short(each.conjugates)) for each in self.states)
        return html_table(self, ("Kind", "Clusters", "Conjugates"), rows)

    @property
    def copies(self) -> int:
        """The number of copies."""
        return len(self.nodes)

    @property
    def size(self) -> int:
        """The number of nodes in a copy."""
        return self._family.size

    @property
    def class_count(self) -> int:
        """The number of classes of a copy's states."""
        return self._family.count

    @property
    def counts(self) -> Mapping[Kind, Counts]:
        """The counts of a copy's states, for each kind."""
        if len(self._kinds) == 1:
            return {"symmetry": counts_of(self._family)}
        return {kind: counts_of(only(self._family, (kind,))) for kind in self._kinds}

    @cached_property
    def states(self) -> tuple[PartState, ...]:
        """The 12 classes with fewest clusters, or all if there are no more."""
        return tuple(map(self._described, self._codes))

    @cached_property
    def lattice(self) -> tuple[tuple[int, int], ...]:
        """The pairs (finer, coarser) of neighbours, as places in `states`."""
        places = {code: place for place, code in enumerate(self._codes)}
        return tuple(
            (place, places[above])
            for code, place in places.items()
            for above in self._family.coarser(code)
            if above in places
        )

    @cached_property
    def _codes(self) -> list[Code]:
        return list(islice(self._family.graded(), _MOST_STATES))

    def _described(self, code: Code) -> PartState:
        colours = self._family.paint(code)
        kind = next(kind for kind in KINDS if (own := only(self._family, (kind,))) and own.locate(colours) is not None)
        by_node = partitions.normalise(colours[np.argsort(self._positions)])
        clusters = tuple(tuple(self.nodes[0][at] for at in cell) for cell in partitions.cells(by_node, least=2))
        return PartState(kind, clusters, partitions.cell_count(by_node), self._family.conjugates(code))


def parts_of(placed: Placed, graph: Graph, labels: Sequence[Hashable], kinds: tuple[Kind, ...]) -> tuple[Part, ...]:
    """The parts of a product, those with most copies first."""
    by_family: dict[Family, list[Ints]] = {}
    for offset, family in zip(placed.family.offsets, placed.family.parts, strict=True):
        by_family.setdefault(family, []).append(placed.layout[offset : offset + family.size])
    alike: dict[tuple[int, ...], list[Family]] = {}
    for family in by_family:
        alike.setdefault((family.size, family.count), []).append(family)
    parts = []
    for families in alike.values():
        equal: dict[object, list[Family]] = {}
        for family in families:
            form = len(families) > 1 and _form(family, graph, by_family[family][0], placed.top)
            equal.setdefault(form, []).append(family)
        for first, *others in equal.values():
            copies = [sorted(run.tolist()) for family in (first, *others) for run in by_family[family]]
            nodes = tuple(tuple(labels[node] for node in own) for own in copies)
            parts.append(Part(nodes, first, by_family[first][0], kinds))
    return tuple(sorted(parts, key=lambda part: (-part.copies, part.size, part.class_count)))


def _form(family: Family, graph: Graph, nodes: Ints, top: Ints) -> object:
    """What equal parts share: their counts, and their wiring with their cells in any order."""
    own = graph.induced(nodes)
    cells = Graph(np.zeros(len(nodes), np.int64), own.arcs, own.directed).with_cells(partitions.normalise(top[nodes]))
    return canonical_form(cells), *(counts_of(only(family, (kind,))) for kind in KINDS)
