"""A node's equations, as terms."""

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..base.arrays import Floats
from .calculus import LinearForms
from .evaluation import Constants
from .expressions import Inequality
from .terms import (
    ONE,
    UNDEFINED,
    ZERO,
    Term,
    call,
    is_whole,
    leaf,
    number,
    parts,
    parts_of_kind,
    rewrite,
    select,
    substitute,
)


@dataclass(frozen=True)
class Piece:
    """A field, and the inequalities that bound its region."""

    conditions: tuple[Inequality, ...]
    field: tuple[Term, ...]


@dataclass(frozen=True)
class Jump:
    """A reset, which takes the node to ``target`` as soon as ``threshold`` stops being positive."""

    threshold: Term
    target: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Equations:
    """What a node's definition says, at no particular values of its parameters.

    ``inputs`` has the pairwise function h of each input, in the receiver's "variable" leaves and the sender's "sent"
    leaves. ``offers`` has what this node sends under each name: its variables, and its definitions in them. ``output``
    is ``H x`` in "sent" leaves. The one piece of a map holds the next state in place of a field.
    """

    variables: tuple[str, ...]
    pieces: tuple[Piece, ...]
    jumps: tuple[Jump, ...]
    inputs: Mapping[str, Term]
    output: tuple[Term, ...]
    offers: Mapping[str, Term]
    is_map: bool

    @functools.cached_property
    def leaves(self) -> tuple[Term, ...]:
        """The leaf of each variable."""
        return tuple(leaf("variable", name) for name in self.variables)

    @functools.cached_property
    def terms(self) -> list[Term]:
        """Everything that is worked out in a run."""
        found = [*self.inputs.values(), *self.output]
        found += [self.offers[sent.label] for sent in parts_of_kind(found, "sent") if sent.label in self.offers]
        for piece in self.pieces:
            found += [*piece.field, *(condition.margin for condition in piece.conditions)]
        for jump in self.jumps:
            found += [jump.threshold, *jump.target]
        return found

    @functools.cached_property
    def constants(self) -> Constants:
        """The largest parts of the `terms` that are constant, each of which must have a finite value."""
        divisors = [ONE / term.arguments[1] for term in parts_of_kind(self.terms, "divide")]
        arguments = [argument for term in parts(self.terms) if term.reads for argument in term.arguments]
        return Constants(term for term in (*self.terms, *arguments, *divisors) if not term.reads)

    @functools.cached_property
    def has_planes(self) -> bool:
        """Whether every region and every threshold is bounded by planes."""
        margins = [condition.margin for piece in self.pieces for condition in piece.conditions]
        return all(map(LinearForms().is_affine, [*margins, *(jump.threshold for jump in self.jumps)]))

    @functools.cached_property
    def field(self) -> tuple[Term, ...]:
        """The field over all regions. Kinks count only within the region that they are written in."""
        # Planes are known to tile space, so the last region is wherever the others are not.
        *chosen, last = self.pieces if self.has_planes else (*self.pieces, Piece((), (UNDEFINED,) * len(self.leaves)))
        field = self._confined(last)
        for piece in reversed(chosen):
            field = [self._where(piece, *both) for both in zip(self._confined(piece), field, strict=True)]
        return tuple(field)

    @functools.cached_property
    def roots(self) -> tuple[Term, ...]:
        """Each fractional power in the field. Its series would run on through zero to the wrong sign."""
        return tuple(
            self._where(piece, root, ONE)
            for piece in self.pieces
            for root in parts_of_kind(self._confined(piece), "sqrt", "power")
            if root.reads
        )

    @property
    def own_offers(self) -> dict[Term, Term]:
        """What each "sent" leaf stands for when the sender is this node itself."""
        return {leaf("sent", name): term for name, term in self.offers.items()}

    @property
    def hears_definitions(self) -> bool:
        """Whether an input takes from its senders something other than their variables."""
        return not set(self.heard(self.inputs)) <= set(self.variables)

    def heard(self, input_names: Iterable[str]) -> list[str]:
        """The names of what the output and some of the inputs take from a sender."""
        return [
            sent.label for sent in parts_of_kind([*self.output, *map(self.inputs.__getitem__, input_names)], "sent")
        ]

    def given(self, values: Mapping[str, float], points: Floats) -> dict[Term, Any]:
        """The leaves for `evaluate` of an uncoupled node at points of shape (..., m)."""
        found: dict[Term, Any] = {leaf("parameter", name): value for name, value in values.items()}
        found |= {leaf("input", name): 0.0 for name in self.inputs}
        return found | {variable: points[..., a] for a, variable in enumerate(self.leaves)}

    def with_whole_powers(self, values: Mapping[str, float]) -> "Equations":
        """The equations with each exponent that is a whole number at these parameters written as that number."""
        exponents, constants = self._exponents
        if not exponents:
            return self
        pairs = zip(exponents, constants.at(values).tolist(), strict=True)
        return _with_numbers(self, tuple((term, value) for term, value in pairs if is_whole(value)))

    def changed(self, change: Callable[[Term], Term]) -> "Equations":
        """The equations with a change made to each term."""
        pieces = (
            Piece(tuple(Inequality(*map(change, sides)) for sides in piece.conditions), tuple(map(change, piece.field)))
            for piece in self.pieces
        )
        return replace(
            self,
            pieces=tuple(pieces),
            jumps=tuple(Jump(change(jump.threshold), tuple(map(change, jump.target))) for jump in self.jumps),
            inputs={name: change(term) for name, term in self.inputs.items()},
            offers={name: change(term) for name, term in self.offers.items()},
        )

    @functools.cached_property
    def _exponents(self) -> tuple[list[Term], Constants]:
        powers = parts_of_kind([*self.terms, *self.offers.values()], "power")
        exponents = [term.arguments[1] for term in powers if term.reads]
        return exponents, Constants(exponents)

    @functools.cached_property
    def _switches(self) -> dict[Inequality, Term]:
        """A flag for each inequality that is not the reverse of an earlier one."""
        flags: dict[Inequality, Term] = {}
        for piece in self.pieces:
            for condition in piece.conditions:
                if Inequality(condition.smaller, condition.larger) not in flags:
                    flags[condition] = call("switch", condition.margin)
        return flags

    def _where(self, piece: Piece, inside: Term, outside: Term) -> Term:
        for condition in piece.conditions:
            if condition in self._switches:
                inside = select(self._switches[condition], inside, outside)
            else:
                inside = select(self._switches[Inequality(condition.smaller, condition.larger)], outside, inside)
        return inside

    def _confined(self, piece: Piece) -> list[Term]:
        def confine(term: Term) -> Term:
            return call("kink", self._where(piece, term.arguments[0], ONE)) if term.operation == "kink" else term

        return rewrite(piece.field, confine)


@functools.lru_cache(maxsize=64)
def _with_numbers(equations: Equations, numbers: tuple[tuple[Term, float], ...]) -> Equations:
    replacements = {term: number(value) for term, value in numbers}
    return equations.changed(lambda term: substitute([term], replacements)[0])


@functools.lru_cache(maxsize=64)
def within(equations: Equations, variables: tuple[str, ...], decay: float) -> Equations:
    """The equations within more variables. Those that they lack decay at a given rate, or in a map vanish at once."""
    leaves = [leaf("variable", name) for name in variables]
    factor = ZERO if equations.is_map else number(-decay)

    def widened(own: tuple[Term, ...], others: Term) -> tuple[Term, ...]:
        by_leaf = dict(zip(equations.leaves, own, strict=True))
        return tuple(by_leaf.get(variable, others * variable) for variable in leaves)

    return replace(
        equations,
        variables=variables,
        pieces=tuple(Piece(piece.conditions, widened(piece.field, factor)) for piece in equations.pieces),
        jumps=tuple(Jump(jump.threshold, widened(jump.target, ONE)) for jump in equations.jumps),
        output=widened(equations.output, ZERO),
    )
