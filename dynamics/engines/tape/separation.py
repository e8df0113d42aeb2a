"""Splitting a pairwise function into products of what each end of an arc can work out alone.

The sum of such a product over a node's arcs is one product of a matrix and a vector, whatever the function.
"""

from ...nodes.calculus import LinearForms
from ...nodes.terms import ONE, ZERO, Term, call, parts, total

# A sum of products: the receiver's factor, under the sender's.
Products = dict[Term, Term]
# More products than this cost more than working out the function on each arc.
MOST_PRODUCTS = 8


def separated(pairwise: Term) -> tuple[Products, Term]:
    """A function of both ends of an arc as a sum of products, and what is left that does not separate."""
    known: dict[Term, Products | None] = {}
    for term in parts([pairwise]):
        found = _products(term, [known[argument] for argument in term.arguments])
        known[term] = found if found is not None and len(found) <= MOST_PRODUCTS else None
    products: Products = {}
    rest = ZERO
    for part, factor in LinearForms()(pairwise).items():
        found = known.get(part, {ONE: ONE})
        if found is None:
            rest += factor * part
        else:
            products = _sum(products, _product(found, {ONE: factor}))
    return products, rest


def _products(term: Term, arguments: list[Products | None]) -> Products | None:
    if "sent" not in term.reads:
        return {ONE: term}
    if "variable" not in term.reads:
        return {term: ONE}
    match term.operation, arguments:
        case "add", [dict(left), dict(right)]:
            return _sum(left, right)
        case "negate", [dict(inner)]:
            return _product(inner, {ONE: -ONE})
        case "multiply", [dict(left), dict(right)]:
            return _product(left, right)
        case "divide", [dict(left), dict(right)] if len(right) == 1:
            return _product(left, {ONE / sent: ONE / own for sent, own in right.items()})
        case "sin" | "cos", [dict(angle)] if not any(own.reads for sent, own in angle.items() if sent is not ONE):
            return _of_a_sum_of_angles(term.operation, angle)
    return None


def _of_a_sum_of_angles(function: str, angle: Products) -> Products:
    own = angle.get(ONE, ZERO)
    sent = total(factor * part for part, factor in angle.items() if part is not ONE)
    if function == "sin":
        return {call("cos", sent): call("sin", own), call("sin", sent): call("cos", own)}
    return {call("cos", sent): call("cos", own), call("sin", sent): -call("sin", own)}


def _sum(left: Products, right: Products) -> Products:
    return {sent: left.get(sent, ZERO) + right.get(sent, ZERO) for sent in left | right}


def _product(left: Products, right: Products) -> Products:
    result: Products = {}
    for first_sent, first_own in left.items():
        for second_sent, second_own in right.items():
            result = _sum(result, {first_sent * second_sent: first_own * second_own})
    return result
