"""The test by which the paper finds the states that Laplacian coupling adds (Section III B)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

from scipy import sparse

from ..base.arrays import Ints, Sparse
from ..base.caching import read_only
from ..base.errors import InputError
from ..base.wording import listed
from ..groups.colours import colours_within_clusters
from ..groups.graph import Graph
from ..network.couplings import is_invariant
from ..network.layer import Layer, laplacian
from ..network.network import Network
from ..search.kinds import passes_merge_test
from .naming import Clusters, colouring_of


@dataclass(frozen=True, eq=False)
class MergeTest:
    """``passed`` is the paper's verdict, and ``flow_invariant`` the truth. The first implies the second."""

    passed: bool
    flow_invariant: bool
    _laplacians: dict[str, Sparse] = field(repr=False)

    @property
    def laplacians(self) -> Mapping[str, Sparse]:
        """The `laplacian` of each layer that has Laplacian coupling, by its name."""
        return MappingProxyType(self._laplacians)

    @property
    def laplacian(self) -> Sparse:
        """The dynamically equivalent Laplacian: that of the network less the edges inside clusters."""
        if len(self._laplacians) > 1:
            raise InputError(f"The layers {listed(self._laplacians)} each have a Laplacian. Use laplacians[name].")
        return next(iter(self._laplacians.values()))


def merge_test(network: Network, clusters: Clusters) -> MergeTest:
    """Delete the Laplacian edges inside the clusters, and ask whether the clusters are then the orbits of a subgroup.

    >>> import symmetry
    >>> merge_test(symmetry.load("five-node"), [[1, 3, 5], [2, 4]])
    MergeTest(passed=True, flow_invariant=True)
    """
    colouring = colouring_of(network, clusters)
    within_clusters = colours_within_clusters(network)
    if within_clusters is None:
        raise InputError("The merge test needs Laplacian coupling: only there do edges inside a cluster cancel.")
    layers = (layer for layer in network.layers.values() if layer.coupling == "laplacian")
    return MergeTest(
        passes_merge_test(Graph.of(network), colouring, within_clusters),
        is_invariant(network, colouring),
        {layer.name: _equivalent_laplacian(layer, colouring) for layer in layers},
    )


def _equivalent_laplacian(layer: Layer, colouring: Ints) -> Sparse:
    links = layer.links.tocoo()
    kept = colouring[links.row] != colouring[links.col]
    places = links.row[kept], links.col[kept]
    between = sparse.csr_array((links.data[kept], places), links.shape)
    return read_only(laplacian(between))
