"""The blocks that govern perturbations of a cluster state (the paper's section III C)."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Indices, finite_array
from .layers import Links

# A matrix is symmetric if it differs from its transpose by at most this share, which allows for rounding.
SYMMETRIC = 1e-12


class TransverseBlock:
    """A diagonal block of the transformed coupling matrix, with the cluster that each of its rows lies in.

    With several layers, ``matrix`` is a dict that has each layer's block by name. ``parts`` are the diagonal blocks of
    a block-triangular form of it, where one is known. By default they are its strongly connected parts.
    """

    def __init__(self, matrix: Any, clusters: Any, *, copies: int = 1, parts: Sequence["TransverseBlock"] = ()) -> None:
        self._links = matrix if isinstance(matrix, Links) else Links.of(matrix, "A block's matrix")
        self._parts = tuple(parts)
        self.size = self._links.size
        self.copies = copies
        self.clusters: Indices = finite_array(clusters, "A block's clusters", (self.size,)).astype(np.int64)

    def __repr__(self) -> str:
        return f"TransverseBlock(size={self.size}, copies={self.copies})"

    @property
    def links(self) -> Links:
        """Internal. The block's matrix in each layer."""
        return self._links

    @functools.cached_property
    def is_directed(self) -> bool:
        """Internal. Whether some layer's matrix is not symmetric, so that the eigenvalues may be ill-conditioned."""
        matrices = self._links.dense
        return bool(abs(matrices - matrices.swapaxes(1, 2)).max() > SYMMETRIC * abs(matrices).max())

    @functools.cached_property
    def parts(self) -> tuple["TransverseBlock", ...]:
        """Internal. Blocks that have this one's multipliers between them.

        Equal parts that drive one another make a Jordan block, whose eigenvalues rounding would scatter widely.
        """
        if self._parts or self.size == 1:
            return self._parts or (self,)
        links = self._links
        pattern = sparse.csr_array((abs(links.weights), (links.rows, links.columns)), shape=(self.size, self.size))
        count, part_of = csgraph.connected_components(pattern, connection="strong")
        if count == 1:
            return (self,)
        members = (np.flatnonzero(part_of == part) for part in range(count))
        return tuple(TransverseBlock(links.restricted(rows), self.clusters[rows]) for rows in members)


@dataclass(frozen=True, eq=False)
class Bundle:
    """Independent blocks that are carried along one run together.

    A perturbation of the bundle has a row for each row of each block, and block k has the rows from ``bounds[k]``
    up to ``bounds[k + 1]``.
    """

    blocks: tuple[TransverseBlock, ...]

    @functools.cached_property
    def bounds(self) -> Indices:
        return np.cumsum([0, *(block.size for block in self.blocks)], dtype=np.int64)

    @functools.cached_property
    def joined(self) -> TransverseBlock:
        """The blocks along the diagonal of one. There must be at least one."""
        each = [block.links for block in self.blocks]
        offsets = np.repeat(self.bounds[:-1], [len(links.weights) for links in each])
        links = Links.from_entries(
            each[0].names,
            int(self.bounds[-1]),
            np.concatenate([links.rows for links in each]) + offsets,
            np.concatenate([links.columns for links in each]) + offsets,
            np.concatenate([links.weights for links in each]),
            np.concatenate([links.layers for links in each]),
        )
        return TransverseBlock(links, np.concatenate([block.clusters for block in self.blocks]))
