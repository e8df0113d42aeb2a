"""Define a node, find its cycle, and ask when a ring of them synchronises."""

import numpy as np

import bridge
import dynamics
import symmetry
from dynamics import Node, Region

# A van der Pol oscillator with its cubic replaced by three straight pieces.
node = Node(
    ["x", "y"],
    [
        Region("x < -1", ["mu * (-x - 2) - y", "x"]),
        Region("-1 < x < 1", ["mu * x - y", "x"]),
        Region("x > 1", ["mu * (2 - x) - y", "x"]),
    ],
    parameters={"mu": 1.5},
    output={"x": "x"},
    start=[2, 0],
    name="van-der-pol",
)
orbit = dynamics.find_orbit(node)
print(f"Period {orbit.period:.8f}, exponent {orbit.exponent:.8f}")

ring = symmetry.load("ring:6")
print(bridge.msf(node, np.linspace(-1, 4, 51), network=ring))
for verdict in bridge.stability(ring, node, sigma=-0.1):
    if verdict.stable:
        print(f"At sigma = -0.1, {verdict.label} is stable: {verdict.clusters}, {verdict.symmetry}")
