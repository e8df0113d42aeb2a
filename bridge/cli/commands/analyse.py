"""``clustersync analyse``."""

from pathlib import Path
from typing import Annotated

import typer

import bridge
from bridge.base.limits import ANALYSIS_DENSE_LIMIT
from bridge.cli.model_options import Effort, OptionalModelOptions, OptionalSigma, strengths
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Json, Seed, TimeLimit
from bridge.cli.output import note, print_json, print_table, progress_bar, say
from bridge.cli.plotting import Plot, draw
from bridge.cli.sweep_output import show_sweep
from bridge.documents.analyses import analysis_document, analysis_header, analysis_rows, answer
from bridge.documents.catalogues import COUNT_HEADER, count_rows
from bridge.documents.groups import group_summary
from symmetry.interface import TIME_LIMIT, check_writable, counted


def run(
    source: NetworkOptions,
    model: OptionalModelOptions,
    sigma: OptionalSigma = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write the transforms, analysis.json and report.html here."),
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Take the N coarsest states.", show_default="40, or fewer if large"),
    ] = None,
    dense_limit: Annotated[
        int, typer.Option(min=1, metavar="N", help="Leave out a transform that needs a dense matrix larger than N x N.")
    ] = ANALYSIS_DENSE_LIMIT,
    time_limit: TimeLimit = TIME_LIMIT,
    effort: Effort = 1.0,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Do the whole job: the group, the cluster states, their transforms and, with a model, which are stable."""
    from bridge.documents.sweeps import sweep_answer

    if output is not None:
        check_writable(output)
    node = model.load()
    network = source.load()
    with progress_bar() as progress:
        analysis = bridge.analyse(
            network,
            node,
            sigma=strengths(sigma),
            limit=limit,
            dense_limit=dense_limit,
            time_limit=time_limit,
            effort=effort,
            seed=seed,
            progress=progress,
        )
        if output is not None:
            analysis.save(output, progress=progress)
    if output is not None:
        note(f"Wrote {counted(len(analysis.transforms), 'transform')} and the report, {output / 'report.html'}.")
    draw(plot, lambda ax: bridge.plots.lattice(analysis.catalogue, analysis.states, ax=ax))
    if json:
        print_json(analysis_document(analysis))
        return
    say(answer(analysis))
    if analysis.leading_sweep is not None:
        show_sweep(analysis.leading_sweep)
        say()
    say(f"{group_summary(analysis.group)}\n")
    print_table(COUNT_HEADER, count_rows(analysis.catalogue))
    say()
    print_table(analysis_header(analysis), analysis_rows(analysis))
    if analysis.sweep is not None and analysis.leading_sweep is None:
        say(f"\nFrom random phases: {sweep_answer(analysis.sweep)}")
    if analysis.not_analysed:
        say("\nNot analysed:\n" + "\n".join(f"- {line}" for line in analysis.not_analysed))
