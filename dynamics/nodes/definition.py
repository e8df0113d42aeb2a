"""A node as the user wrote it, and the checks that turn it into equations."""

import dataclasses
import keyword
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import ModelError
from .calculus import LinearForms
from .equations import Equations, Jump, Piece
from .expressions import Parser
from .terms import Term, call, leaf, parts, rewrite, substitute, total

Entry = float | str
Rows = Mapping[str, Entry] | Sequence[Entry]
Matrix = Sequence[Sequence[Entry]] | Floats

# The most operations that a node's equations may hold. Their derivatives hold many times more.
MOST_OPERATIONS = 20_000


@dataclass(frozen=True)
class Region:
    """A region with its field, given either as ``field`` or, if it is affine, as ``A`` and ``c``.

    ``where`` holds inequalities, such as ``"0 < v < b and w > v"``. Left out, the region is all of space.
    ``field`` has an expression for each variable's derivative, in order or by name.
    """

    where: str | Sequence[str] = ()
    field: Rows | None = None
    _: KW_ONLY
    A: Matrix | None = None
    c: Sequence[Entry] | Floats | None = None


@dataclass(frozen=True)
class Reset:
    """A jump that happens as soon as the one inequality ``when`` holds. A variable not in ``to`` is unchanged."""

    when: str
    to: Rows = dataclasses.field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Definition:
    """The parts of a model that hold expressions, as `Node` takes them. What was not given is None."""

    regions: Sequence[Region] | None
    resets: Sequence[Reset]
    output: Rows | None
    H: Matrix | None
    field: Rows | None
    map: Rows | None
    define: Mapping[str, Entry] | None
    inputs: Mapping[str, Entry] | None

    def equations(self, variables: tuple[str, ...], parameters: tuple[str, ...]) -> Equations:
        """Parse and check the definition."""
        define = _table(self.define, "The definitions")
        inputs = _table(self.inputs, "The inputs")
        _check_names(variables, (*parameters, *inputs, *define))
        names = {name: leaf("variable", name) for name in variables}
        names |= {name: leaf("parameter", name) for name in parameters}
        names |= {name: leaf("input", name) for name in inputs}
        reader = _Reader(variables, Parser(names, is_map=self.map is not None))
        for name, entry in define.items():
            names[name] = reader.parser.term(entry)
        offers = {name: names[name] for name in (*variables, *define) if "input" not in names[name].reads}
        equations = Equations(
            variables=variables,
            pieces=self._pieces(reader),
            jumps=tuple(reader.jump(reset) for reset in self.resets),
            inputs=reader.inputs(inputs, offers),
            output=reader.output(self.output, self.H, is_default_wanted=not inputs),
            offers=offers,
            is_map=self.map is not None,
        )
        _check_whole(equations)
        return equations.changed(_without_events) if equations.is_map else equations

    def _pieces(self, reader: "_Reader") -> tuple[Piece, ...]:
        given = [key for key in ("field", "map", "regions") if getattr(self, key) is not None]
        if len(given) > 1:
            raise ModelError(f"Give a model only one of field, map and regions, but it has {' and '.join(given)}.")
        if self.map is not None and self.resets:
            raise ModelError("A map cannot have resets. Write its jumps with mod, or its kinks with abs, min and max.")
        if self.field is not None or self.map is not None:
            return (Piece((), reader.rows(getattr(self, given[0]), f"The {given[0]}", {})),)
        if not self.regions or not all(isinstance(region, Region) for region in self.regions):
            raise ModelError("A model needs a field, a map or at least one region, and each region must be a Region.")
        return tuple(reader.piece(region, f"region {count}") for count, region in enumerate(self.regions, 1))


@dataclass(frozen=True)
class _Reader:
    """Reads each part of a definition."""

    variables: tuple[str, ...]
    parser: Parser

    def rows(self, given: Any, what: str, defaults: Mapping[str, Entry]) -> tuple[Term, ...]:
        """An expression for each variable, given in order or by name."""
        if not isinstance(given, Mapping):
            return tuple(self.parser.term(entry) for entry in listed(given, what, len(self.variables)))
        entries = {**defaults, **given}
        for name in sorted(set(entries) ^ set(self.variables), key=str):
            fault = "names the unknown variable" if name in entries else "has no entry for"
            raise ModelError(f'{what} {fault} "{name}". The variables are {", ".join(self.variables)}.')
        return tuple(self.parser.term(entries[name]) for name in self.variables)

    def matrix(self, matrix: Any, constants: Any, what: str) -> tuple[Term, ...]:
        """The rows of ``matrix @ x + constants``."""
        m = len(self.variables)
        rows = [listed(row, f"Each row of {what}", m) for row in listed(matrix, what, m)]
        last = [0.0] * m if constants is None else listed(constants, f"The c beside {what}", m)
        read = self.parser.constant
        leaves = [leaf("variable", name) for name in self.variables]
        return tuple(
            total(variable * read(entry) for variable, entry in zip(leaves, row, strict=True)) + read(constant)
            for row, constant in zip(rows, last, strict=True)
        )

    def piece(self, region: Region, which: str) -> Piece:
        if region.field is not None and region.A is None and region.c is None:
            field = self.rows(region.field, f"The field of {which}", {})
        elif region.field is None and region.A is not None:
            field = self.matrix(region.A, region.c, f"A in {which}")
        else:
            raise ModelError(f"Give {which} either a field, or A and c.")
        texts = [region.where] if isinstance(region.where, str) else listed(region.where, 'A region\'s "where"')
        return Piece(tuple(inequality for text in texts for inequality in self.parser.condition(text)), field)

    def jump(self, reset: Reset) -> Jump:
        if not isinstance(reset, Reset):
            raise ModelError("Each of the resets must be a Reset.")
        inequalities = self.parser.condition(reset.when)
        if len(inequalities) != 1:
            raise ModelError(f'A reset happens at one surface, so "{reset.when}" must be a single inequality.')
        unchanged = {name: name for name in self.variables}
        target = tuple(map(_without_events, self.rows(reset.to, "A reset", unchanged)))
        if any("input" in term.reads for term in target):
            raise ModelError("A reset cannot use an input. Let the input drive a variable, and use that.")
        return Jump(-inequalities[0].margin, target)

    def inputs(self, entries: Mapping[str, Entry], offers: Mapping[str, Term]) -> dict[str, Term]:
        names = {name: term for name, term in self.parser.names.items() if "input" not in term.reads}
        ends = {f"{name}_i": term for name, term in offers.items()}
        ends |= {f"{name}_j": leaf("sent", name) for name in offers}
        clashes = [name for name in self.parser.names if name in ends]
        if entries and clashes:
            raise ModelError(f'In an input, "{clashes[0]}" means {clashes[0][:-2]} at one end of an arc. Rename it.')
        parser = Parser(names | ends, self.parser.is_map)
        return {name: parser.term(entry) for name, entry in entries.items()}

    def output(self, output: Any, matrix: Any, *, is_default_wanted: bool) -> tuple[Term, ...]:
        if matrix is not None and output is not None:
            raise ModelError("Give either the output or the matrix H, not both.")
        if matrix is not None:
            rows = self.matrix(matrix, None, "H")
        else:
            default = {self.variables[0]: self.variables[0]} if is_default_wanted else {}
            rows = self.rows(default if output is None else output, "The output", dict.fromkeys(self.variables, 0))
        if not all(LinearForms().is_affine(row) and "input" not in row.reads for row in rows):
            raise ModelError("The output H x must be linear in the variables. Write any other coupling as an input.")
        return tuple(substitute(rows, {leaf("variable", name): leaf("sent", name) for name in self.variables}))


def _without_events(term: Term) -> Term:
    """A term for a map or a reset, which is worked out at one instant and so crosses no kink."""
    return rewrite([term], lambda part: call("step", *part.arguments) if part.operation == "kink" else part)[0]


def _check_whole(equations: Equations) -> None:
    used = set(parts(equations.terms))
    if len(used) > MOST_OPERATIONS:
        raise ModelError(f"The model has {len(used):,} operations, and the most allowed is {MOST_OPERATIONS:,}.")
    for name in equations.inputs:
        if leaf("input", name) not in used:
            raise ModelError(f'The input "{name}" is never used. Write its name in the field, where it acts.')


def _check_names(variables: tuple[str, ...], others: tuple[str, ...]) -> None:
    if not variables:
        raise ModelError("A model needs at least one variable.")
    seen = set()
    for name in variables + others:
        if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
            raise ModelError(f"{name!r} cannot name a variable or parameter: use a word that is not a Python keyword.")
        if name in seen:
            raise ModelError(f'The name "{name}" is used twice among variables, parameters, definitions and inputs.')
        seen.add(name)
    if "sigma" in others:
        raise ModelError('"sigma" is the coupling strength, so give that parameter another name.')


def _table(given: Any, what: str) -> Mapping[str, Entry]:
    if not isinstance(given, Mapping | None):
        raise ModelError(f"{what} must be a table of names and expressions.")
    return given or {}


def listed(given: Any, what: str, count: int | None = None) -> list[Any]:
    """A user's list, checked. ``what`` names it in the error."""
    if isinstance(given, str) or not isinstance(given, Sequence | np.ndarray) or not getattr(given, "ndim", 1):
        raise ModelError(f"{what} must be a list, not {given!r}.")
    if count is not None and len(given) != count:
        raise ModelError(f"{what} must have {count} entries, one for each variable, but it has {len(given)}.")
    return list(given)


def plain(given: Any) -> Any:
    """Any part of a definition as dicts, lists, text and numbers."""
    if isinstance(given, Region | Reset):
        return plain(vars(given))
    if isinstance(given, Mapping):
        return {key: plain(value) for key, value in given.items() if value is not None}
    if isinstance(given, str):
        return given
    return [plain(item) for item in given] if isinstance(given, Sequence | np.ndarray) else float(given)
