"""The report of a scan."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import dynamics
import symmetry
from symmetry.interface import catalogue_at_hand, listed

from .. import plots
from ..base.limits import ANALYSIS_DENSE_LIMIT
from ..base.wording import intervals_text, label_text
from ..documents.scans import INTERVAL_HEADER, interval_rows, map_header, map_rows
from ..results.scans import Branch, Diagram, StabilityMap
from ..tasks.stability import stability
from .page import Panel, Section, Table, picture, render
from .sections import blocks_section, orbit_parts, symmetry_section

_MOST_BRANCHES, _MOST_BIFURCATIONS, _MOST_PANELS = 15, 25, 60


def scan_page(result: Any) -> str:
    """The text of report.html, for a `Diagram` or a `StabilityMap`."""
    catalogue = catalogue_at_hand(result.network)
    if isinstance(result, Diagram):
        found = [branch.cluster_state for branch in sorted(result.branches, key=lambda each: not each.stable_intervals)]
        stable, (low, high) = list(result.stable_intervals), result.range
        setting = f"{result.parameter} from {low:g} to {high:g}"
        links = [branch.label for branch in result.branches for _ in branch.stable_intervals]
        drawn = picture("The bifurcation diagram", lambda ax: plots.diagram(result, ax=ax))
        lead = Section("Bifurcation diagram", [drawn, Table(INTERVAL_HEADER, interval_rows(result), links)])
    else:
        found, stable, (first, second) = list(result.states.values()), list(result.stable), result.axes
        setting = f"the map of {first} and {second}"
        drawn = picture("The map of stable states", lambda ax: plots.stability_map(result, ax=ax))
        table = Table(map_header(result), map_rows(result))
        lead = Section("Map", [drawn, Section("As a table", [table])])
    states = list(dict.fromkeys(catalogue.classify(state) for state in dict.fromkeys(found) if state in catalogue))
    verdict = f"Stable somewhere: {listed(map(label_text, stable))}" if stable else "No stable orbit was found"
    fixed = [] if result.sigma is None else [f"sigma = {result.sigma:g}"]
    return render(
        catalogue,
        answer=f"{verdict}, for {result.node.name} nodes over {setting}.",
        lead=[lead],
        panels=[Panel(state, state.label in stable, list(_sections(result, state))) for state in states[:_MOST_PANELS]],
        rest=[symmetry_section(catalogue), Section("Model", [repr(result.node), *fixed])],
        left_out=() if result.complete else result.notes,
    )


def _sections(result: Diagram | StabilityMap, state: "symmetry.ClusterState") -> Iterator[Section]:
    transform = None
    with suppress(symmetry.LimitError):
        transform = symmetry.block_diagonalise(state, dense_limit=ANALYSIS_DENSE_LIMIT)
    yield blocks_section(state, transform)
    if isinstance(result, StabilityMap):
        stable = result.stable.get(str(state.label))
        yield Section("On the map", [] if stable is None else [f"Stable in {stable.sum():,} of {stable.size:,} cells."])
        return
    branches = [branch for branch in result.branches if branch.label == state.label]
    branches.sort(key=lambda branch: not branch.stable_intervals)
    if branches and transform is not None:
        yield from _example(result, branches[0])
    more = [f"And {len(branches) - _MOST_BRANCHES} more, which the JSON lists."] * (len(branches) > _MOST_BRANCHES)
    yield Section("Branches", [*map(_branch, branches[:_MOST_BRANCHES]), *more])


def _example(result: Diagram, branch: Branch) -> Iterator[Section]:
    """The most stable orbit of a branch, solved again for all its multipliers."""
    point = min(branch.points, key=lambda point: abs(point.leading))
    node = result.node if result.sigma is None else result.node.with_parameters(**{result.parameter: point.parameter})
    sigma = point.parameter if result.sigma is None else result.sigma
    with suppress(dynamics.DynamicsError, symmetry.LimitError):
        (verdict,) = stability(branch.cluster_state, node, sigma=sigma, start=point.state, period=point.period)
        heading = f"Orbit and multipliers at {result.parameter} = {point.parameter:.6g}"
        yield Section(heading, [f"Period {point.period:.10g}, {verdict.outcome}.", *orbit_parts(verdict, drawn=True)])


def _branch(branch: Branch) -> Section:
    rows = (
        (f"{item.parameter:.10g}", item.type, "transverse" if item.transverse else "parallel", listed(item.leads_to))
        for item in branch.bifurcations[:_MOST_BIFURCATIONS]
    )
    table = [Table(("Parameter", "Type", "Block", "Leads to"), rows)] if branch.bifurcations else []
    periods = [point.period for point in branch.points]
    heading = f"Period {min(periods):.4g} to {max(periods):.4g}, stable {intervals_text(branch.stable_intervals)}"
    ends = f"Phase shift: {branch.symmetry}. Start: {branch.endings[0]} End: {branch.endings[1]}"
    return Section(heading, [ends, *table])
