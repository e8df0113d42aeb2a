"""Redraw the computed figures and both tables of *Clusters in nonsmooth oscillator networks*.

Run `python examples/paper FOLDER`, and add the names of figures to draw only those.
"""

import sys
from pathlib import Path

import five_node
import single_nodes
import synchrony

FIGURES = {
    "firing-patterns": single_nodes.firing_patterns,
    "tonic-exponent": single_nodes.tonic_exponent,
    "master-stability": synchrony.master_stability,
    "ring-rasters": synchrony.ring_rasters,
    "table-symmetry": lambda: five_node.table("symmetry"),
    "lattice": five_node.lattice,
    "table-laplacian": lambda: five_node.table("laplacian"),
    "absolute-node": single_nodes.absolute,
    "switching": five_node.switching,
    "multipliers": five_node.multipliers,
    "absolute-diagram": five_node.absolute_diagram,
    "morris-lecar-node": single_nodes.morris_lecar,
    "morris-lecar-diagram": five_node.morris_lecar_diagram,
    "integrate-and-fire-states": five_node.integrate_and_fire_states,
}

folder, *chosen = sys.argv[1:] or ["figures"]
if unknown := set(chosen) - set(FIGURES):
    sys.exit(f"There is no figure {min(unknown)}. Choose from {', '.join(FIGURES)}.")
Path(folder).mkdir(parents=True, exist_ok=True)
for name in chosen or FIGURES:
    FIGURES[name]().savefig(Path(folder, f"{name}.png"), dpi=130)
    print(f"Wrote {Path(folder, name)}.png")
