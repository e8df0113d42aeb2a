"""The sparse Jacobian of coupled nodes, ``diag(A_region) + C (x) H``, whose pattern outlasts every switch."""

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Indices
from .compiled import kernel

Offsets = NDArray[np.uint32]
Sparse = tuple[Offsets, Offsets, Floats]

# A step is at most this long, in units of one over the Jacobian's norm. Longer steps lose digits by cancellation.
REACH = 2.0
# Enough Taylor terms for a step of that length.
MOST_TERMS = 27
# A Taylor series stops at the first term that cannot exceed this share of the first-order one.
TRUNCATION = 2e-17


@kernel
def assemble(indptr: Indices, indices: Indices, weights: Floats, strength: float, output: Floats) -> Sparse:
    """Lay out the rows. Each begins with m entries for its own node's matrix, which `load_region` fills."""
    count, m = len(indptr) - 1, len(output)
    used = 0
    for a in range(m):
        for b in range(m):
            used += output[a, b] != 0
    size = count * m * m + len(weights) * used
    starts, columns, values = np.empty(count * m + 1, np.uint32), np.empty(size, np.uint32), np.empty(size)
    at = 0
    for i in range(count):
        for a in range(m):
            starts[i * m + a] = at
            for b in range(m):
                columns[at], values[at] = i * m + b, 0.0
                at += 1
            for b in range(m):
                if output[a, b] != 0:
                    for link in range(indptr[i], indptr[i + 1]):
                        columns[at], values[at] = indices[link] * m + b, strength * weights[link] * output[a, b]
                        at += 1
    starts[count * m] = at
    return starts, columns, values


@kernel
def load_region(starts: Offsets, values: Floats, node: int, fields: Floats, region: int) -> None:
    """Give one node the matrix of a region."""
    m = fields.shape[1]
    for a in range(m):
        for b in range(m):
            values[starts[node * m + a] + b] = fields[region, a, b]


@kernel
def term_count(reach: float) -> int:
    """How many Taylor terms, the constant included, make a step of this length exact to rounding."""
    terms, bound = 3, reach / 2
    while bound > TRUNCATION and terms < MOST_TERMS:
        bound *= reach / terms
        terms += 1
    return terms
