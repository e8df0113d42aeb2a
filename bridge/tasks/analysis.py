"""The whole job for one network: its group, its states, their transforms and, given a model, their stability."""

import json
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import dynamics
import symmetry
from symmetry.interface import TIME_LIMIT, Progress, html_table, short

from ..base.errors import BridgeError, UsageError
from ..base.limits import ANALYSIS_DENSE_LIMIT, USUAL_STATES
from ..documents.analyses import analysis_document, analysis_header, analysis_rows
from ..results.verdicts import Verdicts
from .stability import stability

_NODES_TRANSFORMED = 50_000  # unless a limit is given, fewer states are taken if they would cover more nodes than this
_FEWEST_STATES = 3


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

    def _repr_html_(self) -> str:
        return html_table(self, analysis_header(self), analysis_rows(self))

    @property
    def stable_labels(self) -> list[str]:
        """The states in which a stable periodic orbit was found."""
        return list(dict.fromkeys(str(verdict.label) for verdict in self.verdicts or () if verdict.stable))

    def save(self, folder: str | os.PathLike[str], *, progress: Progress | None = None) -> None:
        """Write each transform as LABEL.npz, the result as analysis.json, and report.html."""
        from ..report.analysis import analysis_page
        from ..report.page import write

        page, document = analysis_page(self, progress), json.dumps(analysis_document(self), allow_nan=False)
        for label, transform in self.transforms.items():
            transform.save(Path(folder, f"{label}.npz"))
        write(Path(folder, "analysis.json"), document)
        write(Path(folder, "report.html"), page)


def analyse(
    network: "symmetry.Network",
    node: "dynamics.Node | None" = None,
    *,
    sigma: float | None = None,
    limit: int | None = None,
    dense_limit: int = ANALYSIS_DENSE_LIMIT,
    time_limit: float = TIME_LIMIT,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Analysis:
    """Analyse the first ``limit`` states of a network: by default 40, or fewer on one of over 1,250 nodes.

    With a ``node`` and ``sigma``, search them for orbits as `stability` does. A part that is beyond a limit is left
    out, and said to be; the rest goes on.
    """
    if (node is None) != (sigma is None):
        raise UsageError("Stability needs both a model and a coupling strength: give --model and --sigma, or neither.")
    group = symmetry.automorphisms(network)
    if limit is None:
        limit = max(_FEWEST_STATES, min(USUAL_STATES, _NODES_TRANSFORMED // len(network)))
    if limit < 1:
        raise UsageError(f"The limit on states must be 1 or more, not {limit}.")
    catalogue = symmetry.catalogue(network, time_limit=time_limit, progress=progress)
    left_out = list(catalogue.notes)
    catalogue._budget.pass_on_interrupt()
    states = tuple(islice(catalogue, min(limit, sys.maxsize)))
    if len(states) < catalogue.class_count:
        total = short(catalogue.class_count)
        left_out.append(f"Only the first {len(states)} of {total} classes of states were analysed. --limit takes more.")
    transforms = {}
    for done, state in enumerate(states):
        if progress:
            progress("Block-diagonalising states", done, len(states))
        try:
            transforms[str(state.label)] = symmetry.block_diagonalise(state, seed=seed, dense_limit=dense_limit)
        except symmetry.LimitError as error:
            left_out.append(f"{state.label} has no transform. {error}")
    verdicts = None
    if node is not None and sigma is not None:
        try:
            verdicts = stability(
                network,
                node,
                sigma=sigma,
                seed=seed,
                effort=effort,
                limit=limit,
                time_limit=time_limit,
                progress=progress,
            )
            left_out += () if verdicts.complete else verdicts.notes
        except (dynamics.DynamicsError, BridgeError) as error:
            if isinstance(error, ValueError):
                raise
            left_out.append(f"Stability was not decided. {error}")
    return Analysis(group, catalogue, states, transforms, node, sigma, verdicts, tuple(left_out))
