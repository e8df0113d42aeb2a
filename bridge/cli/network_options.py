"""The argument and options that say which network a command works on."""

from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal

import typer

import symmetry
from bridge.base.errors import UsageError
from bridge.cli.output import announce_compilation, note

_SOURCE = "A file, - for standard input, or a built-in name such as five-node."
_FORMATS = (
    "edgelist, matrix, multiplex, adjlist, mtx, graphml, gml, gexf, json, dot, sif, pajek, metis, dimacs, graph6, "
    "matpower, xlsx, mat, npy or npz"
)
_COUPLINGS = ("laplacian", "adjacency")


@dataclass(frozen=True)
class NetworkOptions:
    """A network as the command line names it. Each option is the keyword of `symmetry.load` with the same name."""

    network: Annotated[str, typer.Argument(help=_SOURCE)]
    coupling: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[LAYER=]KIND",
            help="How nodes are coupled: laplacian or adjacency. Repeat it to couple layers in different ways.",
            show_default="laplacian",
        ),
    ] = None
    directed: Annotated[bool, typer.Option("--directed", help="Read an edge list as arcs: u drives v.")] = False
    simple: Annotated[bool, typer.Option("--simple", help="Forget direction, weights, repeats and self-loops.")] = False
    types: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The node attribute, Pajek partition or file of node,type rows with the types."
        ),
    ] = None
    layers: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column or edge attribute that sorts the edges into layers.")
    ] = None
    keep: Annotated[str | None, typer.Option(metavar="A,B", help="Keep only these layers.")] = None
    component: Annotated[
        Literal["all", "largest"] | None,
        typer.Option(metavar="WHICH", help="Keep all connected components, or the largest.", show_default="all"),
    ] = None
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
    ends: Annotated[
        str | None, typer.Option(metavar="A,B", help="The two columns of an edge's ends, by name or number.")
    ] = None
    rows: Annotated[
        Literal["senders", "receivers"] | None,
        typer.Option(metavar="ROLE", help="What a matrix's rows are: senders or receivers.", show_default="receivers"),
    ] = None
    entries: Annotated[
        Literal["auto", "weights", "laplacian"],
        typer.Option(metavar="KIND", help="What a matrix holds: weights or laplacian."),
    ] = "auto"
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The text's code page, such as cp1251.")] = None

    @property
    def common_coupling(self) -> Literal["laplacian", "adjacency"]:
        """The coupling that is asked for, where there is no network and so no layer."""
        couplings = self._couplings()
        if layers := [layer for layer in couplings if layer]:
            raise UsageError(f"--coupling names the layer {layers[0]}, but there is no network.")
        return "adjacency" if couplings.get("") == "adjacency" else "laplacian"

    def load(self) -> "symmetry.Network":
        """Read the network, and note on standard error what was read."""
        given = {field.name: value for field in fields(self) if (value := getattr(self, field.name)) is not None}
        given.pop("coupling", None)
        by_layer = self._couplings()
        if "" in by_layer:
            given["coupling"] = by_layer.pop("")
        network = symmetry.load(given.pop("network"), **given).with_coupling(by_layer)
        for line in network.notes:
            note(line)
        announce_compilation()
        return network

    def subject(self, clusters: str | None) -> "symmetry.Network | symmetry.ClusterState":
        """The state that ``--clusters`` names, or without it the whole network."""
        network = self.load()
        return network if clusters is None else symmetry.cluster_state(network, clusters)

    def _couplings(self) -> dict[str, Any]:
        """Each coupling by its layer, and under "" the one for all other layers."""
        couplings = {}
        for setting in self.coupling or ():
            layer, _, kind = setting.rpartition("=")
            if kind not in _COUPLINGS:
                raise UsageError(f"--coupling takes laplacian, adjacency or LAYER=one of those, not {setting!r}.")
            couplings[layer.strip()] = kind
        return couplings


@dataclass(frozen=True)
class OptionalNetworkOptions(NetworkOptions):
    """The same, for a command that can do without a network. Call `load` only if ``network`` is not None."""

    network: Annotated[str | None, typer.Argument(help=_SOURCE)] = None  # type: ignore[assignment]
