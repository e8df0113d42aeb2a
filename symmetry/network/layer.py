"""One kind of edge: its weights, and the way in which they couple the nodes."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from ..base.arrays import Sparse
from ..base.caching import read_only
from ..base.wording import counted
from .weights import canonical, without_diagonal

Coupling = Literal["laplacian", "adjacency"]
ONLY_LAYER = "edges"  # the name of a layer that was given none


@dataclass(frozen=True, repr=False, eq=False)
class Layer:
    """One kind of edge of a `Network`: ``weights[i, j]`` is the weight of j on i. Get it from ``network.layers``."""

    name: str
    weights: Sparse
    directed: bool
    coupling: Coupling

    def __post_init__(self) -> None:
        read_only(self.weights)

    def __repr__(self) -> str:
        return f"<Layer {self.name!r}: {self.summary}, {self.coupling} coupling>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    @property
    def edge_count(self) -> int:
        """The number of edges, or of arcs if the layer is directed. A self-loop counts once."""
        return int(self.weights.nnz if self.directed else (self.weights.nnz + self._loop_count) // 2)

    @cached_property
    def links(self) -> Sparse:
        """The weights that the dynamics feel: self-loops are dropped under Laplacian coupling."""
        if self.coupling == "adjacency" or not self._loop_count:
            return self.weights
        return read_only(without_diagonal(self.weights))

    @cached_property
    def matrix(self) -> Sparse:
        """The coupling matrix: the Laplacian G of the paper's Section II, or W under adjacency coupling."""
        if self.coupling == "adjacency":
            return self.weights
        return read_only(laplacian(self.links))

    @property
    def summary(self) -> str:
        """The edges in a few words."""
        edges = counted(self.edge_count, "arc" if self.directed else "edge")
        if self._loop_count:
            ignored = ", which Laplacian coupling ignores" if self.coupling == "laplacian" else ""
            edges += f" (with {counted(self._loop_count, 'self-loop')}{ignored})"
        return f"{edges}, {'directed' if self.directed else 'undirected'}, {self._weighting()}"

    @cached_property
    def _loop_count(self) -> int:
        return int(np.count_nonzero(self.weights.diagonal()))

    def _weighting(self) -> str:
        if (self.weights.data == 1).all():
            return "unweighted"
        return "weighted" if (self.weights.data > 0).all() else "with negative weights"


def laplacian(links: Sparse) -> Sparse:
    """Return D - W for weights W with no self-loops."""
    return canonical(sparse.diags_array(links.sum(axis=1), dtype=float) - links)
