"""The quotients of pieces, in a form in which isomorphic ones are equal."""

import bisect
import math
from typing import NamedTuple

import numpy as np

from .. import partitions
from ..base.arrays import Floats, Ints
from ..groups import solvers
from ..groups.graph import Graph
from .pieces import Piece

_COLOUR_STEP = 2**31  # above any colour of a node


class Quotient(NamedTuple):
    """``numbers`` gives each cluster its place in the canonical form, which is ``graph`` and is named by ``key``."""

    key: bytes
    graph: Graph
    numbers: Ints


class Quotients:
    """Finds canonical quotients. Sums that differ only by rounding take the value that came first."""

    def __init__(self) -> None:
        self._values = [0.0]
        self._known: dict[bytes, Quotient] = {}

    def of(self, piece: Piece, colouring: Ints) -> Quotient:
        """The quotient of a piece by one of its states."""
        leaders = partitions.leaders(colouring)
        sums = (piece.weights @ np.eye(len(leaders))[colouring])[leaders]
        if piece.is_laplacian:
            np.fill_diagonal(sums, 0)
        distinct, places = np.unique(sums, return_inverse=True)
        sums = np.array([self._settled(value) for value in distinct.tolist()])[places].reshape(sums.shape)
        cells = piece.cells[leaders]
        if (key := cells.tobytes() + sums.tobytes()) not in self._known:
            order = solvers.canonical_order(_graph(sums, cells))
            sums = sums[np.ix_(order, order)]
            form = cells[order].tobytes() + sums.tobytes()
            self._known[key] = Quotient(form, _graph(sums, cells[order]), np.argsort(order))
        return self._known[key]

    def _settled(self, value: float) -> float:
        place = bisect.bisect(self._values, value)
        for known in self._values[max(0, place - 1) : place + 1]:
            if abs(known - value) <= partitions.SUM_TOLERANCE * abs(value):
                return known
        self._values.insert(place, value)
        return value


def _graph(sums: Floats, cells: Ints) -> Graph:
    """Colours follow the order of the values, so that they do not depend on how the clusters are numbered."""
    ranks = np.unique(sums, return_inverse=True)[1].reshape(sums.shape) + 1
    rows, columns = np.nonzero(sums - np.diag(np.diag(sums)))
    colouring = np.unique(cells * (ranks.max() + 1) + np.diag(ranks), return_inverse=True)[1]
    return Graph.from_arcs(colouring, rows, columns, ranks[rows, columns], directed=bool((sums != sums.T).any()))


def most_common_clusters(first_size: int, second_size: int, directed: bool) -> int:
    """The most clusters in a quotient that two connected pieces both have.

    An undirected quotient gives the ratios of the clusters' sizes, whose least sum must divide the size of each piece.
    """
    return min(first_size, second_size) if directed else math.gcd(first_size, second_size)


def coloured_form(graph: Graph, colouring: Ints) -> bytes:
    """Bytes that two graphs share exactly if some isomorphism keeps both their own colours and these."""
    return solvers.canonical_form(Graph(colouring * _COLOUR_STEP + graph.colouring, graph.arcs, graph.directed))
