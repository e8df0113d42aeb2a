"""``clustersync msf``."""

from typing import Annotated, Any

import typer

import bridge
from bridge.cli.model_options import ModelOptions, parse_range, strengths
from bridge.cli.network_options import OptionalNetworkOptions
from bridge.cli.options import Json, Seed
from bridge.cli.output import note, print_json, print_table, progress_bar, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.synchrony import msf_document, value_header, value_rows, verdict_lines

# Points along an axis whose range gives no number.
USUAL_POINTS = 101
# A longer list of values is left to --json.
LONGEST_TABLE = 41

_SIGMA = typer.Option(metavar="S", help="The sigma for --plot, and for a motion that depends on it.")
_TIME = typer.Option(
    metavar="T", help="How long each run of a chaotic node or a map lasts.", show_default="thousands of periods"
)


def run(
    source: OptionalNetworkOptions,
    model: ModelOptions,
    real: Annotated[str, typer.Option(metavar="A:B:N", help="N real parts of beta, from A to B.")],
    imag: Annotated[str, typer.Option(metavar="A:B:N", help="N imaginary parts of beta, from A to B.")] = "0:0:1",
    sigma: Annotated[list[str] | None, _SIGMA] = None,
    time: Annotated[float | None, _TIME] = None,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Work out the master stability function, and the coupling strengths at which a network synchronises.

    It is the growth rate of DF - beta H, or of DF + beta H with --coupling adjacency.
    """
    reals = _axis(real, "--real")
    imaginaries = _axis(imag, "--imag")
    strength = strengths(sigma)
    node = model.load()
    network = None if source.network is None else source.load()
    with progress_bar() as progress:
        result = bridge.msf(
            node,
            reals,
            imaginaries,
            network=network,
            coupling=source.common_coupling if network is None else None,
            sigma=strength or 0.0,
            time=time,
            seed=seed,
            progress=progress,
        )
    for line in result.notes:
        note(line)
    draw(plot, lambda ax: bridge.plots.master_stability(result, sigma=strength or None, ax=ax))
    if json:
        print_json(msf_document(result))
        return
    if result.values.size <= LONGEST_TABLE:
        print_table(value_header(result), value_rows(result))
    else:
        say(f"The values run from {result.values.min():.6g} to {result.values.max():.6g}. --json lists them.")
    for line in verdict_lines(result):
        say(line)


def _axis(text: str, option: str) -> Any:
    from bridge.core.axes import grid_values

    low, high, count = parse_range(text, option)
    return grid_values(low, high, count or USUAL_POINTS)
