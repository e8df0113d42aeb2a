"""The two things that a reader can answer: a matrix or a list of edges."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

from ..base.arrays import Bools, Floats, Ints

Entries: TypeAlias = Literal["auto", "weights", "laplacian"]
Rows: TypeAlias = Literal["receivers", "senders"]
Column: TypeAlias = Sequence[Any] | NDArray[Any]  # a value for each node or edge; None or "" where it has none
Columns: TypeAlias = Mapping[str, Column]


@dataclass(frozen=True)
class Hints:
    """Signs that a source means something other than what was read. Each is a sentence that says what was seen."""

    arcs: str | None = None  # its edges may be arcs
    senders: str | None = None  # the rows of its matrix may be the senders
    multiplex: str | None = None  # some of its columns may number layers


@dataclass(frozen=True, kw_only=True)
class Content:
    """What was read, before the rules on edges and weights are applied."""

    kind: str  # the format, as the note names it: "GML", "an edge list"
    nodes: Sequence[Hashable] | None = None
    types: Sequence[Hashable] | None = None  # of each node; None for a node that the source gives none
    node_attributes: Columns = field(default_factory=dict)  # whatever else the source says of each node
    rows: Rows | None = None  # what the rows were taken for, if the source is a matrix
    hints: Hints = Hints()
    notes: Sequence[str] = ()
    state_names: Mapping[str, Sequence[Sequence[Hashable]]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Matrix(Content):
    """A dense or sparse array, in which ``values[i, j]`` is the weight of j on i."""

    values: Any
    rows: Rows | None = "receivers"


@dataclass(frozen=True, kw_only=True)
class Edges(Content):
    """Edges between positions in ``nodes``. Where an edge is an arc, its tail drives its head."""

    nodes: Sequence[Hashable]
    tails: Ints
    heads: Ints
    weights: Floats | None = None
    layers: Sequence[Hashable] | None = None  # the name of each edge's layer
    edge_attributes: Columns = field(default_factory=dict)  # whatever else the source says of each edge
    arcs: Bools | bool = False  # which edges the source itself calls directed
    stated: bool = False  # the source says which edges are directed, even if none is
    ordered: bool = True  # the source gives the ends of each edge in an order, which could mean a direction
    parallel: bool = False  # the source declares a multigraph, so "u v" and "v u" are two edges
    line_of: Callable[[int], int] | None = None  # the line on which an edge stands
