"""The named tuples of arrays that kernels take. Importing them compiles nothing and loads no compiler."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Bools, Floats, Ints, Sparse

Index: TypeAlias = NDArray[np.int32]


class Rows(NamedTuple):
    """A CSR matrix: row i has ``values[k]`` in ``columns[k]``, for k from ``starts[i]`` up to ``starts[i + 1]``."""

    starts: Index
    columns: Index
    values: Floats


class Moves(NamedTuple):
    """Permutation k sends ``moved[i]`` to ``images[i]``, for i from ``edges[k]`` up to ``edges[k + 1]``."""

    edges: Ints
    moved: Ints
    images: Ints


class Terms(NamedTuple):
    """The entries of each layer's coupling matrix, ready to be added up with no loss.

    With n nodes, the row of node i in layer l is row ``l * n + i``. An entry stands for ``values[k] + remainders[k]``,
    give or take ``errors[k]``. ``laplacian`` says which layers have Laplacian coupling.
    """

    starts: Index
    columns: Index
    values: Floats
    remainders: Floats
    errors: Floats
    laplacian: Bools


def rows_of(matrix: Sparse) -> Rows:
    """The arrays of a CSR matrix, in the one form for which the kernels are compiled: read-only views."""
    return Rows(
        starts=_view(matrix.indptr, np.int32),
        columns=_view(matrix.indices, np.int32),
        values=_view(matrix.data, np.float64),
    )


def for_kernel(integers: NDArray[np.generic]) -> Ints:
    """Integers in the one form for which the kernels are compiled, copied only if need be."""
    return np.require(integers, np.int64, ["C", "W"])


def _view(array: NDArray[np.generic], kind: type[np.generic]) -> Sparse:
    view = np.ascontiguousarray(array, kind).view()
    view.flags.writeable = False
    return view
