"""What `analyse` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import symmetry

from .sweeps import Sweep
from .verdicts import Verdicts


@dataclass(frozen=True, eq=False)
class Analysis:
    """What `analyse` found for the coarsest ``states`` of a catalogue. ``transforms`` are by label.

    ``verdicts`` is None if there was no model, or no orbit. ``sweep`` has one point, which says which clusters hold
    when the network starts from random phases. ``not_analysed`` has a sentence on each thing left out.
    """

    group: "symmetry.Group"
    catalogue: "symmetry.Catalogue"
    states: tuple["symmetry.ClusterState", ...]
    transforms: Mapping[str, "symmetry.Transform"]
    node: Any
    sigma: Any
    verdicts: Verdicts | None
    not_analysed: tuple[str, ...]
    sweep: Sweep | None = None

    def __repr__(self) -> str:
        stable = "" if self.node is None else f", stable: {', '.join(self.stable_labels) or 'none'}"
        return f"Analysis({self.group.network.name!r}, {len(self.states)} states{stable})"

    @property
    def stable_labels(self) -> list[str]:
        """The states in which a stable periodic orbit was found."""
        return list(dict.fromkeys(str(verdict.label) for verdict in self.verdicts or () if verdict.stable))

    @property
    def leading_sweep(self) -> Sweep | None:
        """Internal. The sweep, if it is the main answer because no stable orbit has clusters."""
        return None if any(verdict.stable and verdict.clusters for verdict in self.verdicts or ()) else self.sweep
