"""The real fields that come from the rationals by taking square roots, one after another."""

import itertools
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import sympy
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

Exact: TypeAlias = Any  # a SymPy domain, element, matrix, polynomial or expression; SymPy ships no types


@dataclass(frozen=True)
class QuadraticField:
    """A field as a SymPy `domain`, which computes in powers of one generator, and a readable `basis` of radicals.

    Row i of `powers` gives the generator's i-th power in that basis. Each field's basis begins with its subfield's.
    """

    domain: Exact = QQ
    basis: tuple[Exact, ...] = (sympy.Integer(1),)
    powers: Exact = field(default_factory=lambda: DomainMatrix.eye(1, QQ))
    inverse_powers: Exact = field(default_factory=lambda: DomainMatrix.eye(1, QQ))

    def coordinates(self, element: Exact) -> list[Exact]:
        """Return an element's rational factor for each radical of the basis."""
        coefficients = element.to_list()[::-1] if len(self.basis) > 1 else [element]
        return list((self._row(coefficients) * self.powers).to_list_flat())

    def element(self, coordinates: list[Exact]) -> Exact:
        """Return the element with these coordinates, which may be those of a subfield."""
        coefficients = (self._row(coordinates) * self.inverse_powers).to_list_flat()
        return self.domain(coefficients[::-1]) if len(self.basis) > 1 else coefficients[0]

    def lifted(self, matrix: Exact, lower: "QuadraticField") -> Exact:
        """Return a matrix over a subfield as one over this field."""
        given = matrix.to_dok()
        entries = {place: self.element(lower.coordinates(value)) for place, value in given.items()}
        return DomainMatrix.from_dok(entries, matrix.shape, self.domain)

    def expression(self, element: Exact) -> Exact:
        """Return an element as a SymPy expression in radicals."""
        terms = zip(self.coordinates(element), self.basis, strict=True)
        return sympy.Add(*(QQ.to_sympy(factor) * radical for factor, radical in terms if factor))

    def bits(self, element: Exact) -> int:
        """Return about how many bits it takes to write an element down."""
        return sum(int(part.numerator * part.denominator).bit_length() for part in self.coordinates(element))

    def root(self, element: Exact) -> Exact:
        """Return the square root of a positive element as an expression."""
        content, rest = self.expression(element).as_content_primitive()
        root = sympy.sqrt(rest)
        return sympy.sqrt(content) * (sympy.sqrtdenest(root) if len(self.basis) == 2 else root)

    def with_root_of(self, radicand: Exact) -> "QuadraticField":
        """Adjoin the square root of a positive element that is not a square."""
        degree = 2 * len(self.basis)
        root = self.root(radicand)
        for multiple in itertools.count():  # all but finitely many give a generator of the whole field
            shift = self.domain([multiple, 0]) if degree > 2 else QQ.zero
            rows = []
            plain = self.domain.one
            surd = self.domain.zero
            for _ in range(degree + 1):
                rows.append(self.coordinates(plain) + self.coordinates(surd))
                next_plain = plain * shift + surd * radicand
                surd = plain + surd * shift
                plain = next_plain
            powers = DomainMatrix(rows[:-1], (degree, degree), QQ)
            if powers.det():
                break
        inverse = powers.inv()
        lower_terms = (DomainMatrix(rows[-1:], (1, degree), QQ) * -inverse).to_list_flat()
        coefficients = [QQ.one, *reversed(lower_terms)]
        minimal = sympy.Poly(coefficients, sympy.Dummy(), domain=QQ)
        domain = QQ.algebraic_field((minimal, self.expression(shift) + root))
        new_radicals = (sympy.expand_mul(each * root) for each in self.basis)
        return QuadraticField(domain, (*self.basis, *new_radicals), powers, inverse)

    def _row(self, entries: list[Exact]) -> Exact:
        degree = len(self.basis)
        padding = [QQ.zero] * (degree - len(entries))
        return DomainMatrix([entries + padding], (1, degree), QQ)


RATIONALS = QuadraticField()


def splitting_radicand(coefficients: list[Exact], domain: Exact) -> Exact | None:
    """Return a number whose square root factorises an irreducible polynomial with real roots, or None.

    It finds one for a quadratic, for any quartic that has one, and for a polynomial in the square of such a one.

    >>> print(splitting_radicand([QQ(1), QQ(-1), QQ(-1)], QQ), splitting_radicand([QQ(1), QQ(0), QQ(-3), QQ(1)], QQ))
    5/4 None
    """
    degree = len(coefficients) - 1
    if degree & (degree - 1):
        return None
    centred = [coefficient / coefficients[0] for coefficient in coefficients]
    centre = -centred[1] / domain(degree)
    for stop in range(degree, 0, -1):  # Horner's scheme, repeated, shifts the variable
        for index in range(1, stop + 1):
            centred[index] += centre * centred[index - 1]
    if degree == 2:
        return -centred[2]
    if not any(centred[1::2]):
        return splitting_radicand(centred[::2], domain)
    if degree > 4:
        return None
    p, q, r = centred[2:]
    cubic = [domain.one, p + p, p * p - domain(4) * r, -q * q]
    _, factors = sympy.Poly(cubic, sympy.Dummy(), domain=domain).factor_list()  # of the resolvent
    linear = [factor.rep.to_list() for factor, _ in factors if factor.degree() == 1]
    return -linear[0][1] / linear[0][0] if linear else None
