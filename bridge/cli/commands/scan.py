"""``clustersync scan``."""

from typing import Annotated, Any

import typer

import bridge
from bridge.base.errors import BridgeError
from bridge.base.limits import USUAL_STATES
from bridge.cli.batch_options import Folder, Jobs, Scheduler, workers
from bridge.cli.model_options import Effort, ModelOptions, OptionalSigma, StateLimit, parse_ranges, strengths
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, Seed, TimeLimit
from bridge.cli.output import note, print_json, print_table, progress_bar, say
from bridge.cli.plotting import Plot, draw
from symmetry.interface import TIME_LIMIT


def run(
    source: NetworkOptions,
    model: ModelOptions,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=A:B", help="The range of sigma or another parameter. Two, as NAME=A:B:N, make a map."
        ),
    ],
    sigma: OptionalSigma = None,
    clusters: Clusters = None,
    output: Folder = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    effort: Effort = 1.0,
    limit: StateLimit = USUAL_STATES,
    time_limit: TimeLimit = TIME_LIMIT,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Follow every branch of periodic orbits and of equilibria over a range, with its stability and bifurcations."""
    from bridge.documents.scans import scan_document
    from bridge.tasks.searching import USE_SWEEP

    node = model.load()
    ranges = parse_ranges(vary)
    subject = source.subject(clusters)
    with workers(scheduler, jobs) as (executor, width), progress_bar() as progress:
        result = bridge.scan(
            subject,
            node,
            vary=ranges,
            sigma=strengths(sigma),
            folder=output,
            jobs=width,
            executor=executor,
            seed=seed,
            effort=effort,
            limit=limit,
            time_limit=time_limit,
            progress=progress,
        )
    for line in result.notes:
        note(line)
    if output is not None:
        result.to_html(output / "report.html")
        note(f"Wrote the scan and its report, {output / 'report.html'}.")
    if isinstance(result, bridge.Diagram) and not result.branches and not result.equilibria:
        reason = result.failures[0].reason if result.failures else ""
        raise BridgeError(f"The scan found no periodic orbit or equilibrium. {reason} {USE_SWEEP}")
    draw(plot, lambda ax: (bridge.plots.diagram if len(ranges) == 1 else bridge.plots.stability_map)(result, ax=ax))
    if json:
        print_json(scan_document(result))
    else:
        _show(result)


def _show(result: Any) -> None:
    from bridge.documents.scans import INTERVAL_HEADER, coverage_text, interval_rows, map_header, map_rows

    if isinstance(result, bridge.StabilityMap):
        print_table(map_header(result), map_rows(result))
    else:
        if result.stable_intervals or result.stable_equilibria:
            print_table(INTERVAL_HEADER, interval_rows(result))
            say()
        say(_tally("Branches", result.branches))
        if result.equilibria:
            say(_tally("Branches of equilibria", result.equilibria))
    if result.failures:
        say(f"Searches and seeds that gave no orbit: {len(result.failures)}. --json gives their reasons.")
    for line in coverage_text(result):
        say(line)


def _tally(name: str, branches: Any) -> str:
    stable = sum(bool(branch.stable_intervals) for branch in branches)
    bifurcations = sum(len(branch.bifurcations) for branch in branches)
    return f"{name}: {len(branches)}, of which {stable} are stable somewhere. Bifurcations: {bifurcations}."
