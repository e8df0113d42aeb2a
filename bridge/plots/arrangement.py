"""Where the states of a lattice stand in its picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from statistics import fmean

import symmetry

_MOST_IN_A_ROW = 12
_CLEARANCE = 0.03  # of the picture's width, between an edge and a state that it passes


@dataclass(frozen=True)
class Arrangement:
    """Where each label stands: x from 0 to 1, and a row from the top. ``rows`` has each row's number of clusters."""

    places: dict[str, tuple[float, int]]
    rows: list[int]
    edges: list[tuple[str, str]]

    def is_blocked(self, finer: str, coarser: str) -> bool:
        """Whether a straight edge would run through another state, and so has to bend."""
        x0, low = self.places[finer]
        x1, high = self.places[coarser]
        between = ((x, row) for x, row in self.places.values() if high < row < low)
        slope = (x1 - x0) / (high - low)
        return any(abs(x0 + slope * (row - low) - x) < _CLEARANCE for x, row in between)


def arrange(catalogue: "symmetry.Catalogue", states: Sequence["symmetry.ClusterState"]) -> Arrangement:
    """Put coarse states at the top, and each state under the mean of those above it."""
    edges = catalogue.lattice(states)
    places: dict[str, tuple[float, int]] = {}
    rows: list[int] = []
    cluster_count = attrgetter("cluster_count")
    for count, level in groupby(sorted(states, key=cluster_count), cluster_count):
        pull = {
            str(state.label): fmean([places[high][0] for low, high in edges if low == state.label] or [0.5])
            for state in level
        }
        labels = sorted(pull, key=pull.__getitem__)
        for start in range(0, len(labels), _MOST_IN_A_ROW):
            row = labels[start : start + _MOST_IN_A_ROW]
            places |= {label: ((place + 0.5) / len(row), len(rows)) for place, label in enumerate(row)}
            rows.append(count)
    return Arrangement(places, rows, edges)
