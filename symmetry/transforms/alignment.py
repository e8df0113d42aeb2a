"""Cutting and aligning spaces of coordinates until the coupling between them is as simple as it can be.

The coordinates are divided into spaces, at first the clusters. An aligned set holds equally large spaces whose bases
rotate together. Each step takes the strongest coupling of such a set that is not yet a multiple of the identity, and
uses it either to align the set with another or to cut all its spaces alike. Taking the strongest first, as pivoting
does, keeps a weak coupling from spoiling what a strong one has settled.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.runs import run_starts
from ..partitions import components
from .limits import SUSPECT
from .probes import Units, cut, energies, rotation_in
from .splitting import Splitting


class _Outward(NamedTuple):
    """The coupling of an aligned set to the open ``coordinates`` outside it.

    There is a strip of rows for each layer and space. Unless all is symmetric, those of the transposes follow.
    """

    strips: Floats
    coordinates: Ints


class Alignment:
    """Each layer's matrix in the present basis, and the aligned sets: arrays with a row for each space."""

    def __init__(
        self, matrices: Floats, clusters: Ints, symmetric: bool, tolerance: float, random: np.random.Generator
    ) -> None:
        self.matrices = matrices.copy()
        self.symmetric = symmetric
        self.tolerance = tolerance
        self.random = random
        size = len(clusters)
        self.basis = np.eye(size)
        self.space = np.arange(size)  # each space and each aligned set goes by its first coordinate
        self.owner = np.arange(size)
        self.closed = np.zeros(size, dtype=bool)
        self.weakest = math.inf
        self.open: dict[int, Ints] = {}
        self.queue: list[tuple[int, int, int]] = []
        self.blocks: list[Ints] = []
        for coordinates in np.split(np.arange(size), run_starts(clusters)[1:]):
            self._add(coordinates[None])

    def settle(self) -> tuple[Splitting, float]:
        """Return the splitting, and the weakest coupling that it rests on.

        The sets with the largest spaces go first, and among those the one with the fewest.
        """
        while self.queue:
            negated_width, count, name = heapq.heappop(self.queue)
            if name in self.open and self.open[name].shape == (count, -negated_width):
                self._step(self.open.pop(name))
        blocks = self.blocks + self._connected_lines()
        return Splitting(self.basis, self.matrices, blocks), self.weakest

    def rotate(self, spaces: Ints, rotation: Floats) -> None:
        """Take the columns of `rotation` as the new basis of every space in an aligned set."""
        rows = spaces.ravel()
        self.basis[spaces] = rotation.T @ self.basis[spaces]
        for matrix in self.matrices:
            strips = (rotation.T @ matrix[spaces]).reshape(len(rows), -1)
            turned = strips[:, rows].reshape(-1, len(rotation)) @ rotation
            strips[:, rows] = turned.reshape(len(rows), -1)
            columns = strips if self.symmetric else rotation.T @ matrix.T[spaces]
            matrix.T[rows] = columns.reshape(strips.shape)
            matrix[rows] = strips

    def _add(self, spaces: Ints) -> None:
        name = int(spaces[0, 0])
        count, width = spaces.shape
        self.space[spaces] = spaces[:, :1]
        self.owner[spaces] = name
        if width > 1:
            self.open[name] = spaces
            heapq.heappush(self.queue, (-width, count, name))

    def _step(self, spaces: Ints) -> None:
        width = spaces.shape[1]
        inner, outward = self._couplings(spaces)
        units = Units(width)
        strip, other, outer_energy = self._strongest(outward)
        while True:
            units.remove_from(inner)
            inner_energies = energies(inner)
            strongest = max(inner_energies.max(initial=0), outer_energy)
            if strongest <= self.tolerance**2 * width:
                return self._close(spaces, units)
            self.weakest = min(self.weakest, math.sqrt(strongest / width))
            if strongest == outer_energy:
                break
            if (probe := units.probe_or_extend(inner[inner_energies.argmax()])) is not None:
                return self._cut(spaces, probe)
        others = self.open.get(int(self.owner[other]))
        if others is not None:
            rotation = rotation_in(self._block(spaces, strip, others[others[:, 0] == other][0]))
            if rotation is not None:
                self.rotate(spaces, rotation)
                return self._add(np.concatenate([others, spaces]))
        pivot = outward.strips[strip][:, self.space[outward.coordinates] == other]
        return self._cut(spaces, self._outer_probe(outward, pivot, units))

    def _couplings(self, spaces: Ints) -> tuple[Floats, _Outward]:
        """Return the blocks within an aligned set, and its coupling to the rest."""
        width = spaces.shape[1]
        strips = self.matrices.take(spaces, axis=1).reshape(-1, width, len(self.space))
        inner = strips[:, :, spaces].swapaxes(1, 2).reshape(-1, width, width)
        if not self.symmetric:
            strips = np.concatenate([strips, *(matrix.T[spaces] for matrix in self.matrices)])
        felt = np.einsum("smn,smn->n", strips, strips) > 0
        is_own = self.owner == spaces[0, 0]
        outside = np.flatnonzero(felt & ~self.closed & ~is_own)
        return inner[energies(inner) > self.tolerance**2], _Outward(strips[:, :, outside], outside)

    def _strongest(self, outward: _Outward) -> tuple[int, int, float]:
        """Return the strip and the outside space of the block with the most energy, and that energy."""
        strips, outside = outward
        if not len(outside):
            return 0, 0, 0.0
        order = self.space[outside].argsort(kind="stable")
        others = self.space[outside[order]]
        starts = run_starts(others)
        by_column = np.einsum("smn,smn->sn", strips, strips)
        totals = np.add.reduceat(by_column[:, order], starts, axis=1)
        strip, column = divmod(int(totals.argmax()), len(starts))
        return strip, int(others[starts[column]]), float(totals[strip, column])

    def _block(self, spaces: Ints, strip: int, columns: Ints) -> Floats:
        """Return some whole columns of a strip, those that are zero included."""
        transposed, layer, member = np.unravel_index(strip, (2, len(self.matrices), len(spaces)))
        matrix = self.matrices[layer].T if transposed else self.matrices[layer]
        block: Floats = matrix[spaces[member][:, None], columns]
        return block

    def _outer_probe(self, outward: _Outward, pivot: Floats, units: Units) -> Floats:
        """Mix B B^T over all outside blocks B, which cuts in many places at once, unless the pivot's is stronger."""
        strips, outside = outward
        by_space = self.random.standard_normal((len(strips), len(self.space)))
        weights = by_space[:, None, self.space[outside]]
        mixed = np.tensordot(strips * weights, strips, axes=([0, 2], [0, 2]))
        probes = units.purified(2 * mixed), units.purified(pivot @ pivot.T)
        return max(probes, key=lambda probe: float(energies(probe)))

    def _cut(self, spaces: Ints, probe: Floats) -> None:
        vectors, gaps = cut(probe)
        self.rotate(spaces, vectors)
        for part in np.split(spaces, gaps, axis=1):
            self._add(part)

    def _close(self, spaces: Ints, units: Units) -> None:
        """Record an aligned set that is coupled to nothing else, and within itself only by its units."""
        width = len(units.matrices)
        if 1 < width < spaces.shape[1]:
            self.rotate(spaces, units.adapted_basis())
        in_order = spaces[spaces[:, 0].argsort()]
        copies = in_order.reshape(len(spaces), -1, width).swapaxes(0, 1)
        self.blocks.append(copies.reshape(len(copies), -1))
        self.closed[spaces] = True

    def _connected_lines(self) -> list[Ints]:
        """Gather the spaces of one dimension into connected sets, each of which is a finest block."""
        lines = (~self.closed).nonzero()[0]
        among = self.matrices.take(lines, axis=1).take(lines, axis=2)
        strengths = abs(among).max(axis=0)
        labels = _components(strengths > SUSPECT[-1])
        bridges = strengths[(strengths > self.tolerance) & (labels[:, None] != labels)]
        if bridges.size:
            self.weakest = min(self.weakest, bridges.min())
            labels = _components(strengths > self.tolerance)
        order = labels.argsort(kind="stable")
        blocks = np.split(lines[order], run_starts(labels[order]))[1:]
        return [block[None] for block in blocks]


def _components(linked: Bools) -> Ints:
    return components(len(linked), *np.triu(linked | linked.T, 1).nonzero())
