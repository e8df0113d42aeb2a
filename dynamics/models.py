"""The built-in node models. Each function takes new values for any of its parameters.

>>> morris_lecar(I=0.12).parameters["I"]
0.12
"""

import math
import os
from collections.abc import Callable
from pathlib import Path

from .base.errors import ModelError
from .nodes.definition import Region, Reset
from .nodes.files import read_model
from .nodes.node import Node

__all__ = [
    "absolute", "chua", "fitzhugh_nagumo", "hindmarsh_rose", "hodgkin_huxley", "integrate_and_fire",
    "integrate_and_fire_planar", "izhikevich", "izhikevich_alpha", "kuramoto", "load", "logistic", "lorenz", "mckean",
    "morris_lecar", "names", "optoelectronic", "rossler", "stuart_landau", "van_der_pol", "wilson_cowan",
]  # fmt: skip

_FIRING = {"vth": 1, "vr": 0.2, "aw": 0, "bw": -1, "aL": -1, "aR": 1, "I": 0.1, "kappa": 0.75, "tau": 3}
_SUBTHRESHOLD = {"v < 0": "aL*v - w + I", "v > 0": "aR*v - w + I"}
_ADAPTATION = "(aw*v + bw*w) / tau"
_SPIKE = {"v": "vr", "w": "w + kappa/tau"}
_QUADRATIC_NEURON = ("0.04*v**2 + 5*v + 140 - u + I", "a*(b*v - u)")
_REGULAR_SPIKING = {"a": 0.02, "b": 0.2, "c": -65, "d": 8, "I": 10}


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


def van_der_pol(**parameters: float) -> Node:
    """``v'' = mu (1 - v^2) v' - v``, with w for ``v'``, coupled through v."""
    return Node(
        ["v", "w"],
        field=["w", "mu*(1 - v**2)*w - v"],
        parameters={"mu": 1},
        start=[2, 0],
        name="van-der-pol",
        description="A planar oscillator, which relaxes abruptly when mu is large",
    ).with_parameters(**parameters)


def fitzhugh_nagumo(**parameters: float) -> Node:
    """The FitzHugh-Nagumo neuron, coupled through v."""
    return Node(
        ["v", "w"],
        field=["v - v**3/3 - w + I", "eps*(v + a - b*w)"],
        parameters={"a": 0.7, "b": 0.8, "eps": 0.08, "I": 0.5},
        start=[-1, 1],
        name="fitzhugh-nagumo",
        description="A smooth planar neuron with a cubic nullcline",
    ).with_parameters(**parameters)


def stuart_landau(**parameters: float) -> Node:
    """``z' = (lam + i omega) z - (1 + i c) |z|^2 z`` for ``z = x + i y``, coupled through x."""
    return Node(
        ["x", "y"],
        field=["lam*x - omega*y - (x**2 + y**2)*(x - c*y)", "omega*x + lam*y - (x**2 + y**2)*(y + c*x)"],
        parameters={"lam": 1, "omega": 3, "c": 2},
        start=[1, 0],
        name="stuart-landau",
        description="The normal form of a Hopf bifurcation, whose cycle is a circle",
    ).with_parameters(**parameters)


def hodgkin_huxley(**parameters: float) -> Node:
    """The Hodgkin-Huxley neuron, in mV and ms. Coupling through v is added to ``v'``, not to ``C v'``."""
    return Node(
        ["v", "m", "h", "n"],
        field=[
            "(I - gNa*m**3*h*(v - ENa) - gK*n**4*(v - EK) - gL*(v - EL))/C",
            "(1 - m)/exprel(-(v + 40)/10) - 4*exp(-(v + 65)/18)*m",
            "0.07*exp(-(v + 65)/20)*(1 - h) - h/(1 + exp(-(v + 35)/10))",
            "0.1*(1 - n)/exprel(-(v + 55)/10) - 0.125*exp(-(v + 65)/80)*n",
        ],
        parameters={"I": 10, "C": 1, "gNa": 120, "gK": 36, "gL": 0.3, "ENa": 50, "EK": -77, "EL": -54.387},
        start=[-65, 0.05, 0.6, 0.32],
        name="hodgkin-huxley",
        description="The squid's giant axon, with sodium and potassium currents",
    ).with_parameters(**parameters)


def izhikevich(**parameters: float) -> Node:
    """Izhikevich's neuron. Its output v jumps at a spike, so networks can only be simulated."""
    return Node(
        ["v", "u"],
        field=_QUADRATIC_NEURON,
        resets=[Reset("v >= 30", {"v": "c", "u": "u + d"})],
        parameters=_REGULAR_SPIKING,
        start=[-65, -13],
        name="izhikevich",
        description="A quadratic neuron with a reset",
    ).with_parameters(**parameters)


def izhikevich_alpha(**parameters: float) -> Node:
    """Izhikevich's neuron with an alpha-function synapse s, which drives its neighbours' v."""
    return Node(
        ["v", "u", "s", "q"],
        field=[*_QUADRATIC_NEURON, "alpha*(q - s)", "-alpha*q"],
        resets=[Reset("v >= 30", {"v": "c", "u": "u + d", "q": "q + alpha"})],
        parameters=_REGULAR_SPIKING | {"alpha": 0.2},
        output={"v": "s"},
        start=[-65, -13, 0, 0],
        name="izhikevich-alpha",
        description="The quadratic neuron, coupled by an alpha-function synapse",
    ).with_parameters(**parameters)


def wilson_cowan(**parameters: float) -> Node:
    """Excitatory and inhibitory populations u and v, whose firing rate is a ramp of width eps from 0 to 1.

    The other nodes' u arrives inside the firing rate of u.
    """
    return Node(
        ["u", "v"],
        define={"excitation": "Iu + wuu*u - wvu*v + drive", "inhibition": "Iv + wuv*u - wvv*v"},
        field=["min(max(excitation/eps, 0), 1) - u", "(min(max(inhibition/eps, 0), 1) - v)/tau"],
        inputs={"drive": "u_j"},
        parameters={"eps": 0.04, "tau": 0.6, "Iu": -0.05, "Iv": -0.3, "wuu": 1, "wvu": 2, "wuv": 1, "wvv": 0.25},
        start=[0.3, 0.05],
        name="wilson-cowan",
        description="Two neural populations with a piecewise-linear firing rate, coupled inside that rate",
    ).with_parameters(**parameters)


def kuramoto(**parameters: float) -> Node:
    """A phase that turns at the rate omega, coupled by ``sin(theta_j - theta_i - alpha)``. It wraps at pi."""
    return Node(
        ["theta"],
        field=["omega + pull"],
        inputs={"pull": "sin(theta_j - theta_i - alpha)"},
        resets=[Reset("theta >= pi", ["theta - 2*pi"]), Reset("theta <= -pi", ["theta + 2*pi"])],
        parameters={"omega": 1, "alpha": 0},
        start=[0],
        name="kuramoto",
        description="A phase oscillator with sine coupling, which lags by alpha",
    ).with_parameters(**parameters)


def rossler(**parameters: float) -> Node:
    """Rössler's system, coupled through x."""
    return Node(
        ["x", "y", "z"],
        field=["-y - z", "x + a*y", "b + z*(x - c)"],
        parameters={"a": 0.2, "b": 0.2, "c": 9},
        start=[1, 1, 0.1],
        name="rossler",
        description="A chaotic spiral in three dimensions",
    ).with_parameters(**parameters)


def lorenz(**parameters: float) -> Node:
    """Lorenz's system, coupled through x."""
    return Node(
        ["x", "y", "z"],
        field=["s*(y - x)", "x*(r - z) - y", "x*y - b*z"],
        parameters={"s": 10, "r": 28, "b": 2},
        start=[1, 1, 20],
        name="lorenz",
        description="Chaotic convection, with two lobes",
    ).with_parameters(**parameters)


def hindmarsh_rose(**parameters: float) -> Node:
    """The Hindmarsh-Rose neuron, coupled through x."""
    return Node(
        ["x", "y", "z"],
        field=["y + 3*x**2 - x**3 - z + I", "1 - 5*x**2 - y", "r*(s*(x - x0) - z)"],
        parameters={"I": 3.2, "r": 0.006, "s": 4, "x0": -1.6},
        start=[-1, -5, 3],
        name="hindmarsh-rose",
        description="A neuron that bursts chaotically",
    ).with_parameters(**parameters)


def logistic(**parameters: float) -> Node:
    """The map ``f(x) = r x (1 - x)``, coupled through f."""
    return Node(
        ["x"],
        define={"f": "r*x*(1 - x)"},
        map=["f + mixing"],
        inputs={"mixing": "f_j"},
        parameters={"r": 3.9},
        start=[0.3],
        name="logistic",
        description="A chaotic map of the interval, in discrete time",
    ).with_parameters(**parameters)


def optoelectronic(**parameters: float) -> Node:
    """The map ``x -> beta I(x) + delta`` modulo 2 pi, coupled through the light's intensity ``I = (1 - cos x)/2``."""
    return Node(
        ["x"],
        define={"intensity": "(1 - cos(x))/2"},
        map=["mod(beta*intensity + light + delta, 2*pi)"],
        inputs={"light": "intensity_j"},
        parameters={"beta": 1.45 * math.pi, "delta": 0.525},
        start=[1],
        name="optoelectronic",
        description="The phase shift of a light modulator under feedback, in discrete time",
    ).with_parameters(**parameters)


_BUILT_IN: dict[str, Callable[[], Node]] = {
    model.__name__.replace("_", "-"): model
    for model in (
        absolute, morris_lecar, integrate_and_fire_planar, integrate_and_fire, mckean, chua,
        van_der_pol, fitzhugh_nagumo, stuart_landau, hodgkin_huxley, izhikevich, izhikevich_alpha, wilson_cowan,
        kuramoto, rossler, lorenz, hindmarsh_rose, logistic, optoelectronic,
    )
}  # fmt: skip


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
