"""``clustersync msf``."""

from typing import Annotated, Any

import typer

import bridge
from bridge.base.errors import UsageError
from bridge.base.wording import intervals_text
from bridge.cli.model_options import ModelOptions, parse_range
from bridge.cli.network_options import OptionalNetworkOptions
from bridge.cli.options import Json
from bridge.cli.output import note, print_json, print_table, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.orbits import msf_document

# Points along an axis whose range gives no number, and the most that a grid may have.
USUAL_POINTS, LARGEST_GRID = 101, 25_000_000
# A longer list of values is left to --json.
LONGEST_TABLE = 41


def run(
    source: OptionalNetworkOptions,
    model: ModelOptions,
    real: Annotated[str, typer.Option(metavar="A:B:N", help="N real parts of beta, from A to B.")],
    imag: Annotated[str, typer.Option(metavar="A:B:N", help="N imaginary parts of beta, from A to B.")] = "0:0:1",
    sigma: Annotated[
        float,
        typer.Option(metavar="S", help="The sigma for --plot, and for an orbit that depends on it."),
    ] = 0.0,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Work out the master stability function, and the coupling strengths at which a network synchronises.

    It is the growth rate of DF - beta H, or of DF + beta H with --coupling adjacency.
    """
    reals, imaginaries = _axis(real, "--real"), _axis(imag, "--imag")
    if len(reals) * len(imaginaries) > LARGEST_GRID:
        raise UsageError(f"The grid may have at most {LARGEST_GRID:,} points.")
    node = model.load()
    network = None if source.network is None else source.load()
    coupling = source.coupling if network is None else None
    result = bridge.msf(node, reals, imaginaries, network=network, coupling=coupling, sigma=sigma)
    for line in result.notes:
        note(line)
    draw(plot, lambda ax: bridge.plots.master_stability(result, sigma=sigma or None, ax=ax))
    if json:
        print_json(msf_document(result))
        return
    if result.values.size <= LONGEST_TABLE:
        cells = ((x, y, row[k]) for y, row in zip(imaginaries, result.values, strict=True) for k, x in enumerate(reals))
        print_table(["Re beta", "Im beta", "Exponent"], ([f"{x:.6g}", f"{y:.6g}", f"{z:.10f}"] for x, y, z in cells))
    else:
        say(f"The values run from {result.values.min():.6g} to {result.values.max():.6g}. --json lists them.")
    if reals.min() == reals.max():
        return
    say(f"Stable for real beta: {intervals_text(result.stable_intervals)}")
    if result.sigma_intervals is not None and result.sigma_range is not None:
        say(f"Synchrony is stable for sigma: {intervals_text(result.sigma_intervals)}")
        say(f"Sigma was searched from {intervals_text([result.sigma_range])}")


def _axis(text: str, option: str) -> Any:
    from bridge.tasks.scans.axes import grid_values

    low, high, count = parse_range(text, option)
    return grid_values(low, high, count or USUAL_POINTS)
