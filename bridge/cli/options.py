"""The plain options that several commands share."""

from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of a table.")]
Seed = Annotated[int, typer.Option(min=0, help="Seed of the random choices.")]
Clusters = Annotated[
    str | None,
    typer.Option(
        metavar="C",
        help='A state: "1,3,5;2,4", orbits, coarsest, sync, a catalogue label such as L3, or a file with one cluster '
        "per line.",
    ),
]
TimeLimit = Annotated[
    float, typer.Option(min=0, metavar="S", help="Seconds after which a search stops and gives what it has found.")
]
