"""The reduced equations of a cluster state (the paper's section IV)."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Indices, finite_array
from ..base.errors import ModelError, SizeError
from ..kernels.measures import largest
from .blocks import TransverseBlock
from .layers import ONLY_LAYER, Coupling, Layer, Links, Strength, checked_layers
from .population import Model, Population

# Newton's method holds a dense monodromy and crosses about one event per variable, so its cost grows as the cube.
LARGEST_QUOTIENT = 400
# A transverse block needs its monodromy only once.
LARGEST_BLOCK = 1200


def is_strength(name: str) -> bool:
    """Whether a parameter's name is that of a coupling strength: ``sigma``, or ``sigma.LAYER``."""
    return name == "sigma" or name.startswith("sigma.")


class ClusterSystem:
    """``x_i' = F(x_i) - sigma sum_j quotient_ij H x_j``, or with ``+ sigma`` under adjacency coupling.

    The quotient may be dense or sparse. A whole network is its own quotient, and by default the node is alone.

    With layers, ``quotient`` is a dict of matrices by name, and ``sigma`` and ``coupling`` may be dicts too. With
    ``types``, a label for each cluster, ``node`` may be a dict of nodes by type.

    The other modules of the distribution also use its ``population``, its ``layers``, the position in the population
    of each cluster's type (``types``), the quotient as a block (``parallel``), and the typical size of each variable
    (``units``) and of each entry of a state that is laid out as a vector (``flat_units``).
    """

    def __init__(
        self,
        node: Model,
        quotient: Any = ((0,),),
        *,
        sigma: Strength = 0,
        coupling: Coupling | Mapping[str, Coupling] = "laplacian",
        types: Sequence[Hashable] | None = None,
    ) -> None:
        links = Links.of(quotient, "The quotient")
        self.population = Population.of(node, links.names)
        self.layers: tuple[Layer, ...] = checked_layers(links.names, sigma, coupling)
        self.types: Indices = self.population.types_of(types, links.size)
        self.parallel = TransverseBlock(links, np.arange(links.size))
        self.coupling = coupling
        self.units: Floats = self.population.units
        self.flat_units: Floats = np.tile(self.units, links.size)
        if len(self.population.nodes) > 1:
            arcs = np.column_stack([self.types[links.rows], self.types[links.columns], links.layers])
            for receiver, sender, layer in np.unique(arcs[links.weights != 0], axis=0).tolist():
                self.population.require_heard(receiver, sender, layer)

    def __repr__(self) -> str:
        strengths = ", ".join(f"{_strength_name(layer)}={layer.sigma:g}, {layer.coupling}" for layer in self.layers)
        return f"ClusterSystem({self.population.name}, {self.shape[0]} clusters, {strengths})"

    @property
    def node(self) -> Any:
        """The node, or the dict of nodes by type."""
        return self.population.model

    @property
    def sigma(self) -> Any:
        """The coupling strength, or a dict of each layer's if there are several."""
        if len(self.layers) == 1:
            return self.layers[0].sigma
        return {layer.name: layer.sigma for layer in self.layers}

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of a state: a row for each of the M clusters, and a column for each of the m variables."""
        return self.parallel.size, len(self.units)

    @property
    def parameter_names(self) -> list[str]:
        """Internal. The names that `varied` takes."""
        strengths = dict.fromkeys(["sigma", *map(_strength_name, self.layers)])
        return [*strengths, *self.population.parameter_names]

    def varied(self, name: str, value: float) -> "ClusterSystem":
        """Internal. The same system, unchecked, at another value of one of `parameter_names`."""
        if not is_strength(name):
            return self.changed(self.population.varied(name, float(value)), self.layers)
        layers = list(self.layers)
        for place, layer in enumerate(layers):
            if name == "sigma" or name == _strength_name(layer):
                layers[place] = Layer(layer.name, layer.coupling, float(value))
        return self.changed(self.population, tuple(layers))

    def strengthened(self, factor: float) -> "ClusterSystem":
        """Internal. The same system with every layer's sigma multiplied by a factor."""
        layers = [Layer(layer.name, layer.coupling, factor * layer.sigma) for layer in self.layers]
        return self.changed(self.population, tuple(layers))

    def changed(self, population: Population, layers: tuple[Layer, ...]) -> "ClusterSystem":
        """Internal. The same quotient, unchecked, with other nodes in the same units or with other strengths."""
        system = object.__new__(type(self))
        vars(system).update(vars(self))
        system.population = population
        system.layers = layers
        return system

    def checked(self) -> "ClusterSystem":
        """Internal. This system, refused if a model makes no sense at its parameters."""
        for node in self.population.own_nodes:
            node.check()
        return self

    def is_coupled(self, block: TransverseBlock | None = None) -> bool:
        """Internal. Whether anything passes between the rows of a block, or by default between clusters."""
        norms = (block or self.parallel).links.norms
        return any(layer.sigma and norm for layer, norm in zip(self.layers, norms, strict=True))

    def active(self, block: TransverseBlock) -> Flags:
        """Internal. Which variables each row of a block has, since a type may lack some of the others'."""
        return self.population.owns[self.types[block.clusters]]

    def norm(self, change: Floats) -> float:
        """Internal. The largest entry of a state, or of a change of state, in `units`."""
        return largest((change / self.units).ravel())

    def scale(self, state: Floats) -> float:
        """Internal. The `norm` against which differences from a state are judged."""
        return max(self.norm(state), 1.0)

    def checked_state(self, given: Any) -> Floats:
        """Internal. A user's state, checked. A lone cluster's may be a flat list."""
        state = finite_array(given, "The start")
        if state.ndim == 1 == self.shape[0]:
            state = state[None]
        return finite_array(state, "The start", self.shape) * self.active(self.parallel)

    def require_continuous_time(self) -> None:
        """Internal. Refuse a map, naming the commands that take one."""
        if self.population.is_map:
            raise ModelError(
                f"The model {self.population.name} is a map, and orbits are sought only in continuous time. "
                "The commands that take a map are simulate, sweep and msf."
            )

    def require_solvable(self) -> None:
        """Internal. Refuse a system whose orbits cannot be sought."""
        self.require_continuous_time()
        count, m = self.shape
        if count * m > LARGEST_QUOTIENT:
            raise SizeError(
                f"The quotient has {count:,} clusters of {m} variables, but orbits are sought in at most "
                f"{LARGEST_QUOTIENT} variables. Choose a coarser state, or use sweep, which needs no orbit."
            )
        self.require_linearisable(self.parallel)

    def require_linearisable(self, block: TransverseBlock) -> None:
        """Internal. Refuse a block that does not belong to this system, or is coupled by an output that jumps."""
        if block.clusters.min() < 0 or block.clusters.max() >= self.shape[0]:
            raise ModelError(f"A block's clusters must be numbered from 0 to {self.shape[0] - 1}.")
        names = self.parallel.links.names
        if block.links.names != names and not len(block.links.names) == len(names) == 1:
            raise ModelError(f"A block needs a matrix for each of the layers {', '.join(names)}.")
        if self.is_coupled(block):
            self.population.require_continuous_output()


def _strength_name(layer: Layer) -> str:
    return "sigma" if layer.name == ONLY_LAYER else f"sigma.{layer.name}"
