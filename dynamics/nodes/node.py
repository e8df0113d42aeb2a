"""The general piecewise-linear node."""

import copy
import functools
import keyword
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_array, finite_number, read_only
from ..base.errors import ModelError
from ..base.notebook import html_facts
from .expressions import Affine, Parser, negative
from .scales import Scales
from .tables import Forms, Tables
from .tiling import check_tiling

Entry = float | str
Rows = Mapping[str, Entry] | Sequence[Entry]
Matrix = Sequence[Sequence[Entry]] | Floats


@dataclass(frozen=True)
class Region:
    """A convex region with its affine field, given either as ``field`` or as ``A`` and ``c``.

    ``where`` holds linear inequalities, such as ``"0 < v < b and w > v"``. Left out, the region is all of space.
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
    to: Rows = field(default_factory=dict)


class Node:
    """A piecewise-linear oscillator: regions with affine fields, affine resets, and the output ``H x`` that couples.

    ``output`` gives ``H x`` as an expression for each variable that receives coupling, or ``H`` gives the matrix. The
    default couples the first variable to itself. ``start`` is a state from which the node reaches its usual rhythm.

    >>> leaky = Node(["v"], [Region(field=["I - v"])], resets=[Reset("v >= 1", {"v": 0})], parameters={"I": 2})
    >>> leaky.with_parameters(I=3).field([0.5]).tolist()
    [2.5]
    """

    def __init__(
        self,
        variables: Sequence[str],
        regions: Sequence[Region],
        *,
        resets: Sequence[Reset] = (),
        parameters: Mapping[str, float] | None = None,
        output: Rows | None = None,
        H: Matrix | None = None,
        start: Sequence[float] | Floats | None = None,
        name: str = "custom",
        description: str = "",
    ) -> None:
        if not isinstance(parameters, Mapping | None):
            raise ModelError("The parameters must be a table of names and numbers.")
        self.name, self.description = str(name), str(description)
        self.variables: tuple[str, ...] = tuple(_items(variables, "The variables"))
        self._values = {
            key: finite_number(value, f'The parameter "{key}"') for key, value in (parameters or {}).items()
        }
        _check_names(self.variables, tuple(self._values))
        self.start = None
        if start is not None:
            self.start = read_only(finite_array(start, "The model's start", (len(self.variables),)))
        self._definition = copy.deepcopy((_items(regions, "The regions"), _items(resets, "The resets"), output, H))
        self._tables = self._forms.evaluate(self._values)
        self._scales = self._tables.scales(self.start)
        self.check()

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:g}" for name, value in self._values.items())
        return f"Node({self.name}: {' '.join(self.variables)}{values})"

    def _repr_html_(self) -> str:
        return html_facts(self, {"About": self.description, "Variables": ", ".join(self.variables), **self._values})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.document() == other.document()

    def __hash__(self) -> int:
        return hash(self._tables.fields.tobytes())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_forms"}

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter."""
        return MappingProxyType(self._values)

    @property
    def dimension(self) -> int:
        """The number of variables, m."""
        return len(self.variables)

    @property
    def H(self) -> Floats:
        """The output matrix, m x m."""
        return self._tables.output.copy()

    def with_parameters(self, /, **values: float) -> "Node":
        """The same model with some parameters changed."""
        for name, value in values.items():
            if name not in self._values:
                known = f"Its parameters are {', '.join(self._values)}" if self._values else "It has none"
                raise ModelError(f'The model {self.name} has no parameter "{name}". {known}.')
            values[name] = finite_number(value, f'The parameter "{name}"')
        if not values:
            return self
        node = self.varied(values)
        node._scales = node._tables.scales(node.start)
        node.check()
        return node

    def field(self, points: Any) -> Floats:
        """The uncoupled field F at points of shape (..., m). It is NaN beyond a reset's threshold."""
        x = finite_array(points, "The points")
        if x.shape[-1:] != (self.dimension,):
            raise ModelError(f"Each point must have {self.dimension} coordinates, but the shape is {x.shape}.")
        tables = self._tables
        inside = np.split(x @ tables.faces[:, :-1].T + tables.faces[:, -1] >= 0, tables.first_face[1:-1], axis=-1)
        result = np.full(x.shape, np.nan)
        for piece, holds in zip(tables.fields, inside, strict=True):
            result = np.where(holds.all(axis=-1, keepdims=True), x @ piece[:, :-1].T + piece[:, -1], result)
        return result

    @property
    def tables(self) -> Tables | None:
        """Internal. The node as arrays, if it is piecewise linear."""
        return self._tables

    @property
    def scales(self) -> Scales:
        """Internal. The typical size of each variable, and the node's rates."""
        return self._scales

    @property
    def input_names(self) -> tuple[str, ...]:
        """Internal. The named inputs, each of which is summed over the layer of its name."""
        return ()

    @property
    def has_output(self) -> bool:
        """Internal. Whether there is an ``H x``, which applies to every layer."""
        return True

    @functools.cached_property
    def output_jumps(self) -> bool:
        """Internal. Whether a reset changes what the node sends to others."""
        tables = self._tables.in_units(self._scales.units)
        return any(tables.jumps_at_a_reset(output) for output in (tables.output, *tables.inputs.values()))

    def with_variables(self, variables: tuple[str, ...]) -> "Node":
        """Internal. The same model within more variables, or in another order. Those that it lacks decay to zero."""
        if variables != self.variables:
            raise ModelError(f"The models of all types must have the same variables, but {self.name} differs.")
        return self

    def check(self) -> None:
        """Internal. Refuse the model if it makes no sense at its parameters."""
        check_tiling(self._tables, self.variables, self._scales.units)

    def varied(self, values: Mapping[str, float]) -> "Node":
        """Internal. `with_parameters` without its checks and in the same units, for a continuation's inner loop."""
        node = object.__new__(Node)
        values = self._values | dict(values)
        vars(node).update(vars(self), _forms=self._forms, _values=values, _tables=self._forms.evaluate(values))
        vars(node).pop("output_jumps", None)
        return node

    def document(self) -> dict[str, Any]:
        """Internal. The definition as plain data, laid out as in a model file."""
        regions, resets, output, matrix = self._definition
        document = {"name": self.name, "description": self.description, "variables": self.variables}
        parts = {"parameters": self._values, "region": regions, "reset": resets, "output": output, "H": matrix}
        return dict(_plain(document | parts | {"start": self.start}))

    @functools.cached_property
    def _forms(self) -> Forms:
        regions, resets, output, matrix = self._definition
        parser = Parser(self.variables, tuple(self._values))
        if not regions or not all(isinstance(region, Region) for region in regions):
            raise ModelError("A model needs at least one region, and each must be a Region.")
        if not all(isinstance(reset, Reset) for reset in resets):
            raise ModelError("Each of the resets must be a Reset.")
        same = dict(zip(self.variables, self.variables, strict=True))
        return Forms(
            fields=[_field(parser, region, f"region {number}") for number, region in enumerate(regions, 1)],
            faces=[_faces(parser, region.where) for region in regions],
            thresholds=[_threshold(parser, reset.when) for reset in resets],
            resets=[_rows(parser, reset.to, "A reset", same) for reset in resets],
            output=_output(parser, output, matrix),
        )


def _plain(given: Any) -> Any:
    if isinstance(given, Region | Reset):
        return _plain(vars(given))
    if isinstance(given, Mapping):
        return {key: _plain(value) for key, value in given.items() if value is not None}
    if isinstance(given, str):
        return given
    return [_plain(item) for item in given] if isinstance(given, Sequence | np.ndarray) else float(given)


def _items(given: Any, what: str, count: int | None = None) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Sequence | np.ndarray) or not getattr(given, "ndim", 1):
        raise ModelError(f"{what} must be a list, not {given!r}.")
    if count is not None and len(given) != count:
        raise ModelError(f"{what} must have {count} entries, one for each variable, but it has {len(given)}.")
    return list(given)


def _check_names(variables: tuple[str, ...], parameters: tuple[str, ...]) -> None:
    if not variables:
        raise ModelError("A model needs at least one variable.")
    names = variables + parameters
    for name in names:
        if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
            raise ModelError(f"{name!r} cannot name a variable or parameter: use a word that is not a Python keyword.")
        if names.count(name) > 1:
            raise ModelError(f'The name "{name}" is used twice among the variables and parameters.')
    if "sigma" in parameters:
        raise ModelError('"sigma" is the coupling strength, so give that parameter another name.')


def _rows(parser: Parser, given: Any, what: str, defaults: Mapping[str, Entry]) -> list[Affine]:
    """An expression for each variable, given in order or by name."""
    if not isinstance(given, Mapping):
        return [parser.affine(entry) for entry in _items(given, what, len(parser.variables))]
    entries = {**defaults, **given}
    for name in sorted(set(entries) ^ set(parser.variables), key=str):
        fault = "names the unknown variable" if name in entries else "has no entry for"
        raise ModelError(f'{what} {fault} "{name}". The variables are {", ".join(parser.variables)}.')
    return [parser.affine(entries[name]) for name in parser.variables]


def _matrix(parser: Parser, matrix: Any, constants: Any, what: str) -> list[Affine]:
    m = len(parser.variables)
    rows = [_items(row, f"Each row of {what}", m) for row in _items(matrix, what, m)]
    last = [0.0] * m if constants is None else _items(constants, f"The c beside {what}", m)
    return [dict(enumerate(map(parser.constant, [*row, c]))) for row, c in zip(rows, last, strict=True)]


def _field(parser: Parser, region: Region, which: str) -> list[Affine]:
    if region.field is not None and region.A is None and region.c is None:
        return _rows(parser, region.field, f"The field of {which}", {})
    if region.field is None and region.A is not None:
        return _matrix(parser, region.A, region.c, f"A in {which}")
    raise ModelError(f"Give {which} either a field, or A and c.")


def _faces(parser: Parser, where: Any) -> list[Affine]:
    conditions = [where] if isinstance(where, str) else _items(where, 'A region\'s "where"')
    return [face for text in conditions for face in parser.condition(text)]


def _threshold(parser: Parser, when: str) -> Affine:
    """The form that is positive until the reset happens."""
    if len(parser.condition(when)) != 1:
        raise ModelError(f'A reset happens at one plane, so "{when}" must be a single inequality.')
    return negative(parser.condition(when)[0])


def _output(parser: Parser, output: Any, matrix: Any) -> list[Affine]:
    if matrix is not None and output is not None:
        raise ModelError("Give either the output or the matrix H, not both.")
    if matrix is not None:
        return _matrix(parser, matrix, None, "H")
    first = parser.variables[0]
    return _rows(parser, {first: first} if output is None else output, "The output", dict.fromkeys(parser.variables, 0))
