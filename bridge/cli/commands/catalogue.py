"""``clustersync catalogue``."""

import sys
from itertools import islice
from pathlib import Path
from typing import Annotated, Literal

import typer

import bridge
import symmetry
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Json, Seed
from bridge.cli.output import note, print_json, print_table, progress_bar, say, usual_limit
from bridge.cli.plotting import Plot, draw
from bridge.documents.catalogues import COUNT_HEADER, STATE_HEADER, catalogue_document, count_rows, state_rows
from bridge.documents.parts import PART_HEADER, is_product, part_rows, parts_document, parts_summary
from symmetry.interface import TIME_LIMIT, counted, short

# Whoever asks for so few states does not wait longer than this for a search, unless they give a time limit.
_FEW_STATES = 10
_QUICK_SECONDS = 3
_PARTS_IN_A_TABLE = 12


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
    time_limit: Annotated[
        float | None,
        typer.Option(
            min=0,
            metavar="S",
            help="Seconds after which a search stops and gives what it has found.",
            show_default=f"{TIME_LIMIT:g}, or {_QUICK_SECONDS} for a --limit from 1 to {_FEW_STATES}",
        ),
    ] = None,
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
    is_quick = time_limit is None and sample is None and 0 < (limit or 0) <= _FEW_STATES
    with progress_bar() as progress:
        catalogue = symmetry.catalogue(
            network,
            kind=kind,
            time_limit=TIME_LIMIT if time_limit is None else time_limit,
            search_limit=_QUICK_SECONDS if is_quick else None,
            progress=progress,
        )
        drawn = None if sample is None else catalogue.sample(min(sample, sample if limit is None else limit), seed=seed)
        if output is not None:
            chosen = drawn if drawn is not None or limit is None else islice(catalogue, limit)
            note(f"Wrote {counted(catalogue.save(output, chosen), 'state')} to {output}.")
        notes = catalogue.notes
    for line in notes:
        note(line)
    if is_quick and any("time limit" in line for line in notes):
        note("Few states were asked for, so the search was short. A longer --time-limit may change later labels.")
    usual = usual_limit(len(network), json=json)
    listed = usual if limit is None else min(limit, usual) if output else limit
    states = list(islice(catalogue, listed)) if drawn is None else drawn
    draw(plot, lambda ax: bridge.plots.lattice(catalogue, states or None, ax=ax))
    if 0 < len(states) < catalogue.class_count and drawn is None and limit is None:
        note(f"Listing the first {len(states):,} of {short(catalogue.class_count)} classes. --limit lists more.")
    if json:
        print_json(catalogue_document(catalogue, states) | {"parts": parts_document(catalogue)})
    else:
        _print_tables(catalogue, states)


def _print_tables(catalogue: "symmetry.Catalogue", states: "list[symmetry.ClusterState]") -> None:
    print_table(COUNT_HEADER, count_rows(catalogue))
    if is_product(catalogue):
        say()
        say(parts_summary(catalogue, _PARTS_IN_A_TABLE))
        print_table(PART_HEADER, part_rows(catalogue, _PARTS_IN_A_TABLE))
    if states:
        say()
        print_table(STATE_HEADER, state_rows(catalogue, states))
