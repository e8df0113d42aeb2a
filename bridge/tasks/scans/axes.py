"""The ranges over which a scan varies its parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dynamics import Node
from dynamics.interface import Floats, finite_number

from ...base.errors import UsageError

# Each value along an axis costs a search or a whole scan, so more than this can only be a slip.
MOST_VALUES = 10_000
# A range narrower than this share of its ends is lost in the rounding of differences.
NARROWEST = 1e-7


def grid_values(low: float, high: float, count: int) -> Floats:
    """Evenly spaced values, with a zero among them exact."""
    values = np.linspace(low, high, count)
    return np.where(abs(values) < 1e-15 * abs(high - low), 0.0, values)


@dataclass(frozen=True)
class Axis:
    """A parameter's name and range, with a number of values if one was given."""

    name: str
    low: float
    high: float
    count: int | None

    @property
    def values(self) -> Floats:
        return grid_values(self.low, self.high, self.count or 2)


def checked_axes(vary: Any, node: Node) -> list[Axis]:
    """Read ``{name: (low, high)}``, or two names each with ``(low, high, count)``."""
    if not isinstance(vary, Mapping) or len(vary) not in (1, 2):
        raise UsageError('Vary one parameter for a diagram or two for a map, as in {"sigma": (-0.06, 0.02)}.')
    axes = [_axis(name, given, node) for name, given in vary.items()]
    if len(axes) == 2 and not all(axis.count for axis in axes):
        raise UsageError("A map needs the number of values of each parameter, as in sigma=0:0.1:21.")
    return axes


def _axis(name: str, given: Any, node: Node) -> Axis:
    if name != "sigma" and name not in node.parameters:
        raise UsageError(
            f'The model {node.name} has no parameter "{name}". Vary one of {", ".join(["sigma", *node.parameters])}.'
        )
    if not isinstance(given, Sequence | np.ndarray) or len(given) not in (2, 3):
        raise UsageError(f"The range of {name} must be (low, high) or (low, high, count), not {given!r}.")
    low, high = sorted(finite_number(end, f"Each end of the range of {name}") for end in given[:2])
    if not NARROWEST * max(abs(low), abs(high)) < high - low < np.inf:
        raise UsageError(
            f"The range of {name}, {low:g} to {high:g}, needs ends that differ. Use stability for one value."
        )
    if len(given) == 3 and given[2] not in range(2, MOST_VALUES + 1):
        raise UsageError(f"The number of values of {name} must be from 2 to {MOST_VALUES:,}, not {given[2]!r}.")
    return Axis(name, low, high, int(given[2]) if len(given) == 3 else None)
