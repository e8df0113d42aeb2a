"""What every family of classes can do."""

from collections.abc import Iterator
from typing import Any, Protocol, TypeAlias

from ..base.arrays import Ints

# A small, hashable name for a class. The codes of one family compare in the order of their ranks.
Code: TypeAlias = Any


class Indexed(Protocol):
    """Conjugacy classes of partitions of ``size`` positions, ranked from 0."""

    size: int

    @property
    def count(self) -> int:
        """The number of classes."""

    def moment(self, power: int) -> int:
        """The sum, over all partitions, of a power of their `index`. Power 0 counts the partitions."""

    def graded(self) -> Iterator[Code]:
        """Every class, those with fewest clusters first."""

    def rank(self, code: Code) -> int:
        """The place of a class among all."""

    def unrank(self, rank: int) -> Code:
        """The class at a place."""

    def paint(self, code: Code) -> Ints:
        """A partition of the class, as a new array of colours below ``size``."""

    def locate(self, colours: Ints) -> Code | None:
        """The class of a partition of the family's type, or None if it is not among those known."""

    def cluster_count(self, code: Code) -> int:
        """The number of clusters."""

    def conjugates(self, code: Code) -> int:
        """The number of partitions in the class."""

    def index(self, code: Code) -> int:
        """The order of the group over that of the isotropy subgroup."""


class Rooted(Indexed, Protocol):
    """Classes of which ``coarsest`` has rank 0 and is the first that `graded` gives."""

    coarsest: Code


class Family(Rooted, Protocol):
    """Classes that form a lattice."""

    def finer(self, code: Code) -> Iterator[Code]:
        """The neighbours below."""

    def coarser(self, code: Code) -> Iterator[Code]:
        """The neighbours above."""
