"""The nodes of a system: one model for each type."""

import functools
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Indices
from ..base.errors import JumpingOutputError, ModelError
from ..kernels.records import Pieces
from ..nodes.node import Node
from ..nodes.scales import balancing, norm_bound
from ..nodes.tables import Tables

# One node for every cluster, or a node for each type.
Model = Node | Mapping[Hashable, Node]


@dataclass(frozen=True, eq=False)
class Population:
    """A node for each of ``type_names``, which is empty if one node serves all, coupled by the layers ``layer_names``.

    The state of a system has a column for each of ``variables``, which are those of all the types. ``nodes`` are the
    models in those columns, and ``own_nodes`` are the models as they were given.
    """

    own_nodes: tuple[Node, ...]
    nodes: tuple[Node, ...]
    type_names: tuple[Hashable, ...]
    layer_names: tuple[str, ...]
    units: Floats

    @classmethod
    def of(cls, model: Any, layer_names: tuple[str, ...]) -> "Population":
        """Check a node, or a dict of nodes by type."""
        own_nodes = tuple(model.values()) if isinstance(model, Mapping) else (model,)
        for node in own_nodes or (model,):
            if not isinstance(node, Node):
                raise ModelError(f"Expected a node, such as dynamics.models.absolute(), but got {node!r}.")
        if len({node.is_map for node in own_nodes}) > 1:
            raise ModelError("A map and a model in continuous time cannot be in one network.")
        sizes: dict[str, float] = {}
        for node in own_nodes:
            for name, unit in zip(node.variables, node.scales.units.tolist(), strict=True):
                sizes[name] = max(unit, sizes.get(name, 0.0))
        nodes = tuple(node.with_variables(tuple(sizes)) for node in own_nodes)
        type_names = tuple(model) if isinstance(model, Mapping) else ()
        population = cls(own_nodes, nodes, type_names, layer_names, np.array(list(sizes.values())))
        population.check_layers()
        return population

    @property
    def model(self) -> Model:
        """The node, or the dict of nodes, as a user would give it."""
        return dict(zip(self.type_names, self.own_nodes, strict=True)) if self.type_names else self.own_nodes[0]

    @property
    def name(self) -> str:
        return " and ".join(dict.fromkeys(node.name for node in self.nodes))

    @property
    def variables(self) -> tuple[str, ...]:
        return self.nodes[0].variables

    @property
    def is_map(self) -> bool:
        """Whether time is discrete."""
        return self.nodes[0].is_map

    @functools.cached_property
    def owns(self) -> Flags:
        """Which of the variables each type has. The others stay at zero."""
        return np.array([[name in node.variables for name in self.variables] for node in self.own_nodes])

    @functools.cached_property
    def is_uniform(self) -> bool:
        """Whether every type has all the variables."""
        return all(len(node.variables) == len(self.units) for node in self.own_nodes)

    @property
    def fastest(self) -> float:
        """The fastest rate of a lone node."""
        return max(node.scales.fastest for node in self.own_nodes)

    @property
    def parameter_names(self) -> list[str]:
        """The names that `varied` takes: ``g`` for every type that has it, and ``TYPE:g`` for one."""
        shared = dict.fromkeys(name for node in self.nodes for name in node.parameters)
        typed = zip(self.type_names, self.nodes, strict=False)
        return [*shared, *(f"{label}:{name}" for label, node in typed for name in node.parameters)]

    def types_of(self, labels: Sequence[Hashable] | None, count: int) -> Indices:
        """The position among ``nodes`` of each cluster's model, given its type."""
        if not self.type_names:
            return np.zeros(count, dtype=np.int64)
        if labels is None or len(labels) != count:
            raise ModelError(f"A model for each type needs the type of each of the {count} clusters.")
        places = {label: place for place, label in enumerate(self.type_names)}
        for label in dict.fromkeys(labels):
            if label not in places:
                raise ModelError(f'Nodes of type "{label}" have no model. Give one for each type, or one for all.')
        return np.array([places[label] for label in labels], dtype=np.int64)

    def layer_of(self, input_name: str) -> int | None:
        """The layer that a named input is summed over: that of its own name, or the only one."""
        if len(self.layer_names) == 1:
            return 0
        return self.layer_names.index(input_name) if input_name in self.layer_names else None

    def require_heard(self, receiver: int, sender: int, layer: int) -> None:
        """Refuse an arc between two types that would bring the receiver something that the sender does not have."""
        own = self.own_nodes[receiver]
        other = self.own_nodes[sender]
        names = [name for name in own.input_names if self.layer_of(name) == layer]
        for name in own.equations.heard(names):
            if name not in other.equations.offers:
                raise ModelError(
                    f'Nodes of type "{self.type_names[receiver]}" receive "{name}" from nodes of type '
                    f'"{self.type_names[sender]}", but the model {other.name} has no variable or definition of that '
                    "name. Give both models the name, or keep these arcs in a layer whose input does not use it."
                )

    def varied(self, name: str, value: float) -> "Population":
        """The same population, unchecked and in the same units, at another value of one of `parameter_names`."""
        label, _, parameter = name.rpartition(":")

        def changed(place: int, node: Node) -> Node:
            is_meant = not label or str(self.type_names[place]) == label
            return node.varied({parameter: value}) if is_meant and parameter in node.parameters else node

        own_nodes = tuple(changed(place, node) for place, node in enumerate(self.own_nodes))
        nodes = tuple(
            own if own.variables == node.variables else changed(place, node)
            for place, (own, node) in enumerate(zip(own_nodes, self.nodes, strict=True))
        )
        return replace(self, own_nodes=own_nodes, nodes=nodes)

    @property
    def sends_jumps(self) -> bool:
        """Whether a reset changes something that a node sends."""
        return bool(self.jumping)

    @functools.cached_property
    def is_linearisable(self) -> bool:
        """Whether `require_continuous_output` has nothing to refuse."""
        return not self.jumping and not any(node.has_kink_at_synchrony for node in self.own_nodes)

    def require_continuous_output(self) -> None:
        """Refuse nodes whose coupling cannot be linearised across a cluster."""
        if self.is_linearisable:
            return
        for node in self.own_nodes:
            if node.has_kink_at_synchrony:
                raise JumpingOutputError(
                    f"An input of {node.name} has a kink wherever two nodes are equal. The effect of a perturbation "
                    "then depends on its sign, so no linear stability applies. Smooth the kink, or simulate."
                )
        for node in self.jumping:
            raise JumpingOutputError(
                f"The output of {node.name} jumps at a reset. The effect of a perturbation then depends on the "
                "order in which nodes fire, so no linear stability applies. Couple through a variable that is "
                "continuous, such as the alpha synapse of integrate-and-fire, or simulate the network."
            )

    @functools.cached_property
    def tables(self) -> tuple[Tables, ...]:
        """Each type's arrays in `units`, or none at all unless every type is piecewise linear.

        A definition that one type hears from another is the sender's own, which the receiver's tables cannot hold.
        """
        if len(self.nodes) > 1 and any(node.equations.hears_definitions for node in self.own_nodes):
            return ()
        found = [node.tables.in_units(self.units) for node in self.nodes if node.tables is not None]
        return tuple(found) if len(found) == len(self.nodes) else ()

    @functools.cached_property
    def pieces(self) -> Pieces:
        """The `tables` as the kernels read them."""
        each = self.tables
        first_reset = np.cumsum([0, *(len(tables.resets) - 1 for tables in each)])
        face_resets = [
            np.where(tables.face_reset < 0, -1, tables.face_reset + first)
            for tables, first in zip(each, first_reset, strict=False)
        ]
        face_counts = np.concatenate([np.diff(tables.first_face) for tables in each])
        return Pieces(
            fields=np.concatenate([tables.fields for tables in each]),
            faces=np.concatenate([tables.faces for tables in each]),
            first_face=np.append(0, np.cumsum(face_counts)),
            face_reset=np.concatenate(face_resets),
            resets=np.concatenate([*(tables.resets[:-1] for tables in each), each[0].resets[-1:]]),
            first_region=np.cumsum([0, *(len(tables.fields) for tables in each)], dtype=np.int64),
            outputs=np.array([self._outputs(tables) for tables in each]),
        )

    @functools.cached_property
    def norms(self) -> tuple[float, tuple[float, ...]]:
        """Bounds, in one norm, on the matrices of the `pieces` and on each layer's H."""
        matrices = self.pieces.fields[:, :, :-1]
        weights = balancing(matrices)
        gains = tuple(norm_bound(outputs, weights) for outputs in self.pieces.outputs.swapaxes(0, 1))
        return norm_bound(matrices, weights) or 1.0, gains

    @functools.cached_property
    def jumping(self) -> list[Node]:
        """The nodes that send something that jumps, be it their own output or what another type reads of them."""
        if len(self.nodes) == 1:
            return [node for node in self.nodes if node.output_jumps]
        if not self.tables:
            return [
                node for node in self.own_nodes if any(each.probe.hears_jump(node.probe) for each in self.own_nodes)
            ]
        read = self.pieces.outputs.reshape(-1, len(self.variables))
        return [node for node, tables in zip(self.nodes, self.tables, strict=True) if tables.jumps_at_a_reset(read)]

    def _outputs(self, tables: Tables) -> Floats:
        outputs = np.array([tables.output] * len(self.layer_names))
        for name, matrix in tables.inputs.items():
            layer = self.layer_of(name)
            if layer is not None:
                outputs[layer] += matrix
        return outputs

    def check_layers(self) -> None:
        """Refuse an input that has no layer, and a layer that no input uses."""
        inputs = list(dict.fromkeys(name for node in self.nodes for name in node.input_names))
        for name in inputs:
            if self.layer_of(name) is None:
                raise ModelError(
                    f'The input "{name}" has no layer of its name. The layers are {", ".join(self.layer_names)}.'
                )
        if len(self.layer_names) == 1 or any(node.has_output for node in self.nodes):
            return
        for name in self.layer_names:
            if name not in inputs:
                raise ModelError(
                    f'No input of {self.name} uses the layer "{name}". Its inputs are {", ".join(inputs)}. '
                    "Add an input of that name, or leave the layer out."
                )
