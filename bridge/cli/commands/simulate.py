"""``clustersync simulate``."""

from pathlib import Path
from typing import Annotated

import typer

import bridge
from bridge.base.limits import TOGETHER
from bridge.cli.model_options import ModelOptions, Sigma, Start, strengths
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, Seed
from bridge.cli.output import note, print_json, print_table, progress_bar, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.orbits import simulation_document
from symmetry.interface import clusters_text

# A table lists this many blocks, the least stable first.
LONGEST_TABLE = 20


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
    within: Annotated[
        float, typer.Option(min=0, help="How close nodes must end, relative to their size, to form a cluster.")
    ] = TOGETHER,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Simulate the network event by event, and say which clusters it ends in.

    With --clusters, simulate that state's quotient and give the Lyapunov exponent of each transverse block.
    """
    from bridge.core.starts import read_start

    node, given = model.load(), read_start(start)
    subject = source.subject(clusters)
    with progress_bar() as progress:
        result = bridge.simulate(
            subject,
            node,
            sigma=strengths(sigma),
            time=time,
            start=given.state,
            samples=samples,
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
    if result.transverse:
        blocks = sorted(result.transverse, key=lambda block: -block.exponent)[:LONGEST_TABLE]
        rows = ([block.size, block.copies, f"{block.exponent:.6f}", f"{block.error:.1g}"] for block in blocks)
        say()
        print_table(["Transverse block size", "Copies", "Lyapunov exponent", "Error"], rows)
