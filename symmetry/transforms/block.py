"""A transverse block: one of the small variational problems of the paper's Section III C."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints, Sparse
from ..base.caching import read_only
from ..base.errors import InputError
from ..base.wording import listed
from .entries import Entries


@dataclass(frozen=True, repr=False, eq=False)
class Block:
    """A transverse block that cannot be split, with all its copies.

    `clusters` gives the cluster of each of its rows. `rows` has shape (copies, size), and lists the rows of Q that
    each copy takes. Its arrays are read-only.
    """

    clusters: Ints
    rows: Ints
    _matrices: Entries | Floats
    _layers: tuple[str, ...]

    def __post_init__(self) -> None:
        read_only(self.clusters)
        read_only(self.rows)

    def __repr__(self) -> str:
        return f"<Block: size {self.size}, {self.copies} {'copy' if self.copies == 1 else 'copies'}>"

    @property
    def size(self) -> int:
        """The number of rows in one copy."""
        return len(self.clusters)

    @property
    def copies(self) -> int:
        """How often the block occurs."""
        return len(self.rows)

    @property
    def matrix(self) -> Floats:
        """The block of ``Q @ network.matrix @ Q.T``, as a dense array."""
        if len(self._layers) > 1:
            raise InputError(f"The block has a matrix for each layer ({listed(self._layers)}). Use matrices[name].")
        matrix: Floats = self._dense[0]
        return matrix

    @property
    def matrices(self) -> Mapping[str, Floats]:
        """The `matrix` of each layer, by its name."""
        return dict(zip(self._layers, self._dense, strict=True))

    @property
    def compact_matrices(self) -> Mapping[str, Floats | Sparse]:
        """Internal. The same, but sparse if the block is large and mostly empty."""
        if not isinstance(self._matrices, Entries):
            return self.matrices
        shape = self.size, self.size
        return {name: self.entries(layer).to_sparse(shape) for layer, name in enumerate(self._layers)}

    def entries(self, layer: int) -> Entries:
        """Internal. The entries of the layer at a place, without making a large sparse block dense."""
        if isinstance(self._matrices, Entries):
            return self._matrices.layer(layer)
        rows, columns = self._matrices[layer].nonzero()
        return Entries(rows, columns, self._matrices[layer, rows, columns])

    def applied(self, layer: int, vectors: Floats) -> Floats:
        """Internal. Multiply by the layer at a place the vectors of each copy, of shape (copies, size, count)."""
        if isinstance(self._matrices, Entries):
            matrix = self.entries(layer).to_sparse((self.size, self.size))
            return np.stack([matrix @ own for own in vectors])
        product: Floats = self._matrices[layer] @ vectors
        return product

    @cached_property
    def _dense(self) -> Floats:
        return read_only(self._matrices.to_dense(self.size) if isinstance(self._matrices, Entries) else self._matrices)
