"""The built-in models written out again and integrated by SciPy, as a check that shares no code with the project."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import linear_sum_assignment

FIVE_NODE = np.array(
    [[3, -1, 0, -1, -1], [-1, 3, -1, 0, -1], [0, -1, 3, -1, -1], [-1, 0, -1, 3, -1], [-1, -1, -1, -1, 4]], dtype=float
)


@dataclass(frozen=True)
class Model:
    """`field(x, piece)` takes a row for each variable. `piece` counts the `levels` that the first variable is above."""

    levels: tuple[float, ...]
    field: Callable
    output: int = 0
    reset: Callable | None = None


def _absolute(x, piece):
    v, w = x
    return [(2 * piece - 1) * v - w, v - 0.1 - 0.5 * (w + 0.1)]


def _morris_lecar(x, piece):
    v, w = x
    current = np.choose(piece, [-v, v - 0.25, v - 0.25, 1 - v])
    return [(current - w + 0.1) / 0.825, (v - 0.5) / np.where(piece < 2, 2, 0.25) - w + 0.2]


def _integrate_and_fire(x, piece):
    v, w, s, u = x
    return [(2 * piece - 1) * v - w + 0.1, -w / 3, 0.4 * (u - s), -0.4 * u]


def _mckean(x, piece):
    v, w = x
    return [-v + 3 * piece - w, 2 * v]


def _chua(x, piece):
    x, y, z = x
    diode = np.where(piece == 1, -8 / 7 * x, -5 / 7 * x - 3 / 7 * (piece - 1))
    return [15.6 * (y - x - diode), x - y + z, -28 * y]


MODELS = {
    "absolute": Model((0,), _absolute),
    "morris-lecar": Model((0.125, 0.5, 0.625), _morris_lecar),
    "integrate-and-fire": Model((0, 1), _integrate_and_fire, 2, lambda x: [0.2, x[1] + 0.25, x[2], x[3] + 0.4]),
    "mckean": Model((0.3,), _mckean),
    "chua": Model((-1, 1), _chua),
}


def integrate(name, coupling, start, duration, rtol=1e-12, max_step=0.5):
    """The end state of `x_i' = F(x_i) + sum_j coupling_ij H x_j`, stopping DOP853 at every event.

    A dip across a plane that is briefer than `max_step` can be missed.
    """
    model, x, left = MODELS[name], np.array(start, dtype=float).T.copy(), duration
    bounds = np.array([-np.inf, *model.levels, np.inf])
    piece = np.searchsorted(model.levels, x[0])

    def field(_, flat):
        state = flat.reshape(x.shape)
        change = np.array(model.field(state, piece))
        change[0] += coupling @ state[model.output]
        return change.ravel()

    def leaves(_, flat):
        v = flat[: len(piece)]
        return min((v - bounds[piece]).min(), (bounds[piece + 1] - v).min()) + 1e-13 * max(1, abs(flat).max())

    leaves.terminal, leaves.direction = True, -1
    while left > 0:
        run = solve_ivp(field, (0, left), x.ravel(), "DOP853", events=leaves, rtol=rtol, atol=rtol, max_step=max_step)
        left, x = left - run.t[-1], run.y[:, -1].reshape(x.shape)
        if model.reset:
            for node in np.flatnonzero(x[0] > model.levels[-1]):
                x[:, node] = model.reset(x[:, node])
        piece = np.searchsorted(model.levels, x[0])
    return x.T


def finite_difference_monodromy(name, coupling, state, period, step=1e-6, central=True):
    def end(change):
        return integrate(name, coupling, state + change.reshape(state.shape), period).ravel()

    changes = step * np.eye(state.size)
    if central:
        return np.column_stack([(end(change) - end(-change)) / (2 * step) for change in changes])
    base = end(0 * changes[0])
    return np.column_stack([(end(change) - base) / step for change in changes])


def mismatch(found, expected):
    """The largest distance between two lists of complex numbers, when they are paired as well as they can be."""
    assert len(found) == len(expected)
    distances = abs(np.subtract.outer(np.asarray(found), np.asarray(expected)))
    return distances[linear_sum_assignment(distances)].max(initial=0)


def all_multipliers(verdict):
    """The N m multipliers of the whole network, from its blocks."""
    return np.concatenate([verdict.parallel, *(np.tile(b.multipliers, b.copies) for b in verdict.transverse)])
