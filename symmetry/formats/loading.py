"""From the name of a file or of a built-in network to a `Network`."""

from ..builtin.names import built_in
from ..errors import InputError
from ..network import Coupling, Network
from ..weights import WEIGHT_TOLERANCE


def load(
    source: str, *, coupling: Coupling = "laplacian", simple: bool = False, tolerance: float = WEIGHT_TOLERANCE
) -> Network:
    """Build a built-in network."""
    content = built_in(source)
    if content is None:
        raise InputError(f"There is no built-in network {source}.")
    return Network(content, coupling=coupling, simple=simple, tolerance=tolerance, entries="weights", name=source)
