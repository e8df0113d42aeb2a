"""The order in which the karate club's clusters synchronise as sigma grows, with chaotic Rössler nodes.

Bayani and others, in "The transition to synchronization of networked systems" (arXiv:2303.08668), predict such an order
from the Laplacian alone. A cluster should hold once sigma times the least eigenvalue of its transverse modes passes the
zero of the master stability function. That is an approximation, since it takes the cluster to move like a lone node.
A sweep follows the true motion, so the two can be compared.
"""

import numpy as np

import bridge
import dynamics
import symmetry

karate = symmetry.load("karate")
node = dynamics.models.rossler().via("y")

threshold = bridge.msf(node, np.linspace(0, 1, 11)).stable_intervals[0][0]
print(f"The master stability function is negative from beta = {threshold:.2f}.")

result = bridge.sweep(karate, node, vary={"sigma": (0.02, 0.14, 7)}, settle=False, jobs=1)
state = result.cluster_state
laplacian = karate.matrix.toarray()


def least_eigenvalue(nodes):
    """That of the Laplacian's modes which break this cluster and leave every cluster's mean unchanged."""
    indicators = np.eye(state.cluster_count)[state.colouring]
    transverse = np.eye(len(karate)) - indicators @ np.linalg.pinv(indicators)
    values, modes = np.linalg.eigh(transverse @ laplacian @ transverse)
    members = [karate.nodes.index(label) for label in nodes]
    touches = np.linalg.norm((transverse @ modes)[members], axis=0) > 1e-6
    return values[touches].min()


print("Cluster               Predicted  Holds from")
for cluster in sorted(result.clusters, key=lambda cluster: -least_eigenvalue(cluster.nodes)):
    predicted = threshold / least_eigenvalue(cluster.nodes)
    found = f"{cluster.stable_intervals[-1][0]:.2f}" if cluster.stable_intervals else "beyond the sweep"
    print(f"{','.join(map(str, cluster.nodes)):22}{predicted:<11.2f}{found}")
bridge.plots.sweep(result).figure.savefig("cluster_sequence.png")
