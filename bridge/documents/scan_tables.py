"""A scan's result as a tidy CSV table."""

import itertools
import os
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from symmetry.interface import clusters_text

from ..results.scans import Bifurcation, BranchPoint, Diagram, StabilityMap
from .tables import write_table

_DIAGRAM_HEADER = (
    "branch", "label", "clusters", "symmetry", "type", "name", "parameter", "period", "norm", "stable",
    "leading_real", "leading_imag", "transverse", "leads_to", "pattern",
)  # fmt: skip


def write_csv(result: Any, path: str | os.PathLike[str]) -> None:
    """Write the table, whole or not at all."""
    write_table(path, _diagram_rows(result) if isinstance(result, Diagram) else _map_rows(result))


def _diagram_rows(diagram: Diagram) -> Iterator[Sequence[object]]:
    yield _DIAGRAM_HEADER
    for number, branch in enumerate((*diagram.branches, *diagram.equilibria)):
        clusters = clusters_text(branch.clusters, sys.maxsize) if branch.clusters else ""
        for item in branch.items:
            yield (
                number,
                branch.label,
                clusters,
                branch.symmetry.name,
                "point" if isinstance(item, BranchPoint) else item.type,
                diagram.parameter,
                item.parameter,
                item.period,
                item.norm,
                *_own_cells(item),
                branch.pattern,
            )


def _own_cells(item: BranchPoint | Bifurcation) -> tuple[object, ...]:
    """The cells from ``stable`` to ``leads_to``, of which a point fills three and a bifurcation the others."""
    if isinstance(item, BranchPoint):
        return item.stable, item.leading.real, item.leading.imag, "", ""
    return "", "", "", item.transverse, " ".join(item.leads_to)


def _map_rows(grid: StabilityMap) -> Iterator[Sequence[object]]:
    yield *grid.axes, "label", "stable"
    first, second = (values.tolist() for values in grid.axes.values())
    for (i, x), (j, y) in itertools.product(enumerate(first), enumerate(second)):
        for label, stable in grid.stable.items():
            yield x, y, label, bool(stable[i, j])
