"""Recognising a node that is piecewise linear, so that it can have tables."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import ModelError
from .calculus import LinearForms
from .equations import Equations, Jump, Piece
from .evaluation import Constants
from .expressions import Inequality
from .tables import Tables
from .terms import ONE, ZERO, Term, call, leaf, parts_of_kind, substitute

# Kinks that cut space into more regions than this are cheaper to follow one by one.
MOST_REGIONS = 64


class _Rows:
    """Affine terms in some leaves, which become the rows of ``[A | c]`` at given parameters."""

    def __init__(self, terms: Sequence[Term], leaves: Sequence[Term]) -> None:
        forms = LinearForms()
        self._shape = (len(terms), len(leaves) + 1)
        self._entries = Constants(forms(term).get(column, ZERO) for term in terms for column in (*leaves, ONE))

    def at(self, values: Mapping[str, float]) -> Floats:
        return self._entries.at(values).reshape(self._shape)


@dataclass(frozen=True, eq=False)
class AffineNode:
    """A piecewise-linear node at no particular parameters. ``face_counts`` has each region's, thresholds apart."""

    rows: _Rows
    face_counts: tuple[int, ...]
    reset_count: int
    input_names: tuple[str, ...]
    has_kinks: bool

    def tables(self, values: Mapping[str, float]) -> Tables | None:
        """Put in the parameters' values. There are no tables if these take a kink away."""
        rows = self.rows.at(values)
        m = rows.shape[1] - 1
        face_reset = [kind for count in self.face_counts for kind in (*[-1] * count, *range(self.reset_count))]
        cuts = np.cumsum([len(self.face_counts) * m, len(face_reset), (self.reset_count + 1) * m])
        fields, faces, resets, outputs = np.split(rows, cuts)
        lengths = np.linalg.norm(faces[:, :-1], axis=1, keepdims=True)
        if not lengths.all():
            if self.has_kinks:
                return None
            raise ModelError("At these parameter values a condition involves no variable, so it defines no plane.")
        if outputs[:, -1].any():
            raise ModelError("The output H x must be linear in the variables, with no constant term.")
        output, *inputs = outputs[:, :-1].reshape(-1, m, m).copy()
        return Tables(
            fields=fields.reshape(-1, m, m + 1),
            faces=faces / lengths,
            first_face=np.cumsum([0, *(count + self.reset_count for count in self.face_counts)], dtype=np.int64),
            face_reset=np.array(face_reset, dtype=np.int64),
            resets=resets.reshape(-1, m, m + 1),
            output=output,
            inputs=dict(zip(self.input_names, inputs, strict=True)),
        )


@functools.lru_cache(maxsize=64)
def affine_node(equations: Equations) -> AffineNode | None:
    """The node as affine pieces, if it has no other nonlinearity than kinks, and its inputs are linear and added."""
    forms = LinearForms()
    pieces = _without_kinks(equations.pieces, forms)
    if pieces is None or not equations.has_planes:
        return None
    fields = [row for piece in pieces for row in piece.field]
    targets = [row for jump in equations.jumps for row in jump.target]
    if not all(map(forms.is_affine, fields + targets)):
        return None
    own_offers = equations.own_offers
    outputs = substitute(equations.output, own_offers)
    for name, pairwise in equations.inputs.items():
        (sent,) = substitute([pairwise], own_offers)
        gains = {tuple(forms(row).get(leaf("input", name), ZERO) for row in piece.field) for piece in pieces}
        if len(gains) > 1 or "variable" in pairwise.reads or not forms.is_affine(sent) or ONE in forms(sent):
            return None
        outputs += [gain * sent for gain in gains.pop()]
    faces = [
        face
        for piece in pieces
        for face in (*(each.margin for each in piece.conditions), *(jump.threshold for jump in equations.jumps))
    ]
    return AffineNode(
        rows=_Rows([*fields, *faces, *targets, *equations.leaves, *outputs], equations.leaves),
        face_counts=tuple(len(piece.conditions) for piece in pieces),
        reset_count=len(equations.jumps),
        input_names=tuple(equations.inputs),
        has_kinks=len(pieces) > len(equations.pieces),
    )


@functools.lru_cache(maxsize=64)
def outline(equations: Equations) -> Equations:
    """The regions and the output of a node, with no field and no inputs. Surfaces that are curved are left out."""
    still = (ZERO,) * len(equations.variables)
    if not equations.has_planes:
        return replace(equations, pieces=(Piece((), still),), jumps=(), inputs={})
    pieces = tuple(Piece(piece.conditions, still) for piece in equations.pieces)
    jumps = tuple(Jump(jump.threshold, still) for jump in equations.jumps)
    return replace(equations, pieces=pieces, jumps=jumps, inputs={})


def _without_kinks(pieces: Sequence[Piece], forms: LinearForms) -> list[Piece] | None:
    """Cut regions along their kinks, unless some kink is not a plane or there are too many."""
    done: list[Piece] = []
    waiting = list(reversed(pieces))
    while waiting:
        piece = waiting.pop()
        kinks = parts_of_kind(piece.field, "kink")
        if not kinks:
            done.append(piece)
            continue
        planes = [kink for kink in kinks if "input" not in kink.reads and forms.is_affine(kink.arguments[0])]
        if not planes or len(done) + len(waiting) + 2 > MOST_REGIONS:
            return None
        waiting += _sides(piece, planes[-1], forms)
    return done


def _sides(piece: Piece, kink: Term, forms: LinearForms) -> list[Piece]:
    guard = kink.arguments[0]
    if set(forms(guard)) <= {ONE}:
        flag = call("step", forms(guard).get(ONE, ZERO))
        return [Piece(piece.conditions, tuple(substitute(piece.field, {kink: flag})))]
    return [
        Piece((*piece.conditions, side), tuple(substitute(piece.field, {kink: flag})))
        for side, flag in ((Inequality(guard, ZERO), ONE), (Inequality(ZERO, guard), ZERO))
    ]
