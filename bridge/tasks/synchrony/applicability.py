"""Whether a master stability function applies: it needs identical nodes, and one matrix that couples them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import symmetry
from dynamics import Node
from dynamics.interface import Coupling
from symmetry.interface import listed

from ...base.errors import UsageError
from ...core.setting import model_for, outline
from ...core.spectra import ZERO, row_norm

_INSTEAD = "Use stability or sweep with the clusters coarsest."


@dataclass(frozen=True)
class Synchrony:
    """The synchronous state of a network with one layer and no types, and the sum of each row of its matrix."""

    state: "symmetry.ClusterState"
    coupling: Coupling
    row_sum: float


def one_node(node: Any, network: Any) -> Node:
    """The model that all nodes share. Types do not matter if their models are the same."""
    if network is not None and not isinstance(network, symmetry.Network):
        hint = " Pass its .network, or use stability." if isinstance(network, symmetry.ClusterState) else ""
        raise UsageError(f"msf takes a symmetry.Network, but got a {type(network).__name__}.{hint}")
    if network is not None:
        node = model_for(network, node)
    elif isinstance(node, Mapping):
        raise UsageError("A lone node has no type, so give one model, or a network that has those types.")
    first, *others = node.values() if isinstance(node, Mapping) else [node]
    if not isinstance(first, Node):
        raise UsageError(f"Expected a node, such as dynamics.models.absolute(), but got a {type(first).__name__}.")
    if any(other != first for other in others):
        raise UsageError(f"msf does not apply: it needs identical nodes, but the types' models differ. {_INSTEAD}")
    return first


def identical_nodes(network: "symmetry.Network", node: Node, coupling: Coupling | None) -> Synchrony:
    """Forget the types, and add up the layers, which is sound if all act through the node's one output."""
    outline(network, node, 0.0)
    layers = list(network.layers.values())
    if len(layers) > 1 and node.input_names:
        raise UsageError(
            f"msf does not apply: the layers {listed(list(network.layers))} act through different inputs, so no one "
            f"eigenvalue describes a perturbation. {_INSTEAD}"
        )
    if network.coupling == "mixed":
        raise UsageError(f"msf does not apply: some layers have Laplacian coupling and some adjacency. {_INSTEAD}")
    if coupling not in (None, network.coupling):
        raise UsageError(f"The network has {network.coupling} coupling, not {coupling}.")
    plain = network
    if len(layers) > 1 or network.types is not None:
        weights = sum(layer.weights for layer in layers)
        plain = symmetry.Network(weights, nodes=network.nodes, coupling=network.coupling, entries="weights")
    state = symmetry.cluster_state(plain, "sync")
    total = float(state.quotient.sum())
    return Synchrony(state, network.coupling, total if abs(total) > ZERO * row_norm(plain.matrix) else 0.0)
