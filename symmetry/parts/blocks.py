"""What every type of block can do. A block is a set of pieces that share all their clusters, and none with others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol

from ..base.arrays import Ints
from ..base.kinds import Kind
from ..classes.multisets import Content, Table


class OutOfReachError(Exception):
    """The formula for a part would need too long a list. The part is left to the search."""


class Members(NamedTuple):
    """So many ``copies`` of one ``sort`` of piece, whose nodes lie in the block's clusters by ``colouring``."""

    sort: int
    colouring: Ints
    copies: int


@dataclass(frozen=True, eq=False)
class Filling:
    """One block of a class. Given its pieces, there are ``ways`` to number their nodes by cluster like this.

    ``symmetries`` is the number of permutations of the clusters that some symmetry of the block induces.
    """

    members: tuple[Members, ...]
    cluster_count: int
    ways: Fraction
    symmetries: int


class BlockType(Protocol):
    """Classes of blocks. Those of one kind and content are numbered from 0.

    A table may be cut short along the axis of a sort that the blocks cannot hold.
    """

    def counts(self, kind: Kind) -> Table:
        """The number of classes of each content."""

    def weights(self, kinds: Sequence[Kind]) -> Iterator[tuple[Content, Fraction]]:
        """The terms by which `SetPartitions` counts the blocks of the first few kinds."""

    def priced(self, kind: Kind, content: Content) -> Iterator[tuple[int, int]]:
        """The number of clusters and the number of each class, those with fewest clusters first."""

    def fewest_clusters(self, kind: Kind) -> int:
        """The least number of clusters in a block of a kind that has some."""

    def filling(self, kind: Kind, content: Content, number: int) -> Filling:
        """One block of a class."""

    def locate(self, members: Sequence[Members]) -> tuple[Kind, int] | None:
        """The kind and the number of a block's class."""
