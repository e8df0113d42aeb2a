"""Bifurcation diagrams and stability maps as JSON documents and as tables."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from symmetry.interface import clusters_text

from ..base.wording import label_text
from .orbits import label_lists, model_document, pair, shift_document

if TYPE_CHECKING:
    from bridge.results.scans import Bifurcation, Branch, BranchPoint, Diagram, StabilityMap

INTERVAL_HEADER = ("State", "Clusters", "Stable from", "where", "to", "where", "Period", "Phase shift")


def scan_document(result: Any, *, by_cluster: bool = False) -> dict[str, Any]:
    """A diagram or a map. Each point is a valid start file, unless ``by_cluster`` keeps one row for each cluster."""
    shared = {
        "model": model_document(result.node),
        "sigma": result.sigma,
        "complete": result.complete,
        "notes": list(result.notes),
        "failures": [asdict(failure) for failure in result.failures],
    }
    return (_diagram(result, by_cluster) if hasattr(result, "branches") else _map(result)) | shared


def _diagram(diagram: "Diagram", by_cluster: bool) -> dict[str, Any]:
    return {
        "parameter": diagram.parameter,
        "range": list(diagram.range),
        "branches": [_branch(branch, by_cluster) for branch in diagram.branches],
    }


def _branch(branch: "Branch", by_cluster: bool) -> dict[str, Any]:
    def place(item: "BranchPoint | Bifurcation") -> dict[str, Any]:
        rows = item.rows if by_cluster else item.state
        return {"parameter": item.parameter, "period": item.period, "norm": item.norm, "state": rows.tolist()}

    return {
        "label": branch.label,
        "clusters": label_lists(branch.clusters),
        "symmetry": shift_document(branch.symmetry),
        "stable_intervals": [list(interval) for interval in branch.stable_intervals],
        "endings": list(branch.endings),
        "bifurcations": [
            {
                **place(item),
                "type": item.type,
                "transverse": item.transverse,
                "blocks": list(item.blocks),
                "multiplier": None if item.multiplier is None else pair(item.multiplier),
                "multiplicity": item.multiplicity,
                "leads_to": list(item.leads_to),
                "position": item.position,
            }
            for item in branch.bifurcations
        ],
        "points": [{**place(item), "stable": item.stable, "leading": pair(item.leading)} for item in branch.points],
    }


def _map(grid: "StabilityMap") -> dict[str, Any]:
    return {
        "axes": [{"name": name, "values": values.tolist()} for name, values in grid.axes.items()],
        "states": [
            {"label": label, "clusters": label_lists(grid.states[label].clusters), "stable": stable.tolist()}
            for label, stable in grid.stable.items()
        ],
    }


def interval_rows(diagram: "Diagram") -> Iterator[tuple[str, ...]]:
    """A line of the table headed by `INTERVAL_HEADER` for each stable interval, with what happens at its ends."""
    for branch in diagram.branches:
        for low, high in branch.stable_intervals:
            periods = [point.period for point in branch.points if point.stable and low <= point.parameter <= high]
            yield (
                label_text(branch.label),
                clusters_text(branch.clusters, 24),
                f"{low:.8g}",
                _end_text(diagram, branch, low),
                f"{high:.8g}",
                _end_text(diagram, branch, high),
                "-".join(dict.fromkeys(f"{period:.4g}" for period in (min(periods), max(periods)))),
                str(branch.symmetry),
            )


def _end_text(diagram: "Diagram", branch: "Branch", value: float) -> str:
    for item in branch.bifurcations:
        if item.parameter == value:
            onward = [label_text(label) for label in item.leads_to if label != branch.label]
            listed = " ".join(onward[:3]) + " ..." * (len(onward) > 3)
            return f"{item.type} > {listed}" if onward else item.type
    return "end of range" if value in diagram.range else "end of branch"


def map_header(grid: "StabilityMap") -> tuple[str, str]:
    """The heading of `map_rows`."""
    first, second = grid.axes
    return second, f"Stable states, by {first}"


def map_rows(grid: "StabilityMap") -> Iterator[tuple[str, ...]]:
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
