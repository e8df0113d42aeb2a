"""Neighbours in the lattice of a catalogue, as in the paper's Section III A."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.kinds import Kind
from .family import Code
from .placed import Placed


class State(Protocol):
    """What the lattice needs to know of a state."""

    @property
    def colouring(self) -> Ints: ...
    @property
    def kind(self) -> Kind: ...
    @property
    def cluster_count(self) -> int: ...


@dataclass(frozen=True)
class Lattice:
    """``whole`` holds states of every kind and ``symmetric`` the symmetry states. The second fills gaps in the first.

    Global synchrony is in neither if it stands ``apart``, above a single state.
    """

    whole: Placed | None
    symmetric: Placed | None
    apart: bool

    def _codes(self, state: State) -> Iterator[tuple[Placed, Code]]:
        symmetric = self.symmetric if self.symmetric and state.kind == "symmetry" else None
        for placed in (self.whole, symmetric):
            if placed and partitions.refines(state.colouring, placed.top):
                code = placed.family.locate(state.colouring[placed.layout])
                if code is not None:
                    yield placed, code

    def coarser(self, state: State) -> list[Ints]:
        """A partition of each class just above."""
        found = [_painted(placed, up) for placed, code in self._codes(state) for up in placed.family.coarser(code)]
        if not found and self.apart and state.cluster_count > 1:
            return [np.zeros_like(state.colouring)]
        return found

    def finer(self, state: State) -> list[Ints]:
        """A partition of each class just below."""
        if self.apart and state.cluster_count == 1:
            return [min((placed.top for placed in (self.whole, self.symmetric) if placed), key=partitions.cell_count)]
        return [_painted(placed, down) for placed, code in self._codes(state) for down in placed.family.finer(code)]

    def edges(self, states: Sequence[State]) -> list[tuple[int, int]]:
        """The pairs (finer, coarser) of places in ``states`` whose classes are neighbours."""
        places: dict[int, dict[Code, int]] = {}
        codes = [list(self._codes(state)) for state in states]
        for place, found in enumerate(codes):
            for placed, code in found:
                places.setdefault(id(placed), {})[code] = place
        synchrony = [place for place, state in enumerate(states) if self.apart and state.cluster_count == 1]
        edges = set()
        for place, found in enumerate(codes):
            if found and not any(code for _, code in found):
                edges |= {(place, above) for above in synchrony}
            for placed, code in found:
                listed = places[id(placed)]
                if _may_have_neighbour(code, listed):
                    edges |= {(place, listed[up]) for up in placed.family.coarser(code) if up in listed}
        return sorted(_reduced(edges) if self.whole and self.symmetric else edges)


def _painted(placed: Placed, code: Code) -> Ints:
    return placed.colouring(placed.family.paint(code))


def _may_have_neighbour(code: Code, listed: dict[Code, int]) -> bool:
    """A random state of a large network has thousands of neighbours, but each differs from it in just one part."""
    if len(code) <= len(listed):
        return True
    own = set(code)
    return any(0 < len(own.symmetric_difference(other)) <= 2 for other in listed)


def _reduced(edges: set[tuple[int, int]]) -> set[tuple[int, int]]:
    import networkx as nx

    return set(nx.transitive_reduction(nx.DiGraph(list(edges))).edges)
