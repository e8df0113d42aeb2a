"""A cluster state in which clusters repeat each other after a delay."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import decimal
from ..base.errors import InputError
from ..base.labels import clusters_text
from ..base.notebook import html_table
from ..base.wording import listed
from ..groups.group import automorphisms
from ..groups.permutations import Permutations, cycles
from ..network.network import Network
from ..search.conjugacy import symmetries
from ..states.catalogue import catalogue_at_hand
from ..states.state import ClusterState
from .elements import cycle_lengths
from .numbering import PatternNumbering, pattern_graph
from .wiring import wiring_of

Cycle = tuple[tuple[Hashable, ...], ...]


@dataclass(frozen=True, eq=False, init=False)
class Pattern:
    """A state with an automorphism g of its quotient, of order n: ``x[g(c)](t) = x[c](t - T/n)`` for each cluster c.

    Get one from `patterns`, or give the state and g. ``permutation[c]`` is g(c), with the clusters numbered as in
    ``state.colouring``. Patterns are equal if their states and permutations are.

    >>> import symmetry
    >>> Pattern(symmetry.cluster_state(symmetry.load("path:4"), "1,4;2,3"), [1, 0]).lifted
    False
    """

    state: ClusterState
    permutation: Ints
    _known_label: str | None = field(repr=False)

    def __init__(self, state: ClusterState, permutation: ArrayLike, *, label: str | None = None) -> None:
        vars(self).update(state=state, permutation=_checked(state, permutation), _known_label=label)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pattern):
            return NotImplemented
        return self.state == other.state and np.array_equal(self.permutation, other.permutation)

    def __hash__(self) -> int:
        return hash((self.state, self.permutation.tobytes()))

    def __repr__(self) -> str:
        named = f"{self._known_label[:18]}: " if self._known_label else ""
        return f"<Pattern {named}{cycles_text(self, 60)} by 1/{self.order}>"

    def _repr_html_(self) -> str:
        rows = (
            (f"{step}/{self.order}", listed(cluster)) for cycle in self.cycles for step, cluster in enumerate(cycle)
        )
        return html_table(self, ("Lag within its cycle", "Nodes"), rows)

    @property
    def network(self) -> Network:
        """The network of the state."""
        return self.state.network

    @property
    def clusters(self) -> Cycle:
        """The state's clusters of two or more nodes, by label."""
        return self.state.clusters

    @cached_property
    def order(self) -> int:
        """The order n of the permutation. Each cluster lags the one before it by 1/n of the period."""
        return math.lcm(*set(cycle_lengths(self.permutation).tolist()))

    @cached_property
    def cycles(self) -> tuple[Cycle, ...]:
        """Every cycle of the permutation as its clusters, by node label. A cluster that it fixes is a cycle of one."""
        numbers = np.arange(len(self.permutation))
        fixed = [(cluster,) for cluster in numbers[self.permutation == numbers].tolist()]
        labels = self.network.nodes
        members = [tuple(labels[node] for node in cell) for cell in partitions.cells(self.state.colouring)]
        found = sorted(cycles(numbers, self.permutation) + fixed)
        return tuple(tuple(members[cluster] for cluster in cycle) for cycle in found)

    @cached_property
    def multirhythm(self) -> bool:
        """Whether the cycles differ in length. The clusters of a cycle of length m repeat n/m times in a period."""
        return bool(np.ptp(cycle_lengths(self.permutation)))

    @cached_property
    def lifted(self) -> bool:
        """Whether a symmetry of the whole network induces the permutation. If none does, the pattern is hidden."""
        colouring = self.state.colouring
        return automorphisms(self.network).mapping(self.permutation[colouring], colouring) is not None

    @cached_property
    def conjugates(self) -> int:
        """The number of patterns that the network's symmetries make of this one, itself included."""
        return automorphisms(self.network).order // symmetries(pattern_graph(self.state, self.permutation))[0]

    @cached_property
    def can_be_isolated(self) -> bool:
        """False if the permutation exchanges parts of the quotient that nothing drives.

        Those parts can then slip in phase, so every orbit with the pattern has the multiplier 1 twice.
        """
        quotient = wiring_of(self.network).quotient(self.state.colouring)
        part = connected_components(quotient.arcs, connection="strong")[1]
        rows, columns, _ = quotient.triples()
        is_driven = np.isin(part, part[rows[part[rows] != part[columns]]])
        return bool((is_driven | (part[self.permutation] == part)).all())

    @cached_property
    def label(self) -> str | None:
        """The label of the pattern's class among those of the network, or None if a short search does not reach it."""
        if self._known_label or self.state.label is None:
            return self._known_label
        numbering = PatternNumbering.of(catalogue_at_hand(self.network))
        number = numbering.number(self.state, self.permutation, numbering.courtesy)
        numbering.courtesy.pass_on_interrupt()
        return None if number is None else label_for(number)


def label_for(number: int) -> str:
    """The label of the class with a number, which counts from 0."""
    return "P" + decimal(number + 1)


def cycles_text(pattern: Pattern, width: int = 48) -> str:
    """The cycles of two or more clusters, such as ``(1,2 > 3,4)``, cut short to a width."""
    moving = [cycle[:width] for cycle in pattern.cycles if len(cycle) > 1][:width]
    text = " ".join(f"({' > '.join(clusters_text([cluster], width) for cluster in cycle)})" for cycle in moving)
    return text if len(text) <= width else text[: width - 3] + "..."


def _checked(state: ClusterState, permutation: ArrayLike) -> Ints:
    if not isinstance(state, ClusterState):
        raise InputError(f"Expected a cluster state, not a {type(state).__name__}. See symmetry.cluster_state.")
    images = np.array(permutation)
    clusters = np.arange(state.cluster_count)
    if images.dtype.kind not in "iu" or images.shape != clusters.shape or (np.sort(images) != clusters).any():
        raise InputError(f"Expected a permutation of the state's clusters, which are numbered 0 to {clusters[-1]}.")
    if (images == clusters).all():
        raise InputError("That permutation moves no cluster, so it gives no phase shift.")
    move = Permutations.from_arrays([images], len(images))
    if not wiring_of(state.network).quotient(state.colouring).is_preserved_by(move):
        raise InputError("That permutation does not keep the state's quotient, so the wiring allows no such pattern.")
    images = images.astype(np.int64)
    images.flags.writeable = False
    return images
