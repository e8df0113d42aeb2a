"""Transforms whose entries are written with square roots, as in the paper's tables."""

import os
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy
from scipy import sparse
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from ..base.arrays import Ints
from ..network.network import Network
from ..partitions import cells, leaders
from ..states.state import ClusterState
from .checks import measured
from .diagonalise import block_diagonalise
from .export import save
from .hierarchy import contrasts
from .limits import DENSE_LIMIT, RESIDUAL_LIMIT
from .quadratic_fields import Exact
from .radicals import Subspace, evaluated, no_exact_form
from .scales import prepare
from .transform import Block, Transform

_MOST_NODES = 128
_MOST_DIGITS = 12  # a weight that needs more digits than this was not typed as a decimal
_LARGEST_DENOMINATOR = 10_000  # small enough that an irrational weight is most unlikely to pass for a fraction


@dataclass(frozen=True, repr=False, eq=False)
class ExactTransform:
    """A finest transform as SymPy matrices: `Q`, and `matrix`, which is ``Q G Q^T``.

    `numerical` is the same transform in floating point, row for row. It says which cluster and block each row is in.
    """

    Q: Exact
    matrix: Exact
    numerical: Transform

    def __repr__(self) -> str:
        return repr(self.numerical).replace("Transform", "ExactTransform", 1)

    def _repr_latex_(self) -> str:
        return f"$Q = {sympy.latex(self.Q)}, \\quad Q G Q^T = {sympy.latex(self.matrix)}$"

    @property
    def transverse_sizes(self) -> list[int]:
        """The size of every transverse block, in the order of the rows of Q."""
        return self.numerical.transverse_sizes

    @property
    def blocks(self) -> tuple[Exact, ...]:
        """The matrix of every transverse block, in the order of the rows of Q."""
        return tuple(self.matrix.extract(rows, rows) for rows in cells(self.numerical.row_block)[1:])

    def J(self, k: int) -> Exact:
        """Return the paper's J^(k): the diagonal matrix that picks the rows of cluster k, from 0."""
        return sympy.ImmutableMatrix(self.numerical.J(k).toarray().astype(int))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the transform as `Transform.save` does. A .tex or .json file keeps the radicals."""
        save(self.numerical, path, self)


def exact_transform(state: ClusterState) -> ExactTransform:
    """Return the finest transform of a small network with rational weights, in terms of square roots.

    If there is no such form, or none is found, it raises `LimitError`.

    >>> import symmetry
    >>> exact_transform(symmetry.cluster_state(symmetry.load("five-node"), "1,3,5;2,4")).matrix[:2, :2].tolist()
    [[2, -sqrt(6)], [-sqrt(6), 3]]
    """
    if len(state.colouring) > _MOST_NODES:
        raise no_exact_form(f"the network has {len(state.colouring):,} nodes, and the limit is {_MOST_NODES}")
    matrix = _rational_matrix(state.network)
    indicators = np.arange(state.cluster_count)[:, None] == state.colouring
    parallel = _subspace(indicators.astype(np.int64), np.arange(state.cluster_count), matrix)
    driven = matrix * parallel.vectors.transpose()
    if driven != driven.extract(leaders(state.colouring)[state.colouring].tolist(), list(range(state.cluster_count))):
        raise no_exact_form("with these weights the clusters are balanced only to rounding")
    exact = _assembled(state, parallel, sorted(_transverse(state, matrix).finest(), key=_place), matrix)
    if exact.numerical.residual > RESIDUAL_LIMIT or exact.transverse_sizes != block_diagonalise(state).transverse_sizes:
        raise no_exact_form("the weights are too near to those of a network with other blocks")
    return exact


def _rational(weight: float) -> Exact:
    if float(digits := f"{weight:.{_MOST_DIGITS}g}") == weight:
        fraction = Fraction(digits)
    elif abs((fraction := Fraction(weight).limit_denominator(_LARGEST_DENOMINATOR)) / weight - 1) > 4 * np.spacing(1):
        raise no_exact_form(f"the weight {weight!r} is neither a short decimal nor a simple fraction")
    return QQ(fraction.numerator, fraction.denominator)


def _rational_matrix(network: Network) -> Exact:
    size = len(network)
    weights = {(int(i), int(j)): _rational(float(weight)) for (i, j), weight in network.links.todok().items()}
    links = DomainMatrix.from_dok(weights, (size, size), QQ)
    if network.coupling == "adjacency":
        return links
    return DomainMatrix.diag([sum(row, QQ.zero) for row in links.to_list()], QQ) - links


def _subspace(vectors: Ints, clusters: Ints, matrix: Exact) -> Subspace:
    entries = {(i, j): QQ(int(vectors[i, j])) for i, j in np.argwhere(vectors).tolist()}
    rows = DomainMatrix.from_dok(entries, vectors.shape, QQ)
    return Subspace(rows, clusters, rows * matrix * rows.transpose(), list(map(QQ, (vectors**2).sum(axis=1).tolist())))


def _transverse(state: ClusterState, matrix: Exact) -> Subspace:
    """Return the transverse space in the Haar basis, whose rows are multiples of vectors of whole numbers."""
    found = contrasts(prepare(state.network, state.colouring)[0], state.network.directed, DENSE_LIMIT)
    clusters = state.colouring[found.anchors]
    order = clusters.argsort(kind="stable")
    basis = found.basis.to_dense(len(state.colouring))[order]
    up, down = basis > 0, basis < 0
    return _subspace(up * down.sum(axis=1)[:, None] - down * up.sum(axis=1)[:, None], clusters[order], matrix)


def _place(part: Subspace) -> tuple[int, list[int], float]:
    trace = sum((part.inverse_squares * part.form).diagonal(), part.field.zero)
    return -len(part.clusters), part.clusters.tolist(), float(part.tower.expression(trace))


def _inverse_roots(part: Subspace) -> list[Exact]:
    return [part.tower.root(part.field.one / square) for square in part.squares]


def _unit_vectors(part: Subspace) -> Exact:
    rows = sympy.diag(*_inverse_roots(part)) * part.expressions(part.vectors)
    shortest = {entry: min(entry, sympy.expand_mul(entry), key=sympy.count_ops) for entry in set(rows.values())}
    return rows.applyfunc(lambda entry: shortest.get(entry, entry))


def _block(part: Subspace) -> Exact:
    """Return V G V^T for the normalised vectors. Two that are equally long need no root between them."""
    roots, block = _inverse_roots(part), sympy.zeros(*part.form.shape)
    for (i, j), value in part.form.to_dok().items():
        if part.squares[i] == part.squares[j]:
            block[i, j] = part.tower.expression(value / part.squares[i])
        else:
            block[i, j] = part.tower.expression(value) * roots[i] * roots[j]
    return block.as_immutable()


def _drive(parallel: Subspace, part: Subspace, matrix: Exact) -> Exact:
    """Return the entries of Q G Q^T by which a part drives the parallel block."""
    form = part.tower.lifted(parallel.vectors * matrix, parallel.tower) * part.vectors.transpose()
    if form.is_zero_matrix:
        return sympy.zeros(*form.shape)
    return sympy.diag(*_inverse_roots(parallel)) * part.expressions(form) * sympy.diag(*_inverse_roots(part))


def _assembled(state: ClusterState, parallel: Subspace, parts: list[Subspace], matrix: Exact) -> ExactTransform:
    """Normalise the vectors, and put equal blocks next to each other."""
    kinds: dict[tuple[bytes, Exact], list[Subspace]] = {}
    for part in parts:
        kinds.setdefault((part.clusters.tobytes(), _block(part)), []).append(part)
    parts = [parallel, *(part for copies in kinds.values() for part in copies)]
    Q = sympy.Matrix.vstack(*map(_unit_vectors, parts))
    product = sympy.diag(sympy.zeros(state.cluster_count), *(key[1] for key, copies in kinds.items() for _ in copies))
    product[: state.cluster_count, :] = sympy.Matrix.hstack(*(_drive(parallel, part, matrix) for part in parts))

    blocks, start = [], state.cluster_count
    for (_, block), copies in kinds.items():
        rows = start + np.arange(len(copies) * block.rows).reshape(len(copies), -1)
        blocks.append(Block(copies[0].clusters, rows, evaluated(block)))
        start += rows.size
    row_cluster = np.concatenate([part.clusters for part in parts])
    numerical = measured(state, sparse.csr_array(evaluated(Q)), blocks, row_cluster, np.random.default_rng(0))
    return ExactTransform(sympy.ImmutableMatrix(Q), sympy.ImmutableMatrix(product), numerical)
