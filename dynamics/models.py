"""The built-in node models. Each function takes new values for any of its parameters.

>>> morris_lecar(I=0.12).parameters["I"]
0.12
"""

import os
from collections.abc import Callable
from pathlib import Path

from .base.errors import ModelError
from .nodes.files import read_model
from .nodes.node import Node, Region, Reset

__all__ = [
    "absolute", "chua", "integrate_and_fire", "integrate_and_fire_planar", "load", "mckean", "morris_lecar", "names",
]  # fmt: skip

_FIRING = {"vth": 1, "vr": 0.2, "aw": 0, "bw": -1, "aL": -1, "aR": 1, "I": 0.1, "kappa": 0.75, "tau": 3}
_SUBTHRESHOLD = {"v < 0": "aL*v - w + I", "v > 0": "aR*v - w + I"}
_ADAPTATION = "(aw*v + bw*w) / tau"
_SPIKE = {"v": "vr", "w": "w + kappa/tau"}


def absolute(**parameters: float) -> Node:
    """``v' = |v| - w``, ``w' = v - vbar - g (w - wbar)``, coupled through v."""
    recovery = "v - vbar - g*(w - wbar)"
    return Node(
        ["v", "w"],
        [Region("v < 0", ["-v - w", recovery]), Region("v > 0", ["v - w", recovery])],
        parameters={"vbar": 0.1, "wbar": -0.1, "g": 0.5},
        start=[0, -0.3],
        name="absolute",
        description="A continuous planar oscillator with a V-shaped nullcline",
    ).with_parameters(**parameters)


def morris_lecar(**parameters: float) -> Node:
    """The piecewise-linear Morris-Lecar neuron. Coupling through v is added to ``v'``, not to ``C v'``."""
    currents = {"v < a/2": "-v", "a/2 < v < (1 + a)/2": "v - a", "v > (1 + a)/2": "1 - v"}
    gates = {"v < b": "gamma1", "v > b": "gamma2"}
    return Node(
        ["v", "w"],
        [
            Region([piece, side], [f"({current} - w + I) / C", f"(v - b) / {gamma} - w + bstar"])
            for piece, current in currents.items()
            for side, gamma in gates.items()
        ],
        parameters={"gamma1": 2, "gamma2": 0.25, "C": 0.825, "I": 0.1, "a": 0.25, "b": 0.5, "bstar": 0.2},
        start=[0.5, 0.165],
        name="morris-lecar",
        description="A continuous planar neuron, bistable between rest and firing",
    ).with_parameters(**parameters)


def integrate_and_fire_planar(**parameters: float) -> Node:
    """The adaptive integrate-and-fire neuron. Its output v jumps at a spike, so networks can only be simulated."""
    return Node(
        ["v", "w"],
        [Region(side, [voltage, _ADAPTATION]) for side, voltage in _SUBTHRESHOLD.items()],
        resets=[Reset("v >= vth", _SPIKE)],
        parameters=_FIRING,
        start=[0.2, 0.36],
        name="integrate-and-fire-planar",
        description="An adaptive neuron with a reset, which fires tonically, in doublets or in bursts",
    ).with_parameters(**parameters)


def integrate_and_fire(**parameters: float) -> Node:
    """The adaptive integrate-and-fire neuron with an alpha-function synapse s, which drives its neighbours' v."""
    return Node(
        ["v", "w", "s", "u"],
        [Region(side, [voltage, _ADAPTATION, "alpha*(u - s)", "-alpha*u"]) for side, voltage in _SUBTHRESHOLD.items()],
        resets=[Reset("v >= vth", _SPIKE | {"u": "u + alpha"})],
        parameters=_FIRING | {"alpha": 0.4},
        output={"v": "s"},
        start=[0.2, 0.36, 0.24, 0.53],
        name="integrate-and-fire",
        description="The same neuron, coupled by an alpha-function synapse",
    ).with_parameters(**parameters)


def mckean(**parameters: float) -> Node:
    """``v' = -gamma v + mu step(v - a) - w + I``, ``w' = b v``, coupled through v. The field jumps at ``v = a``."""
    return Node(
        ["v", "w"],
        [Region("v < a", ["-gamma*v - w + I", "b*v"]), Region("v > a", ["-gamma*v + mu - w + I", "b*v"])],
        parameters={"gamma": 1, "mu": 3, "a": 0.3, "b": 2, "I": 0},
        start=[1, 0],
        name="mckean",
        description="A planar neuron whose field is discontinuous",
    ).with_parameters(**parameters)


def chua(**parameters: float) -> Node:
    """Chua's circuit, coupled through x. The diode has slope m0 for ``|x| < 1`` and m1 outside."""
    diode = {"x < -1": "m1*(x + 1) - m0", "-1 < x < 1": "m0*x", "x > 1": "m1*(x - 1) + m0"}
    return Node(
        ["x", "y", "z"],
        [Region(side, [f"alpha*(y - x - ({current}))", "x - y + z", "-beta*y"]) for side, current in diode.items()],
        parameters={"alpha": 15.6, "beta": 28, "m0": -8 / 7, "m1": -5 / 7},
        start=[0.7, 0, 0],
        name="chua",
        description="A three-dimensional circuit with a chaotic double scroll",
    ).with_parameters(**parameters)


_BUILT_IN: dict[str, Callable[[], Node]] = {
    model.__name__.replace("_", "-"): model
    for model in (absolute, morris_lecar, integrate_and_fire_planar, integrate_and_fire, mckean, chua)
}


def names() -> tuple[str, ...]:
    """The names of the built-in models."""
    return tuple(_BUILT_IN)


def load(source: str | os.PathLike[str], /, **parameters: float) -> Node:
    """The built-in model of this name, or the model in this TOML file."""
    if isinstance(source, str) and source in _BUILT_IN:
        return _BUILT_IN[source]().with_parameters(**parameters)
    path = Path(source)
    if not (path.suffix or len(path.parts) > 1 or os.path.isfile(path)):
        raise ModelError(f'There is no model "{source}". Give a TOML file or one of {", ".join(_BUILT_IN)}.')
    return read_model(path).with_parameters(**parameters)
