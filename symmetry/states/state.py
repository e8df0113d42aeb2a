"""A flow-invariant partition of a network's nodes: a cluster state of the paper's Section III."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.budget import TIME_LIMIT, Budget
from ..base.caching import prefilled, read_only
from ..base.errors import InputError
from ..base.kinds import Kind
from ..base.labels import clusters_text
from ..base.notebook import html_table
from ..base.wording import counted, listed
from ..groups.group import Group, automorphisms
from ..network.layer import Layer
from ..network.network import Network
from ..search.coarsening import finest_merges
from ..search.conjugacy import images, symmetries
from .classification import Classification, Scope
from .labelling import StateClass, kind_under

_PICKLED = "network", "colouring", "label", "kind", "conjugates", "isotropy_order"
_LONGEST_LABEL = 18


@dataclass(frozen=True, eq=False)
class ClusterState:
    """A partition of the nodes into clusters that stay synchronised once they are.

    Get one from `cluster_state` or from a `Catalogue`. ``colouring[i]`` is the cluster of the node at position i, and
    clusters are numbered in the order of their first nodes. States are equal if their partitions are. Their arrays
    are read-only.
    """

    network: Network
    colouring: Ints = field(repr=False)

    def __post_init__(self) -> None:
        read_only(self.colouring)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClusterState) and np.array_equal(self.colouring, other.colouring)

    def __hash__(self) -> int:
        return hash(self.colouring.tobytes())

    def __repr__(self) -> str:
        label = vars(self).get("label") or ""
        if len(label) > _LONGEST_LABEL:
            label = label[: _LONGEST_LABEL - 3] + "..."
        named = f"{label}: " if label else ""
        return f"<ClusterState {named}{clusters_text(self.clusters, 60)}, {counted(self.cluster_count, 'cluster')}>"

    def _repr_html_(self) -> str:
        rows = ((len(cluster), listed(cluster)) for cluster in self.clusters)
        return html_table(self, ("Size", "Nodes"), rows)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in _PICKLED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        read_only(self.colouring)

    @cached_property
    def cluster_count(self) -> int:
        """The number of clusters, lone nodes included: the paper's M."""
        return partitions.cell_count(self.colouring)

    @cached_property
    def sizes(self) -> Ints:
        """The number of nodes in each cluster."""
        return read_only(np.bincount(self.colouring))

    @cached_property
    def clusters(self) -> tuple[tuple[Hashable, ...], ...]:
        """The clusters of two or more nodes, by label."""
        labels = self.network.nodes
        cells = partitions.cells(self.colouring, least=2)
        return tuple(tuple(labels[node] for node in cell) for cell in cells)

    @cached_property
    def cluster_types(self) -> Ints:
        """The type of each cluster, as a place in ``network.type_names``. All zero if the nodes have no types."""
        return read_only(self.network.type_colouring[partitions.leaders(self.colouring)])

    @property
    def quotient(self) -> Sparse:
        """The sparse M x M matrix by which the clusters are coupled: ``network.matrix @ P == P @ quotient``."""
        return self.quotients[self.network.only_layer("quotients[name]").name]

    @cached_property
    def quotients(self) -> Mapping[str, Sparse]:
        """The `quotient` of each layer, by its name."""
        return MappingProxyType({name: self._quotient(layer) for name, layer in self.network.layers.items()})

    def refines(self, other: "ClusterState") -> bool:
        """Whether each cluster lies within one of ``other``'s."""
        if not isinstance(other, ClusterState) or len(other.colouring) != len(self.colouring):
            raise InputError(f"Expected another state of the same {len(self.colouring):,} nodes, not {other!r}.")
        return partitions.refines(self.colouring, other.colouring)

    @cached_property
    def isotropy(self) -> Group:
        """The symmetries that map each cluster to itself: the paper's Sigma (Section III A)."""
        return automorphisms(self.network).stabiliser(self.colouring)

    @cached_property
    def isotropy_order(self) -> int:
        """The order of `isotropy`."""
        return self.isotropy.order

    @cached_property
    def kind(self) -> Kind:
        """Why the state exists: by ``symmetry``, as a ``laplacian`` merge, or as merely ``balanced``."""
        return kind_under(self.isotropy, self.colouring)

    @cached_property
    def label(self) -> str | None:
        """The label of the state's class in the catalogue, or None if the search for it was cut short."""
        return Classification.at_hand(self.network).label(self)

    @cached_property
    def conjugates(self) -> int:
        """The number of partitions that the network's symmetries make of this one, itself included."""
        group = automorphisms(self.network)
        if partitions.refines(group.colouring, self.colouring):
            return 1
        return group.order // symmetries(group.graph.with_cells(self.colouring))[0]

    def members(self) -> Iterator["ClusterState"]:
        """Yield the conjugates, this state first."""
        for colouring in images(self.colouring, automorphisms(self.network).decomposition.generators):
            yield ClusterState(self.network, colouring)

    def coarser(self, *, kind: Scope = "all") -> list["ClusterState"]:
        """Return the classes just above this one, in the catalogue of that kind."""
        classes = Classification(self.network, kind, Budget(TIME_LIMIT))
        return [representative(self.network, found) for found in classes.coarser(self)]

    def finer(self, *, kind: Scope = "all") -> list["ClusterState"]:
        """Return the classes just below this one, in the catalogue of that kind."""
        classes = Classification(self.network, kind, Budget(TIME_LIMIT))
        return [representative(self.network, found) for found in classes.finer(self)]

    def merges(self, *, time_limit: float = TIME_LIMIT) -> list["ClusterState"]:
        """Return the finest states that merging some of these clusters gives, conjugates included.

        Every coarser state is reached by repeating this. Raises `LimitError` rather than return only some.
        """
        return [ClusterState(self.network, found) for found in finest_merges(self.network, self.colouring, time_limit)]

    def _quotient(self, layer: Layer) -> Sparse:
        quotient = layer.matrix[partitions.leaders(self.colouring)] @ partitions.indicators(self.colouring)
        if layer.coupling == "laplacian":
            # Summing a whole row would leave rounding where the exact entry is zero.
            quotient.setdiag(0)
            quotient.setdiag(-quotient.sum(axis=1))
        quotient.eliminate_zeros()
        return read_only(quotient)


def representative(network: Network, found: StateClass) -> ClusterState:
    """The state that stands for a class, with all that is known of the class filled in."""
    return prefilled(
        ClusterState(network, found.colouring),
        label=found.label,
        kind=found.kind,
        conjugates=found.conjugates,
        isotropy_order=found.isotropy_order,
    )


def require_state(state: object) -> None:
    """Refuse anything but a `ClusterState`, and say how to get one."""
    if not isinstance(state, ClusterState):
        raise InputError(f"Expected a ClusterState, not a {type(state).__name__}. Get one from symmetry.cluster_state.")
