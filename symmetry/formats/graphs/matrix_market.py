"""Matrix Market files, whole or with the damaged headers that archives serve."""

import re

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Sparse
from ...base.errors import InputError
from ...base.limits import MAX_NODES, check_size
from ...network.content import Edges, Matrix
from ...network.edge_rule import edge_weights
from ...network.weights import WEIGHT_TOLERANCE, without_diagonal
from ..parsing.failures import check_count
from ..parsing.request import Request
from ..parsing.words import Words, counts

BANNER = re.compile(r"\s*+(?:(?:[%#](?![% ]*+matrix ?market)[^\n]*+)\s*+)*+(%*+) *+matrix ?market([^\n]*)", re.I)
_ENTRY = re.compile(r"^[ \t]*+\d", re.M)
_COMMENTED_SIZE = re.compile(r"^%++[ \t]*+(\d{1,18})[ \t]++\1[ \t]++(\d{1,18})[ \t]*$", re.M)


def has_size_line(text: str, first_rows: Words) -> bool:
    """Say whether a file with no banner begins "N N M" and goes on like a matrix of that size."""
    declared = counts(first_rows.row(0)) if len(first_rows) > 1 else None
    if not declared or len(declared) != 3:
        return False
    height, width, entries = declared
    if height != width or not height or entries > height**2:
        return False
    if (first_rows.widths[1:] == 2).all():
        return len(first_rows) > 3 or entries == len(first_rows) - 1
    return entries > 3 and first_rows.widths[1] == 3 and entries == len(_ENTRY.findall(text)) - 1


def read_matrix_market(text: str, request: Request) -> Matrix:
    """Read the coordinate or the array form. Entry (i, j) is the weight of j on i, as in any matrix."""
    notes: list[str] = []
    banner = BANNER.match(text)
    traits = set(banner[2].lower().split()) if banner else set()
    rows = Words.split(text)
    if banner and not banner[1]:
        rows = rows[1:]
    if not len(rows):
        raise InputError("Nothing follows the header. The file seems to be truncated.")
    if "array" in traits:
        matrix = _array(rows, traits)
    else:
        size, rows = _size(text, rows, traits, notes)
        matrix = _coordinates(rows, size, traits, notes)
    return Matrix(
        kind="Matrix Market",
        values=_unfold(matrix, traits, request, notes),
        nodes=range(1, matrix.shape[0] + 1),
        notes=notes,
    )


def _square(height: int, width: int) -> int:
    check_size(max(height, width))
    if height != width:
        raise InputError(f"The matrix must be square, but its header declares {height} rows and {width} columns.")
    return height


def _size(text: str, rows: Words, traits: set[str], notes: list[str]) -> tuple[int, Words]:
    """Return the number of nodes and the rows of entries, whether or not a size line stands above them."""
    declared = counts(rows.row(0))
    entries = rows[1:]
    if declared and len(declared) == 3 and _is_size(declared, entries, traits):
        size = _square(declared[0], declared[1])
        check_count(declared[2], len(entries), "value")
        return size, entries
    largest = int(max(rows.column(column).nodes(MAX_NODES).max() for column in (0, 1))) + 1
    if commented := _COMMENTED_SIZE.search(text):
        check_count(int(commented[2]), len(rows), "value")
        return _square(int(commented[1]), int(commented[1])), rows
    notes.append("The size line is missing, so the largest index gives the number of nodes.")
    return largest, rows


def _is_size(declared: list[int], entries: Words, traits: set[str]) -> bool:
    """Where entries have three fields too, a first row of three integers could be one of them."""
    *shape, count = declared
    if not len(entries) or entries.widths[0] != 3:
        return True
    if count == len(entries) or max(shape) > MAX_NODES or "pattern" in traits:
        return True
    return all(entries.column(axis).numbers().max() <= size for axis, size in enumerate(shape))


def _coordinates(rows: Words, size: int, traits: set[str], notes: list[str]) -> Sparse:
    heads = rows.column(0).nodes(size)
    tails = rows.column(1).nodes(size)
    weights = rows.column(2).numbers() if (rows.widths > 2).any() else None
    if weights is not None and "pattern" in traits:
        notes.append("The header says pattern, but the entries have values, which were taken as weights.")
    if "complex" in traits:
        _check_real(rows.column(3).numbers())
    edges = Edges(kind="", nodes=range(1, size + 1), tails=tails, heads=heads, weights=weights, arcs=True)
    return edge_weights(edges, WEIGHT_TOLERANCE, notes)


def _array(rows: Words, traits: set[str]) -> Sparse:
    declared = counts(rows.row(0))
    if not declared or len(declared) < 2:
        raise InputError(f"Line {rows.lines[0]} should give the numbers of rows and columns.")
    size = _square(*declared[:2])
    values = rows[1:].numbers()
    if "complex" in traits:
        _check_real(values[1::2])
        values = values[::2]
    if not traits & {"symmetric", "hermitian", "skew-symmetric"}:
        check_count(size * size, len(values), "value")
        return sparse.csr_array(values.reshape(size, size).T)
    skew = int("skew-symmetric" in traits)
    check_count(size * (size + 1) // 2 - skew * size, len(values), "value")
    return sparse.csr_array((values, np.triu_indices(size, skew)[::-1]), shape=(size, size))


def _check_real(imaginary: Floats) -> None:
    if imaginary.any():
        raise InputError("The matrix has complex entries. Weights must be real.")


def _unfold(matrix: Sparse, traits: set[str], request: Request, notes: list[str]) -> Sparse:
    """Fill in the triangle that a symmetric file leaves out."""
    mirror = without_diagonal(matrix).T * (-1 if "skew-symmetric" in traits else 1)
    if not traits & {"symmetric", "hermitian", "skew-symmetric", "general"}:
        if request.directed or (sparse.triu(matrix, 1).nnz and sparse.tril(matrix, -1).nnz):
            return matrix
        notes.append("No header gives the symmetry. One triangle is filled, so it was mirrored; --directed keeps it.")
    elif "general" in traits:
        return matrix
    given = mirror.multiply(matrix != 0)
    if (given != matrix.multiply(mirror != 0)).nnz:
        raise InputError(
            "The header says symmetric, but the two triangles differ. If they should, make it say general."
        )
    return matrix + (mirror - given)
