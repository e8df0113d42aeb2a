"""A list of permutations that stores only the points that each one moves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.runs import bounds, ranges
from ..kernels.records import Moves


def cycles(points: Ints, images: Ints) -> list[tuple[int, ...]]:
    """The cycles of two or more points of a permutation, each from its least point.

    >>> cycles(np.arange(5), np.array([2, 1, 0, 4, 3]))
    [(0, 2), (3, 4)]
    """
    moves = points != images
    following = dict(zip(points[moves].tolist(), images[moves].tolist(), strict=True))
    found = []
    for first in sorted(following):
        if first in following:
            cycle = [first]
            while (image := following.pop(cycle[-1])) != first:
                cycle.append(image)
            found.append(tuple(cycle))
    return found


@dataclass(frozen=True)
class Permutations:
    """Permutation k sends ``moved[i]`` to ``images[i]``, for i from ``edges[k]`` up to ``edges[k + 1]``."""

    edges: Ints
    moved: Ints
    images: Ints

    @classmethod
    def from_arrays(cls, arrays: Sequence[Sequence[int] | Ints], size: int) -> "Permutations":
        """Keep what whole image lists do to the first ``size`` points."""
        moved = [np.empty(0, np.int64)]
        images = [np.empty(0, np.int64)]
        for array in arrays:
            image = np.array(array[:size], np.int64)
            moved.append(np.flatnonzero(image != np.arange(size)))
            images.append(image[moved[-1]])
        lengths = np.array([len(points) for points in moved[1:]], np.int64)
        return cls(bounds(lengths), np.concatenate(moved), np.concatenate(images))

    @classmethod
    def of_copies(cls, starts: Ints, sizes: Ints, copies: Ints) -> "Permutations":
        """Generate every rearrangement of each row of equal runs: a swap of the first two, and a cycle of all."""
        cycled = np.flatnonzero(copies > 2)
        spans = np.concatenate([2 * sizes, (copies * sizes)[cycled]])
        starts = np.concatenate([starts, starts[cycled]])
        sizes = np.concatenate([sizes, sizes[cycled]])
        # All runs but the last move on by one, and the last moves to the front.
        image_starts = np.column_stack([starts + sizes, starts]).ravel()
        image_lengths = np.column_stack([spans - sizes, sizes]).ravel()
        return cls(bounds(spans), ranges(starts, spans), ranges(image_starts, image_lengths))

    @classmethod
    def concatenate(cls, parts: Sequence["Permutations"]) -> "Permutations":
        """One list after another."""
        return cls(
            bounds(np.concatenate([np.diff(part.edges) for part in parts])),
            np.concatenate([part.moved for part in parts]),
            np.concatenate([part.images for part in parts]),
        )

    @property
    def moves(self) -> Moves:
        """The arrays, as kernels take them."""
        return Moves(self.edges, self.moved, self.images)

    def __len__(self) -> int:
        return len(self.edges) - 1

    def __iter__(self) -> Iterator[tuple[Ints, Ints]]:
        return (self[which] for which in range(len(self)))

    def __getitem__(self, which: int) -> tuple[Ints, Ints]:
        run = slice(self.edges[which], self.edges[which + 1])
        return self.moved[run], self.images[run]

    def array(self, which: int, size: int) -> Ints:
        """One permutation as the array of all its images."""
        moved, images = self[which]
        image = np.arange(size)
        image[moved] = images
        return image

    def renamed(self, names: Ints) -> "Permutations":
        """The same permutations, with point i called ``names[i]``."""
        return Permutations(self.edges, names[self.moved], names[self.images])

    def lifted(self, member_edges: Ints, members: Ints) -> "Permutations":
        """The same permutations, where each point stands for a run of ``members``."""
        lengths = np.diff(member_edges)[self.moved]
        moved = members[ranges(member_edges[self.moved], lengths)]
        images = members[ranges(member_edges[self.images], lengths)]
        return Permutations(bounds(lengths)[self.edges], moved, images)

    def orbits(self, size: int) -> Ints:
        """The orbits of the group that these generate."""
        return partitions.components(size, self.moved, self.images)

    def elements(self, size: int) -> Iterator[Ints]:
        """Every element of the group that these generate, the identity first."""
        queue = [np.arange(size, dtype=np.int32).tobytes()]
        seen = set(queue)
        for packed in queue:
            element = np.frombuffer(packed, np.int32)
            yield element.astype(np.int64)
            for moved, images in self:
                product = element.copy()
                product[moved] = element[images]
                if (key := product.tobytes()) not in seen:
                    seen.add(key)
                    queue.append(key)
