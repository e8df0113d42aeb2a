"""From any source to the nodes, the types and each layer's weights."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Sparse
from ..base.errors import InputError
from .content import Edges, Entries, Matrix
from .edge_rule import edge_pattern, edge_weights
from .layering import layer_name, placed, shared_nodes, split_into_layers
from .matrix_rule import checked_matrix, matrix_weights
from .objects import Attributes, from_object
from .weights import canonical, drop_residue, snap, symmetrise, without_diagonal


@dataclass(frozen=True)
class WeightRules:
    """The arguments of `Network` that say how entries become weights."""

    tolerance: float
    simple: bool
    entries: Entries


@dataclass(frozen=True)
class Reading:
    """What a source holds. ``layers`` gives each layer's weights and whether they are directed."""

    kind: str
    nodes: Sequence[Hashable]
    types: Mapping[Hashable, Hashable] | Sequence[Hashable] | None
    layers: dict[str, tuple[Sparse, bool]]
    notes: list[str]
    state_names: Mapping[str, Sequence[Sequence[Hashable]]]


def read_source(source: Any, attributes: Attributes, rules: WeightRules) -> Reading:
    """Read one source, or a mapping from the names of layers to sources."""
    contents = _contents(source, attributes)
    notes = list(dict.fromkeys(note for content in contents.values() for note in content.notes))
    weights = {name: _layer_weights(name, contents, rules, notes) for name in contents}
    labels = {name: content.nodes or None for name, content in contents.items()}
    sizes = {name: matrix.shape[0] for name, (matrix, _) in weights.items()}
    nodes, places = shared_nodes(labels, sizes, notes)
    for name, own in places.items():
        matrix, directed = weights[name]
        weights[name] = placed(matrix, own, len(nodes)), directed
    first = next(iter(contents.values()))
    return Reading(
        kind=" and ".join(dict.fromkeys(content.kind for content in contents.values())),
        nodes=nodes,
        types=_types_by_label(contents, nodes) if places else _first_types(contents),
        layers=weights,
        notes=notes,
        state_names=first.state_names if len(contents) == 1 else {},
    )


def _contents(source: Any, attributes: Attributes) -> dict[str, Edges | Matrix]:
    if not isinstance(source, Mapping) or hasattr(source, "tocsr"):  # one of SciPy's sparse formats is a dict
        return split_into_layers(from_object(source, attributes))
    if not source:
        raise InputError("The network has no layers. Give a mapping from each layer's name to its matrix or graph.")
    if attributes.layers is not None:
        raise InputError("The mapping's keys name the layers, so there is no use for the argument layers.")
    contents: dict[str, Edges | Matrix] = {}
    for name, each in source.items():
        contents[layer_name(name, contents)] = from_object(each, attributes)
    return contents


def _first_types(contents: Mapping[str, Edges | Matrix]) -> Sequence[Hashable] | None:
    return next((content.types for content in contents.values() if content.types is not None), None)


def _types_by_label(
    contents: Mapping[str, Edges | Matrix], nodes: Sequence[Hashable]
) -> Mapping[Hashable, Hashable] | None:
    """Each node's type in the first layer that gives it one."""
    found: dict[Hashable, Hashable] = {}
    for content in reversed(list(contents.values())):
        if content.types is not None:
            pairs = zip(content.nodes or nodes, content.types, strict=True)
            found |= {str(node): kind for node, kind in pairs if kind is not None}
    return found or None


def _layer_weights(
    name: str, contents: Mapping[str, Edges | Matrix], rules: WeightRules, notes: list[str]
) -> tuple[Sparse, bool]:
    """Apply the rules to one layer. Where there are several, its notes and errors name it."""
    prefix = f"Layer {name}: " if len(contents) > 1 else ""
    own_notes: list[str] = []
    try:
        read = _simple_weights if rules.simple else _weights
        weights = snap(read(contents[name], rules, own_notes), rules.tolerance, own_notes)
        result = symmetrise(weights, rules.tolerance, own_notes)
    except InputError as error:
        if not prefix:
            raise
        raise InputError(f"{prefix}{error}") from error
    notes += [prefix + note for note in own_notes]
    return result


def _weights(content: Edges | Matrix, rules: WeightRules, notes: list[str]) -> Sparse:
    weights = edge_weights(content, rules.tolerance, notes) if isinstance(content, Edges) else checked_matrix(content)
    with np.errstate(over="ignore"):
        if not np.isfinite(np.abs(weights.data).sum()):
            raise InputError("The weights are so large that their sum is infinite. Scale them down.")
    weights = drop_residue(_with_nodes(weights), rules.tolerance, notes)
    if isinstance(content, Matrix) or rules.entries == "laplacian":
        return matrix_weights(weights, rules.entries, notes)
    return weights


def _simple_weights(content: Edges | Matrix, rules: WeightRules, notes: list[str]) -> Sparse:
    if isinstance(content, Edges):
        pattern = edge_pattern(content)
    else:
        pattern = _weights(content, WeightRules(rules.tolerance, simple=False, entries="weights"), notes)
    present = _with_nodes(pattern) != 0
    return without_diagonal(canonical(present + present.T))


def _with_nodes(weights: Sparse) -> Sparse:
    if not weights.shape[0]:
        raise InputError("The network is empty: it has no nodes.")
    return weights
