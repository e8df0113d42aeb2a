"""Matching a user's models and coupling strengths to the types and layers of a network."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeVar, cast

import numpy as np

import symmetry
from dynamics import ClusterSystem, Node
from dynamics.interface import Floats, Model, Strength
from symmetry.interface import ONLY_LAYER, listed, remembered

from ..base.errors import UsageError

T = TypeVar("T")

# In a dict of models or of strengths, this key stands for every type or layer that has no key of its own.
OTHERS = None


def model_for(network: "symmetry.Network", node: Model, varied: Iterable[str] = ()) -> Model:
    """One node for all, or a node for each of the network's types.

    There is one for each type if the user gave a dict, or if one of the ``varied`` parameters is a ``TYPE:NAME``.
    """
    own = {name.rpartition(":")[0] for name in varied if ":" in name}
    if not own and not isinstance(node, Mapping):
        return node
    given: dict[Hashable, Node] = dict(node) if isinstance(node, Mapping) else {OTHERS: node}
    _require_known([*given, *own], network.type_names, "type", "The nodes have no types, which --types gives them")
    if not network.type_names and OTHERS in given:
        return given[OTHERS]
    nodes: dict[Hashable, Node] = {}
    nodes.update(_spread(given, network.type_names, "type", "model").items())
    return nodes


def strength_for(network: "symmetry.Network", sigma: Any, varied: Iterable[str] = ()) -> Strength:
    """One sigma for all, or a sigma for each layer. A layer whose ``sigma.LAYER`` is ``varied`` needs none."""
    own = {name.removeprefix("sigma."): 0.0 for name in varied if name.startswith("sigma.")}
    if not own and not isinstance(sigma, Mapping):
        return cast("Strength", sigma)
    given = {} if sigma is None else {OTHERS: sigma}
    if isinstance(sigma, Mapping):
        given = dict(sigma)
    for name in own.keys() & given.keys():
        raise UsageError(f'The sigma of the layer "{name}" cannot be both fixed and varied.')
    _require_known([*given, *own], tuple(network.layers), "layer", "")
    strengths = _spread(given | own, tuple(network.layers), "layer", "sigma")
    return strengths if has_named_layers(network) else next(iter(strengths.values()))


def has_named_layers(network: "symmetry.Network") -> bool:
    return list(network.layers) != [ONLY_LAYER]


def by_layer(network: "symmetry.Network", values: Mapping[str, T]) -> T | Mapping[str, T]:
    """Something of each layer as `dynamics` takes it: by name, or bare if the network was given no layers."""
    return values if has_named_layers(network) else next(iter(values.values()))


def system_of(
    network: "symmetry.Network", quotients: Mapping[str, Any], types: Iterable[int], node: Any, sigma: Any
) -> ClusterSystem:
    """The equations of some clusters of a network, given each layer's quotient and the place of each one's type."""
    couplings = {name: layer.coupling for name, layer in network.layers.items()}
    return ClusterSystem(
        model_for(network, node),
        by_layer(network, quotients),
        sigma=strength_for(network, sigma),
        coupling=by_layer(network, couplings),
        types=[network.type_names[place] for place in types] if network.type_names else None,
    )


def outline(network: "symmetry.Network", node: Any, sigma: Any) -> ClusterSystem:
    """A small system, with a cluster for each type and a link wherever one type drives another in a layer.

    It checks the arguments of a task before any work is done, and knows the variables and the parameters' names.
    """
    links = remembered(network, "links between types", lambda: _links_between_types(network))
    return system_of(network, links, range(max(len(network.type_names), 1)), node, sigma)


def variables_of(network: "symmetry.Network", node: Model) -> tuple[str, ...]:
    """The columns of a state: the variables of every type's model."""
    if isinstance(node, Node):
        return node.variables
    return outline(network, node, 0).population.variables


def _links_between_types(network: "symmetry.Network") -> dict[str, Floats]:
    count = max(len(network.type_names), 1)
    links = {}
    for name, layer in network.layers.items():
        arcs = layer.links.tocoo()
        links[name] = np.zeros((count, count))
        links[name][network.type_colouring[arcs.row], network.type_colouring[arcs.col]] = 1
    return links


def _require_known(keys: Iterable[Hashable], names: tuple[str, ...], kind: str, if_none: str) -> None:
    for key in keys:
        if key is not OTHERS and str(key) not in names:
            known = f"The {kind}s are {listed(names)}" if names else if_none
            raise UsageError(f'The network has no {kind} "{key}". {known}.')


def _spread(given: Mapping[Any, T], names: tuple[str, ...], kind: str, what: str) -> dict[str, T]:
    by_name = {str(key): value for key, value in given.items() if key is not OTHERS}
    for name in names:
        if name not in by_name and OTHERS not in given:
            raise UsageError(f'The {kind} "{name}" has no {what}. Give one for each {kind}, or one for all.')
    return {name: by_name[name] if name in by_name else given[OTHERS] for name in names}
