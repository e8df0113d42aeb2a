"""The reduced equations of a cluster state, with the blocks that govern perturbations across it."""

import functools
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Indices, finite_array, finite_number
from ..base.errors import JumpingOutputError, ModelError, SizeError
from ..kernels.measures import whole_field
from ..nodes.node import Node

Coupling = Literal["laplacian", "adjacency"]
KernelCoupling = tuple[Indices, Indices, Floats, float, float]

# Newton's method holds a dense monodromy and crosses about one event per variable, so its cost grows as the cube.
LARGEST_QUOTIENT = 400
# A transverse block needs its monodromy only once.
LARGEST_BLOCK = 1200


def coupling_sign(coupling: str) -> float:
    """The sign with which sigma times the matrix enters the equations."""
    if coupling not in ("laplacian", "adjacency"):
        raise ModelError(f'The coupling must be "laplacian" or "adjacency", not {coupling!r}.')
    return -1.0 if coupling == "laplacian" else 1.0


@dataclass(frozen=True, eq=False)
class Links:
    """A square matrix in compressed rows, with its largest absolute row sum."""

    indptr: Indices
    indices: Indices
    weights: Floats
    norm: float

    @classmethod
    def of(cls, matrix: Any, what: str) -> "Links":
        if sparse.issparse(matrix):
            compressed = matrix.tocsr()
            shape, weights = compressed.shape, finite_array(compressed.data, what)
            rows, columns = np.repeat(np.arange(shape[0]), np.diff(compressed.indptr)), compressed.indices
        else:
            dense = finite_array(matrix, what)
            shape, (rows, columns) = dense.shape, np.nonzero(np.atleast_2d(dense))[-2:]
            weights = dense[dense != 0]
        if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
            raise ModelError(f"{what} must be square, but it has shape {shape}.")
        indptr = np.searchsorted(rows, np.arange(shape[0] + 1)).astype(np.int64)
        return cls(indptr, columns.astype(np.int64), weights, float(np.bincount(rows, abs(weights)).max(initial=0)))

    @property
    def size(self) -> int:
        return len(self.indptr) - 1

    @property
    def rows(self) -> Indices:
        return np.repeat(np.arange(self.size), np.diff(self.indptr))

    @functools.cached_property
    def dense(self) -> Floats:
        matrix = np.zeros((self.size, self.size))
        np.add.at(matrix, (self.rows, self.indices), self.weights)
        return matrix


class TransverseBlock:
    """A diagonal block of the transformed coupling matrix, with the cluster that each of its rows lies in."""

    def __init__(self, matrix: Any, clusters: Any, *, copies: int = 1) -> None:
        self._links = Links.of(matrix, "A block's matrix")
        self.size, self.copies = self._links.size, copies
        self.clusters: Indices = finite_array(clusters, "A block's clusters", (self.size,)).astype(np.int64)

    def __repr__(self) -> str:
        return f"TransverseBlock(size={self.size}, copies={self.copies})"


class ClusterSystem:
    """``x_i' = F(x_i) - sigma sum_j quotient_ij H x_j``, or with ``+ sigma`` under adjacency coupling.

    The quotient may be dense or sparse. A whole network is its own quotient, and by default the node is alone.
    """

    def __init__(self, node: Node, quotient: Any = ((0,),), *, sigma: float = 0, coupling: Coupling = "laplacian"):
        if not isinstance(node, Node):
            raise ModelError(f"Expected a node, such as dynamics.models.absolute(), but got {node!r}.")
        self.node, self.sigma, self.coupling = node, finite_number(sigma, "sigma"), coupling
        self._sign = coupling_sign(coupling)
        self._links = Links.of(quotient, "The quotient")

    def __repr__(self) -> str:
        return f"ClusterSystem({self.node.name}, {self.shape[0]} clusters, sigma={self.sigma:g}, {self.coupling})"

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of a state: a row for each of the M clusters, and a column for each of the m variables."""
        return self._links.size, self.node.dimension

    def _varied(self, name: str, value: float) -> "ClusterSystem":
        """The same system at another sigma, or another value of one of the node's parameters."""
        system = object.__new__(ClusterSystem)
        vars(system).update(vars(self))
        if name == "sigma":
            system.sigma = float(value)
        else:
            system.node = self.node._varied({name: float(value)})
        return system

    def _rate(self, links: Links | None = None) -> float:
        """A bound on the norm of the Jacobian, of the quotient or of a block."""
        own, output = self.node._tables.norms
        return own + abs(self.sigma) * (links or self._links).norm * output

    def _coupling(self, links: Links | None = None) -> KernelCoupling:
        links = links or self._links
        return links.indptr, links.indices, links.weights, self._sign * self.sigma, self._rate(links)

    def _velocity(self, state: Floats, regions: Indices) -> Floats:
        """The whole field, with each cluster in a given region."""
        tables = self.node._tables
        return whole_field(tables.fields, tables.output, self._coupling(), state.copy(), regions.copy())

    def _jacobian(self, regions: Indices, links: Links | None = None) -> Floats:
        """The dense Jacobian of the quotient or of a block, given the region of each row."""
        links, tables = links or self._links, self.node._tables
        jacobian = np.kron(self._sign * self.sigma * links.dense, tables.output)
        pieces = jacobian.reshape(links.size, self.node.dimension, links.size, self.node.dimension)
        pieces[np.arange(links.size), :, np.arange(links.size)] += tables.fields[regions, :, :-1]
        return np.asarray(jacobian, dtype=np.float64)

    def _scale(self, state: Floats) -> float:
        """The size against which differences from a state are judged."""
        return max(float(abs(state).max()), self.node._tables.scale)

    def _state(self, given: Any) -> Floats:
        """A user's state, checked. A lone cluster's may be a flat list."""
        state = finite_array(given, "The start")
        return finite_array(state[None] if state.ndim == 1 == self.shape[0] else state, "The start", self.shape)

    def _require_linearisable(self, links: Links | None = None) -> None:
        """Refuse coupling, through the quotient or a block, by an output that jumps."""
        if self.sigma and (links or self._links).norm:
            require_continuous_output(self.node)

    def _require_solvable(self) -> None:
        """Refuse a system whose orbits cannot be sought."""
        count, m = self.shape
        if count * m > LARGEST_QUOTIENT:
            raise SizeError(
                f"The quotient has {count:,} clusters of {m} variables, but orbits are sought in at most "
                f"{LARGEST_QUOTIENT} variables. Choose a coarser state, or simulate this one."
            )
        self._require_linearisable()

    def _require_block(self, block: TransverseBlock) -> None:
        """Refuse a block that does not belong to this system, or that cannot be linearised."""
        if block.clusters.min() < 0 or block.clusters.max() >= self.shape[0]:
            raise ModelError(f"A block's clusters must be numbered from 0 to {self.shape[0] - 1}.")
        self._require_linearisable(block._links)


def require_continuous_output(node: Node) -> None:
    """Refuse a node whose saltation matrices do not hold across a cluster."""
    if node._tables.output_jumps:
        raise JumpingOutputError(
            f"The output H x of {node.name} jumps at a reset. The effect of a perturbation then depends on the order "
            "in which nodes fire, so no linear stability applies. Couple through a variable that is continuous, such "
            "as the alpha synapse of integrate-and-fire, or simulate the network."
        )
