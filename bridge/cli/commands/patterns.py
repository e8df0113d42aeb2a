"""``clustersync patterns``."""

import sys
from itertools import islice
from typing import Annotated

import typer

import bridge
import symmetry
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, TimeLimit
from bridge.cli.output import note, print_json, print_table, progress_bar, say, usual_limit
from bridge.cli.plotting import Plot, draw
from bridge.documents.patterns import (
    PATTERN_COUNT_HEADER,
    PATTERN_HEADER,
    pattern_count_row,
    pattern_rows,
    patterns_document,
)
from symmetry.interface import TIME_LIMIT, short


def run(
    source: NetworkOptions,
    clusters: Clusters = None,
    limit: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="List at most N patterns; 0 only counts.",
            show_default="30 in a table, up to 1,000 in JSON",
        ),
    ] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Count and list every pattern of phase shifts that the wiring allows, one for each conjugacy class."""
    subject = source.subject(clusters)
    with progress_bar() as progress:
        patterns = symmetry.patterns(subject, time_limit=time_limit, progress=progress)
        for line in patterns.notes:
            note(line)
        wanted = usual_limit(len(patterns.network), json=json) if limit is None else limit
        listed = list(islice(patterns, min(wanted, patterns.counts.classes, sys.maxsize)))
    if limit is None and len(listed) < patterns.counts.classes:
        note(f"Listing the first {len(listed):,} of {short(patterns.counts.classes)} classes. --limit lists more.")
    draw(plot, lambda ax: bridge.plots.patterns(listed or patterns, ax=ax))
    if json:
        print_json(patterns_document(patterns, listed))
        return
    print_table(PATTERN_COUNT_HEADER, [pattern_count_row(patterns)])
    if listed:
        say()
        print_table(PATTERN_HEADER, pattern_rows(listed))
