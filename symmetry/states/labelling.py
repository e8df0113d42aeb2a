"""The classes of one kind, as labelled states."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import decimal, parse_decimal
from ..base.kinds import LETTERS, Kind
from ..classes.family import Code, Indexed
from ..classes.numbering import Numbering
from ..groups.group import Group
from .naming import invariant_refinement, read_partition
from .state import ClusterState
from .symmetric import Placed


class Shelf:
    """Turns the codes of ``family``, which is laid out as ``placed`` is, into states and back."""

    def __init__(self, group: Group, kind: Kind, family: Indexed, placed: Placed) -> None:
        self.kind, self.family = kind, family
        self._group, self._placed, self._numbering = group, placed, Numbering(family)

    def __iter__(self) -> Iterator[ClusterState]:
        if self._names:
            named = map(self.state, self._names)
            return iter(sorted(named, key=lambda state: (state.cluster_count, str(state.label))))
        return (self.state(code, number) for number, code in enumerate(self._numbering))

    def state(self, code: Code, number: int | None = None) -> ClusterState:
        """The state that stands for a class."""
        if code in self._names:
            label, colouring = self._names[code]
        else:
            label = LETTERS[self.kind] + decimal(1 + (self._numbering.number(code) if number is None else number))
            colouring = self._placed.colouring(self.family.paint(code))
        return ClusterState(self._group.network, colouring)._knowing(
            label=label,
            kind=self.kind,
            conjugates=self.family.conjugates(code),
            isotropy_order=self._group.order // self.family.index(code),
        )

    def labelled(self, label: str) -> ClusterState | None:
        """The state with a label, which is this kind's letter and a number."""
        if self._names:
            return next((self.state(code) for code, (name, _) in self._names.items() if name == label), None)
        number = parse_decimal(label[1:]) - 1
        code = self._numbering.code(number) if number >= 0 else None
        return None if code is None else self.state(code, number)

    def locate(self, colouring: Ints) -> Code | None:
        """The class of a state of this kind, or None if the search did not reach it."""
        if colouring.any() and not partitions.refines(colouring, self._placed.top):
            return None
        return self.family.locate(colouring[self._placed.layout])

    @cached_property
    def _names(self) -> dict[Code, tuple[str, Ints]]:
        """The labels from the network's file. They count only if they name each class of this kind once."""
        network, names = self._group.network, {}
        for label, clusters in network.state_names.items():
            if label.startswith(LETTERS[self.kind]):
                colouring = read_partition(network, clusters)
                is_state = np.array_equal(invariant_refinement(network, colouring), colouring)
                if is_state and ClusterState(network, colouring).kind == self.kind:
                    names[self.locate(colouring)] = label, colouring
        return names if names and None not in names and len(names) == self.family.count else {}
