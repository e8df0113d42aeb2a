"""The change of coordinates that splits the variational equation of a cluster state (the paper, Section III C)."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np
from scipy import sparse

from .. import partitions
from ..base.arrays import Ints, Sparse
from ..base.caching import read_only
from ..base.errors import InputError
from ..base.notebook import html_table
from ..base.wording import listed
from ..states.state import ClusterState
from .block import Block
from .files.export import save
from .files.record import Radicals, Record


@dataclass(frozen=True, repr=False, eq=False)
class Transform:
    """An orthogonal change of coordinates Q in which the perturbations of a cluster state fall into finest blocks.

    Q has a row for each new coordinate and a column for each node. Its first M rows are the normalised indicators
    of the clusters, and make up the parallel block. Every row lies in one cluster, given by `row_cluster`.

    `blocks` holds the distinct transverse blocks, largest first. `residual` is the error of the blocks relative to
    the coupling matrix, in the worst layer, or that of the orthogonality of Q if it is larger. `triangular` says that
    transverse perturbations drive parallel ones, which only a directed network allows; the multipliers are unaffected.
    The arrays are read-only.
    """

    state: ClusterState
    Q: Sparse
    blocks: tuple[Block, ...]
    row_cluster: Ints
    residual: float
    triangular: bool

    def __post_init__(self) -> None:
        read_only(self.Q)
        read_only(self.row_cluster)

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
    def quotients(self) -> Mapping[str, Sparse]:
        """The `quotient` of each layer, by its name."""
        return self.state.quotients

    @property
    def transverse_sizes(self) -> list[int]:
        """The size of every transverse block, copies included, in the order of the rows of Q."""
        return [block.size for block in self.blocks for _ in range(block.copies)]

    @cached_property
    def row_block(self) -> Ints:
        """The block of each row of Q: 0 is the parallel block, and each copy of a transverse one has its own number."""
        sizes = [self.state.cluster_count, *self.transverse_sizes]
        return read_only(np.arange(len(sizes)).repeat(sizes))

    @cached_property
    def intertwined(self) -> tuple[tuple[int, ...], ...]:
        """The sets of two or more clusters, by index, that transverse blocks tie together."""
        blocks = self.row_block
        tied = np.flatnonzero((blocks[1:] == blocks[:-1]) & (blocks[1:] > 0))
        sets = partitions.components(self.state.cluster_count, self.row_cluster[tied], self.row_cluster[tied + 1])
        return tuple(map(tuple, partitions.cells(sets, least=2)))

    def J(self, k: int) -> Sparse:
        """Return the paper's J^(k) = Q E^(k) Q^T: the diagonal matrix that picks the rows of cluster k, from 0."""
        if not isinstance(k, Integral) or k not in range(self.state.cluster_count):
            raise InputError(f"There is no cluster {k!r}. They are numbered 0 to {self.state.cluster_count - 1}.")
        rows = (self.row_cluster == k).nonzero()[0]
        ones = np.ones(len(rows))
        return sparse.csr_array((ones, (rows, rows)), shape=self.Q.shape)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the transform, whole or not at all, as .npz, .mat, .mtx, .json or .tex: the suffix decides."""
        save(self.record(), path)

    def record(self, radicals: Radicals | None = None) -> Record:
        """Internal. The transform as the plain data that its files are written from."""
        return Record(
            state=self.state,
            Q=self.Q,
            blocks=self.blocks,
            row_cluster=self.row_cluster,
            row_block=self.row_block,
            residual=self.residual,
            triangular=self.triangular,
            intertwined=self.intertwined,
            radicals=radicals,
        )
