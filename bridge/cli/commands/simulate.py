"""``clustersync simulate``."""

from pathlib import Path
from typing import Annotated

import typer

import bridge
from bridge.base.limits import TOGETHER
from bridge.cli.model_options import Accuracy, ModelOptions, Sigma, Start, strengths
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, Seed
from bridge.cli.output import note, print_json, print_table, progress_bar, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.orbits import simulation_document
from symmetry.interface import clusters_text


def run(
    source: NetworkOptions,
    model: ModelOptions,
    sigma: Sigma,
    time: Annotated[float, typer.Option(metavar="T", help="How long to simulate for.")],
    start: Start = None,
    clusters: Clusters = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the trajectory and spikes as .npz.")
    ] = None,
    samples: Annotated[int | None, typer.Option(min=2, metavar="N", help="How many states to keep.")] = None,
    accuracy: Accuracy = None,
    within: Annotated[
        float, typer.Option(min=0, help="How close nodes must end, relative to their size, to form a cluster.")
    ] = TOGETHER,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Simulate the network, and say which clusters it ends in.

    With --clusters, simulate that state's quotient and give the Lyapunov exponent of each transverse block. For a
    lone node, give its largest exponent.
    """
    from bridge.core.starts import read_start
    from bridge.results.exponents import EXPONENT_HEADER, exponent_rows

    node = model.load()
    given = read_start(start)
    subject = source.subject(clusters)
    with progress_bar() as progress:
        result = bridge.simulate(
            subject,
            node,
            sigma=strengths(sigma),
            time=time,
            start=given.state,
            samples=samples,
            accuracy=accuracy,
            within=within,
            seed=seed,
            progress=progress,
        )
    if output is not None:
        result.save(output)
        note(f"Wrote {output}.")
    spikes = [lambda ax: bridge.plots.raster(result, ax=ax)] * bool(len(result.spike_times))
    draw(plot, lambda ax: bridge.plots.time_series(result, ax=ax), *spikes)
    if json:
        print_json(simulation_document(result, exponents=clusters is not None))
        return
    say(f"Events by time {time:g}: {result.event_count:,}, of which {len(result.spike_times):,} are spikes.")
    say(f"Clusters at the end: {clusters_text(result.clusters, 90)}")
    if result.accuracy:
        say(f"Accuracy: {result.accuracy:g}. --accuracy 0 is exact.")
    if result.is_lone:
        say(f"Largest Lyapunov exponent: {result.parallel.exponent:.4g}, with an error of {result.parallel.error:.2g}.")
    if result.transverse:
        say()
        print_table(EXPONENT_HEADER, exponent_rows(result.transverse))
