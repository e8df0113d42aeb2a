"""``clustersync stability``."""

from typing import Annotated

import typer

import bridge
import symmetry
from bridge.base.errors import UsageError
from bridge.base.limits import USUAL_STATES
from bridge.cli.model_options import Effort, ModelOptions, Sigma, Start, StateLimit, strengths
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, Seed, TimeLimit
from bridge.cli.output import note, print_json, print_table, progress_bar, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.orbits import stability_document
from symmetry.interface import TIME_LIMIT

# A table lists every stable orbit, and others up to this length.
LONGEST_TABLE = 30


def run(
    source: NetworkOptions,
    model: ModelOptions,
    sigma: Sigma,
    clusters: Clusters = None,
    pattern: Annotated[
        str | None, typer.Option(metavar="P", help="Seek only this pattern of phase shifts, as `patterns` labels it.")
    ] = None,
    start: Start = None,
    effort: Effort = 1.0,
    limit: StateLimit = USUAL_STATES,
    time_limit: TimeLimit = TIME_LIMIT,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Find the orbits of a state, of a pattern, or of every state, with their Floquet multipliers.

    With --start, give the one orbit near that start, stable or not.
    """
    from bridge.core.starts import read_start
    from bridge.results.verdicts import VERDICT_HEADER, verdict_row

    if pattern is not None and clusters is not None:
        raise UsageError("A pattern has its own clusters, so give either --pattern or --clusters.")
    node = model.load()
    given = read_start(start)
    subject = source.subject(clusters)
    with progress_bar() as progress:
        verdicts = bridge.stability(
            subject if pattern is None else symmetry.patterns(subject, time_limit=time_limit)[pattern],
            node,
            sigma=strengths(sigma),
            start=given.state,
            period=given.period,
            seed=seed,
            effort=effort,
            limit=limit,
            time_limit=time_limit,
            progress=progress,
        )
    for line in verdicts.notes:
        note(line)
    first = (*verdicts, *verdicts.equilibria)[0]
    draw(plot, lambda ax: bridge.plots.time_series(first, ax=ax), lambda ax: bridge.plots.multipliers(first, ax=ax))
    if json:
        print_json(stability_document(verdicts))
        return
    shown = [verdict for rank, verdict in enumerate(verdicts) if verdict.stable or rank < LONGEST_TABLE]
    print_table(VERDICT_HEADER, map(verdict_row, [*shown, *verdicts.equilibria]))
    if len(shown) < len(verdicts):
        say(f"And {len(verdicts) - len(shown)} more that are not stable, which --json lists.")
