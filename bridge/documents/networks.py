"""A network's types and layers, as the JSON documents of its results give them."""

from collections import Counter
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symmetry import Network


def types_and_layers(network: "Network") -> dict[str, Any]:
    """The number of nodes of each type and a line on each layer. Either is left out if there is only one."""
    document: dict[str, Any] = {}
    if len(network.type_names) > 1:
        document["types"] = dict(Counter(map(str, network.types or ())))
    if len(network.layers) > 1:
        document["layers"] = {
            name: {"edges": layer.edge_count, "directed": layer.directed, "coupling": layer.coupling}
            for name, layer in network.layers.items()
        }
    return document
