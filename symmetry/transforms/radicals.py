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
from ..partitions import cells
from .dense import split
from .entries import Entries
from .limits import NEGLIGIBLE
from .quadratic_fields import RATIONALS, Exact, Tower, splitting_radicand

# Exact arithmetic slows steeply with size. Within these two bounds an answer, or a refusal, takes seconds at most.
_MOST_IN_ONE_CLUSTER = 64  # coupled coordinates, where only eigenvectors are needed
_MOST_BITS = 6000  # the unknowns of the linear system, times the bits of its longest coefficient

_MOST_ROOTS = 3  # adjoined for one block: with more, the entries are too long to read
_MOST_CANDIDATES = 40  # commuting matrices to try, sparsest first


def no_exact_form(reason: str) -> LimitError:
    return LimitError(f"No exact transform was found: {reason}. The numerical transform has the same blocks.")


@dataclass(frozen=True)
class Subspace:
    """Orthogonal `vectors`, sorted by the cluster that each lies in. They stay unnormalised, to need no more roots.

    `form` is V G V^T for the matrix V of vectors, and `squares` holds their squared lengths.
    """

    vectors: Exact
    clusters: Ints
    form: Exact
    squares: list[Exact]
    tower: Tower = RATIONALS

    @property
    def field(self) -> Exact:
        return self.tower.domain

    @cached_property
    def inverse_squares(self) -> Exact:
        return DomainMatrix.diag([self.field.one / square for square in self.squares], self.field)

    def connected_parts(self) -> list["Subspace"]:
        rows, columns = np.array(list(self.form.to_dok()), dtype=np.int64).reshape(-1, 2).T
        labels = Entries(rows, columns, np.ones(len(rows))).components(len(self.squares))
        every = list(range(self.vectors.shape[1]))
        return [
            Subspace(
                self.vectors.extract(part, every),
                self.clusters[part],
                self.form.extract(part, part),
                [self.squares[row] for row in part],
                self.tower,
            )
            for part in cells(labels)
        ]

    def finest(self) -> Iterator["Subspace"]:
        """Yield the subspaces that cannot be split, or raise `LimitError`."""
        for part in self.connected_parts():
            if part._is_finest():
                yield part
            else:
                for piece in part._eigenspaces():
                    yield from piece.finest()

    def expressions(self, matrix: Exact) -> Exact:
        """Return a matrix over the subspace's field as a SymPy matrix of radicals."""
        return sympy.SparseMatrix(*matrix.shape, {at: self.tower.expression(x) for at, x in matrix.to_dok().items()})

    def _is_finest(self) -> bool:
        if len(set(self.clusters.tolist())) == len(self.clusters):
            return True
        roots = np.sqrt([float(self.tower.expression(square)) for square in self.squares])
        matrix = evaluated(self.expressions(self.form)) / np.outer(roots, roots)
        splitting = split(matrix / abs(matrix).max(), self.clusters, NEGLIGIBLE[0], np.random.default_rng(0))
        return splitting.fineness == (1, -1)

    def _eigenspaces(self) -> list["Subspace"]:
        """Split by a commuting matrix whose polynomial factorises, or failing that by one with roots in radicals."""
        irreducible = []
        for operator in itertools.islice(self._commuting(), _MOST_CANDIDATES):
            factors = _factors(operator)
            if len(factors) > 1:
                return [self._kernel(operator.eval_poly(factor)) for factor in factors]
            if len(factors[0]) > 2:
                irreducible.append((factors[0], operator))
        for polynomial, operator in sorted(irreducible, key=lambda pair: len(pair[0])):
            if radicand := splitting_radicand(polynomial, self.field):
                if len(self.tower.basis) == 2**_MOST_ROOTS:
                    raise no_exact_form(f"a block needs more than {_MOST_ROOTS} square roots, one upon another")
                wider = self._over(self.tower.with_root_of(radicand))
                lifted = wider.tower.lifted(operator, self.tower)
                return [wider._kernel(lifted.eval_poly(factor)) for factor in _factors(lifted)]
        degree = min((len(polynomial) - 1 for polynomial, _ in irreducible), default=len(self.squares))
        raise no_exact_form(f"it needs a root of a polynomial of degree {degree}, which was not solved by square roots")

    def _commuting(self) -> Iterator[Exact]:
        """Yield self-adjoint operators, on columns of coefficients, that commute with the clusters and the coupling."""
        size, field = len(self.squares), self.field
        if size <= _MOST_IN_ONE_CLUSTER and len(set(self.clusters)) == 1 and self.form == self.form.transpose():
            yield self.inverse_squares * self.form
            return
        pairs = [(i, j) for i in range(size) for j in range(i + 1) if self.clusters[i] == self.clusters[j]]
        left, right = self.form * self.inverse_squares, self.inverse_squares * self.form
        if len(pairs) * max(map(self.tower.bits, left.to_dok().values())) > _MOST_BITS:
            raise no_exact_form(f"{size} coupled coordinates with these weights are too many for exact arithmetic")
        equations = {}
        for unknown, (i, j) in enumerate(pairs):
            unit = DomainMatrix.from_dok({(i, j): field.one, (j, i): field.one}, (size, size), field)
            commutator = (unit * right - left * unit).to_dok()
            equations.update({(row * size + column, unknown): value for (row, column), value in commutator.items()})
        solutions = _null_vectors(DomainMatrix.from_dok(equations, (size**2, len(pairs)), field)).to_dod()
        for solution in sorted(solutions.values(), key=len):
            places = {pairs[unknown][::way]: value for unknown, value in solution.items() for way in (1, -1)}
            yield self.inverse_squares * DomainMatrix.from_dok(places, (size, size), field)

    def _over(self, tower: Tower) -> "Subspace":
        squares = [tower.element(self.tower.coordinates(square)) for square in self.squares]
        vectors, form = (tower.lifted(matrix, self.tower) for matrix in (self.vectors, self.form))
        return Subspace(vectors, self.clusters, form, squares, tower)

    def _kernel(self, operator: Exact) -> "Subspace":
        """Return an operator's kernel, with its echelon basis made orthogonal; that keeps each vector in a cluster."""
        null, field = _null_vectors(operator.to_sparse()), self.field
        metric = DomainMatrix.diag(self.squares, field)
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
        clusters = self.clusters[[min(row.to_dod()[0]) for row in rows]]
        return Subspace(mixing * self.vectors, clusters, mixing * self.form * mixing.transpose(), squares, self.tower)


def evaluated(matrix: Exact) -> Floats:
    """Return a SymPy matrix in floating point, working out each distinct entry once."""
    result, entries = np.zeros(matrix.shape), matrix.todok()
    values = {entry: float(entry.evalf(20)) for entry in set(entries.values())}
    for place, entry in entries.items():
        result[place] = values[entry]
    return result


def _factors(operator: Exact) -> list[list[Exact]]:
    return [factor for factor, _ in operator.charpoly_factor_list()]


def _null_vectors(matrix: Exact) -> Exact:
    echelon, pivots = matrix.rref(method="GJ")
    return echelon.nullspace_from_rref(pivots)
