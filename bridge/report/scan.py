"""The report of a scan."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import dynamics
import symmetry
from symmetry.interface import catalogue_at_hand, listed

from .. import plots
from ..base.limits import ANALYSIS_DENSE_LIMIT
from ..base.wording import intervals_text, label_text, model_name, sigma_text
from ..core.setting import outline, strength_for
from ..core.shifts import shift_text
from ..documents.scans import (
    INTERVAL_HEADER,
    coverage_text,
    interval_rows,
    map_header,
    map_rows,
    periods_text,
    stable_stretches,
)
from ..results.scans import Branch, Diagram, StabilityMap
from ..tasks.stability import stability
from .page import Panel, Section, Table, picture, render
from .sections import blocks_section, orbit_parts, symmetry_section

_MOST_BRANCHES, _MOST_BIFURCATIONS, _MOST_PANELS = 15, 25, 60


def scan_page(result: Any) -> str:
    """The text of report.html, for a `Diagram` or a `StabilityMap`."""
    catalogue = catalogue_at_hand(result.network)
    if isinstance(result, Diagram):
        found = [branch.cluster_state for branch in _stable_first(result)]
        stable = list(result.stable_intervals | result.stable_equilibria)
        setting = f"{result.parameter} from {result.range[0]:g} to {result.range[1]:g}"
        lead = _diagram_section(result)
    else:
        found = list(result.states.values())
        stable = list(result.stable)
        setting = f"the map of {' and '.join(result.axes)}"
        lead = _map_section(result)
    states = list(dict.fromkeys(catalogue.classify(state) for state in dict.fromkeys(found) if state in catalogue))
    verdict = f"Stable somewhere: {listed(map(label_text, stable))}" if stable else "No stable orbit was found"
    fixed = [] if result.sigma is None else [sigma_text(result.sigma)]
    return render(
        catalogue,
        answer=f"{verdict}, for {model_name(result.node)} nodes over {setting}.",
        lead=[lead, Section("What was searched", coverage_text(result))],
        panels=[Panel(state, state.label in stable, list(_sections(result, state))) for state in states[:_MOST_PANELS]],
        rest=[symmetry_section(catalogue), Section("Model", [repr(result.node), *fixed])],
        left_out=() if result.complete else result.notes,
    )


def _stable_first(result: Diagram) -> list[Branch]:
    return sorted((*result.branches, *result.equilibria), key=lambda branch: not branch.stable_intervals)


def _diagram_section(result: Diagram) -> Section:
    pictures = [picture("The bifurcation diagram", lambda ax: plots.diagram(result, ax=ax))]
    if result.branches and result.stable_equilibria:
        pictures.append(picture("The same by norm", lambda ax: plots.diagram(result, measure="norm", ax=ax)))
    links = [branch.label for branch, _, _ in stable_stretches(result)]
    return Section("Bifurcation diagram", [*pictures, Table(INTERVAL_HEADER, interval_rows(result), links)])


def _map_section(result: StabilityMap) -> Section:
    drawn = picture("The map of stable states", lambda ax: plots.stability_map(result, ax=ax))
    return Section("Map", [drawn, Section("As a table", [Table(map_header(result), map_rows(result))])])


def _sections(result: Diagram | StabilityMap, state: "symmetry.ClusterState") -> Iterator[Section]:
    transform = None
    with suppress(symmetry.LimitError):
        transform = symmetry.block_diagonalise(state, dense_limit=ANALYSIS_DENSE_LIMIT)
    yield blocks_section(state, transform)
    if isinstance(result, StabilityMap):
        stable = result.stable.get(str(state.label))
        yield Section("On the map", [] if stable is None else [f"Stable in {stable.sum():,} of {stable.size:,} cells."])
        return
    branches = [branch for branch in _stable_first(result) if branch.label == state.label]
    if branches and transform is not None:
        yield from _example(result, branches[0])
    more = [f"And {len(branches) - _MOST_BRANCHES} more, which the JSON lists."] * (len(branches) > _MOST_BRANCHES)
    yield Section("Branches", [*map(_branch, branches[:_MOST_BRANCHES]), *more])


def _example(result: Diagram, branch: Branch) -> Iterator[Section]:
    """The most stable orbit of a branch, solved again for all its multipliers."""
    point = min(branch.points, key=lambda point: abs(point.leading))
    sigma = strength_for(result.network, result.sigma, [result.parameter])
    system = outline(result.network, result.node, sigma or 0).varied(result.parameter, point.parameter)
    with suppress(dynamics.DynamicsError, symmetry.LimitError):
        (verdict,) = stability(
            branch.cluster_state, system.node, sigma=system.sigma, start=point.state, period=point.period
        )
        heading = f"Orbit and multipliers at {result.parameter} = {point.parameter:.6g}"
        what = "Equilibrium" if point.period is None else f"Period {point.period:.10g}"
        yield Section(heading, [f"{what}, {verdict.outcome}.", *orbit_parts(verdict, drawn=True)])


def _branch(branch: Branch) -> Section:
    rows = (
        (f"{item.parameter:.10g}", item.type, "transverse" if item.transverse else "parallel", listed(item.leads_to))
        for item in branch.bifurcations[:_MOST_BIFURCATIONS]
    )
    table = [Table(("Parameter", "Type", "Block", "Leads to"), rows)] if branch.bifurcations else []
    what = f"Period {periods_text(branch.points)}" if branch.is_periodic else "Equilibria"
    first, last = branch.endings
    facts = f"Phase shift: {shift_text(branch.symmetry, branch.pattern)}. Start: {first}. End: {last}."
    return Section(f"{what}, stable {intervals_text(branch.stable_intervals)}", [facts, *table])
