"""Draw the README's picture: one state, the lattice, and the Morris-Lecar network's bifurcation diagram."""

import sys

from matplotlib.figure import Figure

import bridge
import dynamics
import symmetry

network = symmetry.load("five-node")
states = symmetry.catalogue(network)
diagram = bridge.scan(network, dynamics.models.morris_lecar(), vary={"sigma": (-0.03, 0.3)})
print("Stable somewhere:", *sorted(diagram.stable_intervals))

figure = Figure(figsize=(12, 3.8), layout="constrained")
left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1.1, 2.6])
bridge.plots.clusters(states["L3"], ax=left).set_title("One state: L3", size="medium")
bridge.plots.lattice(states, ax=middle)
bridge.plots.diagram(diagram, ax=right).set_title("Where each is stable, for Morris-Lecar nodes", size="medium")
right.set(xlim=(-0.03, 0.22), ylim=(3, 6.6))
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "overview.png", dpi=110)
