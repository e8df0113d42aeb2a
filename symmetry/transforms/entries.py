"""Sparse matrices as plain lists of entries, which cost far less than SciPy's when the network is small."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..base.arrays import Bools, Floats, Ints, Sparse
from ..base.runs import bounds, run_starts
from ..partitions import components

Hashes: TypeAlias = NDArray[np.uint64]

_LARGEST_ALWAYS_DENSE = 64  # up to this order a dense product is quicker than setting up a sparse one


@dataclass(frozen=True)
class Entries:
    """The entries ``matrix[rows, columns] = values``, in any order.

    `values` may have a column for each layer. The entries are then those of several matrices with one pattern.
    """

    rows: Ints
    columns: Ints
    values: Floats

    @staticmethod
    def of(matrix: Sparse) -> "Entries":
        """List the entries of a CSR matrix."""
        lengths = np.diff(matrix.indptr)
        rows = np.arange(len(lengths), dtype=matrix.indices.dtype).repeat(lengths)
        return Entries(rows, matrix.indices, matrix.data)

    @staticmethod
    def joined(*parts: "Entries") -> "Entries":
        """List the entries of several parts, one part after another."""
        return Entries(
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.values for part in parts]),
        )

    @staticmethod
    def united(layers: Sequence["Entries"], size: int) -> "Entries":
        """Put the matrices of some layers, with `size` columns, on one pattern. Sorted entries stay sorted."""
        units = np.eye(len(layers))
        parts = [replace(each, values=np.outer(each.values, units[k])) for k, each in enumerate(layers)]
        return parts[0] if len(parts) == 1 else Entries.joined(*parts).reduced(size)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: Bools | Ints | slice) -> "Entries":
        return Entries(self.rows[chosen], self.columns[chosen], self.values[chosen])

    def layer(self, place: int) -> "Entries":
        """The entries of one layer. Of several layers, each leaves out the zeros that the others put in its pattern."""
        own = Entries(self.rows, self.columns, self.values[:, place])
        return own if self.values.shape[1] == 1 else own[own.values != 0]

    def renamed(self, names: Ints) -> "Entries":
        """Call index i ``names[i]``, in both rows and columns."""
        return Entries(names[self.rows], names[self.columns], self.values)

    def keys(self, size: int) -> Ints:
        """Give each position in a matrix with `size` columns one number."""
        return self.rows.astype(np.int64, copy=False) * size + self.columns

    def reduced(self, size: int, operation: np.ufunc = np.add) -> "Entries":
        """Combine the entries that share a position, and sort them. Long sums stay accurate, being pairwise."""
        if not len(self):
            return self
        keys = self.keys(size)
        order = keys.argsort(kind="stable")
        starts = run_starts(keys[order])
        first = order[starts]
        values = operation.reduceat(self.values[order], starts)
        return Entries(self.rows[first], self.columns[first], values)

    def to_sparse(self, shape: tuple[int, int]) -> Sparse:
        """Return the CSR matrix. No two entries may share a position."""
        order = self.rows.argsort(kind="stable")
        pointers = bounds(np.bincount(self.rows, minlength=shape[0]))
        return sparse.csr_array((self.values[order], self.columns[order], pointers), shape=shape)

    def to_dense(self, size: int) -> Floats:
        """Return the square array, or a stack with one for each layer. No two entries may share a position."""
        matrix = np.zeros((*self.values.shape[1:], size, size))
        matrix[..., self.rows, self.columns] = self.values.T
        return matrix

    def compact(self, size: int) -> "Entries | Floats":
        """Return `to_dense`, unless it would be large and mostly empty."""
        return self if size > _LARGEST_ALWAYS_DENSE and 4 * len(self) < size**2 else self.to_dense(size)

    def components(self, size: int) -> Ints:
        """Number the weakly connected components of the pattern."""
        return components(size, self.rows, self.columns)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Repeat each index i ``counts[i]`` times, and number its repeats.

    >>> spread(np.array([2, 0, 3]))
    (array([0, 0, 2, 2, 2]), array([0, 1, 0, 1, 2]))
    """
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) - bounds(counts)[owners]


def numbered(*keys: NDArray[Any]) -> Ints:
    """Number the distinct tuples of keys from 0, in their lexical order."""
    order = np.lexsort(keys[::-1])
    steps = np.zeros(len(order), dtype=np.int64)
    steps[run_starts(*(key[order] for key in keys))[1:]] = 1
    numbers = np.empty_like(steps)
    numbers[order] = steps.cumsum()
    return numbers


def scrambled(words: NDArray[Any]) -> Hashes:
    """Hash 64-bit words (with the finaliser of SplitMix64), so that a sum of hashes identifies a multiset."""
    hashes: Hashes = words.view(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        hashes = (hashes ^ (hashes >> np.uint64(shift))) * np.uint64(factor)
    return hashes ^ (hashes >> np.uint64(31))
