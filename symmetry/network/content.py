"""The two things that a reader can answer: a matrix or a list of edges."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ..base.arrays import Bools, Floats, Ints

Entries: TypeAlias = Literal["auto", "weights", "laplacian"]
Rows: TypeAlias = Literal["receivers", "senders"]


@dataclass(frozen=True, kw_only=True)
class Content:
    """What was read, before the rules on edges and weights are applied."""

    kind: str  # the format, as the note names it: "GML", "an edge list"
    nodes: Sequence[Hashable] | None = None
    types: Sequence[Hashable] | None = None  # of each node; None for a node that the source gives none
    notes: Sequence[str] = ()
    state_names: Mapping[str, Sequence[Sequence[Hashable]]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Matrix(Content):
    """A dense or sparse array, in which ``values[i, j]`` is the weight of j on i."""

    values: Any


@dataclass(frozen=True, kw_only=True)
class Edges(Content):
    """Edges between positions in ``nodes``. Where an edge is an arc, its tail drives its head."""

    nodes: Sequence[Hashable]
    tails: Ints
    heads: Ints
    weights: Floats | None = None
    layers: Sequence[Hashable] | None = None  # the name of each edge's layer
    arcs: Bools | bool = False  # which edges the source itself calls directed
    ordered: bool = True  # the source gives the ends of each edge in an order, which could mean a direction
    parallel: bool = False  # the source declares a multigraph, so "u v" and "v u" are two edges
    line_of: Callable[[int], int] | None = None  # the line on which an edge stands
