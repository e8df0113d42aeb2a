"""Keeping the largest connected component of a network."""

import numpy as np

from ..base.wording import counted
from ..network.network import Network


def largest_component(network: Network) -> Network:
    """Return the component with the most nodes, or the first such. Edges of any layer and either direction connect."""
    from scipy.sparse.csgraph import connected_components

    joined = sum(abs(layer.weights) for layer in network.layers.values())
    count, component_of = connected_components(joined, directed=False)
    if count == 1:
        return network
    sizes = np.bincount(component_of)
    first_node = int(np.argmax(sizes[component_of]))
    kept = np.flatnonzero(component_of == component_of[first_node])
    note = f"Kept the largest of {count:,} components, and left out {counted(len(network) - len(kept), 'node')}."
    if (ties := int((sizes == len(kept)).sum())) > 1:
        note += f" {ties:,} are as large; this one holds node {network.nodes[first_node]}."
    return network.induced(kept, note)
