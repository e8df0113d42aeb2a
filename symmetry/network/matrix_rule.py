"""The one rule by which any array becomes a matrix of weights."""

from typing import Any

import numpy as np
from scipy import sparse

from ..base.arrays import Sparse
from ..base.errors import InputError
from ..base.limits import check_size
from .content import Entries, Matrix
from .weights import canonical, without_diagonal

# A Laplacian printed to four figures has rows that sum to zero only this well, relative to their diagonal entry.
_PRINTED_ROW_SUM = 1e-3


def checked_matrix(matrix: Matrix) -> Sparse:
    """Return a canonical copy of a square array of finite real numbers, and refuse anything else."""
    values = matrix.values if sparse.issparse(matrix.values) else _numeric(matrix.values)
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise InputError(f"The matrix must be square, but its shape is {values.shape}.")
    check_size(values.shape[0])
    if values.dtype.kind == "c":
        if abs(values.imag).sum():
            raise InputError("The matrix has complex entries. Weights must be real.")
        values = values.real
    result = canonical(values)
    if not np.isfinite(result.data).all():
        entry = int(np.argmin(np.isfinite(result.data)))
        row = int(np.searchsorted(result.indptr, entry, side="right")) - 1
        column = int(result.indices[entry])
        nodes = matrix.nodes or range(values.shape[0])
        value = "NaN" if np.isnan(result.data[entry]) else "infinite"
        raise InputError(f"The entry in row {nodes[row]}, column {nodes[column]} is {value}. Weights must be finite.")
    return result


def _numeric(values: Any) -> Any:
    try:
        array = np.asarray(np.ma.filled(values, 0) if np.ma.isMaskedArray(values) else values)
    except ValueError as error:
        raise InputError("The matrix is ragged: its rows differ in length.") from error
    try:
        if array.ndim and array.dtype.kind in "biufcO":
            return array if array.dtype.kind in "biuc" else array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    found = f"an array of {array.dtype}" if array.ndim else f"a {type(values).__name__}"
    raise InputError(
        f"Expected a square matrix of numbers, a NetworkX graph or an igraph graph, but got {found}. "
        "symmetry.load reads files and built-in names."
    )


def matrix_weights(matrix: Sparse, entries: Entries, notes: list[str]) -> Sparse:
    """Return W, given either W or its Laplacian."""
    if entries == "weights" or (entries == "auto" and not _is_laplacian(matrix, notes)):
        return matrix
    if not rows_cancel(matrix):
        raise InputError("The matrix is not a Laplacian: its rows do not sum to zero.")
    notes.append("The matrix is a Laplacian, so the weights are minus its off-diagonal entries.")
    if entries == "auto":
        notes[-1] += " --entries weights takes it as it stands."
    return -without_diagonal(matrix)


def rows_cancel(matrix: Sparse) -> bool:
    """Say whether every row sums to zero, as nearly as the rows of a printed Laplacian do."""
    with np.errstate(over="ignore", invalid="ignore"):
        diagonal = abs(matrix).sum(axis=1) / 2
        return bool((np.abs(matrix.sum(axis=1)) <= _PRINTED_ROW_SUM * diagonal).all())


def _is_laplacian(matrix: Sparse, notes: list[str]) -> bool:
    if not matrix.diagonal().any() or not (matrix.data < 0).any():
        return False
    others = without_diagonal(matrix).data
    if rows_cancel(matrix):
        if (others < 0).all():
            return True
        notes.append(
            "The rows sum to zero with positive entries off the diagonal, which were taken as the weights."
            + (" If this is the Laplacian of signed weights, pass --entries laplacian." if (others < 0).any() else "")
        )
    elif (others < 0).all() and rows_cancel(matrix.T):
        raise InputError(
            "The matrix looks like a transposed Laplacian: its columns sum to zero, not its rows. Row i must hold "
            "what drives node i. Transpose it with --rows senders, or take it as it stands with --entries weights."
        )
    return False
