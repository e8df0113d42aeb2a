"""Derivatives and linear parts of terms, worked out symbolically."""

from collections.abc import Iterable

from .functions import FUNCTIONS
from .terms import FLAGS, ONE, ZERO, Term, parts, select, total

# A term as a sum of constant multiples: the coefficient of each part that is not itself such a sum. That of `ONE` is
# the constant.
LinearForm = dict[Term, Term]


def slope(term: Term) -> Term:
    """The derivative of a function or a power by its first argument."""
    argument = term.arguments[0]
    if term.operation == "power":
        return term.arguments[1] * (term / argument)
    return FUNCTIONS[term.operation].slope(argument, term)


def derivatives(roots: Iterable[Term], by: Term) -> list[Term]:
    """The derivative of each of some terms by a leaf, away from their kinks and switches."""
    roots = list(roots)
    found = {by: ONE}
    for term in parts(roots, found):
        changes = [found[argument] for argument in term.arguments]
        is_flat = term.operation in (*FLAGS, "floor") or all(change is ZERO for change in changes)
        found[term] = ZERO if is_flat else _chain_rule(term, changes)
    return [found[root] for root in roots]


def _chain_rule(term: Term, changes: list[Term]) -> Term:
    arguments = term.arguments
    match term.operation:
        case "add":
            return total(changes)
        case "negate":
            return -changes[0]
        case "multiply":
            return changes[0] * arguments[1] + arguments[0] * changes[1]
        case "divide":
            return (changes[0] - term * changes[1]) / arguments[1]
        case "select":
            return select(arguments[0], changes[1], changes[2])
    return slope(term) * changes[0]


class LinearForms:
    """Gives the `LinearForm` of any term, and remembers those of its parts."""

    def __init__(self) -> None:
        self._known: dict[Term, LinearForm] = {}

    def __call__(self, root: Term) -> LinearForm:
        for term in parts([root], self._known):
            self._known[term] = {part: factor for part, factor in self._form(term).items() if factor is not ZERO}
        return self._known[root]

    def is_affine(self, term: Term) -> bool:
        """Whether a term is a constant plus constant multiples of leaves."""
        return not any(part.arguments for part in self(term))

    def _form(self, term: Term) -> LinearForm:
        if not term.reads:
            return {ONE: term}
        known = self._known
        match term.operation, term.arguments:
            case "add", (left, right):
                both = known[left] | known[right]
                return {part: known[left].get(part, ZERO) + known[right].get(part, ZERO) for part in both}
            case "negate", (inner,):
                return {part: -factor for part, factor in known[inner].items()}
            case "multiply", (inner, constant) if not constant.reads:
                return {part: factor * constant for part, factor in known[inner].items()}
            case "multiply", (constant, inner) if not constant.reads:
                return {part: factor * constant for part, factor in known[inner].items()}
            case "divide", (inner, constant) if not constant.reads:
                return {part: factor / constant for part, factor in known[inner].items()}
            case "select", (flag, left, right) if not flag.reads:
                both = known[left] | known[right]
                return {part: select(flag, known[left].get(part, ZERO), known[right].get(part, ZERO)) for part in both}
        return {term: ONE}
