"""``clustersync group``."""

from pathlib import Path
from typing import Annotated

import typer

import bridge
import symmetry
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, TimeLimit
from bridge.cli.output import note, print_json, print_table, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.groups import (
    FACTOR_HEADER,
    character_document,
    character_table_rows,
    factor_rows,
    group_document,
    group_summary,
)
from symmetry.interface import TIME_LIMIT


def run(
    source: NetworkOptions,
    clusters: Clusters = None,
    characters: Annotated[
        bool, typer.Option("--characters", help="Add the character table and multiplicities. Needs the extra gap.")
    ] = False,
    time_limit: TimeLimit = TIME_LIMIT,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the group as .g for GAP, or .sage.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Find the network's symmetry group: its exact order, orbits and geometric factors.

    With --clusters, give the isotropy subgroup of that state instead.
    """
    network = source.load()
    group = symmetry.automorphisms(network) if clusters is None else symmetry.cluster_state(network, clusters).isotropy
    table = symmetry.character_table(group, time_limit=time_limit) if characters else None
    if output is not None:
        group.save(output)
        note(f"Wrote {output}.")
    draw(plot, lambda ax: bridge.plots.clusters(symmetry.cluster_state(network, group.colouring), ax=ax))
    if json:
        print_json(group_document(group) | ({"characters": character_document(table)} if table else {}))
        return
    say(group_summary(group))
    if group.factors:
        say()
        print_table(FACTOR_HEADER, factor_rows(group))
    if table:
        say("\nIrreducible representations, with a column for each class: order of its elements (their number).")
        print_table(*character_table_rows(table))
