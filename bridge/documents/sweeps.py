"""A sweep as a JSON document, as tables and in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from symmetry.interface import clusters_text, counted, plain

from ..base.wording import label_text, model_name
from .orbits import exponent_document, label_lists

if TYPE_CHECKING:
    from ..results.sweeps import ClusterRange, Settled, Sweep, SweepPoint, SweepRun

# What is said of a cluster that has each verdict.
WORDS = {"stable": "holds", "unstable": "breaks", "undecided": "undecided", "disputed": "runs disagree"}
RANGE_HEADER = ("Cluster", "Nodes", "Holds at")
# A table lists this many clusters, and a sentence names them if their text is no longer than this.
LONGEST_TABLE = 20
LONGEST_NAMING = 60


def sweep_document(sweep: Sweep) -> dict[str, Any]:
    """What ``--json`` prints."""
    return {
        "parameter": sweep.parameter,
        "sigma": sweep.sigma,
        "points": [point_document(point) for point in sweep.points],
        "clusters": [
            {
                "nodes": plain(cluster.nodes),
                "stable_intervals": [list(interval) for interval in cluster.stable_intervals],
                "verdicts": list(cluster.verdicts),
            }
            for cluster in sweep.clusters
        ],
        "complete": sweep.complete,
        "notes": list(sweep.notes),
        "failures": [vars(failure) for failure in sweep.failures],
    }


def point_document(point: SweepPoint) -> dict[str, Any]:
    """One value of the parameter. It is a valid start file. With several starts, ``runs`` has each."""
    document = {"parameter": point.parameter, **_run_document(point), "disagreements": list(point.disagreements)}
    if len(point.runs) > 1:
        document["runs"] = [_run_document(run) for run in point.runs]
    return document


def _run_document(run: SweepRun) -> dict[str, Any]:
    return {
        "motion": run.motion,
        "parallel": None if run.parallel is None else vars(run.parallel),
        "time": run.time,
        "transverse": [exponent_document(block) for block in run.transverse],
        "verdicts": list(run.verdicts),
        "settled": None if run.settled is None else _settled_document(run.settled),
        "state": None if run.state is None else run.state.tolist(),
    }


def _settled_document(settled: Settled) -> dict[str, Any]:
    return {
        "clusters": label_lists(settled.clusters),
        "label": settled.label,
        "undecided": label_lists(settled.undecided),
        "final": settled.is_final,
    }


def sweep_answer(sweep: Sweep) -> str:
    """The result in a sentence or two."""
    first = sweep.points[0]
    setting = f"With {model_name(sweep.node)} nodes at {sweep.parameter}"
    if len(sweep.points) == 1:
        return f"{setting} = {first.parameter:g}, {tally_text(first)}. {settled_sentence(first)}".rstrip()
    span = f"{setting} from {first.parameter:g} to {sweep.points[-1].parameter:g}"
    if not sweep.clusters:
        return f"{span}, the chosen state has no cluster to judge."
    somewhere = sum(bool(cluster.stable_intervals) for cluster in sweep.clusters)
    throughout = sum(set(cluster.verdicts) == {"stable"} for cluster in sweep.clusters)
    return f"{span}, {_share(somewhere, len(sweep.clusters))} somewhere, and {throughout or 'none'} throughout."


def tally_text(point: SweepPoint) -> str:
    """How many clusters hold at a point, as in ``2 of 4 clusters hold and 2 break``."""
    counts = Counter(point.consensus)
    if not counts:
        return "the chosen state has no cluster to judge"
    verbs = {"unstable": ("breaks", "break"), "undecided": ("is undecided", "are undecided")}
    verbs["disputed"] = "depends on the start", "depend on the start"
    parts = [_share(counts["stable"], counts.total())]
    parts += [f"{counts[verdict]:,} {verb[counts[verdict] > 1]}" for verdict, verb in verbs.items() if counts[verdict]]
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _share(held: int, total: int) -> str:
    return f"{held:,} of {counted(total, 'cluster')} {'holds' if held == 1 else 'hold'}"


def settled_sentence(point: SweepPoint) -> str:
    """Where the network settles, or nothing if that was not sought."""
    if point.settled is None:
        return ""
    return f"The network settles in {settled_text(point.settled, LONGEST_NAMING)}."


def settled_text(settled: Settled, width: int) -> str:
    """A state by its clusters or, if they do not fit the width, by their number."""
    clusters = settled.clusters
    if not clusters:
        return "a state with no clusters"
    if settled.cluster_state.cluster_count == 1:
        return "global synchrony"
    text = clusters_text(clusters, width + 1)
    if len(text) > width:
        text = f"{counted(len(clusters), 'cluster')} of {sum(map(len, clusters)):,} nodes in all"
    if settled.undecided:
        text += f" ({len(settled.undecided):,} undecided)"
    return text


def motion_sentence(point: SweepPoint) -> str:
    if point.parallel is None:
        return "The run failed."
    kind = {"equilibrium": "an equilibrium", "unknown": "of no kind that the run could tell"}.get(
        point.motion, point.motion
    )
    largest = f"{point.parallel.exponent:.3g} with an error of {point.parallel.error:.1g}"
    return f"The motion is {kind}. Its largest exponent is {largest}. The run lasted {point.time:.4g} time units."


def point_header(sweep: Sweep) -> list[str]:
    """The heading of `point_rows`."""
    header = [sweep.parameter, "Motion", "Hold", "Break", "Undecided", "Largest exponent"]
    if any(point.settled for point in sweep.points):
        header += ["Settles in", "Label"]
    return header + ["Runs"] * (len(sweep.points[0].runs) > 1)


def point_rows(sweep: Sweep) -> Iterator[list[object]]:
    """A row for each value of the parameter, with the largest of its transverse exponents."""
    header = point_header(sweep)
    for point in sweep.points:
        counts = Counter(point.consensus)
        largest = max((block.exponent for block in point.transverse), default=None)
        row: list[object] = [
            f"{point.parameter:.6g}",
            "failed" if point.state is None else point.motion,
            counts["stable"],
            counts["unstable"],
            counts["undecided"] + counts["disputed"],
            "" if largest is None else f"{largest:.3g}",
        ]
        if "Label" in header[1:]:
            settled = point.settled
            row += ["", ""] if settled is None else [settled_text(settled, 36), label_text(settled.label)]
        if len(point.runs) > 1:
            row.append("disagree" if point.disagreements else "agree")
        yield row


def range_rows(sweep: Sweep, most: int = LONGEST_TABLE) -> Iterator[tuple[object, ...]]:
    """The lines under `RANGE_HEADER`, the clusters that hold least often first."""
    for cluster in by_stability(sweep)[:most]:
        spans = (f"{low:.6g}" if low == high else f"{low:.6g} to {high:.6g}" for low, high in cluster.stable_intervals)
        yield clusters_text([cluster.nodes]), len(cluster.nodes), ", ".join(spans) or "no value"
    if len(sweep.clusters) > most:
        yield f"{len(sweep.clusters) - most:,} more clusters", "", ""


def by_stability(sweep: Sweep) -> list[ClusterRange]:
    """The clusters, those that break most often and hold least often first."""
    return sorted(sweep.clusters, key=lambda each: each.verdicts.count("stable") - each.verdicts.count("unstable"))


def disagreement_lines(sweep: Sweep) -> list[str]:
    return [
        f"At {sweep.parameter} = {point.parameter:g}: {' '.join(point.disagreements)}"
        for point in sweep.points
        if point.disagreements
    ]


def failure_lines(sweep: Sweep) -> list[str]:
    return list(dict.fromkeys(f"At {sweep.parameter} = {each.parameter:g}: {each.reason}" for each in sweep.failures))
