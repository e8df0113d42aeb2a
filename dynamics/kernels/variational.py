"""Carrying perturbations along a logged trajectory, by matrix exponentials with a saltation at each event."""

import math

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import allocating, inner, kernel
from .events import NODE, REGION, STATE, TIME
from .jacobian import REACH, assemble, load_region, term_count
from .records import Fields, Sparse, Wiring

# The Taylor polynomial of degree 15 is exact to rounding for a matrix of this norm.
DENSE_REACH = 0.65
# A product of dense matrices does about this many multiplications in the time that a sparse one does one.
DENSE_ADVANTAGE = 6.0


@allocating
def multiply(left: Floats, right: Floats, result: Floats) -> None:
    """The product of two matrices, by BLAS."""
    np.dot(left, right, result)


@inner
def rescale(source: Floats, target: Floats) -> float:
    """Store ``source`` divided by a number of its own size, and return the logarithm of that number."""
    flat = source.reshape(source.size)
    result = target.reshape(target.size)
    size = 1e-300
    for at in range(len(flat)):
        size += abs(flat[at])
    for at in range(len(flat)):
        result[at] = flat[at] * (1 / size)
    return math.log(size)


@inner
def apply_series(jacobian: Sparse, step: float, terms: int, vectors: Floats, scratch: Floats) -> float:
    """Multiply ``vectors`` by the exponential of ``step`` times the Jacobian. Returns the growth taken out."""
    starts, columns, values = jacobian
    n, width = vectors.shape
    growth = rescale(vectors, scratch[0])
    rescale(vectors, vectors)
    for k in range(1, terms):
        old = scratch[(k - 1) % 2]
        new = scratch[k % 2]
        for row in range(n):
            for j in range(width):
                new[row, j] = 0.0
            for entry in range(starts[row], starts[row + 1]):
                factor = values[entry] * step / k
                column = columns[entry]
                if factor != 0:
                    for j in range(width):
                        new[row, j] += factor * old[column, j]
            for j in range(width):
                vectors[row, j] += new[row, j]
    return growth


@inner
def exponential(jacobian: Sparse, step: float, squarings: int, powers: Floats) -> float:
    """Leave in ``powers[0]`` the exponential of ``2**squarings * step`` times the Jacobian, less the growth returned.

    The Taylor polynomial is summed by Horner's rule in the fourth power, which takes six products in all.
    """
    starts, columns, values = jacobian
    n = powers.shape[1]
    flat = powers.reshape((len(powers), n * n))
    for at in range(n * n):
        flat[1, at] = 0.0
        flat[5, at] = 0.0
    for row in range(n):
        for entry in range(starts[row], starts[row + 1]):
            powers[1, row, columns[entry]] += step * values[entry]
    for k in range(2, 5):
        multiply(powers[k - 1], powers[1], powers[k])
    c0 = 1 / 20922789888000  # 1 / 16!
    for low in range(12, -1, -4):
        c3 = c0 * (low + 4)
        c2 = c3 * (low + 3)
        c1 = c2 * (low + 2)
        c0 = c1 * (low + 1)
        for at in range(n * n):
            flat[0, at] = flat[5, at] + c1 * flat[1, at] + c2 * flat[2, at] + c3 * flat[3, at]
        for row in range(n):
            powers[0, row, row] += c0
        if low > 0:
            multiply(powers[0], powers[4], powers[5])
    growth = 0.0
    for _ in range(squarings):
        multiply(powers[0], powers[0], powers[5])
        growth = 2 * growth + rescale(powers[5], powers[0])
    return growth


@inner
def evolve(jacobian: Sparse, rate: float, span: float, vectors: Floats, scratch: Floats, powers: Floats) -> float:
    """Carry ``vectors`` over a span without events, by the cheaper of two methods. Returns the growth taken out."""
    if span <= 0:
        return 0.0
    n, width = vectors.shape
    steps = np.ceil(span * rate / REACH)
    terms = term_count(span * rate / steps)
    squarings = max(0, math.ceil(math.log2(span * rate / DENSE_REACH)))
    sparse_cost = steps * terms * (len(jacobian.values) + 2 * n) * (width + 8)
    if powers.shape[1] == n and (7 + squarings) * (n**3 / DENSE_ADVANTAGE + 300) < sparse_cost:
        growth = exponential(jacobian, math.ldexp(span, -squarings), squarings, powers)
        multiply(powers[0], vectors, scratch[0])
        return growth + rescale(scratch[0], vectors)
    growth = 0.0
    for _ in range(int(steps)):
        growth += apply_series(jacobian, span / steps, terms, vectors, scratch)
    return growth


@inner
def jump(record: Floats, m: int, row: int, vectors: Floats, scratch: Floats) -> None:
    """Apply a logged saltation matrix to the m components of one row of the block."""
    for j in range(vectors.shape[1]):
        for a in range(m):
            scratch[0, a, j] = vectors[row * m + a, j]
        for a in range(m):
            total = 0.0
            for b in range(m):
                total += record[STATE + m + a * m + b] * scratch[0, b, j]
            vectors[row * m + a, j] = total


@kernel
def propagate(
    fields: Floats,
    outputs: Floats,
    wiring_fields: Fields,
    clusters: Indices,
    regions: Indices,
    log: Floats,
    marks: Floats,
    vectors: Floats,
    dense: bool,
    growths: Floats,
) -> None:
    """Carry the columns of ``vectors`` in place from the first of ``marks`` to the last, under one block's Jacobian.

    ``fields`` and ``outputs`` are those of the `Pieces`.
    Row i of the block follows cluster ``clusters[i]``, which starts in ``regions[clusters[i]]`` at time zero.
    ``dense`` allows room for dense exponentials. ``growths`` gets the logarithms taken out between marks.
    """
    wiring = Wiring(*wiring_fields)
    n, width = vectors.shape
    jacobian = assemble(wiring, outputs)
    for row in range(len(clusters)):
        load_region(jacobian, row, fields, regions[clusters[row]])
    room = n if dense else 0
    scratch = np.empty((2, n, width))
    powers = np.empty((6, room, room))
    now = marks[0]
    event = 0
    for mark in range(1, len(marks)):
        growth = 0.0
        while event < len(log) and log[event, TIME] < marks[mark]:
            for row in range(len(clusters)):
                if clusters[row] != log[event, NODE]:
                    continue
                if log[event, TIME] >= marks[0]:
                    growth += evolve(jacobian, wiring.rate, log[event, TIME] - now, vectors, scratch, powers)
                    now = log[event, TIME]
                    jump(log[event], fields.shape[1], row, vectors, scratch)
                load_region(jacobian, row, fields, int(log[event, REGION]))
            event += 1
        growth += evolve(jacobian, wiring.rate, marks[mark] - now, vectors, scratch, powers)
        now = marks[mark]
        growths[mark - 1] = growth + rescale(vectors, vectors)
