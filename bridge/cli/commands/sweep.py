"""``clustersync sweep``."""

from typing import Annotated

import typer

import bridge
from bridge.cli.batch_options import Folder, Jobs, Scheduler, workers
from bridge.cli.model_options import Accuracy, ModelOptions, OptionalSigma, Start, parse_ranges, strengths
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, Seed
from bridge.cli.output import note, print_json, progress_bar, say
from bridge.cli.plotting import Plot, draw
from bridge.cli.sweep_output import show_sweep


def run(
    source: NetworkOptions,
    model: ModelOptions,
    sigma: OptionalSigma = None,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="NAME=A:B:N", help="Try N values of sigma or of a model parameter.")
    ] = None,
    clusters: Clusters = None,
    time: Annotated[
        float | None, typer.Option(metavar="T", help="How long each run lasts.", show_default="until decided")
    ] = None,
    start: Start = None,
    starts: Annotated[
        int, typer.Option(min=1, metavar="K", help="Repeat each point from K random starts, and compare the runs.")
    ] = 1,
    settle: Annotated[
        bool, typer.Option("--settle/--no-settle", help="Go on to the state that the network settles in.")
    ] = True,
    accuracy: Accuracy = None,
    effort: Annotated[float, typer.Option(help="Scales the budget of each run, and that of settling.")] = 1.0,
    output: Folder = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Say which clusters hold, and what the network settles in, from Lyapunov exponents.

    This needs no periodic orbit, and suits large networks. The clusters are by default the orbits of the group.
    """
    from bridge.core.starts import read_start
    from bridge.documents.sweeps import sweep_answer, sweep_document

    node = model.load()
    ranges = parse_ranges(vary) if vary else None
    given = read_start(start)
    subject = source.subject(clusters)
    with workers(scheduler, jobs) as (executor, width), progress_bar() as progress:
        result = bridge.sweep(
            subject,
            node,
            sigma=strengths(sigma),
            vary=ranges,
            time=time,
            start=given.state,
            starts=starts,
            settle=settle,
            accuracy=accuracy,
            effort=effort,
            folder=output,
            jobs=width,
            executor=executor,
            seed=seed,
            progress=progress,
        )
    for line in result.notes:
        note(line)
    if output is not None:
        result.to_html(output / "report.html")
        note(f"Wrote the sweep and its report, {output / 'report.html'}.")
    is_one_point = len(result.points) == 1
    draw(plot, lambda ax: (bridge.plots.held_clusters if is_one_point else bridge.plots.sweep)(result, ax=ax))
    if json:
        print_json(sweep_document(result))
        return
    say(sweep_answer(result))
    show_sweep(result)
