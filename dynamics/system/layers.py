"""The layers of a system: each a matrix, a coupling and a strength."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Indices, finite_array, finite_number
from ..base.errors import ModelError

Coupling = Literal["laplacian", "adjacency"]
Strength = float | Mapping[str, float]
T = TypeVar("T")

# The name of the one layer of a system that was given a plain matrix.
ONLY_LAYER = ""

_SIGNS = {"laplacian": -1.0, "adjacency": 1.0}


def coupling_sign(coupling: str) -> float:
    """The sign with which sigma times the matrix enters the equations."""
    if coupling not in ("laplacian", "adjacency"):
        raise ModelError(f'The coupling must be "laplacian" or "adjacency", not {coupling!r}.')
    return _SIGNS[coupling]


class Layer(NamedTuple):
    """One kind of connection. Through it cluster i receives ``strength * sum_j M_ij h(x_i, x_j)``.

    M is the layer's matrix in the system's `Links`: the Laplacian under Laplacian coupling, and else the weights.
    """

    name: str
    coupling: Coupling
    sigma: float

    @property
    def strength(self) -> float:
        """Sigma, with the sign of the coupling."""
        return _SIGNS[self.coupling] * self.sigma


def checked_layers(
    names: Sequence[str], sigma: Strength, coupling: Coupling | Mapping[str, Coupling]
) -> tuple[Layer, ...]:
    """Give each layer its strength and coupling, from one value for all or a value for each."""
    strengths = _for_each_layer(sigma, names, "sigma")
    couplings: list[Coupling] = _for_each_layer(coupling, names, "coupling")
    for kind in couplings:
        coupling_sign(kind)
    return tuple(
        Layer(name, kind, finite_number(value, "sigma"))
        for name, kind, value in zip(names, couplings, strengths, strict=True)
    )


def _for_each_layer(given: T | Mapping[str, T], names: Sequence[str], what: str) -> list[T]:
    if not isinstance(given, Mapping):
        return [given] * len(names)
    known = "The network has no named layers" if list(names) == [ONLY_LAYER] else f"The layers are {', '.join(names)}"
    for name in given:
        if name not in names:
            raise ModelError(f'There is no layer "{name}" to give a {what} to. {known}.')
    for name in names:
        if name not in given:
            raise ModelError(f'The layer "{name}" has no {what}. Give one for each layer, or one for all.')
    return [given[name] for name in names]


@dataclass(frozen=True, eq=False)
class Links:
    """A square matrix for each of the layers ``names``, merged in compressed rows with the layer of each entry."""

    names: tuple[str, ...]
    starts: Indices
    columns: Indices
    weights: Floats
    layers: Indices

    @classmethod
    def of(cls, matrices: Any, what: str) -> "Links":
        """Check a dense or sparse matrix, or one for each layer by name. Layers are kept in the order of names."""
        if not isinstance(matrices, Mapping):
            matrices = {ONLY_LAYER: matrices}
        if not matrices or not all(isinstance(name, str) for name in matrices):
            raise ModelError(f"{what} needs at least one layer, and text for the name of each.")
        names = tuple(sorted(matrices))
        sizes, rows, columns, weights = zip(*(_entries(matrices[name], what) for name in names), strict=True)
        if len(set(sizes)) > 1:
            raise ModelError(f"{what} must be of one size in every layer, but its sizes are {sizes}.")
        layers = np.repeat(np.arange(len(names)), [len(each) for each in weights])
        return cls.from_entries(
            names, sizes[0], np.concatenate(rows), np.concatenate(columns), np.concatenate(weights), layers
        )

    @classmethod
    def from_entries(
        cls, names: tuple[str, ...], size: int, rows: Indices, columns: Indices, weights: Floats, layers: Indices
    ) -> "Links":
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(size + 1)).astype(np.int64)
        return cls(names, starts, columns[order].astype(np.int64), weights[order], layers[order].astype(np.int64))

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def rows(self) -> Indices:
        """The row of each entry."""
        return np.repeat(np.arange(self.size), np.diff(self.starts))

    @functools.cached_property
    def norms(self) -> tuple[float, ...]:
        """Each layer's largest absolute row sum."""
        sums = np.zeros((len(self.names), self.size))
        np.add.at(sums, (self.layers, self.rows), abs(self.weights))
        return tuple(sums.max(axis=1).tolist())

    @functools.cached_property
    def dense(self) -> Floats:
        """The matrices, with shape (layers, size, size)."""
        matrices = np.zeros((len(self.names), self.size, self.size))
        np.add.at(matrices, (self.layers, self.rows, self.columns), self.weights)
        return matrices

    def restricted(self, kept: Indices) -> "Links":
        """The submatrices on some rows and the same columns."""
        places = np.full(self.size, -1)
        places[kept] = np.arange(len(kept))
        rows = places[self.rows]
        columns = places[self.columns]
        inside = (rows >= 0) & (columns >= 0)
        return Links.from_entries(
            self.names, len(kept), rows[inside], columns[inside], self.weights[inside], self.layers[inside]
        )


def _entries(matrix: Any, what: str) -> tuple[int, Indices, Indices, Floats]:
    """The size of a square matrix, with the rows, columns and values of its entries."""
    if not sparse.issparse(matrix):
        matrix = finite_array(matrix, what)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise ModelError(f"{what} must be square, but it has shape {matrix.shape}.")
    if not sparse.issparse(matrix):
        rows, columns = np.nonzero(matrix)
        return len(matrix), rows, columns, matrix[rows, columns]
    compressed = matrix.tocsr()
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(compressed.indptr))
    return matrix.shape[0], rows, compressed.indices, finite_array(compressed.data, what)
