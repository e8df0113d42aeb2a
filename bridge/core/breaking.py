"""Which clusters the transverse blocks of a state break, and how."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from dynamics import Lyapunov, TransverseBlock
from dynamics.interface import Bundle, ExponentVerdict, Floats, Indices, largest_of, worst_verdict

from .reduction import Reduction


@dataclass(frozen=True, eq=False)
class Part:
    """An irreducible part of the transverse block with the number ``block``."""

    block: int
    equations: TransverseBlock
    breaks: Indices


@dataclass(frozen=True, eq=False)
class Breaking:
    """The parts of a state's transverse blocks. On an undirected network each block is one part.

    A part breaks its own clusters, and those that they drive within its block. So a cluster holds only if those
    upstream of it do. Methods take an exponent for each part, in the order of ``bundle``.
    """

    reduced: Reduction

    @functools.cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(
            Part(number, part, _downstream(block, part))
            for number, block in enumerate(self.reduced.blocks)
            for part in block.parts
        )

    @functools.cached_property
    def bundle(self) -> Bundle:
        return Bundle(tuple(part.equations for part in self.parts))

    def by_block(self, exponents: Sequence[Lyapunov]) -> Iterator[Lyapunov]:
        """Each block's exponent."""
        own: list[list[Lyapunov]] = [[] for _ in self.reduced.blocks]
        for part, exponent in zip(self.parts, exponents, strict=True):
            own[part.block].append(exponent)
        return map(largest_of, self.reduced.blocks, own)

    def by_cluster(self, exponents: Sequence[Lyapunov]) -> tuple[ExponentVerdict, ...]:
        """The verdict on each cluster of two or more nodes."""
        verdicts: dict[int, set[ExponentVerdict]] = {}
        for part, exponent in zip(self.parts, exponents, strict=True):
            for cluster in part.breaks.tolist():
                verdicts.setdefault(cluster, set()).add(exponent.verdict)
        return tuple(worst_verdict(verdicts[cluster]) for cluster in sorted(verdicts))

    def displacement(self, parts: Iterable[Part], generator: np.random.Generator) -> Floats:
        """A number for each node, up to 1 in size: a random vector in every copy of what some parts would move.

        Nodes that those parts cannot tell apart get equal numbers.
        """
        state = self.reduced.state
        weights = np.zeros(len(state.network))
        for part in parts:
            block = self.reduced.transform.blocks[part.block]
            rows = block.rows[:, np.isin(block.clusters, part.breaks)]
            weights[rows] = generator.choice([-1, 1], rows.shape) * generator.uniform(0.5, 1, rows.shape)
        if not weights.any():
            return weights
        displacement = weights @ self.reduced.transform.Q
        return np.asarray(displacement / abs(displacement).max())


def _downstream(block: TransverseBlock, part: TransverseBlock) -> Indices:
    """The clusters of a part, with all that they drive within its block."""
    clusters, places = np.unique(block.clusters, return_inverse=True)
    if part is block or len(clusters) == 1:
        return clusters
    links = block.links
    strong = abs(links.weights) > 1e-12 * abs(links.weights).max(initial=0)
    ends = places[links.columns[strong]], places[links.rows[strong]]
    drives = sparse.csr_array((np.ones(strong.sum()), ends), shape=(len(clusters), len(clusters)))
    sources = np.searchsorted(clusters, np.unique(part.clusters))
    return np.asarray(clusters[np.isfinite(csgraph.dijkstra(drives, indices=sources, min_only=True))])
