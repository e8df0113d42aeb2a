"""Results that are kept for as long as their network is."""

from typing import Any

from ..network.network import Network
from .errors import InputError


def memory(network: Network) -> dict[object, Any]:
    """The network's own store. It is not pickled or copied with the network."""
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, not a {type(network).__name__}. "
            "Make one with symmetry.load(name or file) or symmetry.Network(matrix or graph)."
        )
    store: dict[object, Any] = vars(network).setdefault("_memory", {})
    return store
