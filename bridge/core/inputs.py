"""The inputs of a long job as plain data, which its folder keeps so that only the same job resumes."""

from collections.abc import Mapping
from typing import Any

from scipy import sparse

import symmetry
from dynamics.interface import Model, node_from
from symmetry.interface import ONLY_LAYER, plain

from .setting import has_named_layers


def network_document(network: "symmetry.Network") -> dict[str, Any]:
    """All that a result depends on. The network's name is left out, so that its file may move."""
    layers = {}
    for name, layer in network.layers.items():
        weights = layer.weights.tocoo()
        layers[name] = {
            "coupling": layer.coupling,
            "rows": weights.row.tolist(),
            "columns": weights.col.tolist(),
            "weights": weights.data.tolist(),
        }
    document = {"nodes": plain(network.nodes)}
    if network.types is not None:
        document["types"] = plain(network.types)
    return document | ({"layers": layers} if has_named_layers(network) else layers[ONLY_LAYER])


def network_from(document: Mapping[str, Any]) -> "symmetry.Network":
    """The network of a `network_document`, to which a ``name`` may have been added."""
    size = len(document["nodes"])
    layers = document.get("layers", {ONLY_LAYER: document})
    matrices = {
        name: sparse.csr_array((layer["weights"], (layer["rows"], layer["columns"])), shape=(size, size))
        for name, layer in layers.items()
    }
    return symmetry.Network(
        matrices,
        nodes=document["nodes"],
        types=document.get("types"),
        coupling={name: layer["coupling"] for name, layer in layers.items()},
        entries="weights",
        name=document.get("name"),
    )


def model_definition(model: Model) -> dict[str, Any]:
    """A node laid out as in a model file, or one for each type under the key ``types``."""
    if isinstance(model, Mapping):
        return {"types": {str(name): node.document() for name, node in model.items()}}
    return model.document()


def model_from(definition: Mapping[str, Any]) -> Model:
    """The node or nodes of a `model_definition`."""
    if "types" in definition:
        return {name: node_from(each, "custom") for name, each in definition["types"].items()}
    return node_from(dict(definition), "custom")
