"""Turning a cluster state into the plain arrays that `dynamics` works with, and back."""

import functools
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

import numpy as np

import symmetry
from dynamics import ClusterSystem, TransverseBlock
from dynamics.interface import Floats, Indices, Model, Strength
from symmetry.interface import DENSE_LIMIT, DiagonalBlock, leaders, stability_blocks

from ..base.errors import UsageError
from .setting import by_layer, system_of

# Clusters by the labels of their nodes.
Clusters = tuple[tuple[Hashable, ...], ...]


@dataclass(frozen=True)
class TransformOptions:
    """The arguments of `symmetry.block_diagonalise`."""

    seed: int = 0
    dense_limit: int = DENSE_LIMIT


_OPTIONS = ContextVar("options", default=TransformOptions())  # noqa: B039


@contextmanager
def transforming(options: TransformOptions) -> Iterator[None]:
    """Make every reduction within use these options, so that the parts of one job share each transform."""
    token = _OPTIONS.set(options)
    try:
        yield
    finally:
        _OPTIONS.reset(token)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A state's quotient and transverse blocks. Get one from `reduction`, which remembers it."""

    state: "symmetry.ClusterState"
    options: TransformOptions = field(default_factory=_OPTIONS.get)
    _merged: dict[tuple[int, ...], "symmetry.ClusterState"] = field(default_factory=dict, repr=False)

    @functools.cached_property
    def leaders(self) -> Indices:
        """The first node of each cluster."""
        return leaders(self.state.colouring)

    @functools.cached_property
    def transform(self) -> "symmetry.Transform":
        return symmetry.block_diagonalise(self.state, seed=self.options.seed, dense_limit=self.options.dense_limit)

    @functools.cached_property
    def blocks(self) -> tuple[TransverseBlock, ...]:
        if self.state.cluster_count == len(self.state.network):
            return ()
        triangular_forms = stability_blocks(self.transform)
        return tuple(map(self._block, self.transform.blocks, triangular_forms))

    def clusters_of(self, block: TransverseBlock) -> Clusters:
        """The clusters that a transverse block breaks."""
        return tuple(self.state.clusters[rank] for rank in self._ranks[np.unique(block.clusters)].tolist())

    def system(self, node: Model, sigma: Strength) -> ClusterSystem:
        state = self.state
        return system_of(state.network, state.quotients, state.cluster_types.tolist(), node, sigma)

    def means(self, rows: Floats) -> Floats:
        """The mean of each cluster's rows, which is exact where they are equal."""
        colouring = self.state.colouring
        excess = np.zeros((self.state.cluster_count, rows.shape[1]))
        np.add.at(excess, colouring, rows - rows[self.leaders][colouring])
        return np.asarray(rows[self.leaders] + excess / self.state.sizes[:, None], dtype=np.float64)

    def merged(self, colours: Indices) -> "Reduction":
        """The coarsest state that joins only clusters of the same colour."""
        if colours.max() == len(colours) - 1:
            return self
        key = tuple(colours.tolist())
        if key not in self._merged:
            self._merged[key] = symmetry.coarsest_refinement(self.state.network, colours[self.state.colouring])
        return reduction(self._merged[key])

    def within(self, coarser: "Reduction", rows: Floats) -> Floats:
        """A row for each cluster of a coarser state, given one for each of this state's."""
        return coarser.means(rows[self.state.colouring])

    def spread_to(self, finer: "Reduction", rows: Floats) -> Floats:
        """A row for each cluster of a finer state, given one for each of this state's."""
        return rows[self.state.colouring[finer.leaders]]

    @functools.cached_property
    def _ranks(self) -> Indices:
        """Each cluster's place among those of two or more nodes."""
        return np.cumsum(self.state.sizes > 1) - 1

    def _block(self, block: "symmetry.Block", diagonal: tuple[DiagonalBlock, ...]) -> TransverseBlock:
        network = self.state.network
        parts = []
        if len(diagonal) > 1:
            parts = [TransverseBlock(by_layer(network, part.matrices), part.clusters) for part in diagonal]
        matrices = by_layer(network, block.compact_matrices)
        return TransverseBlock(matrices, block.clusters, copies=block.copies, parts=parts)


def reduction(state: "symmetry.ClusterState") -> Reduction:
    """The reduction of a state, the same object for as long as it is in recent use."""
    return _remembered(state.network, state, _OPTIONS.get())


@functools.lru_cache(maxsize=256)
def _remembered(network: "symmetry.Network", state: "symmetry.ClusterState", options: TransformOptions) -> Reduction:
    """States of different networks can be equal, so the network is part of the key."""
    return Reduction(state, options)


def network_and_state(subject: object) -> tuple["symmetry.Network", "symmetry.ClusterState | None"]:
    """Take apart an argument that is either a network or one of its states."""
    if isinstance(subject, symmetry.ClusterState):
        return subject.network, subject
    if isinstance(subject, symmetry.Network):
        return subject, None
    raise UsageError(f"Expected a symmetry.Network or a ClusterState, but got a {type(subject).__name__}.")


def generator(seed: int, *stream: int) -> np.random.Generator:
    """The random numbers of one piece of work, which depend on nothing but the seed and its own numbers."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise UsageError(f"The seed must be a whole number from 0 up, not {seed!r}.")
    return np.random.default_rng([int(seed), *stream])
