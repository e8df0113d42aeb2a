"""The parts of a report that describe a group, a transform or an orbit."""

from collections.abc import Sequence

import symmetry

from .. import plots
from ..documents.catalogues import COUNT_HEADER, count_rows
from ..documents.groups import FACTOR_HEADER, factor_rows, group_summary
from ..documents.transforms import BLOCK_HEADER, block_rows, transform_summary
from ..plots.charts.blocks import MOST_ROWS, blocks_chart
from ..plots.charts.network import is_legible, network_chart
from ..plots.charts.orbits import multipliers_chart, series_chart
from ..results.verdicts import MULTIPLIER_HEADER, VERDICT_HEADER, Verdict, multiplier_rows, verdict_row
from .page import Picture, Section, Table, charted, picture

_MOST_ORBITS, _MOST_DRAWN = 12, 3


def symmetry_section(catalogue: "symmetry.Catalogue") -> Section:
    """The group's factors and the counts of states."""
    group = symmetry.automorphisms(catalogue.network)
    factors = [Table(FACTOR_HEADER, factor_rows(group))] if group.factors else []
    return Section("Symmetry", [group_summary(group), *factors, Table(COUNT_HEADER, count_rows(catalogue))])


def blocks_section(state: "symmetry.ClusterState", transform: "symmetry.Transform | None") -> Section:
    """A state's picture, beside the block pattern of its transform if it has one."""
    if transform is None:
        drawn = [_network_picture(state)] if state.cluster_count > 1 else []
        return Section("Blocks", ["This state's transform was not computed.", *drawn])
    table = [Table([name.capitalize() for name in BLOCK_HEADER], block_rows(transform))] if transform.blocks else []
    return Section("Blocks", [_blocks_picture(state, transform), " ".join(transform_summary(transform)), *table])


def _network_picture(state: "symmetry.ClusterState") -> Picture:
    description = "The network, coloured by cluster"
    if is_legible(state.network):
        return charted(description, network_chart(state))
    return picture(description, lambda ax: plots.clusters(state, ax=ax))


def _blocks_picture(state: "symmetry.ClusterState", transform: "symmetry.Transform") -> Picture:
    description = "The network, coloured by cluster, and its block pattern"
    if is_legible(state.network) and len(state.network) <= MOST_ROWS:
        return charted(description, network_chart(state), blocks_chart(transform))
    return picture(description, lambda ax: plots.clusters(state, ax=ax), lambda ax: plots.blocks(transform, ax=ax))


def orbits_section(verdicts: Sequence[Verdict], heading: str = "Orbits and multipliers") -> Section:
    """A table of a state's orbits, then the multipliers of the first, with those of the next few folded away."""
    if not verdicts:
        return Section(
            heading, ["The search found no orbit with just these clusters. That does not prove there is none."]
        )
    shown = verdicts[:_MOST_ORBITS]
    parts: list[str | Picture | Table | Section] = [
        Table(VERDICT_HEADER[2:], (verdict_row(each)[2:] for each in shown))
    ]
    if len(shown) < len(verdicts):
        parts.append(f"And {len(verdicts) - len(shown)} more, which the JSON lists.")
    parts += orbit_parts(shown[0], drawn=True)
    for rank, verdict in enumerate(shown[1:], 1):
        what = "equilibrium" if verdict.period is None else f"orbit of period {verdict.period:.6g}"
        parts.append(
            Section(f"The {verdict.outcome} {what}", orbit_parts(verdict, drawn=verdict.stable and rank < _MOST_DRAWN))
        )
    return Section(heading, parts)


def orbit_parts(verdict: Verdict, *, drawn: bool) -> list[Picture | Table]:
    """An orbit's multipliers by block, under its picture if one is wanted."""
    table = Table(MULTIPLIER_HEADER, multiplier_rows(verdict))
    if not drawn:
        return [table]
    description = "The orbit in time, and its multipliers on the unit circle"
    return [charted(description, series_chart(verdict), multipliers_chart(verdict)), table]
