"""The connected pieces of the coupling among contrasts, each distinct one split once."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.runs import bounds
from ..partitions import leaders
from .dense import split
from .entries import Entries, numbered, scrambled, spread
from .limits import ROUNDING, require_room
from .scales import Scales


@dataclass(frozen=True)
class Copies:
    """Copies of a block: the rows of each are ``mixing @`` the contrasts in one row of `contrasts`.

    A `mixing` of None stands for the identity.
    """

    contrasts: Ints
    mixing: Floats | None = None


@dataclass(frozen=True)
class Draft:
    """A finest block, with its diagonal still shifted. Drafts that come from the same piece are known to differ."""

    matrices: Entries | Floats
    clusters: Ints
    copies: list[Copies]
    piece: int

    def dense(self) -> Floats:
        """The stack of each layer's matrix."""
        return self.matrices.to_dense(len(self.clusters)) if isinstance(self.matrices, Entries) else self.matrices


@dataclass(frozen=True)
class Splitter:
    """Splits matrices in the network's own units, judging each entry by the scale of its two clusters."""

    scales: Scales
    tolerance: float
    dense_limit: int
    random: np.random.Generator

    def drafts(self, coupling: Entries, clusters: Ints, supports: Ints) -> list[Draft]:
        """Return the finest blocks, given each contrast's cluster and the number of nodes that it touches."""
        scales = self.scales.between(clusters[coupling.rows], clusters[coupling.columns])
        strengths = (abs(coupling.values) / scales).max(axis=1)
        piece_of = coupling[strengths > self.tolerance].components(len(clusters))
        within = (piece_of[coupling.rows] == piece_of[coupling.columns]) & (strengths > ROUNDING)
        layout = _Layout(coupling[within], clusters, piece_of)
        require_room(layout.dense_size(supports), self.dense_limit)
        drafts = []
        for piece, thin in layout.distinct_pieces():
            drafts += [piece] if thin else self.split(piece)
        return drafts

    def split(self, piece: Draft) -> list[Draft]:
        """Split a piece densely. One that is already finest keeps its sparse basis."""
        scales = self.scales.among(piece.clusters)
        mirrored = scales.swapaxes(1, 2)
        larger = np.maximum(scales, mirrored)
        scales = np.where(larger <= 2 * np.minimum(scales, mirrored), larger, scales)  # keeps symmetry
        splitting = split(piece.dense() / scales, piece.clusters, self.tolerance, self.random)
        if splitting.is_whole:
            return [piece]
        matrices = splitting.matrices * scales
        contrasts = piece.copies[0].contrasts
        return [
            Draft(
                matrices[:, rows[:, :, None], rows[:, None, :]].mean(axis=1),
                piece.clusters[rows[0]],
                [Copies(contrasts, splitting.basis[copy]) for copy in rows],
                piece.piece,
            )
            for rows in splitting.blocks
        ]


class _Layout:
    """The contrasts sorted by connected piece, and within a piece by cluster."""

    def __init__(self, coupling: Entries, clusters: Ints, piece: Ints) -> None:
        self.clusters = clusters
        self.piece = piece
        self.order = np.lexsort((clusters, self.piece))
        self.sizes = np.bincount(self.piece)
        self.rank = np.empty_like(clusters)
        self.rank[self.order] = spread(self.sizes)[1]
        self.space = numbered(self.piece, clusters)
        self.space_sizes = np.bincount(self.space)
        # With at most one row in each cluster no rotation is left, so a connected piece is already finest.
        self.thin = np.bincount(self.piece, self.space_sizes[self.space] > 1) == 0
        coupling = coupling[self.piece[coupling.rows].argsort(kind="stable")]
        self.entry_piece = self.piece[coupling.rows]
        self.entries = coupling.renamed(self.rank)

    def dense_size(self, supports: Ints) -> int:
        """The order of the largest dense problem, or of a square as large as the dense rows of Q, if that is more."""
        widest = np.zeros_like(self.space_sizes)
        np.maximum.at(widest, self.space, supports)
        entries = (widest * self.space_sizes)[self.space_sizes > 1].sum()
        largest = self.sizes[~self.thin].max(initial=0)
        return max(int(largest), math.isqrt(int(entries)))

    def distinct_pieces(self) -> Iterator[tuple[Draft, bool]]:
        """Yield each distinct piece with all its exact repeats, and whether it is thin."""
        kind = self._kinds()
        repeats = kind.argsort(kind="stable")
        repeat_starts = bounds(np.bincount(kind)).tolist()
        starts = bounds(self.sizes)
        entry_starts = bounds(np.bincount(self.entry_piece, minlength=len(kind))).tolist()
        for number, piece in enumerate(leaders(kind).tolist()):
            pieces = repeats[repeat_starts[number] : repeat_starts[number + 1]]
            contrasts = self.order[starts[pieces, None] + np.arange(self.sizes[piece])]
            entries = self.entries[entry_starts[piece] : entry_starts[piece + 1]]
            draft = Draft(entries, self.clusters[contrasts[0]], [Copies(contrasts)], number)
            yield draft, bool(self.thin[piece])

    def _kinds(self) -> Ints:
        """Number the pieces, so that two get the same number if their clusters and entries are identical."""
        hashes = np.zeros(len(self.sizes), dtype=np.uint64)
        places = self.clusters * len(self.rank) + self.rank
        np.add.at(hashes, self.piece, scrambled(places))
        words = scrambled(self.entries.keys(len(self.rank)))
        for values in self.entries.values.T:
            words = scrambled(words ^ values.view(np.uint64))
        np.add.at(hashes, self.entry_piece, words)
        return numbered(self.sizes, hashes)
