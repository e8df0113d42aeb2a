"""The tolerance under which weights are equal, applied once so that all later code compares with ``==``."""

import math

import numpy as np
from scipy import sparse

from ..base.arrays import Bools, Floats, Sparse
from ..base.wording import counted

# Relative. Thousands of rounding errors fit below it, as does text with 15 digits; no measurement is that fine.
WEIGHT_TOLERANCE = 1e-12
SINGLE_PRECISION = 1e-6  # an asymmetry below this is more likely lost digits than direction, which earns a note
TYPED_ROUNDING = 1e-15  # a decimal is still recognised after a product or two, as in 3 * 1e-9
_CHOSEN_DIGITS = 8  # rounding residue is most unlikely to be a decimal this short
_ROUND_DIGITS = 11  # decimals of the mantissa to which the rounder of two equal weights is the nearer


def equal(first: Floats, second: Floats, tolerance: float) -> Bools:
    """Say which weights count as equal."""
    same = np.asarray(first == second)
    first = first[~same]
    second = second[~same]
    with np.errstate(over="ignore", invalid="ignore"):
        larger = np.maximum(np.abs(first), np.abs(second))
        same[~same] = np.abs(first - second) <= tolerance * larger
    return same


def canonical(matrix: Sparse) -> Sparse:
    """Return a copy as a float ``csr_array`` with sorted 32-bit indices, no repeats and no stored zeros."""
    result = sparse.csr_array(matrix, dtype=float, copy=True)
    result.sum_duplicates()
    result.eliminate_zeros()
    result.indices = result.indices.astype(np.int32, copy=False)
    result.indptr = result.indptr.astype(np.int32, copy=False)
    return result


def without_diagonal(matrix: Sparse) -> Sparse:
    """Return the matrix with no self-loops."""
    return canonical(matrix - sparse.diags_array(matrix.diagonal()))


def drop_residue(matrix: Sparse, tolerance: float, notes: list[str]) -> Sparse:
    """Remove what rounding left in place of zeros, such as 0.1 + 0.2 - 0.3.

    Weights below the tolerance times the largest are residue only if they stand far apart from all the others, unlike
    the tail of a decaying kernel, and are not round numbers that someone chose. Either way they get a note.
    """
    sizes = np.abs(matrix.data)
    ratio = min(tolerance, WEIGHT_TOLERANCE)
    largest = sizes.max(initial=0)
    tiny = sizes < ratio * largest
    if not tiny.any():
        return matrix
    found = f"{counted(int(tiny.sum()), 'weight')} of at most {sizes[tiny].max():.3g}, against {largest:.3g} elsewhere"
    chosen = all(map(_is_round, np.unique(sizes[tiny]).tolist()))
    if chosen or sizes[~tiny].min() < math.sqrt(ratio) * largest:
        notes.append(f"Kept {found}. Any that are rounding residue will hide symmetries, so set those to 0.")
        return matrix
    notes.append(f"Dropped {found}, as rounding residue. --tolerance 0 keeps every weight.")
    return canonical(_with_data(matrix, np.where(tiny, 0, matrix.data)))


def _is_round(weight: float) -> bool:
    rounded = float(f"{weight:.{_CHOSEN_DIGITS}g}")
    return weight.is_integer() or abs(rounded - weight) <= TYPED_ROUNDING * weight


def snap(matrix: Sparse, tolerance: float, notes: list[str]) -> Sparse:
    """Give weights that are equal within the tolerance one value, the roundest among them."""
    values = np.unique(matrix.data)
    first = _class_starts(values, tolerance)
    if first.all():
        return matrix
    classes = np.cumsum(first) - 1
    with np.errstate(all="ignore"):
        scale = 10.0 ** (_ROUND_DIGITS - np.floor(np.log10(np.abs(values))))
        roughness = np.abs(np.round(values * scale) / scale - values)
    roundest = values[np.lexsort((roughness, classes))[first]]
    notes.append(
        f"Weights within a relative {tolerance:g} count as equal, which makes {len(values):,} values {len(roundest):,}."
    )
    return _with_data(matrix, roundest[classes[np.searchsorted(values, matrix.data)]])


def _class_starts(values: Floats, tolerance: float) -> Bools:
    """Mark where each class of equal weights starts among sorted values. No class is wider than the tolerance."""
    first = np.ones(len(values), dtype=bool)
    first[1:] = ~equal(values[:-1], values[1:], tolerance)
    starts = np.flatnonzero(first)
    ends = np.flatnonzero(np.roll(first, -1))
    chained = ~equal(values[starts], values[ends], tolerance)
    for start, end in zip(starts[chained], ends[chained], strict=True):
        while start <= end:
            first[start] = True
            start = np.searchsorted(values, values[start] + tolerance * abs(values[start]), side="right")
    return first


def symmetrise(matrix: Sparse, tolerance: float, notes: list[str]) -> tuple[Sparse, bool]:
    """Return the matrix, exactly symmetric if it is so within the tolerance, and whether it is directed."""
    mirror = canonical(matrix.T)
    same_lengths = np.array_equal(matrix.indptr, mirror.indptr)
    if not (same_lengths and np.array_equal(matrix.indices, mirror.indices)):
        return matrix, True
    if equal(matrix.data, mirror.data, tolerance).all():
        return _with_data(matrix, np.maximum(matrix.data, mirror.data)), False
    if equal(matrix.data, mirror.data, SINGLE_PRECISION).all():
        notes.append(f"The weights are nearly symmetric: --tolerance {SINGLE_PRECISION:g} makes them undirected.")
    return matrix, True


def _with_data(matrix: Sparse, data: Floats) -> Sparse:
    return sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
