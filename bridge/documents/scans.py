"""Bifurcation diagrams and stability maps as JSON documents and as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from symmetry.interface import clusters_text

from ..base.wording import label_text
from ..core.shifts import shift_text
from ..results.scans import Bifurcation, Branch, BranchPoint, Diagram, Interval, StabilityMap
from .orbits import label_lists, model_document, pair, shift_document

INTERVAL_HEADER = ("State", "Clusters", "Stable from", "where", "to", "where", "Period", "Phase shift")


def scan_document(result: Any, *, by_cluster: bool = False) -> dict[str, Any]:
    """A diagram or a map. Each point is a valid start file, unless ``by_cluster`` keeps one row for each cluster."""
    shared = {
        "model": model_document(result.node),
        "sigma": result.sigma,
        "complete": result.complete,
        "notes": list(result.notes),
        "searched": result.searched and asdict(result.searched),
        "may_be_missing": may_be_missing(result),
        "failures": [asdict(failure) for failure in result.failures],
    }
    return (_diagram(result, by_cluster) if isinstance(result, Diagram) else _map(result)) | shared


def _diagram(diagram: Diagram, by_cluster: bool) -> dict[str, Any]:
    return {
        "parameter": diagram.parameter,
        "range": list(diagram.range),
        "branches": [_branch(branch, by_cluster) for branch in diagram.branches],
        "equilibria": [_branch(branch, by_cluster) for branch in diagram.equilibria],
    }


def _branch(branch: Branch, by_cluster: bool) -> dict[str, Any]:
    def place(item: BranchPoint | Bifurcation) -> dict[str, Any]:
        rows = item.rows if by_cluster else item.state
        return {"parameter": item.parameter, "period": item.period, "norm": item.norm, "state": rows.tolist()}

    return {
        "label": branch.label,
        "clusters": label_lists(branch.clusters),
        "symmetry": shift_document(branch.symmetry),
        "pattern": branch.pattern,
        "stable_intervals": [list(interval) for interval in branch.stable_intervals],
        "endings": list(branch.endings),
        "bifurcations": [
            {
                **place(item),
                "type": item.type,
                "transverse": item.transverse,
                "blocks": list(item.blocks),
                "clusters": label_lists(item.clusters),
                "multiplier": None if item.multiplier is None else pair(item.multiplier),
                "multiplicity": item.multiplicity,
                "leads_to": list(item.leads_to),
                "position": item.position,
                "frequency": item.frequency,
            }
            for item in branch.bifurcations
        ],
        "points": [
            {**place(item), "stable": item.stable, "outcome": item.outcome, "leading": pair(item.leading)}
            for item in branch.points
        ],
    }


def _map(grid: StabilityMap) -> dict[str, Any]:
    return {
        "axes": [{"name": name, "values": values.tolist()} for name, values in grid.axes.items()],
        "states": [
            {"label": label, "clusters": label_lists(grid.states[label].clusters), "stable": stable.tolist()}
            for label, stable in grid.stable.items()
        ],
    }


def stable_stretches(diagram: Diagram) -> Iterator[tuple[Branch, Interval, list[BranchPoint | Bifurcation]]]:
    """Each stable interval of each branch, cycles first, with its own points and bifurcations."""
    for branch in (*diagram.branches, *diagram.equilibria):
        stretches = branch.stretches
        for interval in dict.fromkeys(branch.stable_intervals):
            items = [item for stretch in stretches if stretch.interval == interval for item in stretch.items]
            yield branch, interval, items


def interval_rows(diagram: Diagram) -> Iterator[tuple[str, ...]]:
    """A line of the table headed by `INTERVAL_HEADER` for each stable interval, with what happens at its ends."""
    for branch, (low, high), items in stable_stretches(diagram):
        yield (
            label_text(branch.label),
            clusters_text(branch.clusters, 24),
            f"{low:.8g}",
            _end_text(diagram, branch, low),
            f"{high:.8g}",
            _end_text(diagram, branch, high),
            periods_text(items),
            shift_text(branch.symmetry, branch.pattern),
        )


def periods_text(points: Sequence[BranchPoint | Bifurcation]) -> str:
    """The range of the periods of some points."""
    periods = sorted(point.period for point in points if point.period is not None)
    if not periods:
        return "equilibrium" if points else "-"
    return "-".join(dict.fromkeys(f"{period:.4g}" for period in (periods[0], periods[-1])))


def _end_text(diagram: Diagram, branch: Branch, value: float) -> str:
    for item in branch.bifurcations:
        if item.parameter == value:
            onward = [label_text(label) for label in item.leads_to if label != branch.label]
            listed = " ".join(onward[:3]) + " ..." * (len(onward) > 3)
            return f"{item.type} > {listed}" if onward else item.type
    return "end of range" if value in diagram.range else "end of branch"


def searched_text(result: Diagram | StabilityMap) -> list[str]:
    """A sentence on what was searched, if that is known."""
    searched = result.searched
    if searched is None:
        return []
    text = (
        f"Searched {_counted(searched.states, 'state')} and {_counted(searched.patterns, 'pattern')} of phase shifts, "
        f"from {_counted(searched.starts, 'start')} at {_counted(searched.values, 'value')} of the parameter."
    )
    return [text + " Synchrony was checked against the master stability function." * searched.checked_against_msf]


def may_be_missing(result: Diagram | StabilityMap) -> list[str]:
    """What a scan can have missed, each as a phrase."""
    phrases = [] if result.complete else ["what the notes say was left out"]
    phrases.append("branches that meet no other, and have a small basin or lie between the values searched")
    searched = result.searched
    if searched is not None and searched.unswitched:
        count = _counted(searched.unswitched, "bifurcation")
        phrases.append(f"branches born at {count} of very unstable solutions, or deep in a cascade")
    if searched is not None and searched.unfinished:
        phrases.append(f"whatever lies beyond {_counted(searched.unfinished, 'end')} where a branch was given up")
    if isinstance(result, Diagram):
        branches = (*result.branches, *result.equilibria)
        undecided = sum(point.outcome == "undecided" for branch in branches for point in branch.points)
        if undecided:
            phrases.append(f"the verdict on {_counted(undecided, 'point')} whose checks support none")
    return [*phrases, "tori and chaos, which sweep finds"]


def coverage_text(result: Diagram | StabilityMap) -> list[str]:
    """What was searched and what may be missing, as the table and the report say it."""
    return [*searched_text(result), f"May be missing: {'; '.join(may_be_missing(result))}."]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def map_header(grid: StabilityMap) -> tuple[str, str]:
    """The heading of `map_rows`."""
    first, second = grid.axes
    return second, f"Stable states, by {first}"


def map_rows(grid: StabilityMap) -> Iterator[tuple[str, ...]]:
    """For each value of a map's second parameter, the runs of the first over which each state is stable."""
    first, second = grid.axes.values()
    for column, value in enumerate(second):
        runs = []
        for label, stable in grid.stable.items():
            padded = [False, *stable[:, column], False]
            edges = [k for k in range(len(first) + 1) if padded[k] != padded[k + 1]]
            spans = (f"{first[a]:.4g} to {first[b - 1]:.4g}" for a, b in zip(edges[::2], edges[1::2], strict=True))
            runs += [f"{label_text(label)}: {', '.join(spans)}"] * bool(edges)
        yield f"{value:.6g}", "; ".join(runs) or "none"
