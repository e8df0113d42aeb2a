"""Calls to nauty and bliss, for graphs that reduction cannot take apart."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from .graph import Graph
from .permutations import Permutations

NAUTY_NODES = 128  # pynauty works on a dense matrix, and beyond this bliss is faster
_HEURISTIC = "fsm"  # bliss splits the first smallest cell among those with most neighbours


def solve(graph: Graph) -> tuple[int, Permutations]:
    """The order and generators of the automorphism group."""
    layers = _layers(graph)
    suits_nauty = len(layers[0]) <= NAUTY_NODES and not graph.directed  # on arcs it can take minutes at any size
    order, generators = (_nauty(*layers) if suits_nauty else None) or _bliss(*layers, graph.directed)
    return order, Permutations.from_arrays(generators, len(graph))


def canonical_order(graph: Graph) -> Ints:
    """An order of the nodes in which isomorphic graphs are equal. It comes from bliss, so it is the same everywhere."""
    colouring, pairs = _layers(graph)
    plain = _igraph(colouring, pairs, graph.directed)
    # Which way round a permutation reads depends on igraph's version, so let igraph apply it.
    plain.vs["node"] = range(len(colouring))
    labelling = plain.canonical_permutation(sh=_HEURISTIC, color=colouring.tolist())
    order = np.array(plain.permute_vertices(labelling).vs["node"], np.int64)
    return order[order < len(graph)]


def canonical_form(graph: Graph) -> bytes:
    """Bytes that two graphs share exactly if they are isomorphic, with the same numbers for their colours."""
    return graph.induced(canonical_order(graph)).key()


def _layers(graph: Graph) -> tuple[Ints, Ints]:
    """Neither solver colours arcs, so stack a copy of the nodes for each bit of the colours."""
    rows, columns, colours = graph.triples()
    if not graph.directed:
        rows, columns, colours = (values[rows < columns] for values in (rows, columns, colours))
    colours = np.unique(colours, return_inverse=True)[1] + 1
    depth = int(colours.max(initial=1)).bit_length()
    size = len(graph)
    ends = np.column_stack([rows, columns])
    pairs = [ends[colours & 2**bit > 0] + bit * size for bit in range(depth)]
    lower = np.arange((depth - 1) * size)
    pairs.append(np.column_stack([lower, lower + size]))
    colouring = np.unique(graph.colouring, return_inverse=True)[1]
    return (colouring * depth + np.arange(depth)[:, None]).ravel(), np.concatenate(pairs)


def _nauty(colouring: Ints, pairs: Ints) -> tuple[int, list[list[int]]] | None:
    """None if pynauty is absent, or if the order is too large for its floating point to be exact."""
    try:
        import pynauty
    except ImportError:
        return None
    neighbours: dict[int, list[int]] = {}
    for first, second in pairs.tolist():
        neighbours.setdefault(first, []).append(second)
    cells = [set(cell) for cell in partitions.cells(colouring)]
    generators, mantissa, exponent, *_ = pynauty.autgrp(pynauty.Graph(len(colouring), False, neighbours, cells))
    return None if exponent else (round(mantissa), generators)


def _bliss(colouring: Ints, pairs: Ints, directed: bool) -> tuple[int, list[list[int]]]:
    plain = _igraph(colouring, pairs, directed)
    options = {"sh": _HEURISTIC, "color": colouring.tolist()}
    generators = plain.automorphism_group(**options)
    if not generators:
        return 1, []
    try:
        return plain.count_automorphisms(**options), generators
    except ValueError:
        with _any_number_of_digits():
            return plain.count_automorphisms(**options), generators


def _igraph(colouring: Ints, pairs: Ints, directed: bool) -> Any:
    import igraph

    return igraph.Graph(len(colouring), pairs.tolist(), directed)


@contextmanager
def _any_number_of_digits() -> Iterator[None]:
    """igraph parses the order from text, which Python refuses past its limit. The limit is put back at once."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
