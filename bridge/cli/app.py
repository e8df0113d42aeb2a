"""The ``clustersync`` command: its subcommands and the way it ends."""

import gc
import importlib
import os
import sys
from typing import Annotated

import typer

from bridge.base.errors import BridgeError
from bridge.base.statuses import BAD_INPUT, CLOSED_PIPE, INTERRUPTED, NO_ANSWER
from bridge.cli.output import note
from bridge.cli.signature import flatten
from dynamics import DynamicsError
from symmetry.interface import SymmetryError

COMMANDS = (
    "analyse", "group", "catalogue", "patterns", "transform", "stability", "scan", "sweep", "node", "msf",
    "simulate", "networks", "models",
)  # fmt: skip
# Objects made between two searches for garbage. Imports and compilation make many, and nearly all of them last.
_COLLECTION_INTERVAL = 50_000


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"clustersync {version('clustersync')}")
        raise typer.Exit


def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find the cluster states of an oscillator network, block-diagonalise them, and say which are stable."""


def build(arguments: list[str]) -> typer.Typer:
    """Assemble the command. Each subcommand is the function ``run`` in the module of its name."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    for name in [name for name in COMMANDS if [name] == arguments[:1]] or COMMANDS:
        command = importlib.import_module(f"bridge.cli.commands.{name}").run
        app.command(name, short_help=command.__doc__.splitlines()[0])(flatten(command))
    return app


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        try:
            build(arguments)(arguments, prog_name="clustersync")
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return CLOSED_PIPE if isinstance(stop.__context__, BrokenPipeError) else int(stop.code or 0)
    except (SymmetryError, DynamicsError, BridgeError) as error:
        note(f"Error: {error}")
        return BAD_INPUT if isinstance(error, ValueError) else NO_ANSWER
    except MemoryError:
        note("Error: this machine has too little memory for the problem.")
        return NO_ANSWER
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    return 0


def main() -> None:
    """The console script."""
    gc.set_threshold(_COLLECTION_INTERVAL)
    status = run(sys.argv[1:])
    gc.freeze()  # or else Python would search every object again as it ends
    sys.exit(status)
