"""A flow-invariant partition of a network's nodes."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.budget import TIME_LIMIT
from ..base.kinds import Kind
from ..base.labels import clusters_text
from ..base.notebook import html_table
from ..base.wording import counted, listed
from ..network.network import Network

if TYPE_CHECKING:
    from ..groups.group import Group


@dataclass(frozen=True, eq=False)
class ClusterState:
    """A partition of the nodes into clusters that stay synchronised once they are.

    Get one from `cluster_state` or from a `Catalogue`. ``colouring[i]`` is the cluster of the node at position i, and
    clusters are numbered in the order of their first nodes. States are equal if their partitions are.
    """

    network: Network
    colouring: Ints = field(repr=False)

    def __post_init__(self) -> None:
        self.colouring.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClusterState) and np.array_equal(self.colouring, other.colouring)

    def __hash__(self) -> int:
        return hash(self.colouring.tobytes())

    def __repr__(self) -> str:
        label = vars(self).get("label") or ""
        named = f"{label[:15]}...: " if len(label) > 18 else f"{label}: " * bool(label)
        return f"<ClusterState {named}{clusters_text(self.clusters, 60)}, {counted(self.cluster_count, 'cluster')}>"

    def _repr_html_(self) -> str:
        return html_table(self, ("Size", "Nodes"), ((len(cluster), listed(cluster)) for cluster in self.clusters))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "isotropy"}

    def _knowing(self, **facts: object) -> "ClusterState":
        """Fill in cached properties that the caller has at hand."""
        self.__dict__.update(facts)
        return self

    @cached_property
    def cluster_count(self) -> int:
        """The number of clusters, lone nodes included: the paper's M."""
        return partitions.cell_count(self.colouring)

    @cached_property
    def sizes(self) -> Ints:
        """The number of nodes in each cluster."""
        return np.bincount(self.colouring)

    @cached_property
    def clusters(self) -> tuple[tuple[Hashable, ...], ...]:
        """The clusters of two or more nodes, by label."""
        labels = self.network.nodes
        return tuple(tuple(labels[node] for node in cell) for cell in partitions.cells(self.colouring, least=2))

    @cached_property
    def quotient(self) -> Sparse:
        """The sparse M x M matrix by which the clusters are coupled: ``network.matrix @ P == P @ quotient``."""
        quotient = self.network.matrix[partitions.leaders(self.colouring)] @ partitions.indicators(self.colouring)
        if self.network.coupling == "laplacian":
            # Summing a whole row would leave rounding where the exact entry is zero.
            quotient.setdiag(0)
            quotient.setdiag(-quotient.sum(axis=1))
        quotient.eliminate_zeros()
        quotient.sort_indices()
        return quotient

    def refines(self, other: "ClusterState") -> bool:
        """Whether each cluster lies within one of ``other``'s."""
        return partitions.refines(self.colouring, other.colouring)

    @cached_property
    def isotropy(self) -> "Group":
        """The symmetries that map each cluster to itself."""
        from ..groups.group import automorphisms

        return automorphisms(self.network).stabiliser(self.colouring)

    @cached_property
    def isotropy_order(self) -> int:
        """The order of `isotropy`."""
        return self.isotropy.order

    @cached_property
    def kind(self) -> Kind:
        """Why the state exists: by ``symmetry``, as a ``laplacian`` merge, or as merely ``balanced``."""
        from ..search.enumeration import kind_of

        isotropy = self.isotropy
        return kind_of(isotropy._graph, self.colouring, isotropy.orbit_count, self.network.coupling == "laplacian")

    @cached_property
    def label(self) -> str | None:
        """The label of the state's class in the catalogue, or None if the search for it was cut short."""
        from .catalogue import label_of

        return label_of(self)

    @cached_property
    def conjugates(self) -> int:
        """The number of partitions that the network's symmetries make of this one, itself included."""
        from ..groups.group import automorphisms
        from ..search.conjugacy import symmetries

        group = automorphisms(self.network)
        if partitions.refines(group.colouring, self.colouring):
            return 1
        return group.order // symmetries(group._graph.with_cells(self.colouring))[0]

    def members(self) -> Iterator["ClusterState"]:
        """Yield the conjugates, this state first."""
        from ..groups.group import automorphisms
        from ..search.conjugacy import images

        for colouring in images(self.colouring, automorphisms(self.network)._decomposition.generators):
            yield ClusterState(self.network, colouring)

    def coarser(self, *, kind: Literal["symmetry", "all"] = "all") -> list["ClusterState"]:
        """Return the classes just above this one, in the catalogue of that kind."""
        from .catalogue import catalogue

        return catalogue(self.network, kind=kind).coarser(self)

    def finer(self, *, kind: Literal["symmetry", "all"] = "all") -> list["ClusterState"]:
        """Return the classes just below this one, in the catalogue of that kind."""
        from .catalogue import catalogue

        return catalogue(self.network, kind=kind).finer(self)

    def merges(self, *, time_limit: float = TIME_LIMIT) -> list["ClusterState"]:
        """Return the finest states that merging some of these clusters gives, conjugates included.

        Every coarser state is reached by repeating this. Raises `LimitError` rather than return only some.
        """
        from .merging import open_merges

        return open_merges(self, time_limit)
