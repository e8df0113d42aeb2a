"""Which cluster states of the five-node network are stable when its nodes are optoelectronic maps.

Sorrentino and others, in "Complete Characterization of Stability of Cluster Synchronization in Complex Dynamical
Networks" (arXiv:1507.04381), judged every state of this network and then saw them in an electro-optic experiment.
A map's motion is seldom periodic, so each state is judged by its transverse Lyapunov exponents.
"""

import numpy as np

import bridge
import dynamics
import symmetry

network = symmetry.load("five-node")
node = dynamics.models.optoelectronic()

synchrony = bridge.msf(node, np.linspace(0, 8, 33), network=network)
for low, high in synchrony.sigma_intervals:
    print(f"By the master stability function, synchrony is stable for sigma from {low:.2f} to {high:.2f}.")

for state in symmetry.catalogue(network):
    if state.cluster_count < len(network):
        result = bridge.sweep(state, node, vary={"sigma": (0.2, 2, 10)}, settle=False, jobs=1)
        stable = [f"{point.parameter:.1f}" for point in result.points if set(point.verdicts) == {"stable"}]
        print(f"{state.label} is stable at sigma = {', '.join(stable) or 'none of these'}")
