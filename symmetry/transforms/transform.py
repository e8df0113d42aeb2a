"""A transform and its blocks."""

import os
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints, Sparse
from ..base.errors import InputError
from ..base.notebook import html_table
from ..base.wording import listed
from ..states.state import ClusterState
from .entries import Entries


@dataclass(frozen=True, repr=False, eq=False)
class Block:
    """A transverse block that cannot be split, with all its copies.

    `clusters` gives the cluster of each of its rows. `rows` has shape (copies, size), and lists the rows of Q that
    each copy takes.
    """

    clusters: Ints
    rows: Ints
    _entries: Entries | Floats

    def __repr__(self) -> str:
        return f"<Block: size {self.size}, {self.copies} {'copy' if self.copies == 1 else 'copies'}>"

    @property
    def size(self) -> int:
        return len(self.clusters)

    @property
    def copies(self) -> int:
        return len(self.rows)

    @cached_property
    def matrix(self) -> Floats:
        """The block of ``Q @ network.matrix @ Q.T``, as a dense array."""
        return self._entries.to_dense(self.size) if isinstance(self._entries, Entries) else self._entries

    def _listed(self) -> Entries:
        """The non-zero entries, without making a large sparse block dense."""
        if isinstance(self._entries, Entries):
            return self._entries
        rows, columns = self._entries.nonzero()
        return Entries(rows, columns, self._entries[rows, columns])


@dataclass(frozen=True, repr=False, eq=False)
class Transform:
    """An orthogonal change of coordinates Q in which the perturbations of a cluster state fall into finest blocks.

    Q has a row for each new coordinate and a column for each node. Its first M rows are the normalised indicators
    of the clusters, and make up the parallel block. Every row lies in one cluster, given by `row_cluster`.

    `blocks` holds the distinct transverse blocks, largest first. `residual` is the error of the blocks relative to
    the coupling matrix, or that of the orthogonality of Q if it is larger. `triangular` says that transverse
    perturbations drive parallel ones, which only a directed network allows; the multipliers are unaffected.
    """

    state: ClusterState
    Q: Sparse
    blocks: tuple[Block, ...]
    row_cluster: Ints
    residual: float
    triangular: bool

    def __repr__(self) -> str:
        sizes = ", ".join(f"{count} of size {size}" for size, count in Counter(self.transverse_sizes).items())
        return f"<Transform: parallel block of size {self.state.cluster_count}; transverse blocks: {sizes or 'none'}>"

    def _repr_html_(self) -> str:
        rows = ((block.size, block.copies, listed(dict.fromkeys(block.clusters.tolist()))) for block in self.blocks)
        return html_table(self, ("Block size", "Copies", "Clusters, by number"), rows)

    @property
    def quotient(self) -> Sparse:
        """The state's quotient matrix B, which drives the cluster equations.

        With S the diagonal matrix of cluster sizes, the parallel block of ``Q @ G @ Q.T`` is ``S^(1/2) B S^(-1/2)``.
        """
        return self.state.quotient

    @property
    def transverse_sizes(self) -> list[int]:
        """The size of every transverse block, copies included, in the order of the rows of Q."""
        return [block.size for block in self.blocks for _ in range(block.copies)]

    @cached_property
    def row_block(self) -> Ints:
        """The block of each row of Q: 0 is the parallel block, and each copy of a transverse one has its own number."""
        sizes = [self.state.cluster_count, *self.transverse_sizes]
        return np.arange(len(sizes)).repeat(sizes)

    @cached_property
    def intertwined(self) -> tuple[tuple[int, ...], ...]:
        """The sets of two or more clusters, by index, that transverse blocks tie together."""
        count = self.state.cluster_count
        tied = (self.row_block[1:] == self.row_block[:-1]) & (self.row_block[1:] > 0)
        ties = Entries(self.row_cluster[:-1][tied], self.row_cluster[1:][tied], np.ones(tied.sum()))
        labels = ties.reduced(count).components(count)
        sets: dict[int, list[int]] = {}
        for cluster in (np.bincount(labels)[labels] > 1).nonzero()[0].tolist():
            sets.setdefault(int(labels[cluster]), []).append(cluster)
        return tuple(map(tuple, sets.values()))

    def J(self, k: int) -> Sparse:
        """Return the paper's J^(k) = Q E^(k) Q^T: the diagonal matrix that picks the rows of cluster k, from 0."""
        if k not in range(self.state.cluster_count):
            raise InputError(f"There is no cluster {k!r}. They are numbered 0 to {self.state.cluster_count - 1}.")
        rows = (self.row_cluster == k).nonzero()[0]
        return sparse.csr_array((np.ones(len(rows)), (rows, rows)), shape=self.Q.shape)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the transform, whole or not at all, as .npz, .mat, .mtx, .json or .tex: the suffix decides."""
        from .export import save

        save(self, path)
