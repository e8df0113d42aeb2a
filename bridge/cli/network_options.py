"""The argument and options that say which network a command works on."""

from dataclasses import dataclass, fields
from typing import Annotated, Literal

import typer

import symmetry
from bridge.cli.output import announce_compilation, note

_SOURCE = "A file, - for standard input, or a built-in name such as five-node."
_FORMATS = "edgelist, matrix, adjlist, mtx, graphml, gml, gexf, pajek, metis, dimacs, graph6, xlsx, mat, npy or npz"


@dataclass(frozen=True)
class NetworkOptions:
    """A network as the command line names it. Each option is the keyword of `symmetry.load` with the same name."""

    network: Annotated[str, typer.Argument(help=_SOURCE)]
    coupling: Annotated[Literal["laplacian", "adjacency"], typer.Option(help="How nodes are coupled.")] = "laplacian"
    directed: Annotated[bool, typer.Option("--directed", help="Read an edge list as arcs: u drives v.")] = False
    simple: Annotated[bool, typer.Option("--simple", help="Forget direction, weights, repeats and self-loops.")] = False
    format: Annotated[str | None, typer.Option(metavar="NAME", help=f"Override detection: {_FORMATS}.")] = None
    variable: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which matrix, sheet or graph to read, if the file has several.")
    ] = None
    weight: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column or edge attribute that holds the weights, or none.")
    ] = None
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="T", help="Weights within this relative distance are equal.", show_default="1e-12"),
    ] = None
    header: Annotated[
        bool | None,
        typer.Option("--header/--no-header", help="Whether a table's first row is a header.", show_default="detected"),
    ] = None
    entries: Annotated[
        Literal["auto", "weights", "laplacian"],
        typer.Option(metavar="KIND", help="What a matrix holds: weights or laplacian."),
    ] = "auto"
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The text's code page, such as cp1251.")] = None

    def load(self) -> "symmetry.Network":
        """Read the network, and note on standard error what was read."""
        given = {field.name: value for field in fields(self) if (value := getattr(self, field.name)) is not None}
        network = symmetry.load(given.pop("network"), **given)
        for line in network.notes:
            note(line)
        announce_compilation()
        return network

    def subject(self, clusters: str | None) -> "symmetry.Network | symmetry.ClusterState":
        """The state that ``--clusters`` names, or without it the whole network."""
        network = self.load()
        return network if clusters is None else symmetry.cluster_state(network, clusters)


@dataclass(frozen=True)
class OptionalNetworkOptions(NetworkOptions):
    """The same, for a command that can do without a network. Call `load` only if ``network`` is not None."""

    network: Annotated[str | None, typer.Argument(help=_SOURCE)] = None  # type: ignore[assignment]
