"""The classes of one kind, each with its label and a partition that stands for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import decimal, parse_decimal
from ..base.kinds import LETTERS, Kind
from ..classes.family import Code, Indexed
from ..classes.numbering import Numbering
from ..classes.placed import Placed
from ..groups.colours import colours_within_clusters
from ..groups.group import Group
from ..network.couplings import is_invariant
from ..search.kinds import kind_of
from .reading import read_partition


@dataclass(frozen=True, eq=False)
class StateClass:
    """A conjugacy class of states as plain data, with one of its partitions."""

    colouring: Ints
    label: str
    kind: Kind
    conjugates: int
    isotropy_order: int

    @cached_property
    def cluster_count(self) -> int:
        """The number of clusters."""
        return partitions.cell_count(self.colouring)


def kind_under(isotropy: Group, colouring: Ints) -> Kind:
    """The kind of a flow-invariant partition, given its isotropy subgroup."""
    return kind_of(isotropy.graph, colouring, isotropy.orbit_count, colours_within_clusters(isotropy.network))


class Labelling:
    """Turns the codes of ``family``, which is laid out as ``placed`` is, into labelled classes and back."""

    def __init__(self, group: Group, kind: Kind, family: Indexed, placed: Placed) -> None:
        self.kind = kind
        self.family = family
        self._group = group
        self._placed = placed
        self._numbering = Numbering(family)

    def __iter__(self) -> Iterator[StateClass]:
        if self._names:
            named = map(self.described, self._names)
            return iter(sorted(named, key=lambda found: (found.cluster_count, found.label)))
        return (self.described(code, number) for number, code in enumerate(self._numbering))

    def described(self, code: Code, number: int | None = None) -> StateClass:
        """The class with a code. Its ``number`` is worked out unless it is given."""
        if code in self._names:
            label, colouring = self._names[code]
        else:
            number = self._numbering.number(code) if number is None else number
            label = LETTERS[self.kind] + decimal(number + 1)
            colouring = self._placed.colouring(self.family.paint(code))
        isotropy_order = self._group.order // self.family.index(code)
        return StateClass(colouring, label, self.kind, self.family.conjugates(code), isotropy_order)

    def labelled(self, label: str) -> StateClass | None:
        """The class with a label, which is this kind's letter and a number."""
        if self._names:
            return next((self.described(code) for code, (name, _) in self._names.items() if name == label), None)
        number = parse_decimal(label[1:]) - 1
        code = self._numbering.code(number) if number >= 0 else None
        return None if code is None else self.described(code, number)

    def locate(self, colouring: Ints) -> Code | None:
        """The code of a state of this kind, or None if the search did not reach its class."""
        if colouring.any() and not partitions.refines(colouring, self._placed.top):
            return None
        return self.family.locate(colouring[self._placed.layout])

    @cached_property
    def _names(self) -> dict[Code, tuple[str, Ints]]:
        """The labels from the network's file. They count only if they name each class of this kind once."""
        network = self._group.network
        names = {}
        for label, clusters in network.state_names.items():
            if label.startswith(LETTERS[self.kind]):
                colouring = read_partition(network, clusters)
                if self._is_of_this_kind(colouring):
                    names[self.locate(colouring)] = label, colouring
        return names if names and None not in names and len(names) == self.family.count else {}

    def _is_of_this_kind(self, colouring: Ints) -> bool:
        if not is_invariant(self._group.network, colouring):
            return False
        return kind_under(self._group.stabiliser(colouring), colouring) == self.kind
