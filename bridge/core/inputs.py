"""The inputs of a long job as plain data, which its folder keeps so that only the same job resumes."""

from typing import Any

import symmetry
from symmetry.interface import plain


def network_document(network: "symmetry.Network") -> dict[str, Any]:
    """All that a scan's result depends on. The network's name is left out, so that its file may move."""
    weights = network.weights.tocoo()
    return {
        "nodes": plain(network.nodes),
        "coupling": network.coupling,
        "rows": weights.row.tolist(),
        "columns": weights.col.tolist(),
        "weights": weights.data.tolist(),
    }
