"""How a node's regions fit together: with no overlap, no gap, and perhaps a jump of the field between two."""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Flags, Floats, point_text
from ..base.errors import ModelError
from .polyhedra import COINCIDENT, InteriorTest, coincident, deepest_point, exclusions, too_intricate
from .tables import Tables, vanishes_on

# The search for a gap may cut space into this many cells, which takes a second or two.
MOST_CELLS = 10_000


def check_tiling(tables: Tables, variables: tuple[str, ...], units: Floats) -> None:
    """Refuse regions unless each point short of every reset threshold lies in exactly one of them."""
    tiling = _Tiling(tables.in_units(units))

    def place(cell: Floats) -> str:
        point = deepest_point(cell)
        if point is None:
            return "a thin sliver of states"
        return f"the point {point_text(variables, point * units)}"

    if not tiling.has_interior(tiling.thresholds):
        raise ModelError("The resets leave no state at which the node does not reset.")
    for first, second in tiling.pairs_that_may_overlap():
        common = np.vstack([tiling.regions[first], tiling.regions[second], tiling.thresholds])
        if tiling.has_interior(common):
            raise ModelError(f"Regions {first + 1} and {second + 1} overlap: both hold {place(common)}.")
    gap = tiling.gap()
    if gap is not None:
        raise ModelError(f"The regions leave a gap: none holds {place(gap)}.")


def is_abrupt(tables: Tables, face: int) -> bool:
    """Whether the state or the field jumps anywhere across a face."""
    if tables.face_reset[face] >= 0:
        return True
    plane = tables.faces[face]
    regions = np.split(tables.faces, tables.first_face[1:-1])
    own = int(np.searchsorted(tables.first_face, face, side="right")) - 1
    sizes = abs(tables.fields).max(axis=(0, 2))
    has_interior = InteriorTest()
    for faces, field in zip(regions, tables.fields, strict=True):
        if not coincident(faces, -plane).any() or vanishes_on(plane, field - tables.fields[own], sizes):
            continue
        border = _within_plane(np.vstack([regions[own], faces]), plane)
        if border is not None and has_interior(border):
            return True
    return False


def _within_plane(faces: Floats, plane: Floats) -> Floats | None:
    """The half-spaces that other faces cut out of a plane, or None if one that is parallel to it shuts it out."""
    faces = faces[~coincident(faces, plane) & ~coincident(faces, -plane)]
    traces = faces - np.outer(faces[:, :-1] @ plane[:-1], plane)
    lengths = np.linalg.norm(traces[:, :-1], axis=1)
    crossing = lengths > COINCIDENT
    if (traces[~crossing, -1] < 0).any():
        return None
    return np.asarray(traces[crossing] / lengths[crossing, None])


class _Tiling:
    """The switching faces of each region, apart from the thresholds, which all regions share."""

    def __init__(self, tables: Tables) -> None:
        is_switch = tables.face_reset < 0
        owners = np.repeat(np.arange(len(tables.fields)), np.diff(tables.first_face))
        self.thresholds = tables.faces[~is_switch & (owners == 0)]
        self.regions = [tables.faces[is_switch & (owners == region)] for region in range(len(tables.fields))]
        self.has_interior = InteriorTest()
        self._switches = tables.faces[is_switch]
        self._owners = owners[is_switch]

    def pairs_that_may_overlap(self) -> Iterator[tuple[int, int]]:
        for first, faces in enumerate(self.regions):
            for second in np.flatnonzero(self._may_meet(faces)).tolist():
                if first < second:
                    yield first, second

    def gap(self) -> Floats | None:
        """A cell that no region covers, if there is one. Regions are cut out of space one at a time."""
        waiting: list[tuple[Floats, Flags]] = [(self.thresholds, np.ones(len(self.regions), dtype=bool))]
        for _ in range(MOST_CELLS):
            if not waiting:
                return None
            cell, unused = waiting.pop()
            candidates = unused & self._may_meet(cell)
            region = self._one_that_meets(cell, candidates)
            if region is None:
                return cell
            waiting.extend((rest, candidates) for rest in self._outside(cell, self.regions[region]))
        raise too_intricate()

    def _may_meet(self, cell: Floats) -> Flags:
        """Which regions no single face keeps apart from a cell."""
        possible = np.ones(len(self.regions), dtype=bool)
        possible[self._owners[exclusions(self._switches, cell).any(axis=1)]] = False
        return possible

    def _one_that_meets(self, cell: Floats, candidates: Flags) -> int | None:
        """Strike out candidates up to one that meets the cell. The middle one halves what is left of a row of slabs."""
        while candidates.any():
            remaining = np.flatnonzero(candidates)
            region = int(remaining[len(remaining) // 2])
            candidates[region] = False
            if self.has_interior(np.vstack([cell, self.regions[region]])):
                return region
        return None

    def _outside(self, cell: Floats, faces: Floats) -> Iterator[Floats]:
        """Convex pieces of what is left of a cell without a region: those beyond each face but within the earlier."""
        for face in faces:
            piece = np.vstack([cell, -face])
            if self.has_interior(piece):
                yield piece
                cell = np.vstack([cell, face])
