"""``clustersync catalogue``."""

import sys
from itertools import islice
from pathlib import Path
from typing import Annotated, Literal

import typer

import bridge
import symmetry
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Json, Seed, TimeLimit
from bridge.cli.output import note, print_json, print_table, progress_bar, say, usual_limit
from bridge.cli.plotting import Plot, draw
from bridge.documents.catalogues import COUNT_HEADER, STATE_HEADER, catalogue_document, count_rows, state_rows
from symmetry.interface import TIME_LIMIT, counted, short


def run(
    source: NetworkOptions,
    kind: Annotated[Literal["symmetry", "all"], typer.Option(help="Which states to look for.")] = "all",
    limit: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="List at most N states; 0 only counts.",
            show_default="30 in a table, up to 1,000 in JSON, all in a file",
        ),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="List N classes drawn uniformly, not the coarsest.")
    ] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the states as .jsonl or .csv.")
    ] = None,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Count and list every cluster state that the wiring allows, one for each conjugacy class, with their lattice."""
    network = source.load()
    limit = None if limit is None else min(limit, sys.maxsize)
    with progress_bar() as progress:
        catalogue = symmetry.catalogue(network, kind=kind, time_limit=time_limit, progress=progress)
        drawn = None if sample is None else catalogue.sample(min(sample, sample if limit is None else limit), seed=seed)
        if output is not None:
            chosen = drawn if drawn is not None or limit is None else islice(catalogue, limit)
            note(f"Wrote {counted(catalogue.save(output, chosen), 'state')} to {output}.")
        notes = catalogue.notes
    for line in notes:
        note(line)
    usual = usual_limit(len(network), json=json)
    listed = usual if limit is None else min(limit, usual) if output else limit
    states = list(islice(catalogue, listed)) if drawn is None else drawn
    draw(plot, lambda ax: bridge.plots.lattice(catalogue, states or None, ax=ax))
    if 0 < len(states) < catalogue.class_count and drawn is None and limit is None:
        note(f"Listing the first {len(states):,} of {short(catalogue.class_count)} classes. --limit lists more.")
    if json:
        print_json(catalogue_document(catalogue, states))
        return
    print_table(COUNT_HEADER, count_rows(catalogue))
    if states:
        say()
        print_table(STATE_HEADER, state_rows(catalogue, states))
