"""The states of every kind, of a network or of one piece of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.kinds import KINDS, Kind
from ..classes.by_kind import of_kind
from ..classes.family import Code, Indexed
from ..classes.lattice import Lattice
from ..classes.listed import Entry, ListedClasses
from ..classes.placed import Placed
from ..classes.union import UnionClasses


@dataclass(frozen=True, eq=False)
class AllStates:
    """The product ``placed``. If synchrony stands apart, above the whole product, then ``synchrony`` is its kind."""

    placed: Placed
    synchrony: Kind | None

    @cached_property
    def _by_kind(self) -> dict[Kind, Indexed]:
        return {}

    def of_kind(self, kind: Kind) -> Indexed:
        """The classes of one kind, laid out as the product is."""
        if kind not in self._by_kind:
            size = len(self.placed.layout)
            members = [of_kind(self.placed.family, kind)]
            if kind == self.synchrony:
                entry = Entry(b"", np.zeros(size, np.int64), 1, 1, kind)
                members.insert(0, ListedClasses([entry], {}, lambda colouring: bytes(int(colouring.any()))))
            self._by_kind[kind] = UnionClasses(size, members)
        return self._by_kind[kind]

    @property
    def count(self) -> int:
        """The number of classes."""
        return self.placed.family.count + (self.synchrony is not None)

    @cached_property
    def lattice(self) -> Lattice:
        """The order among the classes."""
        return Lattice(self.placed, None, apart=self.synchrony is not None)

    def described(self, kind: Kind, code: Code) -> Entry:
        """A class, with one of its partitions of the nodes."""
        classes = self.of_kind(kind)
        colouring = self.placed.colouring(classes.paint(code))
        return Entry(colouring.tobytes(), colouring, classes.conjugates(code), classes.index(code), kind)

    def coarse(self, most_clusters: int) -> Iterator[tuple[Code, Entry]]:
        """The classes with at most so many clusters, kind by kind."""
        for kind in KINDS:
            classes = self.of_kind(kind)
            for code in classes.graded():
                if classes.cluster_count(code) > most_clusters:
                    break
                yield code, self.described(kind, code)

    def locate(self, colouring: Ints) -> tuple[Kind, Code] | None:
        """The kind and the code of a state."""
        is_beneath = partitions.refines(colouring, self.placed.top)
        for kind in KINDS if is_beneath else [self.synchrony] if self.synchrony else []:
            if (code := self.of_kind(kind).locate(colouring[self.placed.layout])) is not None:
                return kind, code
        return None
