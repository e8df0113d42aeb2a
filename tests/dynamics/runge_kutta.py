"""Morris-Lecar nodes on a whole network by fixed steps of RK4: the plain method, written apart from the product."""

import numba
import numpy as np


@numba.njit
def _field(starts, columns, weights, sigma, y, out):
    """Each row of `y` is v, w and a tangent vector's two components. The matrix is the Laplacian."""
    for i in range(len(y)):
        v = y[i, 0]
        drive = 0.0
        tangent_drive = 0.0
        for entry in range(starts[i], starts[i + 1]):
            drive += weights[entry] * y[columns[entry], 0]
            tangent_drive += weights[entry] * y[columns[entry], 2]
        current = -v if v < 0.125 else v - 0.25 if v < 0.625 else 1 - v
        slope = 1.0 if 0.125 <= v < 0.625 else -1.0
        gate = 0.5 if v < 0.5 else 4.0
        out[i, 0] = (current - y[i, 1] + 0.1) * (1 / 0.825) - sigma * drive
        out[i, 1] = (v - 0.5) * gate - y[i, 1] + 0.2
        out[i, 2] = (slope * y[i, 2] - y[i, 3]) * (1 / 0.825) - sigma * tangent_drive
        out[i, 3] = gate * y[i, 2] - y[i, 3]


@numba.njit
def _advance(starts, columns, weights, sigma, y, step, count):
    slope = np.empty_like(y)
    trial = np.empty_like(y)
    total = np.empty_like(y)
    for _ in range(count):
        for stage in range(4):
            _field(starts, columns, weights, sigma, trial if stage else y, slope)
            weight = step / 3 if stage in (1, 2) else step / 6
            reach = step if stage == 2 else step / 2
            for k in range(y.size):
                total.flat[k] = (total.flat[k] if stage else y.flat[k]) + weight * slope.flat[k]
                trial.flat[k] = y.flat[k] + reach * slope.flat[k]
        for k in range(y.size):
            y.flat[k] = total.flat[k]


def run(laplacian, sigma, start, time, step=0.02):
    """The state after `time`. One tangent vector is carried along, as a Lyapunov exponent would need."""
    y = np.hstack([start, np.ones_like(start)])
    places = laplacian.indptr.astype(np.uint32), laplacian.indices.astype(np.uint32)
    _advance(*places, laplacian.data.astype(float), sigma, y, step, round(time / step))
    return y[:, :2]
