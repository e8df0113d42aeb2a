"""Networks with types and layers, for tests."""

import numpy as np

import symmetry


def network_of(layers, types=None):
    """A network from pairs of weights and a coupling. Its layers are named a, b and c."""
    named = dict(zip("abc", layers, strict=False))
    return symmetry.Network(
        {name: np.array(weights, float) for name, (weights, _) in named.items()},
        coupling={name: coupling for name, (_, coupling) in named.items()},
        types=types,
        entries="weights",
    )


def two_rings():
    """Rings of four cells of two types. Gap junctions join the first ring, and synapses run round the second."""
    step = np.roll(np.eye(4), 1, axis=0)
    nothing = np.zeros((4, 4))
    gap = np.block([[step + step.T, 2 * np.eye(4)], [2 * np.eye(4), nothing]])
    synapse = np.block([[nothing, 2 * step], [nothing, step]])
    return symmetry.Network(
        {"gap": gap, "synapse": synapse}, nodes=range(1, 9), types=list("eeeeiiii"), coupling={"synapse": "adjacency"}
    )


def from_reference(entry):
    """A network of the reference file, in which an arc is [from, to, weight] and nodes count from 1."""
    size = entry["nodes"]
    layers = {name: np.zeros((size, size)) for name in entry["layers"]}
    for name, layer in entry["layers"].items():
        for tail, head, weight in layer["arcs"]:
            layers[name][head - 1, tail - 1] = weight
    coupling = {name: layer["coupling"] for name, layer in entry["layers"].items()}
    return symmetry.Network(layers, nodes=range(1, size + 1), types=entry["types"], coupling=coupling)
