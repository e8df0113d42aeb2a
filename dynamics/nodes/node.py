"""The model of one node."""

import copy
import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_array, finite_number, read_only
from ..base.errors import ModelError
from ..base.notebook import html_facts
from .affine import affine_node, outline
from .definition import Definition, Entry, Matrix, Region, Reset, Rows, listed, plain
from .equations import Equations, within
from .phases import Wraps, unwrapped, wraps_of
from .probing import Probe
from .scales import Scales
from .sizes import coupling_gain, nonlinear_scales
from .tables import Tables
from .terms import parts_of_kind
from .tiling import check_tiling

# The arguments of `Node` that go by another name in a model file.
FILE_KEYS = {"regions": "region", "resets": "reset", "inputs": "input"}
# What a node works out when first asked, and which changes with its parameters.
_AT_PARAMETERS = (
    "_compared",
    "equations",
    "tables",
    "coupling_gain",
    "output_jumps",
    "has_kink_at_synchrony",
    "field_jumps",
    "wraps",
)


class Node:
    """An oscillator: its equations, its resets, and how it is coupled.

    The equations are one of ``field``, with an expression for each variable's derivative; ``regions``, each with its
    own field; and ``map``, with each variable's next value. ``define`` names expressions for use in later ones.

    ``inputs`` names functions of a sender's variables ``v_j`` and the receiver's ``v_i``. In the equations, an input's
    name stands for its coupled sum. ``output`` gives a linear coupling ``H x`` as an expression for each variable that
    receives it, or ``H`` gives the matrix. With none of these, the first variable is coupled to itself. ``start`` is a
    state from which the node reaches its usual rhythm.

    >>> leaky = Node(["v"], field=["I - v"], resets=[Reset("v >= 1", {"v": 0})], parameters={"I": 2})
    >>> leaky.with_parameters(I=3).field([0.5]).tolist()
    [2.5]
    """

    def __init__(
        self,
        variables: Sequence[str],
        regions: Sequence[Region] | None = None,
        *,
        field: Rows | None = None,
        map: Rows | None = None,
        define: Mapping[str, Entry] | None = None,
        inputs: Mapping[str, Entry] | None = None,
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
        self.name = str(name)
        self.description = str(description)
        self.variables: tuple[str, ...] = tuple(listed(variables, "The variables"))
        self._own_variables = self.variables
        self._values = {
            key: finite_number(value, f'The parameter "{key}"') for key, value in (parameters or {}).items()
        }
        regions = None if regions is None else listed(regions, "The regions")
        definition = Definition(regions, listed(resets, "The resets"), output, H, field, map, define, inputs)
        self._definition = copy.deepcopy(definition)
        self._parsed = self._definition.equations(self._own_variables, tuple(self._values))
        self.start = None
        if start is not None:
            self.start = read_only(finite_array(start, "The model's start", (len(self.variables),)))
        self._scales = _natural_scales(self)
        self.check()

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:g}" for name, value in self._values.items())
        return f"Node({self.name}: {' '.join(self.variables)}{values})"

    def _repr_html_(self) -> str:
        return html_facts(self, {"About": self.description, "Variables": ", ".join(self.variables), **self._values})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self._compared == other._compared

    @functools.cached_property
    def _compared(self) -> dict[str, Any]:
        """The document, kept because every search asks whether its node is one that has been studied."""
        return self.document()

    def __hash__(self) -> int:
        return hash((self.name, self.variables, frozenset(self._values.items())))

    def __copy__(self) -> "Node":
        node = object.__new__(Node)
        vars(node).update(vars(self))
        return node

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_parsed", *_AT_PARAMETERS)}

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter."""
        return MappingProxyType(self._values)

    @property
    def dimension(self) -> int:
        """The number of variables, m."""
        return len(self.variables)

    @property
    def is_map(self) -> bool:
        """Whether time is discrete."""
        return self._definition.map is not None

    @property
    def H(self) -> Floats:
        """The output matrix, m x m. It leaves out named inputs."""
        return self._outline().output

    def with_parameters(self, /, **values: float) -> "Node":
        """The same model with some parameters changed."""
        for name, value in values.items():
            if name not in self._values:
                known = f"Its parameters are {', '.join(self._values)}" if self._values else "It has none"
                raise ModelError(f'The model {self.name} has no parameter "{name}". {known}.')
            values[name] = finite_number(value, f'The parameter "{name}"')
        if not values:
            return self
        node = self._changed(_values=self._values | values, _scales=_natural_scales(self.varied(values)))
        node.check()
        return node

    def via(self, source: str, target: str | None = None) -> "Node":
        """The same model, coupled linearly from the variable ``source`` to ``target``, or by default to itself."""
        target = source if target is None else target
        for name in (source, target):
            if name not in self.variables:
                known = ", ".join(self.variables)
                raise ModelError(f'The model {self.name} has no variable "{name}". Its variables are {known}.')
        if self.input_names:
            raise ModelError(
                f"The model {self.name} is coupled by its own inputs ({', '.join(self.input_names)}), so it cannot be "
                "coupled via a variable. To couple it otherwise, write it as a model file."
            )
        return Node(**self._arguments(output={target: source}, H=None))

    def field(self, points: Any) -> Floats:
        """The uncoupled field F at points of shape (..., m), or a map's next state. It is NaN beyond a threshold."""
        x = finite_array(points, "The points")
        if x.shape[-1:] != (self.dimension,):
            raise ModelError(f"Each point must have {self.dimension} coordinates, but the shape is {x.shape}.")
        equations = self.equations
        margins = self.probe.at([jump.threshold for jump in equations.jumps], x)
        return np.where((margins >= 0).all(axis=-1, keepdims=True), self.probe.at(equations.field, x), np.nan)

    def surfaces(self, points: Floats) -> Floats:
        """Internal. Along a last axis, a function for each kink, switch and threshold that is zero on it."""
        equations = self.equations
        kinks = [kink.arguments[0] for piece in equations.pieces for kink in parts_of_kind(piece.field, "kink")]
        switches = [condition.margin for piece in equations.pieces for condition in piece.conditions]
        return self.probe.at([*kinks, *switches, *(jump.threshold for jump in equations.jumps)], points)

    @functools.cached_property
    def equations(self) -> Equations:
        """Internal. The node as terms."""
        return self._parsed.with_whole_powers(self._values)

    @functools.cached_property
    def tables(self) -> Tables | None:
        """Internal. The node as arrays, if it is piecewise linear in continuous time."""
        affine = None if self.is_map else affine_node(self.equations)
        return None if affine is None else affine.tables(self._values)

    @property
    def scales(self) -> Scales:
        """Internal. The typical size of each variable, and the node's rates."""
        return self._scales

    @property
    def probe(self) -> Probe:
        """Internal. The equations at these parameters, to be worked out at points."""
        units = self._scales.units
        return Probe(self.equations, self._values, units / 2 if self.start is None else self.start, units)

    @functools.cached_property
    def coupling_gain(self) -> float:
        """Internal. The size, in units, of the field's derivative by a sender's state, for each unit of sigma."""
        return coupling_gain(self.probe)

    @property
    def input_names(self) -> tuple[str, ...]:
        """Internal. The named inputs, each of which is summed over the layer of its name."""
        return tuple(self._parsed.inputs)

    @property
    def has_output(self) -> bool:
        """Internal. Whether there is an ``H x``, which applies to every layer."""
        return not self.input_names or any(row.reads for row in self._parsed.output)

    @functools.cached_property
    def output_jumps(self) -> bool:
        """Internal. Whether a reset changes what the node sends to others of its kind."""
        if self.tables is None:
            return self.probe.hears_jump(self.probe)
        tables = self.tables.in_units(self._scales.units)
        return any(tables.jumps_at_a_reset(output) for output in (tables.output, *tables.inputs.values()))

    @functools.cached_property
    def has_kink_at_synchrony(self) -> bool:
        """Internal. Whether an input has no derivative between nodes that are in the same state."""
        return self.tables is None and self.probe.has_kink_at_synchrony()

    @functools.cached_property
    def field_jumps(self) -> bool:
        """Internal. Whether the field is discontinuous across some boundary between regions."""
        return self.probe.field_jumps()

    @functools.cached_property
    def wraps(self) -> Wraps | None:
        """Internal. The node's resets, if it has some and they only wrap its phases."""
        return wraps_of(self.probe)

    def without_resets(self) -> "Node":
        """Internal. The same equations, for a run in which phases grow freely."""
        return self._changed(_parsed=unwrapped(self._parsed))

    def with_variables(self, variables: tuple[str, ...]) -> "Node":
        """Internal. The same model within more variables, or in another order. Those that it lacks decay to zero."""
        if variables == self.variables:
            return self

        def widened(values: Floats, others: float) -> Floats:
            by_name = dict(zip(self.variables, values.tolist(), strict=True))
            return np.array([by_name.get(name, others) for name in variables])

        return self._changed(
            variables=variables,
            start=None if self.start is None else widened(self.start, 0.0),
            _scales=replace(self._scales, units=widened(self._scales.units, 1.0)),
            _parsed=within(self._parsed, variables, self._scales.fastest),
        )

    def check(self) -> None:
        """Internal. Refuse the model if it makes no sense at its parameters."""
        if self.tables is None:
            self.equations.constants.at(self._values)
        if self.equations.has_planes:
            check_tiling(self._outline(), self.variables, self._scales.units)
        else:
            self.probe.check_tiling()

    def varied(self, values: Mapping[str, float]) -> "Node":
        """Internal. `with_parameters` without its checks and in the same units, for a continuation's inner loop."""
        return self._changed(_values=self._values | dict(values))

    def document(self) -> dict[str, Any]:
        """Internal. The definition as plain data, laid out as in a model file."""
        return {FILE_KEYS.get(key, key): value for key, value in plain(self._arguments()).items()}

    def _arguments(self, **changes: Any) -> dict[str, Any]:
        """What makes this node again, with some changes."""
        heading = {"name": self.name, "description": self.description, "variables": self.variables}
        return {**heading, "parameters": self._values, **vars(self._definition), "start": self.start, **changes}

    def _changed(self, **attributes: Any) -> "Node":
        node = copy.copy(self)
        vars(node).update(attributes)
        for name in _AT_PARAMETERS:
            vars(node).pop(name, None)
        return node

    @functools.cached_property
    def _parsed(self) -> Equations:
        """A node that comes from another process is parsed again only if its equations are needed."""
        parsed = self._definition.equations(self._own_variables, tuple(self._values))
        if self.variables == self._own_variables:
            return parsed
        return within(parsed, self.variables, self._scales.fastest)

    def _outline(self) -> Tables:
        """The regions as they were written, and the output, as arrays."""
        affine = affine_node(outline(self.equations))
        tables = None if affine is None else affine.tables(self._values)
        assert tables is not None
        return tables


def _natural_scales(node: Node) -> Scales:
    """The scales of a node, which is refused if its constants have no value at its parameters."""
    node.equations.constants.at(node.parameters)
    if node.tables is None:
        return nonlinear_scales(node.equations, node.parameters, node.start)
    return node.tables.scales(node.start)
