"""The growth rates of one small complex Floquet problem at many couplings, several to each machine instruction.

A batch of complex m x m matrices is an array of shape (2, m, m, LANES), with the real parts first.
"""

import math

import numpy as np

from ..base.arrays import Floats
from .compiled import kernel

LANES = 64
# The Taylor polynomial of this degree is exact to rounding for a matrix of this norm.
DEGREE, REACH = 12, 0.3
# The norm of the 2**k-th power gives the logarithm of the spectral radius to within about 2**-k.
RADIUS_SQUARINGS = 46


@kernel
def multiply(left: Floats, right: Floats, result: Floats) -> None:
    """The product of two batches."""
    m = left.shape[1]
    for i in range(m):
        for j in range(m):
            for lane in range(LANES):
                result[0, i, j, lane] = 0.0
                result[1, i, j, lane] = 0.0
            for k in range(m):
                for lane in range(LANES):
                    a, b, c, d = left[0, i, k, lane], left[1, i, k, lane], right[0, k, j, lane], right[1, k, j, lane]
                    result[0, i, j, lane] += a * c - b * d
                    result[1, i, j, lane] += a * d + b * c


@kernel
def normalise(source: Floats, target: Floats, weight: float, growth: Floats) -> None:
    """Store each matrix divided by its norm, and add ``weight`` times the norm's logarithm to ``growth``."""
    entries = source.size // LANES
    flat, result = source.reshape((entries, LANES)), target.reshape((entries, LANES))
    size = np.empty(LANES)
    for lane in range(LANES):
        size[lane] = 1e-300
    for entry in range(entries):
        for lane in range(LANES):
            size[lane] += abs(flat[entry, lane])
    for lane in range(LANES):
        growth[lane] += weight * math.log(size[lane])
        size[lane] = 1 / size[lane]
    for entry in range(entries):
        for lane in range(LANES):
            # Entries that decay away are dropped before they become subnormal, which is slow.
            value = flat[entry, lane] * size[lane]
            result[entry, lane] = value if abs(value) > 1e-70 else 0.0


@kernel
def spread(matrix: Floats, output: Floats, beta: Floats, factor: float, result: Floats) -> None:
    """Store ``matrix + factor * beta * output`` for each beta, whose real and imaginary parts are two rows."""
    for i in range(len(output)):
        for j in range(len(output)):
            for lane in range(LANES):
                result[0, i, j, lane] = matrix[i, j] + factor * beta[0, lane] * output[i, j]
                result[1, i, j, lane] = factor * beta[1, lane] * output[i, j]


@kernel
def exponential(generator: Floats, step: float, result: Floats, spare: Floats) -> None:
    """The Taylor polynomial of the exponential of ``step`` times a batch."""
    flat, product = result.reshape(result.size), spare.reshape(spare.size)
    first = generator.reshape(generator.size)
    for k in range(DEGREE, 0, -1):
        if k < DEGREE:
            multiply(generator, result, spare)
        source = product if k < DEGREE else first
        for at in range(len(flat)):
            flat[at] = source[at] * (step / k)
        for i in range(result.shape[1]):
            for lane in range(LANES):
                result[0, i, i, lane] += 1.0


@kernel
def power(batch: Floats, doublings: int, weight: float, growth: Floats, spare: Floats) -> None:
    """Square a batch ``2 * doublings`` times in place, adding ``weight`` times the growth of the last power."""
    for k in range(doublings - 1, -1, -1):
        multiply(batch, batch, spare[0])
        multiply(spare[0], spare[0], spare[1])
        normalise(spare[1], batch, weight * 4.0**k, growth)


@kernel
def log_radii(
    matrices: Floats, spans: Floats, saltations: Floats, output: Floats, rates: Floats, betas: Floats
) -> Floats:
    """The logarithm of the spectral radius of the product of ``saltations[s] exp((matrices[s] + beta H) spans[s])``.

    ``betas`` has shape (batches, 2, LANES), and ``rates`` bounds the norm of the generators in each batch.
    """
    m = len(output)
    work, spare = np.empty((3, 2, m, m, LANES)), np.empty((2, 2, m, m, LANES))
    product, factor, generator = work[0], work[1], work[2]
    growth = np.zeros((len(betas), LANES))
    for batch in range(len(betas)):
        for s in range(len(spans)):
            doublings = max(0, math.ceil(math.log2(max(spans[s] * rates[batch] / REACH, 1.0)) / 2))
            spread(matrices[s], output, betas[batch], 1.0, generator)
            exponential(generator, spans[s] / 4.0**doublings, factor, spare[0])
            power(factor, doublings, 1.0, growth[batch], spare)
            spread(saltations[s], output, betas[batch], 0.0, generator)
            multiply(generator, factor, spare[0])
            if s > 0:
                multiply(spare[0], product, spare[1])
            normalise(spare[min(s, 1)], product, 1.0, growth[batch])
        power(product, RADIUS_SQUARINGS // 2, 2.0**-RADIUS_SQUARINGS, growth[batch], spare)
    return growth
