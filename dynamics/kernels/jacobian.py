"""The sparse Jacobian of coupled nodes, ``diag(A_region) + C (x) H``, whose pattern outlasts every switch."""

import numpy as np

from ..base.arrays import Floats
from .compiled import allocating, inlined, inner
from .records import Sparse, Wiring

# A step is at most this long, in units of one over the Jacobian's norm. Longer steps lose digits by cancellation.
REACH = 2.0
# Enough Taylor terms for a step of that length.
MOST_TERMS = 27
# The row of a series, after its terms, that bounds how far it bends away from its tangent.
BEND = MOST_TERMS
# A Taylor series stops at the first term that cannot exceed this share of the first-order one.
TRUNCATION = 2e-17


@allocating
def assemble(wiring: Wiring, outputs: Floats) -> Sparse:
    """Lay out the rows. Each begins with m entries for its own node's matrix, which `load_region` fills."""
    count = len(wiring.types)
    m = outputs.shape[-1]
    size = count * m * m
    for node in range(count):
        for link in range(wiring.starts[node], wiring.starts[node + 1]):
            for a in range(m):
                for b in range(m):
                    size += outputs[wiring.types[node], wiring.layers[link], a, b] != 0
    starts = np.empty(count * m + 1, np.uint32)
    columns = np.empty(size, np.uint32)
    values = np.empty(size)
    at = 0
    for node in range(count):
        for a in range(m):
            starts[node * m + a] = at
            for b in range(m):
                columns[at] = node * m + b
                values[at] = 0.0
                at += 1
            for b in range(m):
                for link in range(wiring.starts[node], wiring.starts[node + 1]):
                    layer = wiring.layers[link]
                    gain = outputs[wiring.types[node], layer, a, b]
                    if gain != 0:
                        columns[at] = wiring.columns[link] * m + b
                        values[at] = wiring.strengths[layer] * wiring.weights[link] * gain
                        at += 1
    starts[count * m] = at
    return Sparse(starts, columns, values)


@inner
def load_region(jacobian: Sparse, node: int, fields: Floats, region: int) -> None:
    """Give one node the matrix of a region."""
    m = fields.shape[1]
    for a in range(m):
        for b in range(m):
            jacobian.values[jacobian.starts[node * m + a] + b] = fields[region, a, b]


@inlined
def row_product(jacobian: Sparse, row: int, vector: Floats) -> float:
    """One entry of the Jacobian times a vector. A row is never empty, and too short for an unrolled loop to pay."""
    entry = np.uint64(jacobian.starts[row])
    total = 0.0
    while True:
        total += jacobian.values[entry] * vector[jacobian.columns[entry]]
        entry += np.uint64(1)
        if entry >= jacobian.starts[row + 1]:
            return float(total)


@inner
def term_count(reach: float) -> int:
    """How many Taylor terms, the constant included, make a step of this length exact to rounding."""
    terms = 3
    bound = reach / 2
    while bound > TRUNCATION and terms < MOST_TERMS:
        bound *= reach / terms
        terms += 1
    return terms
