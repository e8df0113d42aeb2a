"""The one rule by which any list of edges becomes a matrix of weights."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints, Sparse
from ..base.errors import InputError
from ..base.wording import counted
from .content import Edges
from .weights import WEIGHT_TOLERANCE, canonical, equal

DIRECTION_ADVICE = "Pass --directed to read each edge as an arc, or --simple to forget directions and weights."


@dataclass(frozen=True)
class _Totals:
    """The summed weight of each distinct ordered pair, whose key is ``head * size + tail``. Keys ascend."""

    keys: Ints
    weights: Floats


def edge_weights(edges: Edges, tolerance: float, notes: list[str]) -> Sparse:
    """Return W. Repeats add up, and the undirected "u v" and "v u" are one edge, whose two weights must agree."""
    check_finite(edges)
    size = len(edges.nodes)
    tails = edges.tails
    heads = edges.heads
    weights = np.ones(len(tails)) if edges.weights is None else edges.weights
    arcs = np.broadcast_to(edges.arcs, tails.shape)
    if edges.parallel:
        swap = ~arcs & (tails > heads)
        tails, heads = np.where(swap, [heads, tails], [tails, heads])
    keys = heads * size + tails
    one_way, two_way = (_add_up(keys[chosen], weights[chosen], tolerance) for chosen in (arcs, ~arcs))
    if repeats := len(keys) - len(one_way.keys) - len(two_way.keys):
        notes.append(f"Added up the weights of {counted(repeats, 'repeated edge')}. --simple forgets repeats.")
    zeros = sum(int(np.count_nonzero(part.weights == 0)) for part in (one_way, two_way))
    if zeros:
        notes.append(f"Left out {counted(zeros, 'edge')} of weight 0.")
    parts = one_way, two_way, _missing_reverses(two_way, edges, tolerance)
    places = np.divmod(np.concatenate([part.keys for part in parts]), size)
    totals = np.concatenate([part.weights for part in parts])
    return canonical(sparse.coo_array((totals, places), shape=(size, size)))


def edge_pattern(edges: Edges) -> Sparse:
    """Return a matrix that is positive wherever an edge is listed, whatever its weight."""
    check_finite(edges)
    size = len(edges.nodes)
    places = edges.heads, edges.tails
    return canonical(sparse.coo_array((np.ones(len(edges.tails)), places), shape=(size, size)))


def check_finite(edges: Edges) -> None:
    """Refuse NaN and infinite weights."""
    if edges.weights is None or np.isfinite(edges.weights).all():
        return
    edge = int(np.argmin(np.isfinite(edges.weights)))
    value = "NaN" if np.isnan(edges.weights[edge]) else "infinite"
    raise InputError(f"The weight {_describe(edges, edge)} is {value}. Weights must be finite numbers.")


def _describe(edges: Edges, edge: int) -> str:
    line = f" (line {edges.line_of(edge)})" if edges.line_of else ""
    return f"from {edges.nodes[edges.tails[edge]]} to {edges.nodes[edges.heads[edge]]}{line}"


def _first_edge(edges: Edges, tail: int, head: int) -> int:
    return int(np.argmax((edges.tails == tail) & (edges.heads == head)))


def _add_up(keys: Ints, weights: Floats, tolerance: float) -> _Totals:
    order = np.argsort(keys)
    keys = keys[order]
    weights = weights[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    if len(starts) == len(keys):
        return _Totals(keys, weights)
    with np.errstate(over="ignore", invalid="ignore"):
        totals = np.add.reduceat(weights, starts)
    largest = np.maximum.reduceat(np.abs(weights), starts)
    cancelled = np.abs(totals) < min(tolerance, WEIGHT_TOLERANCE) * largest
    return _Totals(keys[starts], np.where(cancelled, 0, totals))


def _missing_reverses(listed: _Totals, edges: Edges, tolerance: float) -> _Totals:
    """Return the reverses that the list leaves out, having checked those that it gives."""
    size = len(edges.nodes)
    heads, tails = np.divmod(listed.keys, size)
    order = np.argsort(tails * size + heads)
    reverses = (tails * size + heads)[order]
    weights = listed.weights[order]
    partners = np.searchsorted(listed.keys, reverses).clip(max=len(reverses) - 1)
    given = listed.keys[partners] == reverses
    unequal = np.flatnonzero(given & ~equal(weights, listed.weights[partners], tolerance))
    if len(unequal):
        first = unequal[0]
        tail = tails[order[first]]
        head = heads[order[first]]
        there = _describe(edges, _first_edge(edges, tail, head))
        back = _describe(edges, _first_edge(edges, head, tail))
        raise InputError(
            f"The two directions are unequal: the total weight is {weights[first]:.15g} {there}, but "
            f"{listed.weights[partners[first]]:.15g} {back}. {DIRECTION_ADVICE}"
        )
    return _Totals(reverses[~given], weights[~given])
