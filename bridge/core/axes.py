"""The ranges over which parameters are varied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import symmetry
from dynamics import ClusterSystem
from dynamics.interface import Floats, Model, Strength, engine_for, finite_number, is_strength

from ..base.errors import UsageError
from .setting import model_for, outline, strength_for

# Each value along an axis costs a search or a whole scan, so more than this can only be a slip.
MOST_VALUES = 10_000
# A range narrower than this share of its ends is lost in the rounding of differences...
NARROWEST = 1e-7
# ...and so is a coupling that adds less than this share to the nodes' own rates.
WEAKEST = 1e-10
# The square of a range's length must be a number, so the length lies between this and its reciprocal.
SHORTEST = 1e-150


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


@dataclass(frozen=True, eq=False)
class Variation:
    """Checked axes, with the model and the strengths that they vary, and the `outline` of the network's equations."""

    axes: tuple[Axis, ...]
    node: Model
    sigma: Strength
    outline: ClusterSystem

    @property
    def fixed_sigma(self) -> Strength | None:
        """The strengths that are not varied, or None if there are none."""
        names = {axis.name for axis in self.axes}
        if "sigma" in names:
            return None
        if not isinstance(self.sigma, Mapping):
            return None if any(map(is_strength, names)) else self.sigma
        return {layer: value for layer, value in self.sigma.items() if f"sigma.{layer}" not in names} or None


def checked_variation(vary: Any, network: "symmetry.Network", node: Any, sigma: Any) -> Variation:
    """Read ``{name: (low, high)}``, or two names each with ``(low, high, count)``, and what stays fixed."""
    if not isinstance(vary, Mapping) or len(vary) not in (1, 2) or not all(isinstance(name, str) for name in vary):
        raise UsageError('Vary one parameter for a diagram or two for a map, as in {"sigma": (-0.06, 0.02)}.')
    if "sigma" in vary and (sigma is not None or sum(map(is_strength, vary)) > 1):
        raise UsageError("Sigma cannot be both fixed and varied, nor varied twice.")
    node = model_for(network, node, vary)
    strength = strength_for(network, sigma, vary)
    system = outline(network, node, 0 if strength is None else strength)
    axes = tuple(_axis(name, given, system) for name, given in vary.items())
    if len(axes) == 2 and not all(axis.count for axis in axes):
        raise UsageError("A map needs the number of values of each parameter, as in sigma=0:0.1:21.")
    if strength is None and "sigma" not in vary and any(system.parallel.links.norms):
        raise UsageError(f"Varying {axes[0].name} needs a fixed coupling strength: give sigma.")
    for axis in axes:
        _require_noticeable(axis, network, system)
    return Variation(axes, node, system.sigma, system)


def _axis(name: str, given: Any, system: ClusterSystem) -> Axis:
    if name not in system.parameter_names:
        raise UsageError(
            f'The model {system.population.name} has no parameter "{name}". '
            f"Vary one of {', '.join(system.parameter_names)}."
        )
    if not isinstance(given, Sequence | np.ndarray) or len(given) not in (2, 3):
        raise UsageError(f"The range of {name} must be (low, high) or (low, high, count), not {given!r}.")
    low, high = sorted(finite_number(end, f"Each end of the range of {name}") for end in given[:2])
    if not high - low > NARROWEST * max(abs(low), abs(high)):
        raise UsageError(
            f"The range of {name}, {low:g} to {high:g}, needs ends that differ. Use stability for one value."
        )
    if not SHORTEST < high - low < 1 / SHORTEST:
        width = "narrow" if high - low < 1 else "wide"
        raise UsageError(f"The range of {name}, {low:g} to {high:g}, is too {width} to compute with.")
    if len(given) == 3 and given[2] not in range(2, MOST_VALUES + 1):
        raise UsageError(f"The number of values of {name} must be from 2 to {MOST_VALUES:,}, not {given[2]!r}.")
    return Axis(name, low, high, int(given[2]) if len(given) == 3 else None)


def _require_noticeable(axis: Axis, network: "symmetry.Network", system: ClusterSystem) -> None:
    """Refuse a range of strengths throughout which the coupling is lost in rounding."""
    if not is_strength(axis.name):
        return
    layers = (layer for name, layer in network.layers.items() if axis.name in ("sigma", f"sigma.{name}"))
    weight = max(float(abs(layer.links).max()) for layer in layers)
    uncoupled = system.strengthened(0)
    coupled = uncoupled.varied(axis.name, weight * max(abs(axis.low), abs(axis.high)))
    if weight and engine_for(coupled).rate() <= (1 + WEAKEST) * engine_for(uncoupled).rate():
        raise UsageError(
            f"The range of {axis.name}, {axis.low:g} to {axis.high:g}, is too narrow: the coupling stays so weak that "
            "its effect is lost in rounding."
        )
