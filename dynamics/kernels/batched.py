"""The growth rates of one small complex Floquet problem at many couplings, several to each machine instruction.

A batch of complex m x m matrices is an array of shape (2, m, m, LANES), with the real parts first.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from .compiled import allocating, inner, kernel

LANES = 64
REAL = 0
IMAG = 1
# The Taylor polynomial of this degree is exact to rounding for a matrix whose norm is within the reach.
DEGREE = 12
REACH = 0.3
# The norm of the 4**k-th power gives the logarithm of the spectral radius to within about 4**-k.
RADIUS_QUADRUPLINGS = 23
# A matrix that vanishes is given this norm, so that it has a logarithm.
LEAST_NORM = 1e-300
# Entries below this share of the norm are dropped, since a fourth power could be subnormal, which is slow.
NEGLIGIBLE = 1e-70


class Segments(NamedTuple):
    """A cycle cut at its events. Segment s lasts ``spans[s]`` under ``matrices[s]`` and ends in ``saltations[s]``."""

    matrices: Floats
    spans: Floats
    saltations: Floats
    output: Floats


@inner
def multiply(left: Floats, right: Floats, result: Floats) -> None:
    """The product of two batches."""
    m = left.shape[1]
    for i in range(m):
        for j in range(m):
            for lane in range(LANES):
                result[REAL, i, j, lane] = 0.0
                result[IMAG, i, j, lane] = 0.0
            for k in range(m):
                for lane in range(LANES):
                    left_real = left[REAL, i, k, lane]
                    left_imag = left[IMAG, i, k, lane]
                    right_real = right[REAL, k, j, lane]
                    right_imag = right[IMAG, k, j, lane]
                    result[REAL, i, j, lane] += left_real * right_real - left_imag * right_imag
                    result[IMAG, i, j, lane] += left_real * right_imag + left_imag * right_real


@allocating
def normalise(source: Floats, target: Floats, weight: float, growth: Floats) -> None:
    """Store each matrix divided by its norm, and add ``weight`` times the norm's logarithm to ``growth``."""
    entries = source.size // LANES
    given = source.reshape((entries, LANES))
    result = target.reshape((entries, LANES))
    norms = np.empty(LANES)
    for lane in range(LANES):
        norms[lane] = LEAST_NORM
    for entry in range(entries):
        for lane in range(LANES):
            norms[lane] += abs(given[entry, lane])
    reciprocals = np.empty(LANES)
    for lane in range(LANES):
        growth[lane] += weight * math.log(norms[lane])
        reciprocals[lane] = 1 / norms[lane]
    for entry in range(entries):
        for lane in range(LANES):
            value = given[entry, lane] * reciprocals[lane]
            result[entry, lane] = value if abs(value) > NEGLIGIBLE else 0.0


@inner
def fill(matrix: Floats, output: Floats, beta: Floats, result: Floats) -> None:
    """Store ``matrix + beta * output`` for each beta, whose real and imaginary parts are two rows."""
    for i in range(len(output)):
        for j in range(len(output)):
            for lane in range(LANES):
                result[REAL, i, j, lane] = matrix[i, j] + beta[REAL, lane] * output[i, j]
                result[IMAG, i, j, lane] = beta[IMAG, lane] * output[i, j]


@inner
def exponential(generator: Floats, step: float, result: Floats, spare: Floats) -> None:
    """The Taylor polynomial of the exponential of ``step`` times a batch, by Horner's rule."""
    entries = result.reshape(result.size)
    product = generator.reshape(generator.size)
    for k in range(DEGREE, 0, -1):
        if k < DEGREE:
            multiply(generator, result, spare)
            product = spare.reshape(spare.size)
        for at in range(len(entries)):
            entries[at] = product[at] * (step / k)
        for i in range(result.shape[1]):
            for lane in range(LANES):
                result[REAL, i, i, lane] += 1.0


@allocating
def power(batch: Floats, quadruplings: int, weight: float, growth: Floats, spare: Floats) -> None:
    """Raise a batch to the power ``4**quadruplings`` in place, adding ``weight`` times its logarithmic growth."""
    for k in range(quadruplings - 1, -1, -1):
        multiply(batch, batch, spare[0])
        multiply(spare[0], spare[0], spare[1])
        normalise(spare[1], batch, weight * 4.0**k, growth)


@kernel
def log_radii(segments: Segments, rates: Floats, betas: Floats) -> Floats:
    """The logarithm of the spectral radius of the product of ``saltations[s] exp((matrices[s] + beta H) spans[s])``.

    That product is the monodromy of the paper's master stability function. ``betas`` has shape (batches, 2, LANES),
    and ``rates`` bounds the norm of the generators in each batch.
    """
    m = len(segments.output)
    monodromy = np.empty((2, m, m, LANES))
    generator = np.empty((2, m, m, LANES))
    propagator = np.empty((2, m, m, LANES))
    saltation = np.empty((2, m, m, LANES))
    spare = np.empty((2, 2, m, m, LANES))
    uncoupled = np.zeros((2, LANES))
    growths = np.zeros((len(betas), LANES))
    for batch in range(len(betas)):
        growth = growths[batch]
        for s in range(len(segments.spans)):
            steps = max(segments.spans[s] * rates[batch] / REACH, 1.0)
            quadruplings = math.ceil(math.log2(steps) / 2)
            fill(segments.matrices[s], segments.output, betas[batch], generator)
            exponential(generator, segments.spans[s] / 4.0**quadruplings, propagator, spare[0])
            power(propagator, quadruplings, 1.0, growth, spare)
            fill(segments.saltations[s], segments.output, uncoupled, saltation)
            multiply(saltation, propagator, spare[0])
            product = spare[0]
            if s > 0:
                multiply(spare[0], monodromy, spare[1])
                product = spare[1]
            normalise(product, monodromy, 1.0, growth)
        power(monodromy, RADIUS_QUADRUPLINGS, 4.0**-RADIUS_QUADRUPLINGS, growth, spare)
    return growths
