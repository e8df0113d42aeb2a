"""Which cells of a small circuit fire together? Four excitatory cells drive two inhibitory ones, which answer."""

import numpy as np

import bridge
import symmetry
from dynamics import Node

cells = ["E1", "E2", "E3", "E4", "I1", "I2"]
types = [name[0] for name in cells]
is_excitatory = np.array(types) == "E"

# Entry [i, j] is the weight of cell j on cell i. Gap junctions join the excitatory cells in a ring, and the other two.
gap = np.zeros((6, 6))
for i, j in (0, 1), (1, 2), (2, 3), (3, 0), (4, 5):
    gap[i, j] = gap[j, i] = 1
excitation = np.outer(~is_excitatory, is_excitatory).astype(float)
inhibition = excitation.T
network = symmetry.Network(
    {"gap": gap, "excitation": excitation, "inhibition": inhibition},
    nodes=cells,
    types=types,
    coupling={"excitation": "adjacency", "inhibition": "adjacency"},
)
print(f"The group has order {symmetry.automorphisms(network).order}, with {len(symmetry.catalogue(network))} states.")

# A FitzHugh-Nagumo neuron with an input for each layer. With less current it is silent unless it is driven.
neuron = Node(
    ["v", "w"],
    field=["v - v**3/3 - w + I + gap + (2 - v)*excitation + (-2 - v)*inhibition", "0.08*(v + 0.7 - 0.8*w)"],
    define={"release": "1/(1 + exp(-5*v))"},
    inputs={"gap": "v_j", "excitation": "release_j", "inhibition": "release_j"},
    parameters={"I": 0.5},
    start=[-1, 1],
    name="neuron",
)
nodes = {"E": neuron, "I": neuron.with_parameters(I=0.2)}

# No state joins an excitatory cell to an inhibitory one. In the coarsest, each kind fires as one.
state = symmetry.cluster_state(network, "coarsest")
for strength in 0.05, -0.02:
    sigma = {"gap": strength, "excitation": 0.03, "inhibition": 0.03}
    verdict = bridge.stability(state, nodes, sigma=sigma, effort=0.2)[0]
    print(f"With gap junctions of {strength}, the rhythm of period {verdict.period:.4f} is {verdict.outcome}.")
