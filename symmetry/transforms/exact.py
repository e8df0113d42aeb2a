"""Transforms whose entries are written with square roots, as in the paper's Tables I and II."""

import os
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy
from scipy import sparse
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from ..base.arrays import Ints
from ..network.layer import Layer
from ..partitions import cells, leaders
from ..states.state import ClusterState, require_state
from .block import Block
from .checks import measured
from .diagonalise import block_diagonalise
from .files.export import save
from .files.record import Radicals
from .hierarchy import contrasts
from .limits import DENSE_LIMIT, RESIDUAL_LIMIT
from .quadratic_fields import Exact
from .radicals import Subspace, evaluated, finest, no_exact_form
from .scales import prepare
from .transform import Transform

_MOST_NODES = 128
_MOST_DIGITS = 12  # a weight that needs more digits than this was not typed as a decimal
_FRACTION_ROUNDING = 4 * np.spacing(1)
_LARGEST_DENOMINATOR = 10_000  # small enough that an irrational weight is most unlikely to pass for a fraction


@dataclass(frozen=True, repr=False, eq=False)
class ExactTransform:
    """A finest transform as SymPy matrices: `Q`, and in `matrices` each layer's ``Q G Q^T`` by name.

    `numerical` is the same transform in floating point, row for row. It says which cluster and block each row is in.
    """

    Q: Exact
    matrices: dict[str, Exact]
    numerical: Transform

    def __repr__(self) -> str:
        return repr(self.numerical).replace("Transform", "ExactTransform", 1)

    def _repr_latex_(self) -> str:
        products = ", \\ ".join(map(sympy.latex, self.matrices.values()))
        return f"$Q = {sympy.latex(self.Q)}, \\quad Q G Q^T = {products}$"

    @property
    def matrix(self) -> Exact:
        """``Q G Q^T``, for a network with one layer."""
        return self.matrices[self.numerical.state.network.only_layer("matrices[name]").name]

    @property
    def radicals(self) -> Radicals:
        """Internal. The exact matrices, as files and tables take them."""
        return Radicals(self.Q, self.matrices)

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
        save(self.numerical.record(self.radicals), path)


def exact_transform(state: ClusterState) -> ExactTransform:
    """Return the finest transform of a small network with rational weights, in terms of square roots.

    If there is no such form, or none is found, it raises `LimitError`.

    >>> import symmetry
    >>> exact_transform(symmetry.cluster_state(symmetry.load("five-node"), "1,3,5;2,4")).matrix[:2, :2].tolist()
    [[2, -sqrt(6)], [-sqrt(6), 3]]
    """
    require_state(state)
    if len(state.colouring) > _MOST_NODES:
        raise no_exact_form(f"the network has {len(state.colouring):,} nodes, and the limit is {_MOST_NODES}")
    matrices = [_rational_matrix(layer) for layer in state.network.layers.values()]
    clusters = np.arange(state.cluster_count)
    parallel = _subspace((clusters[:, None] == state.colouring).astype(np.int64), clusters, matrices)
    leader_rows = leaders(state.colouring)[state.colouring].tolist()
    for matrix in matrices:
        driven = matrix * parallel.vectors.transpose()
        if driven != driven.extract(leader_rows, clusters.tolist()):
            raise no_exact_form("with these weights the clusters are balanced only to rounding")
    exact = _assembled(state, parallel, sorted(finest(_transverse(state, matrices)), key=_place), matrices)
    if exact.numerical.residual > RESIDUAL_LIMIT or exact.transverse_sizes != block_diagonalise(state).transverse_sizes:
        raise no_exact_form("the weights are too near to those of a network with other blocks")
    return exact


def _rational(weight: float) -> Exact:
    digits = f"{weight:.{_MOST_DIGITS}g}"
    if float(digits) == weight:
        fraction = Fraction(digits)
    else:
        fraction = Fraction(weight).limit_denominator(_LARGEST_DENOMINATOR)
        if abs(fraction / weight - 1) > _FRACTION_ROUNDING:
            raise no_exact_form(f"the weight {weight!r} is neither a short decimal nor a simple fraction")
    return QQ(fraction.numerator, fraction.denominator)


def _rational_matrix(layer: Layer) -> Exact:
    entries = layer.links.todok().items()
    weights = {(int(i), int(j)): _rational(float(weight)) for (i, j), weight in entries}
    links = DomainMatrix.from_dok(weights, layer.links.shape, QQ)
    if layer.coupling == "adjacency":
        return links
    return DomainMatrix.diag([sum(row, QQ.zero) for row in links.to_list()], QQ) - links


def _subspace(vectors: Ints, clusters: Ints, matrices: list[Exact]) -> Subspace:
    places = np.argwhere(vectors).tolist()
    entries = {(i, j): QQ(int(vectors[i, j])) for i, j in places}
    rows = DomainMatrix.from_dok(entries, vectors.shape, QQ)
    squares = list(map(QQ, (vectors**2).sum(axis=1).tolist()))
    return Subspace(rows, clusters, [rows * matrix * rows.transpose() for matrix in matrices], squares)


def _transverse(state: ClusterState, matrices: list[Exact]) -> Subspace:
    """Return the transverse space in the Haar basis, whose rows are multiples of vectors of whole numbers."""
    found = contrasts(prepare(state.network, state.colouring)[0], DENSE_LIMIT)
    clusters = state.colouring[found.anchors]
    order = clusters.argsort(kind="stable")
    basis = found.basis.to_dense(len(state.colouring))[order]
    up = basis > 0
    down = basis < 0
    up_counts = up.sum(axis=1, keepdims=True)
    down_counts = down.sum(axis=1, keepdims=True)
    whole = up * down_counts - down * up_counts
    return _subspace(whole, clusters[order], matrices)


def _place(part: Subspace) -> tuple[int, list[int], list[float]]:
    diagonals = ((part.inverse_squares * form).diagonal() for form in part.forms)
    traces = (part.field.expression(sum(diagonal, part.domain.zero)) for diagonal in diagonals)
    return -len(part.clusters), part.clusters.tolist(), list(map(float, traces))


def _inverse_roots(part: Subspace) -> list[Exact]:
    return [part.field.root(part.domain.one / square) for square in part.squares]


def _unit_vectors(part: Subspace) -> Exact:
    rows = sympy.diag(*_inverse_roots(part)) * part.expressions(part.vectors)
    distinct = set(rows.values())
    shortest = {entry: min(entry, sympy.expand_mul(entry), key=sympy.count_ops) for entry in distinct}
    return rows.applyfunc(lambda entry: shortest.get(entry, entry))


def _block(part: Subspace, form: Exact) -> Exact:
    """Return V G V^T for the normalised vectors. Two that are equally long need no root between them."""
    roots = _inverse_roots(part)
    block = sympy.zeros(*form.shape)
    for (i, j), value in form.to_dok().items():
        if part.squares[i] == part.squares[j]:
            block[i, j] = part.field.expression(value / part.squares[i])
        else:
            block[i, j] = part.field.expression(value) * roots[i] * roots[j]
    return block.as_immutable()


def _drive(parallel: Subspace, part: Subspace, matrix: Exact) -> Exact:
    """Return the entries of Q G Q^T by which a part drives the parallel block."""
    form = part.field.lifted(parallel.vectors * matrix, parallel.field) * part.vectors.transpose()
    if form.is_zero_matrix:
        return sympy.zeros(*form.shape)
    return sympy.diag(*_inverse_roots(parallel)) * part.expressions(form) * sympy.diag(*_inverse_roots(part))


def _assembled(state: ClusterState, parallel: Subspace, parts: list[Subspace], matrices: list[Exact]) -> ExactTransform:
    """Normalise the vectors, and put equal blocks next to each other."""
    kinds: dict[tuple[bytes, tuple[Exact, ...]], list[Subspace]] = {}
    for part in parts:
        layers = tuple(_block(part, form) for form in part.forms)
        kinds.setdefault((part.clusters.tobytes(), layers), []).append(part)
    parts = [parallel, *(part for copies in kinds.values() for part in copies)]
    Q = sympy.Matrix.vstack(*map(_unit_vectors, parts))
    names = tuple(state.network.layers)
    products = {}
    for place, matrix in enumerate(matrices):
        diagonal = (layers[place] for (_, layers), copies in kinds.items() for _ in copies)
        product = sympy.diag(sympy.zeros(state.cluster_count), *diagonal)
        drives = [_drive(parallel, part, matrix) for part in parts]
        product[: state.cluster_count, :] = sympy.Matrix.hstack(*drives)
        products[names[place]] = sympy.ImmutableMatrix(product)

    blocks = []
    start = state.cluster_count
    for (_, layers), copies in kinds.items():
        size = layers[0].rows
        rows = start + np.arange(len(copies) * size).reshape(-1, size)
        values = np.stack([evaluated(layer) for layer in layers])
        blocks.append(Block(copies[0].clusters, rows, values, names))
        start += rows.size
    row_cluster = np.concatenate([part.clusters for part in parts])
    numerical = measured(state, sparse.csr_array(evaluated(Q)), blocks, row_cluster, np.random.default_rng(0))
    return ExactTransform(sympy.ImmutableMatrix(Q), products, numerical)
