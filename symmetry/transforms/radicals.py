"""Splitting an invariant subspace in exact arithmetic, over the rationals with square roots adjoined.

A symmetric matrix that keeps to the clusters and commutes with the coupling has invariant eigenspaces. Such matrices
solve a linear system, and the field is extended only when none of them has an eigenvalue in it.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from ..base.arrays import Floats, Ints
from ..base.errors import LimitError
from ..partitions import cells, components
from .dense import split
from .limits import NEGLIGIBLE
from .quadratic_fields import RATIONALS, Exact, QuadraticField, splitting_radicand

# Exact arithmetic slows steeply with size. Within these two bounds an answer, or a refusal, takes seconds at most.
_MOST_IN_ONE_CLUSTER = 64  # coupled coordinates, where only eigenvectors are needed
_MOST_BITS = 6000  # the unknowns of the linear system, times the bits of its longest coefficient

_MOST_ROOTS = 3  # adjoined for one block: with more, the entries are too long to read
_MOST_CANDIDATES = 40  # commuting matrices to try, sparsest first


def no_exact_form(reason: str) -> LimitError:
    """Return the refusal to give an exact transform."""
    return LimitError(f"No exact transform was found: {reason}. The numerical transform has the same blocks.")


@dataclass(frozen=True)
class Subspace:
    """Orthogonal `vectors`, sorted by the cluster that each lies in. They stay unnormalised, to need no more roots.

    `forms` holds each layer's V G V^T, for the matrix V of vectors, and `squares` their squared lengths.
    """

    vectors: Exact
    clusters: Ints
    forms: list[Exact]
    squares: list[Exact]
    field: QuadraticField = RATIONALS

    @property
    def domain(self) -> Exact:
        """SymPy's form of the field."""
        return self.field.domain

    @cached_property
    def inverse_squares(self) -> Exact:
        """The diagonal matrix that turns a form into an operator."""
        return DomainMatrix.diag([self.domain.one / square for square in self.squares], self.domain)

    def connected_parts(self) -> list["Subspace"]:
        """The subspaces that the vectors, as they stand, leave uncoupled."""
        places = [place for form in self.forms for place in form.to_dok()]
        rows, columns = np.array(places, dtype=np.int64).reshape(-1, 2).T
        every = list(range(self.vectors.shape[1]))
        return [
            Subspace(
                self.vectors.extract(part, every),
                self.clusters[part],
                [form.extract(part, part) for form in self.forms],
                [self.squares[row] for row in part],
                self.field,
            )
            for part in cells(components(len(self.squares), rows, columns))
        ]

    def expressions(self, matrix: Exact) -> Exact:
        """Return a matrix over the subspace's field as a SymPy matrix of radicals."""
        entries = {place: self.field.expression(value) for place, value in matrix.to_dok().items()}
        return sympy.SparseMatrix(*matrix.shape, entries)


def finest(space: Subspace) -> Iterator[Subspace]:
    """Yield the subspaces that cannot be split, or raise `LimitError`."""
    for part in space.connected_parts():
        if _is_finest(part):
            yield part
        else:
            for piece in _eigenspaces(part):
                yield from finest(piece)


def _is_finest(space: Subspace) -> bool:
    if len(set(space.clusters.tolist())) == len(space.clusters):
        return True
    roots = np.sqrt([float(space.field.expression(square)) for square in space.squares])
    matrices = [evaluated(space.expressions(form)) / np.outer(roots, roots) for form in space.forms]
    scaled = np.stack([matrix / (abs(matrix).max() or 1.0) for matrix in matrices])
    return split(scaled, space.clusters, NEGLIGIBLE[0], np.random.default_rng(0)).is_whole


def _eigenspaces(space: Subspace) -> list[Subspace]:
    """Split by a commuting matrix whose polynomial factorises, or failing that by one with roots in radicals."""
    irreducible = []
    for operator in itertools.islice(_commuting(space), _MOST_CANDIDATES):
        factors = _factors(operator)
        if len(factors) > 1:
            return [_kernel(space, operator.eval_poly(factor)) for factor in factors]
        if len(factors[0]) > 2:
            irreducible.append((factors[0], operator))
    for polynomial, operator in sorted(irreducible, key=lambda pair: len(pair[0])):
        if radicand := splitting_radicand(polynomial, space.domain):
            if len(space.field.basis) == 2**_MOST_ROOTS:
                raise no_exact_form(f"a block needs more than {_MOST_ROOTS} square roots, one upon another")
            wider = _over(space, space.field.with_root_of(radicand))
            lifted = wider.field.lifted(operator, space.field)
            return [_kernel(wider, lifted.eval_poly(factor)) for factor in _factors(lifted)]
    degree = min((len(polynomial) - 1 for polynomial, _ in irreducible), default=len(space.squares))
    raise no_exact_form(f"it needs a root of a polynomial of degree {degree}, which was not solved by square roots")


def _commuting(space: Subspace) -> Iterator[Exact]:
    """Yield self-adjoint operators, on columns of coefficients, that commute with the clusters and every layer."""
    size = len(space.squares)
    first, *others = space.forms
    in_one_cluster = len(set(space.clusters)) == 1 and size <= _MOST_IN_ONE_CLUSTER
    if in_one_cluster and not others and first == first.transpose():
        yield space.inverse_squares * first
        return
    are_mates = space.clusters[:, None] == space.clusters
    pairs = [(i, j) for i, j in np.argwhere(np.tril(are_mates)).tolist()]
    solutions = _null_vectors(_commutator_equations(space, pairs)).to_dod()
    for solution in sorted(solutions.values(), key=len):
        places = {pairs[unknown]: value for unknown, value in solution.items()}
        places |= {(j, i): value for (i, j), value in places.items()}
        yield space.inverse_squares * DomainMatrix.from_dok(places, (size, size), space.domain)


def _commutator_equations(space: Subspace, pairs: list[tuple[int, int]]) -> Exact:
    """The linear system on a symmetric matrix's entries at ``pairs``, with a row for each entry of each commutator."""
    size = len(space.squares)
    domain = space.domain
    equations = {}
    for layer, form in enumerate(space.forms):
        left = form * space.inverse_squares
        right = space.inverse_squares * form
        bits = max(map(space.field.bits, left.to_dok().values()), default=0)
        if len(pairs) * bits > _MOST_BITS:
            raise no_exact_form(f"{size} coupled coordinates with these weights are too many for exact arithmetic")
        for unknown, (i, j) in enumerate(pairs):
            ones = dict.fromkeys([(i, j), (j, i)], domain.one)
            unit = DomainMatrix.from_dok(ones, (size, size), domain)
            for (row, column), value in (unit * right - left * unit).to_dok().items():
                equations[(layer * size + row) * size + column, unknown] = value
    return DomainMatrix.from_dok(equations, (len(space.forms) * size**2, len(pairs)), domain)


def _over(space: Subspace, field: QuadraticField) -> Subspace:
    squares = [field.element(space.field.coordinates(square)) for square in space.squares]
    forms = [field.lifted(form, space.field) for form in space.forms]
    return Subspace(field.lifted(space.vectors, space.field), space.clusters, forms, squares, field)


def _kernel(space: Subspace, operator: Exact) -> Subspace:
    """Return an operator's kernel, with its echelon basis made orthogonal; that keeps each vector in a cluster."""
    null = _null_vectors(operator.to_sparse())
    metric = DomainMatrix.diag(space.squares, space.domain)
    rows: list[Exact] = []
    duals: list[Exact] = []
    squares: list[Exact] = []
    for index in range(null.shape[0]):
        row = null[index, :]
        for earlier, dual, square in zip(rows, duals, squares, strict=True):
            if overlap := (row * dual)[0, 0].element:
                row = row - earlier.scalarmul(overlap / square)
        rows.append(row)
        duals.append(metric * row.transpose())
        squares.append((row * duals[-1])[0, 0].element)
    mixing = DomainMatrix.vstack(*rows)
    clusters = space.clusters[[min(row.to_dod()[0]) for row in rows]]
    forms = [mixing * form * mixing.transpose() for form in space.forms]
    return Subspace(mixing * space.vectors, clusters, forms, squares, space.field)


def evaluated(matrix: Exact) -> Floats:
    """Return a SymPy matrix in floating point, working out each distinct entry once."""
    result = np.zeros(matrix.shape)
    entries = matrix.todok()
    values = {entry: float(entry.evalf(20)) for entry in set(entries.values())}
    for place, entry in entries.items():
        result[place] = values[entry]
    return result


def _factors(operator: Exact) -> list[list[Exact]]:
    return [factor for factor, _ in operator.charpoly_factor_list()]


def _null_vectors(matrix: Exact) -> Exact:
    echelon, pivots = matrix.rref(method="GJ")
    return echelon.nullspace_from_rref(pivots)
