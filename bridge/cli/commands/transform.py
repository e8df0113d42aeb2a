"""The ``transform`` command."""

from pathlib import Path
from typing import Annotated, Any

import typer

import bridge
import symmetry
from bridge.cli.network_options import NetworkOptions
from bridge.cli.options import Clusters, Json, Seed
from bridge.cli.output import note, print_json, print_table, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.transforms import BLOCK_HEADER, block_rows, transform_document, transform_summary
from symmetry.interface import DENSE_LIMIT


def run(
    source: NetworkOptions,
    clusters: Clusters = "orbits",
    exact: Annotated[bool, typer.Option("--exact", help="Give Q with square roots, for a small network.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write .npz, .mat, .mtx, .json or .tex.")
    ] = None,
    dense_limit: Annotated[
        int, typer.Option(min=1, metavar="N", help="Refuse a state that needs a dense matrix larger than N x N.")
    ] = DENSE_LIMIT,
    plot: Plot = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Split the perturbations of a cluster state into the smallest independent blocks."""
    from symmetry.interface import checked_suffix

    if output is not None:
        checked_suffix(output)
    state = symmetry.cluster_state(source.load(), "orbits" if clusters is None else clusters)
    form = symmetry.exact_transform(state) if exact else None
    transform = form.numerical if form else symmetry.block_diagonalise(state, seed=seed, dense_limit=dense_limit)
    if output is not None:
        (form or transform).save(output)
        note(f"Wrote {output}.")
    radicals = form.radicals.as_text() if form else {}
    draw(plot, lambda ax: bridge.plots.clusters(state, ax=ax), lambda ax: bridge.plots.blocks(transform, ax=ax))
    if json:
        print_json(transform_document(transform) | ({"exact": radicals} if form else {}))
        return
    say("\n".join(transform_summary(transform)))
    if transform.blocks:
        say()
        print_table(BLOCK_HEADER, block_rows(transform))
    if form:
        _print_radicals(transform, radicals)


def _print_radicals(transform: "symmetry.Transform", radicals: dict[str, Any]) -> None:
    network = transform.state.network
    say("\nQ, with a column for each node:")
    print_table([str(label) for label in network.nodes], radicals["Q"])
    for name, layer in network.layers.items():
        symbol = "G" if layer.coupling == "laplacian" else "W"
        where = f" of the layer {name}" if "matrices" in radicals else ""
        say(f"\nQ {symbol} Q^T{where}, under the block of each column:")
        rows = radicals["matrices"][name] if where else radicals["matrix"]
        print_table([str(block) for block in transform.row_block], rows)
