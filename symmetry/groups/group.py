"""The automorphism group of a network, or the isotropy subgroup of a colouring (the paper, Section III A)."""

import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import partitions
from ..base.arrays import Ints
from ..base.atomic import atomic_write
from ..base.bigint import short
from ..base.caching import remembered
from ..base.errors import InputError
from ..base.notebook import html_table
from ..base.wording import counted, listed
from ..network.network import Network, require_network
from . import export
from .decomposition import Core, Decomposition, decompose, find_mapping
from .graph import Graph
from .permutations import Permutations
from .shapes import Product, Wreath, shape_of
from .structure import structure


def automorphisms(network: Network) -> "Group":
    """Return the group of node permutations that keep every weight, direction, type and layer: the paper's Gamma.

    Self-loops count only under adjacency coupling. Each generator is checked, and the result is remembered.

    >>> import symmetry
    >>> automorphisms(symmetry.load("petersen")).order
    120
    """
    require_network(network)
    return remembered(network, "group", lambda: _group_of(network, Graph.of(network)))


def _group_of(network: Network, graph: Graph) -> "Group":
    return Group(network, graph, decompose(graph))


@dataclass(frozen=True, eq=False)
class Factor:
    """One factor of the geometric decomposition: a group that moves ``nodes`` and no others."""

    nodes: tuple[Hashable, ...]
    _shape: Wreath | Core = field(repr=False)

    @property
    def order(self) -> int:
        """The order of the factor."""
        return self._shape.order

    @property
    def structure(self) -> str:
        """A name such as ``S3``, ``S2 wr S3`` or ``D4``. Dn is the symmetry of an n-gon, of order 2n."""
        return structure(self._shape)

    def __repr__(self) -> str:
        return f"<Factor of order {short(self.order)} on {len(self.nodes)} nodes>"


class _Generators(Sequence[dict[Hashable, Hashable]]):
    """A list that turns each permutation into labels only when it is asked for."""

    def __init__(self, permutations: Permutations, labels: Sequence[Hashable]) -> None:
        self._permutations = permutations
        self._labels = labels

    def __len__(self) -> int:
        return len(self._permutations)

    @overload
    def __getitem__(self, which: int) -> dict[Hashable, Hashable]: ...
    @overload
    def __getitem__(self, which: slice) -> list[dict[Hashable, Hashable]]: ...
    def __getitem__(self, which: int | slice) -> Any:
        chosen = range(len(self))[which]
        if isinstance(chosen, range):
            return [self[each] for each in chosen]
        moved, images = (points.tolist() for points in self._permutations[chosen])
        pairs = sorted(zip(moved, images, strict=True))
        return {self._labels[node]: self._labels[image] for node, image in pairs}

    def __repr__(self) -> str:
        return repr(self[:]) if len(self._permutations.moved) <= 60 else f"<{len(self):,} generators>"


@dataclass(frozen=True, eq=False)
class Group:
    """A group of symmetries of ``network``. Get one from `automorphisms`, or as a state's ``isotropy``.

    ``graph``, ``decomposition`` and `shape` are for the package's own use.
    """

    network: Network
    graph: Graph
    decomposition: Decomposition

    def __repr__(self) -> str:
        nodes = counted(len(self.network), "node")
        return f"<Group of order {short(self.order)} on {nodes}, {counted(self.orbit_count, 'orbit')}>"

    def _repr_html_(self) -> str:
        rows = ((factor.structure, short(factor.order), listed(factor.nodes)) for factor in self.factors)
        return html_table(self, ("Factor", "Order", "Nodes"), rows)

    @property
    def order(self) -> int:
        """The exact number of elements. Past 4,300 digits Python will not print it; `symmetry.decimal` will."""
        return self.decomposition.order

    @property
    def generators(self) -> Sequence[dict[Hashable, Hashable]]:
        """Permutations that generate the group. Each maps the labels of the nodes that it moves to their images."""
        return _Generators(self.decomposition.generators, self.network.nodes)

    @property
    def colouring(self) -> Ints:
        """The orbit of the node at each position, with orbits numbered in the order of their first nodes."""
        return self.decomposition.orbits.copy()

    @property
    def orbit_count(self) -> int:
        """The number of orbits, fixed nodes included."""
        return partitions.cell_count(self.decomposition.orbits)

    @cached_property
    def orbits(self) -> tuple[tuple[Hashable, ...], ...]:
        """Every orbit, by node label. A fixed node is an orbit of one."""
        return tuple(self._labelled(cell) for cell in partitions.cells(self.decomposition.orbits))

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        """The finest direct product with disjoint supports, in the order of the factors' first nodes."""
        layout = self.decomposition.layout.tolist()
        shape = self.shape
        runs = zip(shape.offsets, shape.parts, strict=True)
        supports = [sorted(layout[start : start + part.size]) for start, part in runs]
        order = sorted(range(len(supports)), key=lambda which: supports[which][0])
        return tuple(Factor(self._labelled(supports[which]), shape.parts[which]) for which in order)

    def stabiliser(self, colouring: ArrayLike) -> "Group":
        """Return the subgroup that keeps the colour of every node. ``colouring`` has an entry for each position."""
        graph = self.graph.split_by(partitions.normalise(self._checked(colouring)))
        if partitions.refines(self.decomposition.orbits, graph.colouring):
            return Group(self.network, graph, self.decomposition)
        return _group_of(self.network, graph)

    def mapping(self, source: ArrayLike, target: ArrayLike) -> Ints | None:
        """Return an element p, as an array of positions, with ``target[p] == source``; or None if there is none."""
        colours = partitions.normalise(np.concatenate([self._checked(source), self._checked(target)]))
        return find_mapping(self.graph, partitions.meet(colours, np.tile(self.decomposition.orbits, 2)))

    def elements(self) -> Iterator[Ints]:
        """Yield every element as an array of positions, the identity first. Memory grows with the number yielded."""
        return self.decomposition.generators.elements(len(self.network))

    def to_sympy(self) -> Any:
        """Return a SymPy ``PermutationGroup`` on the positions 0..N-1. Its permutations are dense."""
        return export.to_sympy(self.decomposition.generators, len(self.network))

    def to_gap(self) -> str:
        """Return an expression for the group that GAP reads. Point i is the node at position i - 1."""
        return export.to_gap(self.decomposition.generators)

    def to_sage(self) -> str:
        """Return an expression for the group that Sage reads. Point i is the node at position i - 1."""
        return export.to_sage(self.decomposition.generators, len(self.network))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that defines the group as ``G``: for GAP if it is named .g, or for Sage if .sage."""
        forms = {".g": lambda: f"G := {self.to_gap()};\n", ".sage": lambda: f"G = {self.to_sage()}\n"}
        if (suffix := Path(path).suffix.lower()) not in forms:
            raise InputError(f"A group is saved as .g for GAP or as .sage, but the file is named {Path(path).name}.")
        with atomic_write(path) as file:
            file.write(f"# Point i is the i-th node of the network.\n{forms[suffix]()}".encode())

    @cached_property
    def shape(self) -> Product:
        """The group as a tree of direct and wreath products."""
        return shape_of(self.decomposition)

    def _labelled(self, nodes: list[int]) -> tuple[Hashable, ...]:
        return tuple(map(self.network.nodes.__getitem__, nodes))

    def _checked(self, colouring: ArrayLike) -> Any:
        colours = np.asarray(colouring)
        if colours.shape != (len(self.network),):
            raise InputError(f"Expected a colour for each of {len(self.network)} nodes, not shape {colours.shape}.")
        return colours
