"""A sparse, labelled, weighted and possibly directed network."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from .arrays import Sparse
from .errors import InputError

Coupling = Literal["laplacian", "adjacency"]
WEIGHT_TOLERANCE = 1e-12


class Network:
    """Nodes and the weights with which they drive each other: ``weights[i, j]`` is that of j on i."""

    def __init__(
        self,
        source: Any,
        *,
        nodes: Sequence[Hashable] | None = None,
        coupling: Coupling = "laplacian",
        tolerance: float = WEIGHT_TOLERANCE,
    ) -> None:
        if hasattr(source, "adj"):
            import networkx as nx

            nodes, source = tuple(source), nx.to_scipy_sparse_array(source).T
        self.weights: Sparse = sparse.csr_array(source, dtype=float)
        self.weights.sum_duplicates()
        self.weights.eliminate_zeros()
        self.nodes: Sequence[Hashable] = range(self.weights.shape[0]) if nodes is None else nodes
        self.directed = bool((self.weights != self.weights.T).nnz)
        self.coupling = coupling
        self.tolerance = tolerance
        self.name = "network"
        self.notes: tuple[str, ...] = ()
        self.state_names: dict[str, list[list[Hashable]]] = {}

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        return int(self.weights.nnz if self.directed else sparse.triu(self.weights).nnz)

    @cached_property
    def links(self) -> Sparse:
        """The weights that the dynamics feel: self-loops are dropped under Laplacian coupling."""
        if self.coupling == "adjacency":
            return self.weights
        return sparse.csr_array(self.weights - sparse.diags_array(self.weights.diagonal()))

    @cached_property
    def matrix(self) -> Sparse:
        """The coupling matrix: the Laplacian G, or W under adjacency coupling."""
        if self.coupling == "adjacency":
            return self.weights
        return sparse.csr_array(sparse.diags_array(np.asarray(self.links.sum(axis=1))) - self.links)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {str(label): i for i, label in enumerate(self.nodes)}

    def index(self, label: Hashable) -> int:
        """The position of a node, given its label or that label's text."""
        if str(label) not in self._positions:
            raise InputError(f"The network has no node {label}.")
        return self._positions[str(label)]
