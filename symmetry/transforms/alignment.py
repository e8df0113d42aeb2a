"""Cutting and aligning spaces of coordinates until the coupling between them is as simple as it can be.

The coordinates are divided into spaces, at first the clusters. A family is a set of equally large spaces whose bases
have been aligned, so that they rotate together. Each step takes the strongest coupling of a family that is not yet a
multiple of the identity, and uses it either to align the family with another or to cut all its spaces alike. Taking
the strongest first, as pivoting does, keeps a weak coupling from spoiling what a strong one has settled.
"""

import heapq
import math

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .entries import Entries, run_starts
from .limits import SUSPECT
from .probes import Units, cut, energies, rotation_in
from .splitting import Splitting


class Families:
    """The matrix in the present basis, and the families: arrays of coordinates, one row for each space."""

    def __init__(
        self, matrix: Floats, clusters: Ints, symmetric: bool, tolerance: float, random: np.random.Generator
    ) -> None:
        self.matrix, self.symmetric, self.tolerance, self.random = matrix.copy(), symmetric, tolerance, random
        size = len(matrix)
        self.basis = np.eye(size)
        self.space = np.arange(size)  # each space and each family goes by its first coordinate
        self.family = np.arange(size)
        self.closed = np.zeros(size, dtype=bool)
        self.weakest = math.inf
        self.open: dict[int, Ints] = {}
        self.queue: list[tuple[int, int, int]] = []
        self.blocks: list[Ints] = []
        for coordinates in np.split(np.arange(size), run_starts(clusters)[1:]):
            self._add(coordinates[None])

    def settle(self) -> tuple[Splitting, float]:
        """Return the splitting, and the weakest coupling that it rests on.

        The families with the largest spaces go first, and among those the one with the fewest.
        """
        while self.queue:
            negated_width, count, name = heapq.heappop(self.queue)
            if name in self.open and self.open[name].shape == (count, -negated_width):
                self._step(self.open.pop(name))
        blocks = self.blocks + self._connected_lines()
        return Splitting(self.basis, self.matrix, blocks), self.weakest

    def _add(self, family: Ints) -> None:
        name = int(family[0, 0])
        self.space[family], self.family[family] = family[:, :1], name
        if family.shape[1] > 1:
            self.open[name] = family
            heapq.heappush(self.queue, (-family.shape[1], len(family), name))

    def _step(self, family: Ints) -> None:
        inner, outer, outside = self._couplings(family)
        floor, units = self.tolerance**2 * family.shape[1], Units(family.shape[1])
        strip, space, outer_energy = self._strongest(outer, outside)
        while True:
            units.remove_from(inner)
            inner_energies = energies(inner)
            strongest = max(inner_energies.max(initial=0), outer_energy)
            if strongest <= floor:
                return self._close(family, units)
            self.weakest = min(self.weakest, math.sqrt(strongest / family.shape[1]))
            if strongest == outer_energy:
                break
            if (probe := units.probe_or_extend(inner[inner_energies.argmax()])) is not None:
                return self._cut(family, probe)
        pivot = outer[strip][:, self.space[outside] == space]
        if self.family[space] in self.open and (rotation := self._alignment(family, strip, space)) is not None:
            self._rotate(family, rotation)
            return self._add(np.concatenate([self.open[int(self.family[space])], family]))
        return self._cut(family, self._outer_probe(outer, outside, pivot, units))

    def _couplings(self, family: Ints) -> tuple[Floats, Floats, Ints]:
        """Return the blocks within a family, each space's coupling to the rest, and the coordinates that it reaches."""
        count, width = family.shape
        strips = self.matrix[family]
        inner = strips[:, :, family].swapaxes(1, 2).reshape(count**2, width, width)
        if not self.symmetric:
            strips = np.concatenate([strips, self.matrix.T[family]])
        felt = np.einsum("smn,smn->n", strips, strips) > 0
        outside = (felt & ~self.closed & (self.family != family[0, 0])).nonzero()[0]
        return inner[energies(inner) > self.tolerance**2], strips[:, :, outside], outside

    def _strongest(self, outer: Floats, outside: Ints) -> tuple[int, int, float]:
        """Return the strip and the outside space of the block with the most energy, and that energy."""
        if not len(outside):
            return 0, 0, 0.0
        order = self.space[outside].argsort(kind="stable")
        starts = run_starts(spaces := self.space[outside[order]])
        totals = np.add.reduceat(np.einsum("smn,smn->sn", outer, outer)[:, order], starts, axis=1)
        strip, column = divmod(int(totals.argmax()), len(starts))
        return strip, int(spaces[starts[column]]), float(totals[strip, column])

    def _alignment(self, family: Ints, strip: int, space: int) -> Floats | None:
        """Return the rotation that aligns a family with an outside space, if the block between them gives one."""
        other = self.open[int(self.family[space])]
        matrix = self.matrix if strip < len(family) else self.matrix.T
        return rotation_in(matrix[family[strip % len(family)][:, None], other[other[:, 0] == space][0]])

    def _outer_probe(self, outer: Floats, outside: Ints, pivot: Floats, units: Units) -> Floats:
        """Mix B B^T over all outside blocks B, which cuts in many places at once, unless the pivot's is stronger."""
        weights = self.random.standard_normal((len(outer), len(self.matrix)))[:, None, self.space[outside]]
        mixed = np.tensordot(outer * weights, outer, axes=([0, 2], [0, 2]))
        return max(units.purified(2 * mixed), units.purified(pivot @ pivot.T), key=lambda probe: float(energies(probe)))

    def _rotate(self, family: Ints, rotation: Floats) -> None:
        """Take the columns of `rotation` as the new basis of every space in a family."""
        rows, width = family.ravel(), family.shape[1]
        self.basis[family] = rotation.T @ self.basis[family]
        strips = (rotation.T @ self.matrix[family]).reshape(len(rows), -1)
        strips[:, rows] = (strips[:, rows].reshape(-1, width) @ rotation).reshape(len(rows), -1)
        columns = strips if self.symmetric else (rotation.T @ self.matrix.T[family]).reshape(len(rows), -1)
        self.matrix.T[rows] = columns
        self.matrix[rows] = strips

    def _cut(self, family: Ints, probe: Floats) -> None:
        vectors, gaps = cut(probe)
        self._rotate(family, vectors)
        for part in np.split(family, gaps, axis=1):
            self._add(part)

    def _close(self, family: Ints, units: Units) -> None:
        """Record a family that is coupled to nothing else, and within itself only by its units."""
        width = len(units.matrices)
        if width < family.shape[1] and width > 1:
            self._rotate(family, units.adapted_basis())
        copies = family[family[:, 0].argsort()].reshape(len(family), -1, width).swapaxes(0, 1)
        self.blocks.append(copies.reshape(len(copies), -1))
        self.closed[family] = True

    def _connected_lines(self) -> list[Ints]:
        """Gather the spaces of one dimension into connected sets, each of which is a finest block."""
        lines = (~self.closed).nonzero()[0]
        strengths = abs(self.matrix[lines][:, lines])
        labels = _components(strengths > SUSPECT[-1])
        if (bridges := strengths[(strengths > self.tolerance) & (labels[:, None] != labels)]).size:
            self.weakest = min(self.weakest, bridges.min())
            labels = _components(strengths > self.tolerance)
        order = labels.argsort(kind="stable")
        return [block[None] for block in np.split(lines[order], run_starts(labels[order]))[1:]]


def _components(linked: Bools) -> Ints:
    rows, columns = np.triu(linked | linked.T, 1).nonzero()
    return Entries(rows, columns, np.ones(len(rows))).components(len(linked))
