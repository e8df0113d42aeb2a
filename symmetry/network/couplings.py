"""The coupling matrices of all layers together, and the partitions that they all leave invariant.

Such a partition is a cluster state: its clusters' indicators span a flow-invariant subspace (the paper, Section III).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .. import partitions
from ..base.arrays import Floats, Ints, Sparse
from ..base.caching import remembered
from ..kernels.imbalance import widest_gaps
from ..kernels.records import Rows, Terms, rows_of
from .network import Network
from .weights import TYPED_ROUNDING

# Up to this ratio between the largest weight and the smallest, the tolerance on a sum cannot hide a whole weight.
_NARROW_RANGE = 1e4
# In a wider range, a weight that looks typed is taken as exact: a whole number, or one with this few digits or bits.
_TYPED_DIGITS = 11
_TYPED_BITS = 36
_EXACT_TOLERANCE = 1e-28  # of a sum that is carried in two floats, with room for thousands of terms


class Imbalance(NamedTuple):
    """In the layer at a place, the cluster of the node ``driver`` drives ``node`` by ``gap`` more than its leader."""

    layer: int
    node: int
    driver: int
    gap: float


@dataclass(frozen=True)
class CouplingMatrices:
    """Each layer's matrix, G or W, and whether it is a Laplacian. ``is_wide`` says that weights differ vastly."""

    matrices: tuple[Sparse, ...]
    laplacian: tuple[bool, ...]
    directed: bool
    is_wide: bool = False

    @classmethod
    def of(cls, network: Network) -> "CouplingMatrices":
        """Those of a network, which keeps them."""
        layers = network.layers.values()
        return remembered(
            network,
            "coupling matrices",
            lambda: cls(
                matrices=tuple(layer.matrix for layer in layers),
                laplacian=tuple(layer.coupling == "laplacian" for layer in layers),
                directed=network.directed,
                is_wide=any(_is_wide(layer.links.data) for layer in layers),
            ),
        )

    def among(self, nodes: Ints) -> "CouplingMatrices":
        """The rows and columns of some nodes. The rest must drive alike any two of them that could share a cluster."""
        matrices = tuple(matrix[nodes][:, nodes] for matrix in self.matrices)
        return CouplingMatrices(matrices, self.laplacian, self.directed, self.is_wide)

    @cached_property
    def terms(self) -> Terms:
        """The entries, each with the uncertainty that it brings to a sum."""
        stacked = _stacked(self.matrices)
        values = stacked.data.copy()
        remainders = np.zeros(len(values))
        errors = partitions.SUM_TOLERANCE * np.abs(values)
        if self.is_wide:
            distinct, places = np.unique(values, return_inverse=True)
            corrections = np.array([_correction(value) for value in distinct.tolist()])[places]
            typed = ~np.isnan(corrections)
            remainders[typed] = corrections[typed]
            errors[typed] = _EXACT_TOLERANCE * np.abs(values[typed])
        starts = stacked.indptr.astype(np.int32)
        columns = stacked.indices.astype(np.int32)
        return Terms(starts, columns, values, remainders, errors, np.array(self.laplacian))

    def refine(self, colouring: Ints) -> Ints:
        """The coarsest invariant refinement of a colouring."""
        transposes = self._transposes()
        refined = partitions.refine(transposes, colouring, lenient=self.is_wide)
        while self.is_wide and (unlike := self._unlike_leaders(refined)).any():
            refined = partitions.refine(transposes, partitions.meet(refined, unlike), lenient=True)
        return refined

    def imbalance(self, colouring: Ints) -> Imbalance:
        """The worst reason why a partition is not invariant."""
        partners = partitions.leaders(colouring)[colouring]
        found = []
        for layer in range(len(self.matrices)):
            drivers, gaps = widest_gaps(self.terms, partners, layer)
            node = int(np.abs(gaps).argmax())
            found.append(Imbalance(layer, node, int(drivers[node]), float(gaps[node])))
        return max(found, key=lambda each: abs(each.gap))

    def _transposes(self) -> Rows:
        return rows_of(_stacked([matrix.T.tocsr() if self.directed else matrix for matrix in self.matrices]))

    def _unlike_leaders(self, colouring: Ints) -> Ints:
        """Mark the nodes that careful sums tell from their leaders, where large weights hid that from refinement."""
        partners = partitions.leaders(colouring)[colouring]
        drivers = [widest_gaps(self.terms, partners, layer)[0] for layer in range(len(self.matrices))]
        unlike: Ints = (np.max(drivers, axis=0) >= 0).astype(np.int64)
        return unlike


def invariant_refinement(network: Network, colouring: Ints) -> Ints:
    """The coarsest cluster state that refines a colouring. It keeps the types apart, and suits every layer."""
    if len(network.type_names) > 1:
        colouring = partitions.meet(colouring, network.type_colouring)
    return CouplingMatrices.of(network).refine(colouring)


def coarsest_colouring(network: Network) -> Ints:
    """The cluster state that every other refines."""
    if network.is_diffusive:
        return np.zeros(len(network), np.int64)
    return invariant_refinement(network, np.zeros(len(network), np.int64))


def is_invariant(network: Network, colouring: Ints) -> bool:
    """Whether a colouring is a cluster state."""
    return partitions.cell_count(invariant_refinement(network, colouring)) == partitions.cell_count(colouring)


def _stacked(matrices: Sequence[Sparse]) -> Sparse:
    return matrices[0] if len(matrices) == 1 else sparse.vstack(matrices, format="csr")


def _is_wide(weights: Floats) -> bool:
    sizes = np.abs(weights)
    return bool(sizes.max(initial=0) / _NARROW_RANGE > sizes.min(initial=np.inf))


def _correction(weight: float) -> float:
    """What a typed weight lost when it became a float; NaN if it does not look typed.

    >>> _correction(3.0), 0 < _correction(0.3) < 1e-16, _correction(2**0.5)
    (0.0, True, nan)
    """
    mantissa = float(np.frexp(weight)[0])
    is_whole = weight.is_integer() and abs(weight) < 2**53
    if is_whole or (mantissa * 2**_TYPED_BITS).is_integer():
        return 0.0
    correction = float(Decimal(f"{weight:.{_TYPED_DIGITS}g}") - Decimal(weight))
    return correction if abs(correction) <= TYPED_ROUNDING * abs(weight) else np.nan
