"""The argument and options that say which network a command works on."""

from dataclasses import dataclass
from typing import Annotated, Literal

import typer

import symmetry
from bridge.cli.output import announce_compilation, note

_PANEL = "Reading the network"


@dataclass(frozen=True)
class NetworkOptions:
    """A network as the command line names it."""

    network: Annotated[str, typer.Argument(help="A file, - for standard input, or a built-in name such as five-node.")]
    coupling: Annotated[
        Literal["laplacian", "adjacency"], typer.Option(help="How nodes are coupled.", rich_help_panel=_PANEL)
    ] = "laplacian"

    def load(self) -> "symmetry.Network":
        """Read the network, and note on standard error what was read."""
        announce_compilation()
        network = symmetry.load(self.network, coupling=self.coupling)
        for line in network.notes:
            note(line)
        return network
