"""What `analyse` returns."""

from collections.abc import Mapping
from dataclasses import dataclass

import dynamics
import symmetry

from ..results.verdicts import Verdicts


@dataclass(frozen=True, eq=False)
class Analysis:
    """What `analyse` found for the coarsest ``states`` of a catalogue. ``transforms`` are by label.

    ``verdicts`` is None if there was no model, or no orbit. ``not_analysed`` has a sentence on each thing left out.
    """

    group: "symmetry.Group"
    catalogue: "symmetry.Catalogue"
    states: tuple["symmetry.ClusterState", ...]
    transforms: Mapping[str, "symmetry.Transform"]
    node: "dynamics.Node | None"
    sigma: float | None
    verdicts: Verdicts | None
    not_analysed: tuple[str, ...]

    def __repr__(self) -> str:
        stable = "" if self.node is None else f", stable: {', '.join(self.stable_labels) or 'none'}"
        return f"Analysis({self.group.network.name!r}, {len(self.states)} states{stable})"

    @property
    def stable_labels(self) -> list[str]:
        """The states in which a stable periodic orbit was found."""
        return list(dict.fromkeys(str(verdict.label) for verdict in self.verdicts or () if verdict.stable))
